import pytest

STORIES = "/corpus/stories"
AT_A_NODE = {
    "set-level": {"level": "open"},
    "clear-level": {},
    "grant": {"subjects": "U:anna"},
    "revoke": {"subjects": "U:anna"},
    "remove-rule": {"rule": 1},
    "configure-node": {"inherits": False},
    "set-conduct": {"name": "usage"},
    "set-procedure": {"mode": "archive"},
    "withdraw": {},
    "reinstate": {},
    "appoint": {"user": "anna"},
    "dismiss": {"user": "mona"},
}


def test_nobody_changes_or_previews_outside_their_subtree(managed):
    managed.damlr("group", "add", "Team", "U:anna", "--at", "/corpus")
    trail = managed.json("audit", "verify")
    for user in ("otto", "sub"):
        for kind, fields in AT_A_NODE.items():
            for path in ("/corpus", "/corpus/stories2", "/"):
                managed.change(user, kind, 403, preview=path == "/", path=path, **fields)
        managed.change(user, "load-rules", 400, text="/corpus: G:Guest R")
        managed.change(user, "load-rules", 403, text="# none", replace_within="/corpus")
        managed.change(user, "add-members", 403, group="Team", members=[f"U:{user}"])
        managed.change(
            user, "add-members", 403, group="Academic", members=[f"U:{user}"], at=STORIES
        )
        managed.change(user, "import-members", 403, group="Team", text="userID\nU:x", replace=True)
        managed.change(user, "remove-members", 403, group="Team", members=["U:anna"])
        managed.change(user, "delete-group", 403, group="Team")
    since = managed.json("audit", "changes")[
        : managed.json("audit", "verify")["entries"] - trail["entries"]
    ]
    assert {each["action"] for each in since} == {"token-created"}


@pytest.mark.parametrize(
    ("making", "undoings"),
    [
        (
            ("set-level", {"level": "closed"}),
            [("set-level", {"level": "closed"}), ("clear-level", {})],
        ),
        (
            ("set-level", {"level": "open", "until": "2099-01-01", "then": "closed"}),
            [("set-level", {"level": "open"})],
        ),
        (("withdraw", {}), [("withdraw", {}), ("reinstate", {})]),
        (("appoint", {"user": "anna"}), [("dismiss", {"user": "anna"})]),
        (
            ("grant", {"subjects": "U:anna", "rights": "DENY"}),
            [
                ("grant", {"subjects": "U:anna", "rights": "DENY", "starts": "2099-01-01"}),
                ("revoke", {"subjects": "U:anna", "rights": "DENY"}),
            ],
        ),
    ],
)
def test_what_was_made_above_cannot_be_undone_below(managed, making, undoings):
    managed.change("sub", making[0], path=STORIES, **making[1])
    managed.change("mona", making[0], path=STORIES, **making[1])
    if making[0] in ("appoint", "grant"):  # saying it again does not make it theirs
        managed.change("sub", making[0], path=STORIES, **making[1])
    for kind, fields in undoings:
        managed.change("sub", kind, 403, path=STORIES, **fields)
    managed.change("mona", undoings[-1][0], path=STORIES, **undoings[-1][1])


@pytest.mark.parametrize(
    "procedure", [{"mode": "closed"}, {"mode": "depositor", "depositor": "a@example.org"}]
)
def test_a_procedure_set_above_cannot_be_loosened_there_or_further_down(managed, procedure):
    managed.change("mona", "set-procedure", path=STORIES, **procedure)
    for path in (STORIES, f"{STORIES}/elders"):
        managed.change("sub", "set-procedure", 403, path=path, mode="archive")
    managed.change("mona", "set-procedure", path=STORIES)
    managed.change("sub", "set-procedure", path=STORIES, **procedure)


def test_the_last_administrator_cannot_resign(managed):
    admin = managed.script("admin")
    assert admin.delete("/api/v1/administrators/admin").status_code == 409
    admin.put("/api/v1/administrators/mona")
    assert admin.delete("/api/v1/administrators/admin").status_code == 204


def test_a_rule_file_cannot_replace_a_deny_made_above(managed):
    managed.change("mona", "grant", path=STORIES, subjects="U:anna", rights="DENY")
    managed.change("sub", "load-rules", 403, text="# none", replace_within=STORIES)


def test_a_deny_stops_reading_but_not_managing_and_administrators_do_not_read(managed):
    managed.damlr("grant", "/corpus", "U:mona", "DENY")
    for user in ("mona", "admin"):
        assert managed.script(user).get("/r/corpus/words.lift").status_code == 403
        managed.change(user, "grant", path="/corpus", subjects="U:anna")


def test_a_suspended_manager_has_no_powers(managed):
    managed.damlr("account", "suspend", "mona")
    refusal = managed.change("mona", "grant", 403, path="/corpus", subjects="U:anna")
    assert refusal["reason"] == "account-suspended"


def test_several_changes_apply_whole_or_not_at_all(managed):
    changes = [
        {"change": "grant", "path": path, "subjects": "U:anna"} for path in ("/corpus", "/other")
    ]
    assert (
        managed.script("mona").post("/api/v1/changes", json={"changes": changes}).status_code == 403
    )
    assert managed.json("rules", "dump") == []


def test_a_misspelt_field_does_not_widen_a_grant(managed):
    refusal = managed.change(
        "mona", "grant", 400, path="/corpus", subjects="U:anna", untill="2099-01-01"
    )
    assert "untill: no such field" in refusal["detail"]


def test_a_text_belongs_to_its_collection(managed):
    mona, otto = managed.script("mona"), managed.script("otto")
    ours = {"name": "ours", "text": "Be kind.", "path": "/corpus"}
    assert mona.post("/api/v1/texts", json=ours).status_code == 200
    for name in ("ours", "access"):
        rewrite = {"name": name, "text": "Anything goes.", "path": "/other"}
        assert otto.post("/api/v1/texts", json=rewrite).status_code == 403
    assert otto.get("/api/v1/texts/ours").status_code == 404
    managed.change("otto", "set-conduct", 400, path="/other", name="ours")
    managed.change("otto", "grant", 400, path="/other", subjects="U:anna", declaration="ours")


def test_naming_a_group_claims_it_or_warns_whose_it_is(managed):
    assert (
        "is new"
        in managed.change("mona", "grant", path="/corpus", subjects="G:Team")["warnings"][0]
    )
    managed.change("otto", "add-members", 403, group="Team", members=["U:otto"], at="/other")
    [warning] = managed.change("otto", "grant", path="/other", subjects="G:Team")["warnings"]
    assert "another collection" in warning
