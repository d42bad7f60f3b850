"""From a refusal to the institution, and back to the recording."""

from urllib.parse import urlsplit

import pytest

from idp_bridge import bindings, xmldoc
from idp_bridge.names import CONTEXT_REFEDS_MFA as MFA
from tests.gateway.signin.federation import user_of
from tests.idp_bridge.scripted import Question
from tests.idp_bridge.scripted_openid import ALICE, query_of

WORDS = "/r/corpus/words.lift"


@pytest.fixture(autouse=True)
def _guarded(site):
    site.deposit()
    site.damlr("grant", "/corpus", "G:Guest", "R")
    site.damlr("second-factor", "require", "/corpus")


def sent_to_institution(browser):
    reply = browser.get(WORDS, follow_redirects=False)
    while reply.next_request.url.port == browser.base_url.port:
        reply = browser.send(reply.next_request, follow_redirects=False)
    return reply.headers["Location"]


def contexts_in(url):
    request = bindings.read_redirect(urlsplit(url).query.encode()).unverified
    return [each.text for each in request.iter(xmldoc.tag("saml:AuthnContextClassRef"))]


def test_saml_is_asked_for_the_context_and_the_answer_is_checked(site, pair):
    browser = site.browser()
    assert (
        contexts_in(browser.get("/login?idp=UNI_EX", follow_redirects=False).headers["Location"])
        == []
    )
    pair.sign_in(browser)

    question = Question.in_url(url := sent_to_institution(browser))
    assert contexts_in(url) == [MFA]
    page = pair.present(browser, question, pair.answer(question))
    assert (page.status_code, "has not told us" in page.text) == (403, True)
    assert user_of(browser)

    question = Question.in_url(sent_to_institution(browser))
    page = pair.present(browser, question, pair.answer(question, context=MFA))
    assert page.content == b"<lift/>"
    pair.sign_in(browser)
    assert browser.get(WORDS, headers={"Accept": "*/*"}).json()["reason"] == "second-factor"


@pytest.mark.parametrize(
    ("toml", "enough", "too_little"),
    [("", MFA, "gold"), ('[second_factor.contexts]\nop_one = ["gold"]', "gold", MFA)],
)
def test_an_openid_provider_is_asked_for_the_acr(site, openid, toml, enough, too_little):
    site.configure(toml)
    browser = openid.signed_in()
    for acr, status in ((None, 403), (too_little, 403), (enough, 200)):
        url = sent_to_institution(browser)
        assert query_of(url)["acr_values"] == enough
        answer = openid.provider.authorize(url, ALICE | {"acr": acr})
        assert browser.get(query_of(url)["redirect_uri"], params=answer).status_code == status


def test_the_way_back_leads_only_to_this_archive(site):
    browser = site.browser("anna", second_factor=True, follow_redirects=False)
    for route in ("/login/second-factor", "/login/second-factor/check"):
        assert browser.get(route, params={"next": "//elsewhere.example"}).headers["Location"] == "/"
