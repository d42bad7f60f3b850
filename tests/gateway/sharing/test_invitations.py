"""Invitations: what they give, to whom, and when they stop working."""

from datetime import timedelta

import pytest

from tests.gateway.sharing.steps import accept, invite, press, reads, share, states
from tests.mailbox import link_in, take_mail


def test_it_binds_to_the_account_that_accepts_and_not_to_the_address(managed):
    managed.person("MPI_LA:rita")  # whose IdP asserts rita@example.org
    link = invite(managed, until="2099-06-30")
    for visitor in (None, "MPI_LA:rita", "anna"):  # a mail scanner may even have her cookies
        assert "Mona invites you" in managed.browser(visitor).get(link).text
    assert states(managed) == ["waiting"]
    assert not reads(managed, "MPI_LA:rita")

    anna = managed.browser("anna")
    assert press(anna, anna.get(link), "/invitations/").url.path == "/browse/corpus/stories"
    assert (reads(managed, "anna"), reads(managed, "MPI_LA:rita")) == (True, False)
    assert not reads(managed, "anna", "/r/corpus/words.lift")
    assert "U:INL_LA:anna R until=2099-06-30" in managed.damlr("rules", "dump").stdout
    [listed] = managed.script("mona").get("/api/v1/invitations").json()["items"]
    assert (listed["state"], listed["accepted_by"]["user_id"]) == ("accepted", "INL_LA:anna")
    assert anna.get(link).url.path == "/browse/corpus/stories"

    used = accept(managed, "MPI_LA:rita", link)
    assert (used.status_code, "has been used" in used.text) == (404, True)
    managed.damlr("revoke", "/corpus/stories", "U:anna")
    accept(managed, "anna", link)
    assert not reads(managed, "anna")


def test_neither_the_secret_nor_the_address_is_in_the_audit_trail(managed):
    link = invite(managed)
    accept(managed, "anna", link)
    trail = managed.script("admin").get("/api/v1/audit/changes").text
    assert all(each in trail for each in ("invitation-sent", "invitation-accepted"))
    assert not any(each in trail for each in ("rita@", link.rpartition("=")[2]))


def test_the_secret_is_in_no_path_and_no_later_url(managed):
    link, browser = invite(managed), managed.browser()
    assert link.startswith(f"{managed.url}/invitations/link?key=")
    page = browser.get(f"{link}.")
    assert (str(page.url), "invites you" in page.text) == (f"{managed.url}/invitations/", True)
    assert page.text.count(secret := link.rpartition("=")[2]) == page.text.count(f'"{secret}"')
    assert "sent again" in managed.browser().get(page.url).text


def test_a_page_accepts_its_own_invitation_when_another_was_opened_since(managed):
    anna = managed.browser("anna")
    page = anna.get(invite(managed))
    anna.get(invite(managed, to="/corpus/songs"))
    press(anna, page, "/invitations/")
    assert (reads(managed, "anna"), sorted(states(managed))) == (True, ["accepted", "waiting"])


def test_resending_ends_the_old_link_and_withdrawing_ends_both(managed):
    first, mona = invite(managed), managed.browser("mona")
    page = press(mona, mona.get("/manage/tree/corpus/stories"), "invitations/1", decision="resend")
    second = link_in(*take_mail(managed))
    assert [managed.browser().get(each).status_code for each in (first, second)] == [404, 200]
    assert "rita@" not in press(mona, page, "invitations/1", decision="withdraw").text
    assert accept(managed, "anna", second).status_code == 404


def test_inviting_again_replaces_the_invitation(managed):
    first = invite(managed)
    invite(managed, "Rita@example.org", until="2099-01-01")
    assert (accept(managed, "anna", first).status_code, states(managed)) == (404, ["waiting"])


def test_another_manager_cannot_see_or_touch_it(managed):
    invite(managed)
    otto = managed.script("otto")
    assert otto.get("/api/v1/invitations").json()["items"] == []
    assert otto.get("/api/v1/invitations?to=/corpus").status_code == 403
    assert otto.post("/api/v1/invitations/1/resend").status_code == 404
    assert otto.delete("/api/v1/invitations/1").status_code == 404


def test_it_expires_and_is_forgotten_later(managed):
    link = invite(managed)
    managed.pass_time(days=14, minutes=1)
    assert "expired" in accept(managed, "anna", link).text
    managed.pass_time(days=195)
    managed.run_jobs()
    assert states(managed) == []


def test_it_expires_with_the_access_that_it_offers(managed):
    link = invite(managed, until=str(managed.archive.clock().date()))
    managed.ahead = timedelta(days=1)
    assert accept(managed, "anna", link).status_code == 404
    assert managed.script("mona").post("/api/v1/invitations/1/resend").status_code == 409


@pytest.mark.parametrize(
    "command",
    [
        "manager remove /corpus mona",
        "account suspend mona",
        "account erase mona --yes",
        "node move /corpus/stories /other/stories",
    ],
)
def test_it_lapses_with_its_senders_powers_until_a_manager_resends_it(managed, command):
    link = invite(managed)
    managed.damlr(*command.split())
    page = managed.browser("anna").get(link)
    assert (page.status_code, "stories" in page.text) == (404, False)
    assert (accept(managed, "anna", link).status_code, states(managed)) == (404, ["lapsed"])
    managed.damlr("invitation", "resend", 1)
    assert accept(managed, "anna", link_in(*take_mail(managed))).is_success


