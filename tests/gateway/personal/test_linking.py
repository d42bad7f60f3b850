"""Linking a second sign-in by proving both, and what must hold when two identities meet."""

from datetime import timedelta

import pytest

from tests.gateway.sharing.steps import invite
from tests.gateway.sharing.test_mail_sign_in import arrive, ask, link_for
from tests.gateway.signin.federation import OpenIdPair, Pair, text_of, user_of, with_key
from tests.idp_bridge.scripted import scripted_idp
from tests.idp_bridge.scripted_openid import scripted_provider
from tests.mailbox import link_in, take_mail
from tests.peers import Form

PAGE, CONFIRM = "/me/sign-ins", "/me/sign-ins/confirm"
SONG, WORDS = "/corpus/songs/lullaby.wav", "/corpus/words.lift"
OLD, NEW = "OP_ONE:old", "OP_ONE:new"
MFA = {"acr": "https://refeds.org/profile/mfa"}
STUDENT = {"eduperson_scoped_affiliation": "student@uni.example"}


class Linker:
    """Both sign-ins are at one provider, since those are the hardest to keep apart."""

    def __init__(self, site, pair):
        self.site, self.pair = site, pair

    def signed_in(self, name, **claims):
        return self.pair.signed_in({"sub": name, "email": f"{name}@example.org"} | claims)

    def post(self, browser, action, **fields):
        token = Form.on(browser.get("/browse/")).fields["csrf_token"]
        return browser.post(f"{PAGE}/{action}", data={"csrf_token": token} | fields)

    def begin(self, browser):
        return self.post(browser, "link")

    def propose(self, first=None, second=None):
        """A browser that has proved both, and the page that it is shown."""
        browser = self.signed_in(**{"name": "old"} | (first or {}))
        self.begin(browser)
        claims = {"sub": "new", "email": "new@example.org"} | (second or {})
        return browser, self.pair.sign_in(browser, claims, CONFIRM)

    def link(self, first=None, second=None):
        browser, page = self.propose(first, second)
        assert browser.submit(page, decision="link").status_code == 200
        return browser

    def unlink(self, browser):
        return browser.submit(browser.get(PAGE), user=NEW)

    def reason(self, user, path=SONG):
        return self.site.json("explain", user, path, status=None)["reason"]

    def are_linked(self):
        return user_of(self.signed_in("new")) == OLD


@pytest.fixture
def people(site):
    site.deposit()
    with scripted_provider() as provider:
        pair = OpenIdPair(site, provider)
        pair.trust("--scope", "uni.example", "--academic")
        yield Linker(site, pair)


def test_either_sign_in_opens_all_that_both_had(site, people):
    site.damlr("grant", SONG, f"U:{OLD}", "R")
    site.damlr("grant", WORDS, f"U:{NEW}", "R")
    site.damlr("manager", "add", "/corpus/stories", NEW)
    people.signed_in("old")
    new = people.signed_in("new")
    new.submit(new.get(f"/r{WORDS}"), decision="agree")
    site.script(NEW).post("/api/v1/basket/items", json={"item": WORDS}).raise_for_status()
    site.damlr("request", "submit", NEW, "/corpus/songs", "--purpose", "x", "--until", "2030-01-01")
    old_token, new_token = site.script(OLD), site.script(NEW)
    take_mail(site)

    browser = people.link()
    assert (user_of(browser), user_of(new), people.are_linked()) == (OLD, None, True)
    for path in (SONG, WORDS, "/corpus/stories/flood.wav"):
        assert browser.get(f"/r{path}").url.path == f"/r{path}"
    assert "words.lift" in browser.get("/me/basket").text
    assert [each["requester"]["user_id"] for each in site.json("request", "list")] == [OLD]
    assert [each.get("/api/v1/me").status_code for each in (old_token, new_token)] == [200, 401]
    assert {each["To"] for each in take_mail(site)} == {"old@example.org", "new@example.org"}
    assert "sign-in-linked" in site.damlr("account", "export", OLD).output


def test_the_older_account_is_kept_whichever_begins(people):
    people.signed_in("new")
    assert user_of(people.link()) == NEW


def test_a_saml_sign_in_is_linked_and_still_guards_against_a_reassigned_name(site, people):
    with scripted_idp() as idp:
        saml = Pair(with_key(site), idp)
        saml.trust()
        saml.sign_in(browser := site.browser())
        alice = user_of(browser)
        people.begin(browser)
        browser.submit(people.pair.sign_in(browser, {"sub": "new"}, CONFIRM), decision="link")
        assert user_of(people.signed_in("new")) == alice
        assert saml.user_for(subject="first", persistent=True) == alice
        assert saml.user_for(subject="second", persistent=True) is None


