"""Signing in by a one-use link."""

from datetime import timedelta

import pytest

from tests.gateway.sharing.steps import FILE, class_link, invite, press, states
from tests.mailbox import link_in, take_mail
from tests.peers import Form


@pytest.fixture
def allowing(managed):
    managed.configure("[sharing]\nsign_in_by_mail = true")
    return managed


def link_for(site, invitation):
    browser = site.browser()
    press(browser, browser.get(invitation), "/mail")
    return link_in(*take_mail(site, "rita@example.org"))


def arrive(site, link, **fields):
    browser = site.browser()
    return browser, press(browser, browser.get(link), "/login/mail/confirm", **fields)


def ask(site, address):
    browser = site.browser()
    return browser.submit(browser.get("/login/mail", params={"next": FILE}), email=address)


def user_id(browser):
    return browser.get("/api/v1/me").json()["user_id"]


def test_somebody_with_no_institution_accepts_and_comes_back(allowing):
    link = link_for(allowing, invite(allowing))
    assert link.startswith(f"{allowing.url}/login/mail/link?key=")
    assert (allowing.browser().get(link).status_code, states(allowing)) == (200, ["waiting"])
    assert arrive(allowing, link, name=" ")[1].status_code == 400
    rita, page = arrive(allowing, link, name="Rita Reis")
    assert page.url.path == "/browse/corpus/stories"
    assert rita.submit(rita.get(FILE), decision="agree").content.startswith(b"flood")
    assert allowing.json("invitation", "list")[0]["accepted_by"]["name"] == "Rita Reis"
    assert allowing.browser().get(link).status_code == 404

    assert "/login/mail" in allowing.browser().get("/login").text
    ask(allowing, "Rita@Example.org")
    again, page = arrive(allowing, link_in(*take_mail(allowing)))
    assert page.content.startswith(b"flood")
    third, _ = arrive(allowing, link_for(allowing, invite(allowing, to="/corpus/songs")))
    assert user_id(rita) == user_id(again) == user_id(third)
    assert user_id(rita).startswith("INL_LA:guest-")

    allowing.damlr("account", "erase", user_id(rita), "--yes")
    ask(allowing, "rita@example.org")
    assert take_mail(allowing) == []


def test_it_never_leads_to_an_account_whose_idp_asserts_the_address(allowing):
    allowing.person("rita")
    replies = [ask(allowing, each) for each in ("rita@example.org", "nobody@example.org")]
    assert (replies[0].text == replies[1].text, take_mail(allowing)) == (True, [])
    browser, _ = arrive(allowing, link_for(allowing, invite(allowing)), name="Rita")
    assert user_id(browser) != "INL_LA:rita"


def test_it_is_never_a_second_factor(allowing):
    rita, _ = arrive(allowing, link_for(allowing, invite(allowing)), name="Rita")
    allowing.damlr("second-factor", "require", "/corpus/stories")
    assert rita.get(FILE, headers={"Accept": "*/*"}).json()["reason"] == "second-factor"


def test_it_is_off_unless_the_archive_allows_it(managed):
    invitation, anna = invite(managed), managed.browser("anna")
    assert "sign-in link" not in managed.browser().get(invitation).text
    fields = Form.on(anna.get(invitation)).fields
    assert anna.post("/invitations/mail", data=fields).status_code == 404
    assert anna.get("/login/mail").status_code == 404


def test_a_class_link_makes_no_account(allowing):
    link, anna = class_link(allowing), allowing.browser("anna")
    fields = Form.on(anna.get(link)).fields
    assert anna.post("/invitations/mail", data=fields).status_code == 404


@pytest.mark.parametrize("end", ["time", "withdrawal", "dismissal"])
def test_the_link_ends_soon_and_with_its_invitation(allowing, end):
    link, browser = link_for(allowing, invite(allowing)), allowing.browser()
    page = browser.get(link)
    if end == "time":
        allowing.ahead = timedelta(minutes=31)
    else:
        commands = {
            "withdrawal": "invitation withdraw 1",
            "dismissal": "manager remove /corpus mona",
        }
        allowing.damlr(*commands[end].split())
    assert press(browser, page, "/confirm", name="Rita").status_code == 404
    assert "guest-" not in allowing.damlr("account", "list").stdout


def test_a_used_link_stays_used_after_a_restore_and_a_suspension_holds(allowing, tmp_path):
    rita, _ = arrive(allowing, link_for(allowing, invite(allowing)), name="Rita")
    name = user_id(rita)
    ask(allowing, "rita@example.org")
    link = link_in(*take_mail(allowing))
    allowing.damlr("backup", tmp_path / "backup")
    allowing.damlr("account", "suspend", name)
    assert arrive(allowing, link)[1].status_code == 403
    allowing.restore(tmp_path / "backup")
    assert allowing.browser().get(link).status_code == 404


def test_an_address_gets_few_links(allowing):
    browser = allowing.browser()
    page = browser.get(invite(allowing))
    assert [press(browser, page, "/mail").status_code for _ in range(6)] == [200] * 5 + [429]
