"""From /login to a session, and every way in which that must fail."""

import logging
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from idp_bridge import encryption
from tests.gateway.signin.federation import Pair, text_of, user_of, with_key
from tests.idp_bridge.scripted import ALICE, SCOPE, b64, key, scripted_idp, signed, tls_context

USER = f"UNI_EX:alice@{SCOPE}"


def problems_of(site):
    return {each["problem"]: each["times"] for each in site.json("idp", "failures")}


def post_without_cookies(pair, question, fields):
    with pair.site.browser() as bare:
        return pair.present(bare, question, fields, follow_redirects=False).headers["Location"]


def test_each_profile_leads_back_to_the_exact_address(each_profile, browser):
    question = each_profile.begin(browser, "/x?a=1&b=%2F")
    fields = each_profile.answer(question)
    response = each_profile.present(browser, question, fields, follow_redirects=False)
    assert response.headers["Location"] == "/x?a=1&b=%2F"
    assert user_of(browser) == USER


def test_a_refused_page_keeps_its_query_through_the_choice_of_institution(pair, browser):
    page = browser.get("/me/profile?a=1&b=%2F", headers={"Sec-Fetch-Mode": "navigate"})
    assert "next=%2Fme%2Fprofile%3Fa%3D1%26b%3D%252F" in page.text


@pytest.mark.parametrize(
    "onward", ["https://other.example/", "//other.example", "/\\other.example"]
)
def test_it_never_leads_to_another_site(pair, browser, onward):
    question = pair.begin(browser, onward)
    response = pair.present(browser, question, pair.answer(question), follow_redirects=False)
    assert response.headers["Location"] == "/"


def test_an_answer_without_cookies_is_finished_by_the_browser_that_began(each_profile, browser):
    question = each_profile.begin(browser)
    finish = post_without_cookies(each_profile, question, each_profile.answer(question))
    assert user_of(browser) is None
    assert text_of(browser.get(finish), "user-id") == USER
    assert browser.get(finish).status_code == 400


def test_another_browser_cannot_finish_it_and_nor_then_can_the_first(each_profile, site, browser):
    question = each_profile.begin(browser)
    fields = each_profile.answer(question)
    with site.browser() as other:
        each_profile.begin(other)
        assert "another browser" in each_profile.present(other, question, fields).text
        assert user_of(other) is None
    browser.get("/saml/finish", params={"code": question.relay_state})
    each_profile.present(browser, question, fields)
    assert (user_of(browser), site.json("account", "list")) == (None, [])


def test_tabs_that_begin_before_either_has_a_cookie_both_finish(pair, site, browser, monkeypatch):
    slots = iter(["signin3", "signin9"])
    monkeypatch.setattr("secrets.choice", lambda _: next(slots))
    with site.browser() as tab:
        questions = {"/a": pair.begin(browser, "/a"), "/b": pair.begin(tab, "/b")}
        browser.cookies.update(tab.cookies)
    for onward, question in questions.items():
        assert pair.present(browser, question, pair.answer(question)).url.path == onward


def test_abandoned_sign_ins_leave_one_small_cookie(pair, browser):
    for _ in range(100):
        pair.begin(browser)
    assert len(browser.get("/healthz").request.headers["Cookie"]) < 100


def test_going_back_makes_no_new_session_and_shows_a_calm_page(each_profile, site, browser):
    question = each_profile.begin(browser)
    fields = each_profile.answer(question)
    each_profile.present(browser, question, fields)
    cookies = dict(browser.cookies)
    page = each_profile.present(browser, question, fields)
    assert "used already" in page.text
    assert 'href="/me/profile">Continue' in page.text
    assert dict(browser.cookies).items() >= cookies.items()
    assert (user_of(browser), problems_of(site)) == (USER, {})


def test_a_saml1_assertion_cannot_serve_a_second_sign_in(site, idp, browser):
    pair = Pair(site, idp)
    pair.trust("--profile", "saml1-post")
    with site.browser() as other:
        first, second = pair.begin(browser), pair.begin(other)
        fields = pair.answer(first)
        pair.present(browser, first, fields)
        pair.present(other, second, fields | {"TARGET": second.relay_state})
        assert user_of(other) is None


