"""A preview runs the real change, and keeps nobody waiting."""

import pytest
from pydantic import TypeAdapter
from sqlalchemy import event

from gateway.archive.actors import OPERATOR
from gateway.archive.store import events
from gateway.database import Transaction
from gateway.database.bulk import insert_rows
from gateway.managing import changes
from gateway.previews import effects as preview
from gateway.previews import store as preview_store
from gateway.previews import subtrees
from gateway.previews.later_effects import effects_over_time
from gateway.rights.store.rights import administrators
from tests.databases import contents

SONGS = "/corpus/songs"
EVERY_KIND = [
    {"change": "set-level", "path": SONGS, "level": "closed"},
    {"change": "clear-level", "path": SONGS},
    {"change": "grant", "path": SONGS, "subjects": "U:anna,G:New"},
    {"change": "revoke", "path": SONGS, "subjects": "G:New"},
    {"change": "remove-rule", "path": "/other", "rule": 1},
    {"change": "load-rules", "text": "/corpus: U:otto DENY"},
    {"change": "configure-node", "path": SONGS, "hidden": True, "inherits": False, "title": "T"},
    {"change": "set-conduct", "path": SONGS},
    {"change": "set-procedure", "path": SONGS, "mode": "closed"},
    {"change": "set-second-factor", "path": "/crate", "required": True},
    {"change": "withdraw", "path": SONGS, "note": "Gone"},
    {"change": "reinstate", "path": SONGS},
    {"change": "release", "paths": ["/crate"]},
    {"change": "appoint", "path": SONGS, "user": "otto"},
    {"change": "dismiss", "path": SONGS, "user": "otto"},
    {"change": "add-members", "group": "New", "members": ["U:anna", "U:sub"]},
    {"change": "remove-members", "group": "New", "members": ["U:anna"]},
    {"change": "import-members", "group": "New", "text": "userID\nU:otto"},
    {"change": "delete-group", "group": "New"},
    {"change": "grant", "path": SONGS, "subjects": "G:New"},
]


def carry_out(site, *wanted, dry_run=True):
    parsed = TypeAdapter(list[changes.Change]).validate_python(wanted)
    return changes.carry_out(site.archive, OPERATOR, parsed, dry_run=dry_run)


def lines(result):
    return {(each.who, each.gains, each.loses) for each in result.effects}


def test_every_kind_of_change_is_previewed_while_another_writer_has_the_lock(managed):
    kinds = TypeAdapter(changes.Change).json_schema()["discriminator"]["mapping"]
    assert {each["change"] for each in EVERY_KIND} == set(kinds)
    managed.damlr("grant", "/other", "U:sub", "R")
    managed.deposit({"ro-crate-metadata.json": b"{}"}, "/crate")
    before = contents(managed.archive)
    with managed.archive.write():
        result = carry_out(managed, *EVERY_KIND)
    assert lines(result) == {("INL_LA:anna", 2, 0), ("INL_LA:sub", 0, 1), ("New", 2, 0)}
    assert contents(managed.archive) == before


def test_a_withdrawal_is_saved_during_a_preview_and_does_not_show_in_it(managed, monkeypatch):
    def effects(*arguments):
        carry_out(managed, {"change": "withdraw", "path": SONGS}, dry_run=False)
        return effects_over_time(*arguments)

    monkeypatch.setattr(changes, "effects_over_time", effects)
    result = carry_out(
        managed,
        {"change": "grant", "path": SONGS, "subjects": "U:anna"},
        {"change": "configure-node", "path": SONGS, "title": "Songs"},
    )
    assert lines(result) == {("INL_LA:anna", 2, 0)}
    assert managed.json("explain", "mona", SONGS, status=1)["reason"] == "withdrawn"


def test_both_sides_of_a_preview_begin_at_one_moment(managed, monkeypatch):
    archive, pending = managed.archive, ["/other"]
    revision = Transaction.revision

    def and_then_a_change(tx):
        found = revision(tx)
        if pending:
            carry_out(managed, {"change": "withdraw", "path": pending.pop()}, dry_run=False)
        return found

    monkeypatch.setattr(Transaction, "revision", and_then_a_change)
    with archive.sandbox() as states:
        newest = [list(events.in_order(tx))[-1].action for tx in states]
    assert newest == ["withdrawn", "withdrawn"]


def test_a_bulk_insert_stays_in_the_sandbox(site):
    row = ("u:inl_la:eve", "INL_LA:eve")
    with site.archive.sandbox() as (_before, after):
        insert_rows(after.connection, administrators, ("user_key", "user_id"), [row])
        after.connection.commit()
    assert "eve" not in str(contents(site.archive)["administrators"])


@pytest.mark.parametrize("dry_run", [True, False])
def test_a_rule_file_takes_no_query_for_each_line(site, monkeypatch, dry_run):
    site.deposit({f"{number}/a.wav": b"" for number in range(120)})
    site.damlr("level", "/corpus/7/a.wav", "open")
    monkeypatch.setattr(preview, "MAX_NAMED", 10)
    monkeypatch.setattr(subtrees, "ASKED_SINGLY", 2)
    monkeypatch.setattr(preview_store, "MAX_TOPS", 2)
    text = "\n".join(f"/corpus/{n}: U:user{n},G:Banned DENY" for n in range(120))
    statements = []
    with site.archive.read() as tx:
        engine = tx.connection.engine
    event.listen(engine, "before_cursor_execute", lambda *given: statements.append(given[2]))
    result = carry_out(site, {"change": "load-rules", "text": text}, dry_run=dry_run)
    assert len(result.added) == 240
    assert [each.partition(" can be")[0] for each in result.warnings if "evaded" in each] == [
        "/corpus/7: U:INL_LA:user7 DENY",
        "/corpus/7: G:Banned DENY",
    ]
    assert len(statements) < 120
    site.damlr("audit", "verify")


def test_upper_bounds_are_the_same_from_one_pass_over_the_tree(managed, monkeypatch):
    managed.deposit({"a.wav": b"", "deep/b.wav": b""}, "/corpus/songs/more")
    managed.damlr("resource", "require", "/other/notes.txt", "/corpus/songs/more/deep/b.wav")
    paths = ["/", "/corpus", SONGS, f"{SONGS}/more/a.wav", "/other"]
    text = "\n".join(f"{path}: U:user{number} R" for number, path in enumerate(paths))
    monkeypatch.setattr(preview, "MAX_NAMED", 1)
    for asked_singly in (100, 0):
        monkeypatch.setattr(subtrees, "ASKED_SINGLY", asked_singly)
        found = carry_out(managed, {"change": "load-rules", "text": text}).effects
        assert [each.gains for each in found] == [8, 8, 5, 1, 1]
