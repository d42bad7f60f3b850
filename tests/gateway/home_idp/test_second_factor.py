import json
from datetime import UTC, datetime, timedelta

import pytest

from gateway.home_idp.factors import codes
from idp_bridge import names, xmldoc
from idp_bridge.home.requests import PASSWORD_OVER_TLS
from tests.databases import everything_in
from tests.gateway.home_idp.devices import Phone, give_password, text_of
from tests.gateway.home_idp.visitors import (
    PASSWORD,
    add_account,
    answer_in,
    ask,
    choose_password,
    sign_in,
    told,
)
from tests.mailbox import link_in, take_mail

MFA = names.CONTEXT_REFEDS_MFA


@pytest.fixture(autouse=True)
def _at_the_start_of_a_time_step(site):
    site.ahead = timedelta(seconds=30 - datetime.now(UTC).timestamp() % 30)


def asking_for(context):
    reference = xmldoc.element("saml:AuthnContextClassRef", context)
    return xmldoc.element("samlp:RequestedAuthnContext", reference)


def context_in(page):
    return answer_in(page).findtext(".//" + xmldoc.tag("saml:AuthnContextClassRef"))


def with_code(site, code, name="ada", password=PASSWORD):
    browser = site.browser()
    return browser.consent(browser.submit(sign_in(site, name, password, browser), code=code))


def test_codes_are_those_of_rfc_6238():
    secret = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ"
    for seconds, code in ((59, "287082"), (1111111109, "081804"), (2000000000, "279 037")):
        assert codes.step_of(secret, code, datetime.fromtimestamp(seconds, UTC)) == seconds // 30
    assert codes.step_of(secret, "٢٨٧٠٨٢", datetime.fromtimestamp(59, UTC)) == 1


def test_the_mfa_context_is_asserted_only_after_a_second_factor(home):
    assert context_in(sign_in(home)) == PASSWORD_OVER_TLS
    phone = Phone(home)
    assert told(sign_in(home)) is None
    assert context_in(with_code(home, phone.code())) == MFA
    only_passwords = ask(home, phone.browser, content=asking_for(PASSWORD_OVER_TLS))
    assert context_in(only_passwords) == PASSWORD_OVER_TLS


def test_the_password_alone_opens_nothing(home):
    earlier, halfway = home.browser(), home.browser()
    sign_in(home, browser=earlier)
    Phone(home)
    sign_in(home, browser=halfway)
    for browser in (earlier, halfway):
        form = ask(home, browser)
        assert told(form) is None
        for url in ("/idp/", "/idp/password", "/idp/factors", "/idp/factors/app"):
            assert 'name="username"' in browser.get(url).text
            assert "Ada" not in browser.get(url).text
        token = {"csrf_token": form.text.split('name="csrf_token" value="')[1].split('"')[0]}
        consent = str(form.url).replace("/idp/login", "/idp/consent")
        assert told(browser.post(consent, data=token | {"decision": "agree"})) is None
        browser.post("/idp/factors/remove", data=token | {"factor": "1"})
    assert len(home.json("home", "account", "factors", "ada")) == 1


def test_the_second_step_must_follow_soon_and_renews_the_cookie(home):
    phone, browser = Phone(home), home.browser()
    page = sign_in(home, browser=browser)
    copy = home.browser(cookies=dict(browser.cookies))
    assert told(browser.consent(browser.submit(page, code=phone.code())))
    assert told(ask(home, copy)) is None

    late = home.browser()
    page = sign_in(home, browser=late)
    home.ahead += timedelta(minutes=16)
    assert told(late.submit(page, code=phone.code())) is None


def test_a_code_works_once_and_only_near_its_time(home):
    phone = Phone(home)
    for code in (phone.first_code, phone.code(2), phone.code(-2), "\0é"):
        assert with_code(home, code).status_code == 403
    code = phone.code(1)
    assert told(with_code(home, code))
    assert told(with_code(home, code)) is told(with_code(home, phone.code())) is None


def test_a_recovery_code_works_once(home):
    first, second, *_rest = Phone(home).recovery_codes
    take_mail(home)
    assert context_in(with_code(home, f" {first.upper().replace('-', ' ')} ")) == MFA
    assert "recovery code has been used" in take_mail(home)[0].get_content()
    assert told(with_code(home, first)) is None
    assert second.replace("-", "") not in everything_in(home)
    add_account(home, "bob")
    Phone(home, name="bob")
    assert told(with_code(home, second, "bob")) is None


def test_new_recovery_codes_replace_the_old(home):
    phone = Phone(home)
    page = phone.browser.submit(phone.browser.get("/idp/factors"), renew="")
    assert told(with_code(home, phone.recovery_codes[0])) is None
    assert told(with_code(home, text_of(page, "recovery-codes").split()[0]))


