from datetime import UTC, datetime
from urllib.parse import urlsplit

import pytest

from idp_bridge import bindings, messages, names, signature
from idp_bridge.assertion import NameId
from tests.gateway.signin.federation import Pair, institution, user_of
from tests.idp_bridge.scripted import key
from tests.peers import Form


def message_in(url):
    received = bindings.read_redirect(urlsplit(url).query.encode())
    return received.verify([key("sp").certificate_der]), received.relay_state


def sign_out(browser):
    return browser.send_form(Form.on(browser.get("/logout"), ["csrf_token"]))


def request_from(idp, site, subject="_s1", index=None, to="/saml/logout"):
    return messages.logout_request(
        idp.entity_id,
        site.url + to,
        datetime.now(UTC),
        name_id=NameId(subject),
        session_index=index,
    )


def deliver(site, message, signer="idp"):
    """As in a frame: with no cookies."""
    url = bindings.redirect_url(
        "/saml/logout", message, relay_state="r", key=signer and key(signer)
    )
    with site.browser() as frame:
        return frame.get(url, follow_redirects=False)


@pytest.fixture
def signed_in(pair, browser):
    pair.sign_in(browser)
    assert user_of(browser)
    return browser


def test_our_session_ends_before_the_idp_is_asked(signed_in, site, idp):
    with site.browser(cookies=dict(signed_in.cookies)) as copy:
        url = sign_out(signed_in).headers["Refresh"].partition("url=")[2]
        assert user_of(copy) is None
    request, _ = message_in(url)
    assert [each.text for each in request][1:] == ["_s1", "index-of_s1"]

    def answer(**options):
        header = idp.entity_id, f"{site.url}/saml/logout", datetime.now(UTC)
        return deliver(site, messages.logout_response(*header, **options))

    assert answer(in_response_to="_another").headers["Location"] == "/logout"
    assert "signed you out too" in answer(in_response_to=request.get("ID")).text


def test_a_partial_logout_is_not_called_complete(signed_in, site, idp):
    request, _ = message_in(sign_out(signed_in).headers["Refresh"].partition("url=")[2])
    header = idp.entity_id, f"{site.url}/saml/logout", datetime.now(UTC)
    answer = messages.logout_response(*header, in_response_to=request.get("ID"), partial=True)
    assert "may still be signed in" in deliver(site, answer).text


def test_saml1_has_no_single_logout_and_the_page_says_so(pair, browser):
    pair.trust("--profile", "saml1-post")
    pair.sign_in(browser)
    assert "may still be signed in" in sign_out(browser).text
    assert user_of(browser) is None


def test_neither_a_link_nor_another_sites_form_signs_out(signed_in):
    signed_in.get("/logout")
    assert signed_in.post("/logout").status_code == 400
    assert user_of(signed_in)


def test_a_suspended_user_can_sign_out(signed_in, site):
    site.damlr("account", "suspend", user_of(signed_in))
    assert "Refresh" in sign_out(signed_in).headers


def test_the_idp_ends_the_session_that_it_names_and_is_answered(signed_in, site, idp):
    deliver(site, request_from(idp, site, subject="_other"))
    deliver(site, request_from(idp, site, index="another"))
    assert user_of(signed_in)
    request = request_from(idp, site, index="index-of_s1")
    answer, relay_state = message_in(deliver(site, request).headers["Location"])
    assert (answer.get("InResponseTo"), relay_state) == (request.get("ID"), "r")
    assert user_of(signed_in) is None
    assert deliver(site, request).status_code == 400


def test_an_unsigned_forged_or_misaddressed_request_ends_nothing(signed_in, site, idp):
    assert deliver(site, request_from(idp, site), signer=None).status_code == 400
    assert deliver(site, request_from(idp, site), signer="stranger").status_code == 400
    assert deliver(site, request_from(idp, site, to="/other")).status_code == 400
    assert deliver(site, request_from(institution(1), site)).status_code == 400
    assert signed_in.get("/saml/logout").status_code == 400
    assert user_of(signed_in)


def test_one_idp_cannot_end_anothers_sessions(signed_in, site):
    other = institution(1)
    Pair(site, other).trust(federation_id="OTHER1")
    assert deliver(site, request_from(other, site)).status_code == 303
    assert user_of(signed_in)


def test_an_idp_that_only_takes_posts_gets_signed_forms(pair, site, idp, browser):
    logout = '<md:SingleLogoutService Binding="'
    posting = idp.metadata().replace(logout + names.BINDING_REDIRECT, logout + names.BINDING_POST)
    idp.metadata = lambda: posting
    pair.trust()
    pair.sign_in(browser)
    ours = Form.on(sign_out(browser), ["SAMLRequest"])
    pair.sign_in(browser)
    fields = bindings.post_fields(signature.sign(request_from(idp, site), key("idp")))
    answer = Form.on(browser.post("/saml/logout", data=fields), ["SAMLResponse"])
    for form in (ours, answer):
        message = bindings.read_post(form.fields).verify([key("sp").certificate_der])
        assert message.get("Destination") == form.action == f"{idp.url}/logout"
    assert user_of(browser) is None
