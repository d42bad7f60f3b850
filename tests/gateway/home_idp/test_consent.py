import json

from idp_bridge import xmldoc
from tests.gateway.home_idp.visitors import (
    METADATA,
    PARTNER,
    PASSWORD,
    add_account,
    answer_in,
    ask,
    sign_in,
    told,
    trust,
)
from tests.peers import Form


def first_visit(site, browser, name="ada"):
    return browser.submit(ask(site, browser), username=name, password=PASSWORD)


def test_consent_is_asked_once_and_can_be_withdrawn(home):
    browser = home.browser()
    page = first_visit(home, browser)
    assert told(page) is None
    sent = told(browser.submit(page, decision="agree"))
    assert all(value in page.text for values in sent.values() for value in values)
    assert told(first_visit(home, home.browser())) == sent
    [held] = json.loads(home.damlr("account", "export", "ada").stdout)["home"]["consents"]
    assert held["details"] == ["user_id", "first_name", "hosting_institute", "email"]

    browser.submit(browser.get("/idp/"), provider=PARTNER)
    assert told(ask(home, browser)) is None
    actions = [each["action"] for each in home.json("audit", "changes")]
    assert {"consent-given", "consent-withdrawn"} <= set(actions)


def test_a_provider_with_the_archives_own_name_is_told_apart(home):
    name = home.archive.settings.name
    trust(home, metadata=METADATA.replace("Musée fictif", name))
    browser = home.browser()
    page = first_visit(home, browser)
    assert f"would tell {name} ({PARTNER})" in page.text
    browser.submit(page, decision="agree")
    assert f"{name} ({PARTNER})" in browser.get("/idp/").text


def test_a_refusal_and_a_passive_request_tell_nothing(home):
    browser = home.browser()
    refusal = browser.submit(first_visit(home, browser), decision="disagree")
    passive = ask(home, browser, IsPassive="true")
    for page, status in ((refusal, b"RequestDenied"), (passive, b"NoPassive")):
        answer = xmldoc.serialize(answer_in(page))
        assert status in answer
        assert b"Assertion" not in answer


def test_a_further_detail_needs_consent_again_even_if_it_comes_while_the_page_is_open(home):
    trust(home, "--release", "user_id")
    browser = home.browser()
    page = first_visit(home, browser)
    trust(home, "--release", "user_id", "--release", "email")
    again = browser.submit(page, decision="agree")
    assert (told(again), "Ada@example.org" in again.text) == (None, True)
    assert told(browser.submit(again, decision="agree"))
    trust(home)
    assert told(ask(home, browser)) is None


def test_consent_is_for_one_person_and_ends_with_the_provider(home):
    sign_in(home)
    add_account(home, "bob")
    assert told(first_visit(home, home.browser(), "bob")) is None
    home.damlr("home", "sp", "remove", PARTNER)
    trust(home)
    assert told(first_visit(home, home.browser())) is None


def test_the_consent_form_is_no_way_round_a_forced_sign_in(home):
    browser = home.browser()
    sign_in(home, browser=browser)
    form = Form.on(ask(home, browser, ForceAuthn="true"), ["password"])
    consent = form.action.replace("/idp/login", "/idp/consent")
    fields = form.fields | {"decision": "agree", "shown": "user_id"}
    assert 'name="password"' in browser.post(consent, data=fields).text