@pytest.mark.parametrize(
    ("away", "back"),
    [
        ("manager remove /corpus mona", "manager add /corpus mona"),
        ("node move /corpus/stories /other/s", "node move /other/s /corpus/stories"),
    ],
)
def test_a_role_that_comes_back_does_not_revive_it(managed, away, back):
    link = invite(managed)
    for command in (away, back):
        managed.damlr(*command.split())
    assert (accept(managed, "anna", link).status_code, states(managed)) == (404, ["lapsed"])


def test_what_is_moved_to_where_an_invitation_waits_is_held(managed):
    link = invite(managed, to="/corpus/songs")
    managed.damlr("node", "move", "/corpus/words.lift", "/corpus/songs/words.lift")
    managed.damlr("node", "move", "/corpus/songs/lullaby.wav", "/corpus/songs/new/lullaby.wav")
    accept(managed, "anna", link)
    assert not reads(managed, "anna", "/r/corpus/songs/words.lift")
    assert reads(managed, "anna", "/r/corpus/songs/new/lullaby.wav")


@pytest.mark.parametrize(
    ("command", "is_held"),
    [("second-factor require /corpus", True), ("level /corpus registered", False)],
)
def test_the_move_is_held_just_where_the_grant_itself_would_hold_it(managed, command, is_held):
    invite(managed, to="/corpus/songs")
    managed.damlr(*command.split())
    managed.damlr("node", "move", "/corpus/words.lift", "/corpus/songs/words.lift")
    assert bool(managed.json("held", "list")) == is_held


def test_accepting_does_not_lift_a_hold(managed):
    link = invite(managed, to="/corpus/words.lift")
    managed.damlr("level", "/corpus/songs", "open")
    managed.damlr("node", "move", "/corpus/words.lift", "/corpus/songs/words.lift")
    assert accept(managed, "anna", link).is_success
    assert not reads(managed, "anna", "/r/corpus/songs/words.lift")


def test_it_follows_its_node_and_not_the_path(managed):
    link = invite(managed)
    managed.damlr("node", "move", "/corpus/stories", "/corpus/tales")
    managed.damlr("node", "move", "/corpus/songs", "/corpus/stories")
    accept(managed, "anna", link)
    assert reads(managed, "anna", "/r/corpus/tales/flood.wav")
    assert not reads(managed, "anna", "/r/corpus/stories/lullaby.wav")


def test_it_goes_with_its_group_and_does_not_pass_to_a_new_one_of_that_name(managed):
    managed.damlr("group", "add", "Team", "--at", "/corpus")
    link = invite(managed, to="G:Team")
    managed.damlr("group", "delete", "Team")
    managed.damlr("grant", "/corpus", "G:Team", "R")
    assert accept(managed, "anna", link).status_code == 404


def test_a_restore_brings_back_no_link_that_was_used_or_withdrawn(managed, tmp_path):
    links = [invite(managed, f"{name}@example.org") for name in ("used", "withdrawn")]
    managed.damlr("backup", tmp_path / "backup")
    accept(managed, "anna", links[0])
    managed.damlr("invitation", "withdraw", 2)
    managed.restore(tmp_path / "backup")
    assert [accept(managed, "otto", each).status_code for each in links] == [404, 404]
    assert states(managed) == ["void", "void"]
    managed.damlr("invitation", "resend", 1)
    assert accept(managed, "anna", link_in(*take_mail(managed))).is_success


def test_a_suspended_account_does_not_use_it_up(managed):
    link = invite(managed)
    managed.damlr("account", "suspend", "anna")
    assert (accept(managed, "anna", link).status_code, states(managed)) == (403, ["waiting"])


def test_export_and_erasure(managed):
    accept(managed, "anna", invite(managed, "private@example.org"))
    waiting = invite(managed, "anna@example.org", to="/corpus/songs")
    exported = managed.damlr("account", "export", "anna").stdout
    assert ("private@example.org" in exported, "/corpus/songs" in exported) == (True, False)
    assert "private@" not in managed.damlr("account", "export", "mona").stdout
    managed.damlr("account", "erase", "anna", "--yes")
    assert (states(managed), accept(managed, "otto", waiting).status_code) == ([], 404)


def test_a_manager_cannot_send_spam(managed):
    managed.configure("[sharing]\nmails_per_day = 3")
    share(managed, "a@example.org b@example.org")
    managed.damlr("invitation", "withdraw", 1, 2)
    refused = share(managed, "INL_LA:anna, c@example.org, d@example.org", status=429)
    assert ("1 more" in refused["detail"], reads(managed, "anna")) == (True, False)
    share(managed, "c@example.org")
    assert managed.script("mona").post("/api/v1/invitations/3/resend").status_code == 429
    share(managed, "INL_LA:anna")  # who is let in, but not told
    assert len(take_mail(managed)) == 3
    managed.ahead = timedelta(days=1, minutes=1)
    share(managed, "d@example.org")


def test_one_address_cannot_be_flooded(managed):
    share(managed, "rita@example.org")
    mona = managed.script("mona")
    replies = [mona.post("/api/v1/invitations/1/resend").status_code for _ in range(10)]
    assert replies == [204] * 9 + [429]
    share(managed, "RITA@example.org", "/other", "otto", 429)