def test_one_request_gets_one_answer(pair, browser):
    question = pair.begin(browser)
    pair.present(browser, question, pair.answer(question))
    bob = {"eduPersonPrincipalName": [f"bob@{SCOPE}"]}
    assert pair.present(browser, question, pair.answer(question, bob)).status_code == 400
    assert user_of(browser) == USER


def test_bad_answers_are_refused_with_a_reference_to_the_cause(each_profile, site, browser, caplog):
    idp, long_ago = each_profile.idp, datetime.now(UTC) - timedelta(hours=1)

    def finished_by(finish):
        return lambda question: idp.answer(question, idp.assertion(question), finish=finish)

    foreign = {"eduPersonPrincipalName": ["alice@other.example"]}
    for problem, answer in [
        ("unsigned", finished_by(str)),
        ("bad-signature", finished_by(lambda xml: idp.sign(xml).replace("Archer", "Baker"))),
        ("bad-signature", finished_by(lambda xml: signed(xml, key("stranger")))),
        ("weak-algorithm", finished_by(lambda xml: idp.sign(xml, sha1=True))),
        ("expired", lambda question: each_profile.answer(question, at=long_ago)),
        ("wrong-audience", lambda q: each_profile.answer(replace(q, audience="urn:other"))),
        ("no-identifier", lambda question: each_profile.answer(question, foreign)),
        ("refused-by-idp", lambda question: idp.answer(question, "", status="Responder")),
    ]:
        question = each_profile.begin(browser)
        page = each_profile.present(browser, question, answer(question))
        assert page.status_code in (400, 403)
        assert f"{text_of(page, 'reference')} at {idp.entity_id}: {problem}: " in caplog.text
        assert "urn:other" not in page.text
    assert (user_of(browser), site.json("account", "list")) == (None, [])
    assert problems_of(site)["bad-signature"] == 2


def test_an_answer_for_another_address_or_profile_is_refused(pair, site, browser):
    question = pair.begin(browser)
    pair.present(browser, question, pair.answer(replace(question, recipient="https://x.example/")))
    fields = pair.answer(question)
    browser.post("/saml/acs/saml1-post", data=fields | {"TARGET": question.relay_state})
    assert (user_of(browser), problems_of(site)) == (None, {"wrong-recipient": 2})


def test_a_forged_assertion_beside_a_signed_one_is_refused(pair, idp, browser):
    question = pair.begin(browser)
    forged = idp.assertion(question, {"eduPersonPrincipalName": [f"admin@{SCOPE}"]})
    content = forged + idp.sign(idp.assertion(question))
    pair.present(browser, question, idp.answer(question, content, finish=str))
    assert user_of(browser) is None


def test_a_sign_in_lapses_after_an_hour(pair, site, browser):
    question = pair.begin(browser)
    site.ahead = timedelta(minutes=61)
    page = pair.present(browser, question, pair.answer(question, at=site.archive.clock()))
    assert "took too long" in page.text


@pytest.mark.parametrize(
    "fields",
    [{}, {"SAMLResponse": "%"}, {"SAMLResponse": b64("<a/>")}, {"SAMLResponse": ["a", "b"]}],
)
def test_nonsense_is_refused_as_json_to_a_script(pair, browser, fields):
    question = pair.begin(browser)
    fields = fields | {"RelayState": question.relay_state}
    response = pair.present(browser, question, fields, headers={"Accept": "*/*"})
    assert (response.status_code, response.json()["reason"]) == (400, "malformed")


def test_too_large_an_answer_or_an_unknown_profile_is_refused(pair, browser):
    large = {"SAMLResponse": "A" * 2_100_000}
    assert browser.post("/saml/acs/saml2-post", data=large).status_code == 413
    assert browser.post("/saml/acs/saml3").status_code == 404


@pytest.mark.parametrize("seconds", [-180, 180])
def test_a_clock_that_is_off_is_tolerated_and_logged(pair, caplog, seconds):
    caplog.set_level(logging.INFO)
    assert pair.user_for(at=datetime.now(UTC) + timedelta(seconds=seconds)) == USER
    [offset] = [each.args[2] for each in caplog.records if "its clock" in each.msg]
    assert offset == pytest.approx(seconds, abs=30)