def test_tries_are_limited_whatever_the_browser(home):
    phone = Phone(home)
    for _quarter in range(4):
        assert [with_code(home, "x").status_code for _try in range(5)] == [403] * 5
        assert with_code(home, phone.code()).status_code == 429
        home.ahead += timedelta(minutes=16)
    assert "tomorrow" in with_code(home, phone.code()).text
    home.ahead += timedelta(days=1)
    assert told(with_code(home, phone.code()))


def test_a_password_reset_by_mail_leaves_the_factor_and_the_count_of_tries(home):
    phone, browser, new = Phone(home), home.browser(), "a wholly new password"
    for _try in range(5):
        with_code(home, "x")
    browser.submit(browser.get("/idp/forgot"), username="ada")
    choose_password(home, link_in(take_mail(home)[-1]), new)
    assert told(sign_in(home, password=new)) is None
    assert with_code(home, phone.code(), password=new).status_code == 429
    home.ahead += timedelta(minutes=16)
    assert told(with_code(home, phone.code(), password=new))


def test_a_service_that_needs_a_second_factor_waits_until_one_is_added(home):
    browser = home.browser()
    page = browser.submit(
        ask(home, browser, content=asking_for(MFA)), username="ada", password=PASSWORD
    )
    assert "Musée fictif asks for a second factor" in page.text
    assert b"NoAuthnContext" in xmldoc.serialize(answer_in(browser.submit(page, back="")))
    assert not told(ask(home, browser, content=asking_for(MFA), IsPassive="true"))
    Phone(home, browser)
    assert context_in(browser.consent(ask(home, browser, content=asking_for(MFA)))) == MFA


def test_a_wrong_code_adds_no_app_and_keeps_the_key(home):
    browser = home.browser()
    give_password(browser)
    page = browser.get("/idp/factors/app")
    again = browser.submit(page, code="abcdef")
    assert (again.status_code, text_of(again, "key")) == (403, text_of(page, "key"))
    assert home.json("home", "account", "factors", "ada") == []


def test_changing_factors_needs_a_recent_sign_in_and_removal_signs_out(home):
    phone, at_gateway = Phone(home), home.browser("ada")
    browser, page = phone.browser, phone.browser.get("/idp/factors")
    [device] = home.json("home", "account", "factors", "ada")
    home.ahead += timedelta(minutes=16)
    form = browser.submit(page, factor=device["id"])
    assert len(home.json("home", "account", "factors", "ada")) == 1
    step = browser.submit(form, username="ada", password=PASSWORD)
    browser.submit(browser.submit(step, code=phone.code()), factor=device["id"])
    assert at_gateway.get("/api/v1/me").status_code == 401
    assert context_in(sign_in(home)) == PASSWORD_OVER_TLS


def test_nobody_removes_the_factor_of_another(home):
    Phone(home)
    add_account(home, "bob")
    browser = Phone(home, name="bob").browser
    [device] = home.json("home", "account", "factors", "ada")
    assert browser.submit(browser.get("/idp/factors"), factor=device["id"]).status_code == 404


def test_a_reset_gives_one_code_and_never_falls_back_to_the_password(home):
    phone, script = Phone(home), home.script("ada")
    code = home.damlr("home", "account", "reset-factors", "ada").stdout.strip()
    assert script.get("/api/v1/me").status_code == 401
    assert told(ask(home, phone.browser)) is None
    for old in (phone.code(), phone.recovery_codes[0]):
        assert told(with_code(home, old)) is None
    assert context_in(with_code(home, code)) == MFA
    assert told(sign_in(home)) is told(with_code(home, code)) is None
    home.damlr("home", "account", "reset-factors", "ada", "--no-code")
    assert context_in(sign_in(home)) == PASSWORD_OVER_TLS
    assert "second-factors-reset" in everything_in(home)
    home.damlr("home", "account", "reset-factors", "nobody", status=2)


def test_without_self_enrolment_the_first_factor_needs_the_archives_code(home):
    home.configure("[home]\nself_enrolment = false")
    assert Phone(home).page.status_code == 403
    code, browser = home.damlr("home", "account", "reset-factors", "ada").stdout, home.browser()
    browser.submit(give_password(browser), code=code)
    assert len(Phone(home, browser).recovery_codes) == 10


def test_factors_are_exported_without_secrets_and_erased(home):
    phone = Phone(home)
    text = home.damlr("account", "export", "ada").stdout
    assert [each["label"] for each in json.loads(text)["home"]["second_factors"]] == ["Phone"]
    assert phone.totp.secret not in text
    home.damlr("account", "erase", "ada", "--yes")
    assert phone.totp.secret.lower() not in everything_in(home)