def test_nothing_is_linked_without_both_proofs_and_a_yes(site, people):
    browser, page = people.propose()
    assert browser.submit(page, decision="link", accounts="1 1").status_code == 409
    assert browser.submit(page, decision="link").status_code == 409  # the ticket is used up
    browser, page = people.propose()
    browser.submit(page, decision="cancel")
    assert people.signed_in("new").get(CONFIRM).status_code == 409
    assert "same account" in people.propose(second={"sub": "old"})[1].text

    earlier = people.signed_in("new")
    browser = people.signed_in("old")
    people.begin(browser)
    browser.cookies.update(earlier.cookies)
    assert "out of date" in browser.get(CONFIRM).text

    browser = people.signed_in("old")
    people.begin(browser)
    browser.submit(browser.get("/logout"))
    assert people.pair.sign_in(browser, {"sub": "new"}, CONFIRM).status_code == 409
    assert not people.are_linked()


def test_a_token_or_an_old_session_cannot_begin(site, people):
    browser = people.signed_in("old")
    assert site.script(OLD).post(f"{PAGE}/link").status_code == 409
    site.ahead = timedelta(minutes=11)
    assert "Sign in again" in browser.get(PAGE).text
    assert people.begin(browser).status_code == 409


def test_an_archive_can_turn_it_off(site, people):
    site.configure("[session]\nlinking = false")
    browser = people.signed_in("old")
    assert "Link another" not in browser.get(PAGE).text
    assert people.begin(browser).status_code == 403


@pytest.mark.parametrize("user", [OLD, NEW])
def test_a_suspended_account_is_not_linked(site, people, user):
    browser, page = people.propose()
    site.damlr("account", "suspend", user)
    assert browser.submit(page, decision="link").status_code == 403
    assert [each["aliases"] for each in site.json("account", "list", "OP_ONE")] == [[], []]


def test_an_end_date_and_a_suspension_hold_for_both_also_after_unlinking(site, people):
    people.signed_in("old")
    site.damlr("account", "end", NEW, "--until", "2099-01-01")
    browser, page = people.propose()
    assert "2099-01-01" in page.text
    browser.submit(page, decision="link")
    site.damlr("account", "suspend", NEW)
    assert people.reason(OLD) == "account-suspended"
    site.damlr("account", "unlink", NEW)
    found = site.json("account", "list", "OP_ONE")
    assert [(each["until"], bool(each["suspended_at"])) for each in found] == [
        ("2099-01-01", True)
    ] * 2


@pytest.mark.parametrize("denied", [f"U:{OLD}", f"U:{NEW}", 'U:domain="uni.example"', "G:Academic"])
def test_neither_linking_nor_unlinking_sheds_a_deny(site, people, denied):
    site.damlr("grant", "/corpus", f"U:{OLD},U:{NEW}", "R")
    site.damlr("grant", SONG, denied, "DENY")
    people.link(STUDENT)
    browser = people.signed_in("new")
    assert browser.get(f"/r{SONG}").status_code == 403
    assert (
        site.json("explain", NEW, SONG, "--at", "2099-01-01T00:00Z", status=None)["reason"]
        == "denied"
    )
    assert "Ask an administrator" in people.unlink(browser).text
    assert (user_of(browser), people.reason(NEW), people.reason(OLD)) == (OLD, "denied", "denied")
    assert "no longer matches" in site.damlr("account", "unlink", NEW).output
    assert sorted(map(people.reason, [OLD, NEW])) == ["agreement", "denied"]


def test_each_sign_ins_attributes_count_until_they_lapse_or_it_withdraws_them(site, people):
    site.damlr("grant", "/corpus", 'U:domain="uni.example"', "R")
    people.link(STUDENT)
    site.person(OLD, attributes={})
    script = site.script(OLD)
    assert OLD in site.damlr("readers", SONG).output
    for days, status in [(29, 200), (30, 403)]:
        site.ahead = timedelta(days=days, minutes=-1 if days == 30 else 0)
        site.person(OLD, attributes={}, scopes=[])  # as a sign-in by the other way leaves it
        assert script.get(f"/r{SONG}").status_code == 200
        site.ahead += timedelta(minutes=2)
        assert script.get(f"/r{SONG}").status_code == status
    site.ahead = timedelta()
    people.signed_in("old")
    assert people.reason(NEW) == "no-grant"


