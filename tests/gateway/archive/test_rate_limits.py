import threading
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest

from gateway.archive import rate_limits
from gateway.base import call_limits
from gateway.base.errors import UnavailableError
from tests.peers import Form


def lower(monkeypatch, name):
    monkeypatch.setattr(rate_limits, name, getattr(rate_limits, name)._replace(most=2))


def test_token_requests_are_limited_for_each_address_for_a_while(site, monkeypatch):
    lower(monkeypatch, "TOKEN_REQUESTS_OF_CLIENT")

    def ask(address):
        return site.script(address=address).post("/oauth/token", data={"grant_type": "none"})

    assert [ask("192.0.2.1").status_code for _ in range(2)] == [400, 400]
    refusal = ask("192.0.2.1")
    assert (refusal.status_code, refusal.json()["error"]) == (429, "slow_down")
    assert refusal.headers["retry-after"] == "60"
    assert ask("192.0.2.2").status_code == 400
    site.ahead = timedelta(seconds=61)
    assert ask("192.0.2.1").status_code == 400


def test_personal_tokens_are_limited_for_each_account(site, monkeypatch):
    lower(monkeypatch, "PERSONAL_TOKENS_OF_ACCOUNT")

    def make(browser):
        return browser.send_form(Form.on(browser.get("/me/tokens"), ["label"]))

    anna = site.browser("anna")
    replies = [make(anna) for _ in range(3)]
    assert [reply.status_code for reply in replies] == [200, 200, 429]
    assert replies[-1].headers["retry-after"] == "3600"
    assert make(site.browser("otto")).status_code == 200


def test_an_ipv6_subscriber_cannot_escape_by_changing_address(make_site):
    site = make_site(toml="[saml]\nattempts_per_minute = 2")
    addresses = ["2001:db8::1", "2001:db8::2", "2001:db8::3", "2001:db8:0:1::1"]
    replies = [site.script(address=each).get("/login?idp=NO_IDP") for each in addresses]
    assert [reply.status_code for reply in replies] == [400, 400, 429, 400]


def test_a_crowd_queues_for_a_server_that_answers():
    inside, counts = set(), []

    def call(number):
        with call_limits.calling("brisk"):
            inside.add(number)
            counts.append(len(inside))
            time.sleep(0.01)
            inside.remove(number)

    with ThreadPoolExecutor(16) as pool:
        list(pool.map(call, range(60)))
    assert (len(counts), max(counts)) == (60, call_limits.MOST_CALLS)


def test_a_server_that_hangs_is_given_up_on_until_it_answers(monkeypatch):
    monkeypatch.setattr(call_limits, "PATIENCE_SECONDS", 0.05)
    held, released = threading.Barrier(call_limits.MOST_CALLS + 1), threading.Event()

    def hang():
        with call_limits.calling("hung"):
            held.wait(60)
            released.wait(60)

    with ThreadPoolExecutor(call_limits.MOST_CALLS) as pool:
        for _ in range(call_limits.MOST_CALLS):
            pool.submit(hang)
        held.wait(60)
        with pytest.raises(UnavailableError, match="unanswered"), call_limits.calling("hung"):
            pass
        with call_limits.calling("another"):
            released.set()
    with call_limits.calling("hung"):
        pass
