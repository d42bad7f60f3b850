import json
import random

import pytest
from webauthn.helpers import base64url_to_bytes, bytes_to_base64url

from gateway.home_idp.factors import passkeys
from tests.gateway.home_idp.devices import SecurityKey, give_password
from tests.gateway.home_idp.visitors import add_account, enable, sign_in, told
from tests.site import Site

SPOILED = [
    {"origin": "https://elsewhere.example"},
    {"host": "elsewhere.example"},
    {"challenge": "AAAA"},
    {"type": "payment.get"},
    {"flags": 0},
]


@pytest.fixture
def named(tmp_path):
    site = Site(tmp_path, host="localhost")
    enable(site)
    add_account(site, "ada")
    yield site
    site.close()


def enrol(site, name="ada", key=None, **spoiled):
    key, browser = key or SecurityKey(site), site.browser()
    page = give_password(browser, name=name)
    return key, browser.submit(page, passkey=key.create(page, **spoiled))


def use(site, key, **spoiled):
    browser = site.browser()
    page = sign_in(site, browser=browser)
    return browser.consent(browser.submit(page, passkey=key.get(page, **spoiled)))


def test_a_passkey_signs_in_only_its_owner(named):
    key, page = enrol(named)
    assert "Save your recovery codes" in page.text
    assert told(sign_in(named)) is None
    assert told(use(named, key))
    add_account(named, "bob")
    assert enrol(named, "bob", SecurityKey(named))[1].status_code == 200
    add_account(named, "cem")
    assert enrol(named, "cem", key)[1].status_code == 409
    assert use(named, enrol(named, "cem")[0]).status_code == 403


def test_an_answer_for_another_site_or_challenge_is_refused(named):
    for spoiled in SPOILED:
        assert enrol(named, **spoiled)[1].status_code == 403, spoiled
    key, _page = enrol(named)
    for spoiled in SPOILED:
        assert use(named, key, **spoiled).status_code == 403, spoiled
    forged = SecurityKey(named)
    forged.id, forged.count = key.id, 100
    assert use(named, forged).status_code == 403


def test_an_answer_works_once_and_a_count_that_goes_back_is_refused(named):
    key, _page = enrol(named)
    browser, other = named.browser(), named.browser()
    page, others_page = sign_in(named, browser=browser), sign_in(named, browser=other)
    answer = key.get(page)
    assert other.submit(others_page, passkey=answer).status_code == 403
    assert told(browser.consent(browser.submit(page, passkey=answer)))
    key.count = 0
    assert use(named, key).status_code == 403


def test_a_passkey_works_when_the_tries_for_codes_are_used_up(named):
    key, _page = enrol(named)
    browser = named.browser()
    page = sign_in(named, browser=browser)
    assert [browser.submit(page, code="x").status_code for _try in range(6)][-1] == 429
    assert told(use(named, key))


def test_a_damaged_answer_is_refused_and_never_a_crash(named):
    page, key, chance = give_password(named.browser()), SecurityKey(named), random.Random(7)
    good, refused = json.loads(key.create(page, challenge="AAAA")), 0
    attestation = base64url_to_bytes(good["response"]["attestationObject"])
    answers = ["", "[]", "[" * 20_000, "x" * 40_000, '{"id": 1}', json.dumps(good | {"rawId": "é"})]
    for _each in range(300):
        damaged = bytearray(attestation[: chance.choice([None, chance.randrange(200)])] or b"0")
        damaged[chance.randrange(len(damaged))] = chance.randrange(256)
        response = good["response"] | {"attestationObject": bytes_to_base64url(bytes(damaged))}
        answers.append(json.dumps(good | {"response": response}))
    for answer in answers:
        try:
            passkeys.read_new(named.archive.settings, bytes(3), answer)
        except passkeys.BadPasskeyError:
            refused += 1
    assert 150 < refused < len(answers)


def test_passkeys_are_not_offered_at_an_ip_address(home):
    page = give_password(home.browser())
    assert "Add an app" in page.text
    assert "Add a passkey" not in page.text