def test_unlinking_gives_each_its_own_back_and_ends_every_credential(site, people):
    site.damlr("grant", SONG, f"U:{OLD}", "R")
    site.damlr("manager", "add", "/corpus/stories", NEW)
    browser, token = people.link(), site.script(OLD)
    people.signed_in("new", eppn="n@uni.example")
    people.signed_in("old", eppn="o@uni.example")
    assert people.post(site.browser("anna"), "unlink", user=NEW).status_code == 404
    assert people.post(browser, "unlink", user=OLD).status_code == 404
    assert token.post(f"{PAGE}/unlink", data={"user": NEW}).status_code == 403
    assert "unlinked" in people.unlink(browser).text
    assert (user_of(browser), token.get("/api/v1/me").status_code) == (None, 401)
    found = {each["user_id"]: each["aliases"] for each in site.json("account", "list", "OP_ONE")}
    assert (found[OLD], found[NEW]) == (["OP_ONE:o"], ["OP_ONE:n"])
    flood = "/corpus/stories/flood.wav"
    assert (people.reason(OLD), people.reason(OLD, flood)) == ("agreement", "no-grant")
    assert (people.reason(NEW), people.reason(NEW, flood)) == ("no-grant", "manager")
    assert user_of(people.link()) == OLD


def test_erasure_and_export_reach_every_linked_sign_in(site, people):
    people.link({"family_name": "Oldmarker"}, {"family_name": "Newmarker"})
    exported = site.damlr("account", "export", NEW).output
    assert ("Oldmarker" in exported, "Newmarker" in exported) == (True, True)
    site.damlr("grant", SONG, f"U:{NEW}", "DENY")
    site.damlr("account", "erase", OLD, "--yes")
    left = [
        site.damlr("account", "export", each["user_id"]).output
        for each in site.json("account", "list", "ERASED")
    ]
    assert len(left) == 2
    assert not any(word in each for each in left for word in ("marker", "OP_ONE", "@example"))
    assert (user_of(people.signed_in("new")), people.reason(NEW)) == (NEW, "denied")


def test_an_administrators_merger_keeps_what_linked_sign_ins_asserted(site, people):
    site.damlr("grant", SONG, "G:Academic", "DENY")
    people.signed_in("first", eppn="same@uni.example")
    people.link(second=STUDENT)
    assert user_of(people.signed_in("old", eppn="same@uni.example")) is None
    site.damlr("conflict", "settle", 1, "same-person", "--keep", "OP_ONE:first")
    assert user_of(people.signed_in("old", eppn="same@uni.example")) == "OP_ONE:first"
    assert people.reason("OP_ONE:first") == "denied"


def test_the_links_and_invitations_of_a_linked_manager_go_on(site, people):
    people.signed_in("old")
    site.damlr("manager", "add", "/corpus", NEW)
    script = site.script(NEW)
    terms = {"path": "/corpus", "until": str(site.archive.clock().date() + timedelta(days=9))}
    script.post("/api/v1/access-links", json=terms | {"label": "x"}).raise_for_status()
    script.post("/api/v1/shares", json={"to": "/corpus", "who": "a@example.org"}).raise_for_status()
    people.link()
    assert [each["state"] for each in site.json("link", "list")] == ["working"]
    assert [each["state"] for each in site.json("invitation", "list")] == ["waiting"]


def test_a_sign_in_by_mail_still_works_once_it_is_linked(managed, people):
    managed.configure("[sharing]\nsign_in_by_mail = true")
    people.signed_in("new")
    browser, _ = arrive(managed, link_for(managed, invite(managed)), name="Rita")
    people.begin(browser)
    browser.submit(people.pair.sign_in(browser, {"sub": "new"}, CONFIRM), decision="link")
    take_mail(managed)
    ask(managed, "rita@example.org")
    assert user_of(arrive(managed, link_in(*take_mail(managed, "rita@example.org")))[0]) == NEW


@pytest.mark.parametrize(
    "commands",
    [
        [("second-factor", "require", "--managers"), ("manager", "add", "/corpus", OLD)],
        [("second-factor", "require", SONG), ("grant", "/corpus", f"U:{OLD}", "R")],
        [("second-factor", "require", "/corpus"), ("level", SONG, "academic")],
    ],
)
def test_a_password_cannot_borrow_the_second_factor_of_another_sign_in(site, people, commands):
    for words in commands:
        site.damlr(*words)
    assert "need a second factor" in text_of(people.begin(people.signed_in("old", **STUDENT)))
    page = people.propose({"name": "new"} | MFA, {"sub": "old"} | STUDENT)[1]
    assert "need a second factor" in text_of(page)
    assert user_of(people.link(MFA | STUDENT)) == OLD


def test_two_of_the_archives_own_accounts_or_too_many_are_not_linked(site, people, monkeypatch):
    browser = site.browser("anna")
    people.begin(browser)
    browser.cookies.update(site.browser("bert").cookies)
    assert "own accounts cannot be linked" in browser.get(CONFIRM).text
    monkeypatch.setattr("gateway.personal.linking.MAX_SIGN_INS", 2)
    people.link()
    assert "Unlink one first" in people.propose(second={"sub": "third"})[1].text