def test_gcm_is_offered_and_an_assertion_signed_alone_inside_it_signs_in(pair, idp, browser):
    assert "xmlenc11#aes256-gcm" in browser.get("/saml/metadata").text
    question = pair.begin(browser)
    [gcm] = [each for each in encryption.CIPHERS if each.endswith("aes256-gcm")]
    sealed = idp.encrypted(idp.sign(idp.assertion(question)), key("sp").certificate_der, cipher=gcm)
    pair.present(browser, question, idp.answer(question, sealed, finish=str))
    assert user_of(browser) == USER


def test_either_of_an_idps_two_keys_may_sign(pair, idp):
    idp.keys = (key("idp"), key("stranger"))
    assert pair.user_for() is None
    pair.trust()
    assert pair.user_for() == USER
    idp.keys = idp.keys[:1]
    assert pair.user_for() == USER


def test_an_idp_that_releases_too_little_is_named_with_whom_to_ask(pair, site, browser):
    for _ in range(2):
        page = pair.sign_in(browser, {"givenName": ["Alice"]})
    for words in ("Example University", "eduPersonPrincipalName", f"helpdesk@{SCOPE}"):
        assert words in text_of(page)
    assert (page.status_code, problems_of(site)) == (403, {"no-identifier": 2})


def test_a_new_session_replaces_the_browsers_old_one(pair, site, browser):
    pair.sign_in(browser)
    with site.browser(cookies=dict(browser.cookies)) as copy:
        assert user_of(copy) == USER
        pair.sign_in(browser)
        assert (user_of(copy), user_of(browser)) == (None, USER)


def test_a_session_ends_when_idle_and_at_the_latest_with_its_lifetime(pair, site, browser):
    pair.sign_in(browser)
    site.ahead = timedelta(minutes=61)
    assert user_of(browser) is None
    pair.sign_in(browser, at=site.archive.clock())
    for step in range(1, 11):
        site.ahead += timedelta(minutes=50)
        assert user_of(browser) == (USER if step < 10 else None)


def test_a_session_ends_when_the_idp_says_so(pair, site, idp, browser):
    question = pair.begin(browser)
    end = f'SessionNotOnOrAfter="{datetime.now(UTC) + timedelta(minutes=20):%Y-%m-%dT%H:%M:%SZ}"'
    assertion = idp.assertion(question).replace("<AuthnStatement", f"<AuthnStatement {end}")
    pair.present(browser, question, idp.answer(question, assertion))
    assert user_of(browser) == USER
    site.ahead = timedelta(minutes=21)
    assert user_of(browser) is None


def test_attempts_are_limited_for_each_address(make_site, idp):
    site = with_key(make_site(toml="[saml]\nattempts_per_minute = 2"))
    pair = Pair(site, idp)
    pair.trust()
    with site.browser() as eager, site.browser(address="127.0.0.2") as other:
        pair.begin(eager), pair.begin(eager)
        assert eager.get("/login?idp=UNI_EX").status_code == 429
        assert [eager.post("/saml/acs/saml2-post").status_code for _ in range(3)] == [400, 400, 429]
        assert pair.sign_in(other).status_code == 200


def test_attributes_are_queried_over_mutual_tls_that_needs_no_signature(site, browser, tmp_path):
    with scripted_idp(tls_context(key("idp"), tmp_path, client=key("sp"))) as idp:
        pair = Pair(site, idp)
        pair.trust("--profile", "saml1-artifact")
        question = pair.begin(browser)
        fields = idp.answer(question, idp.assertion(question, {}), finish=str)
        idp.answer(question, idp.assertion(question, ALICE, authenticates=False), finish=str)
        pair.present(browser, question, fields)
    assert [each.path for each in idp.soap_requests] == ["/soap1", "/query"]
    assert user_of(browser) == USER


def test_a_back_channel_with_an_unknown_certificate_is_told_nothing(site, browser, tmp_path):
    with scripted_idp(tls_context(key("stranger"), tmp_path)) as idp:
        pair = Pair(site, idp)
        pair.trust("--profile", "saml2-artifact")
        pair.sign_in(browser)
    assert (idp.soap_requests, problems_of(site)) == ([], {"untrusted-channel": 1})


def test_an_idp_that_is_down_gives_try_again(site, browser):
    with scripted_idp() as idp:
        pair = Pair(site, idp)
        pair.trust("--profile", "saml1-artifact")
    page = pair.sign_in(browser)
    assert (page.status_code, "Try again in a few minutes" in page.text) == (502, True)
