from datetime import timedelta

import pytest
from argon2 import PasswordHasher

from gateway.archive import rate_limits
from gateway.home_idp import passwords
from gateway.home_idp.store import home_accounts
from idp_bridge import xmldoc
from tests.gateway.home_idp.visitors import (
    CONSUMER,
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


def test_the_idp_is_absent_until_it_is_turned_on_and_after(site):
    browser = site.browser()
    for command, status in [("disable", 404), ("enable", 200), ("disable", 404)]:
        site.damlr("home", command)
        for route in ("/idp/", "/idp/metadata", "/idp/forgot"):
            assert browser.get(route).status_code == status


@pytest.mark.parametrize("name", ["ada", " ADA ", "ada@EXAMPLE.org"])
def test_a_password_signs_in_by_name_or_address(home, name):
    assert told(sign_in(home, name)) == {
        "damlrUserID": ["INL_LA:ada"],
        "damlrHostingInstitute": ["INL_LA"],
        "givenName": ["Ada"],
        "mail": ["Ada@example.org"],
    }


def test_wrong_names_and_passwords_get_one_answer(home):
    home.damlr("home", "account", "add", "bo", "--no-password", "--email", "bo@example.org")
    tries = [("ada", "wrong"), ("ada", ""), ("nobody", PASSWORD), ("bo", ""), ("\0", "x" * 9999)]
    for name, password in tries:
        page = sign_in(home, name, password)
        assert (page.status_code, told(page)) == (403, None)
        assert "The user name or the password is wrong" in page.text


def test_accents_may_be_composed_either_way(home):
    add_account(home, "eva", password="caf\u00e9 au lait noir")
    assert told(sign_in(home, "eva", "cafe\u0301 au lait noir"))


def test_a_weaker_hash_is_replaced_at_sign_in(home, monkeypatch):
    monkeypatch.setattr(passwords, "_hasher", PasswordHasher(2, 64, 1))
    assert told(sign_in(home))
    with home.archive.read() as tx:
        stored = home_accounts.named(tx, "ada").password_hash
    assert stored.startswith("$argon2id$v=19$m=64,t=2,")


def test_a_provider_is_told_what_both_lists_allow(home):
    trust(home, "--release", "user_id", "--release", "email")
    assert told(sign_in(home)).keys() == {"damlrUserID", "mail"}
    home.configure('[home]\nrelease = ["user_id", "first_name"]')
    assert told(sign_in(home)).keys() == {"damlrUserID"}
    assert "does not allow email" in trust(home, "--release", "email", status=2).output


def test_a_session_serves_until_it_is_idle_or_a_password_is_demanded(home):
    browser = home.browser()
    sign_in(home, browser=browser)
    assert told(ask(home, browser))
    assert told(ask(home, browser, ForceAuthn="true")) is None
    home.ahead = timedelta(minutes=61)
    assert told(ask(home, browser)) is None


def test_a_busy_session_ends_too(home):
    home.configure("[session]\nlifetime_hours = 1")
    browser = home.browser()
    sign_in(home, browser=browser)
    for minutes, is_live in [(40, True), (61, False)]:
        home.ahead = timedelta(minutes=minutes)
        assert bool(told(ask(home, browser))) is is_live


def test_signing_out_ends_the_session_on_the_server(home):
    browser = home.browser()
    sign_in(home, browser=browser)
    thief = home.browser(cookies=dict(browser.cookies))
    assert told(ask(home, thief))
    assert "could not be told" in browser.submit(browser.get("/idp/")).text
    assert told(ask(home, thief)) is None


def test_a_passive_request_never_shows_a_form(home):
    answer = answer_in(ask(home, home.browser(), IsPassive="true"))
    assert b"NoPassive" in xmldoc.serialize(answer)


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (["account", "suspend", "ada"], "is suspended"),
        (["account", "end", "ada", "--until", "2020-01-01"], "has ended"),
        (["home", "account", "remove", "ada"], "password is wrong"),
    ],
)
def test_a_stopped_account_is_vouched_for_no_longer(home, command, words):
    browser = home.browser()
    sign_in(home, browser=browser)
    script = home.script("ada")
    home.damlr(*command)
    assert told(ask(home, browser)) is None
    assert words in sign_in(home).text
    assert "password is wrong" in sign_in(home, password="a guess").text
    assert script.get("/agreements/").status_code in (401, 403)


def test_strangers_and_other_addresses_get_no_answer(home, caplog):
    browser = home.browser()
    sign_in(home, browser=browser)
    for page in (
        ask(home, browser, issuer="https://stranger.example"),
        ask(home, browser, AssertionConsumerServiceURL="https://stranger.example/acs"),
        browser.get("/idp/saml1/sso?providerId=%00&shire=x&target=x"),
        browser.get("/idp/saml2/sso"),
        browser.post("/idp/saml2/logout", data={"SAMLRequest": "?"}),
    ):
        assert (page.status_code, told(page)) == (400, None)
        assert "stranger" not in page.text
    assert "stranger.example" in caplog.text


@pytest.mark.parametrize("change", ["altered", "old", "removed", "moved", "expired"])
def test_a_request_is_checked_again_when_the_password_comes(home, change):
    browser = home.browser()
    if change == "expired":
        until = xmldoc.instant(home.archive.clock() + timedelta(minutes=5))
        trust(home, metadata=METADATA.replace("entityID", f'validUntil="{until}" entityID'))
    form = Form.on(ask(home, browser), ["password"])
    form.fields |= {"username": "ada", "password": PASSWORD}
    if change == "altered":
        form.action = form.action[:-8] + "A" * 8
    elif change == "removed":
        home.damlr("home", "sp", "remove", PARTNER)
    elif change == "moved":
        trust(home, metadata=METADATA.replace(CONSUMER, CONSUMER + "2"))
    else:
        home.ahead = timedelta(minutes=61 if change == "old" else 6)
    assert browser.send_form(form).status_code == 400


def test_another_site_cannot_post_the_password_form(home):
    page = home.browser().post("/idp/login", data={"username": "ada", "password": PASSWORD})
    assert page.status_code == 400


def test_guessing_is_stopped_without_locking_the_owner_out(home):
    stranger = home.browser(address="192.0.2.1")
    for guess in range(10):
        assert sign_in(home, "ADA"[:guess] + "ada"[guess:], "guess", stranger).status_code == 403
    refusal = sign_in(home, browser=stranger)
    assert (refusal.status_code, refusal.headers["Retry-After"]) == (429, "900")
    assert told(sign_in(home))
    home.ahead = timedelta(minutes=15)
    assert told(sign_in(home, browser=stranger))


@pytest.mark.parametrize(
    ("limit", "name", "address"),
    [
        ("GUESSES_AT_NAME", "ada", "192.0.2.{}"),
        ("FAILURES_OF_CLIENT", "user{}", "2001:db8::{}"),
    ],
)
def test_guesses_that_are_spread_out_are_stopped_too(home, monkeypatch, limit, name, address):
    monkeypatch.setattr(rate_limits, limit, getattr(rate_limits, limit)._replace(most=3))
    statuses = [
        sign_in(home, name.format(n), "guess", home.browser(address=address.format(n))).status_code
        for n in range(1, 5)
    ]
    assert statuses == [403, 403, 403, 429]
