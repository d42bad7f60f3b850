"""Editing a group is no way around a DENY that one may not remove."""

from datetime import timedelta

import pytest

STORIES = "/corpus/stories"
MEMBERS = ["U:anna", "G:Inner", "A:classes=banned scope=uni.example"]
EDITS = [
    *(("remove-members", {"group": "Banned", "members": [each]}) for each in MEMBERS),
    *(
        ("add-members", {"group": "Banned", "members": [each], "until": "2090-01-01"})
        for each in MEMBERS
    ),
    ("remove-members", {"group": "Inner", "members": ["U:bo"]}),
    ("import-members", {"group": "Inner", "text": "userID\nU:cy", "replace": True}),
    ("import-members", {"group": "Inner", "text": "userID,until\nU:bo,2001-01-01"}),
]


@pytest.fixture
def banned(managed):
    managed.change("sub", "add-members", group="Inner", members=["U:bo"], at=STORIES)
    managed.change("sub", "add-members", group="Banned", members=MEMBERS, at=STORIES)
    return managed


def deny(site, user, path, ending=""):
    site.change(user, "load-rules", text=f"{path}: G:Banned DENY {ending}")


@pytest.mark.parametrize(
    ("user", "path"), [("admin", STORIES), ("mona", STORIES), ("otto", "/other")]
)
def test_no_membership_under_anothers_deny_is_cut_short(banned, user, path):
    deny(banned, user, path)
    for kind, fields in EDITS:
        assert "lift a DENY" in banned.change("sub", kind, 403, **fields)["detail"]
    banned.change("sub", "remove-members", 403, preview=True, group="Inner", members=["U:bo"])
    for group in ("Inner", "Banned"):
        banned.change("sub", "delete-group", 409, group=group)
    for member in ("anna", "bo"):
        assert banned.json("explain", member, path, status=None)["reason"] == "denied"


@pytest.mark.parametrize(("user", "editor"), [("sub", "sub"), ("sub", "mona"), ("mona", "admin")])
def test_whoever_may_remove_the_deny_may_edit_the_group(banned, user, editor):
    deny(banned, user, STORIES)
    for kind, fields in EDITS:
        banned.change(editor, kind, preview=True, **fields)
    for kind, fields in EDITS[:3]:
        banned.change(editor, kind, **fields)
    assert banned.json("explain", "anna", STORIES, status=None)["reason"] == "no-grant"


def test_a_manager_still_adds_prolongs_and_clears_away_what_has_ended(banned):
    deny(banned, "admin", STORIES)
    for member, until in [("U:cy", "2090-01-01"), ("U:cy", "2091-01-01"), ("U:cy", None)]:
        banned.change("sub", "add-members", group="Inner", members=[member], until=until)
    banned.change("sub", "import-members", group="Inner", text="userID,until\nU:di,2001-01-01")
    banned.change("sub", "remove-members", group="Inner", members=["U:di"])


def test_a_deny_counts_before_it_begins_but_not_after_it_ends(banned):
    day = banned.archive.clock().date() + timedelta(days=2)
    deny(banned, "admin", STORIES, f"from={day} until={day}")
    banned.change("sub", "remove-members", 403, group="Inner", members=["U:bo"])
    banned.ahead = timedelta(days=4)
    banned.change("sub", "remove-members", group="Inner", members=["U:bo"])
