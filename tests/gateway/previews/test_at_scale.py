"""The short cuts of a large archive, forced on a small one and checked decision by decision."""

import random
from collections import Counter
from contextlib import suppress
from dataclasses import astuple
from datetime import timedelta
from itertools import product

import pytest
from pydantic import TypeAdapter

from gateway.accounts import managing as accounts
from gateway.accounts.store import accounts as stored_accounts
from gateway.accounts.store.accounts import Identifier
from gateway.archive.actors import OPERATOR
from gateway.base.errors import DamlrError
from gateway.managing import changes
from gateway.previews import effects as preview
from gateway.previews import readers
from gateway.previews import store as preview_store
from gateway.rights import subjects
from gateway.rights.targets import targets_of
from gateway.tree.store import nodes
from policies import ANONYMOUS, Question, decide
from policies.principals import ACADEMIC, GUEST, REGISTERED, parse_principal
from tests.partners import answering, befriend

# /a-b sorts between /a and what is in it.
CORPORA = ["/a", "/a-b"]
SESSIONS = [f"{corpus}/{name}" for corpus, name in product(CORPORA, "xyz")]
FILES = [f"{session}/{name}" for session, name in product(SESSIONS, ["1.wav", "2.wav", "3.eaf"])]
PLACES = ["/"] * 6 + CORPORA * 4 + SESSIONS * 3 + FILES
PHONETICS = "A:classes=phonetics scope=mpi.nl"
GROUPS = ["G:One", "G:Two", "G:Three"]
NAMES = [*GROUPS, "U:anna", "U:MPI_LA:alias", "U:ben", "U:barred", "U:unborn", "G:Academic"]
SUBJECTS = [*NAMES, *GROUPS, "G:Guest", "G:Registered", 'U:domain="mpi.nl"']
STAND_INS = {"anyone": GUEST, "signed-in": REGISTERED, "academic": ACADEMIC, "admitted": GUEST}
CHANGE = TypeAdapter(changes.Change)


@pytest.fixture
def wide(site):
    site.deposit({path[1:]: b"bytes" for path in FILES}, "/")
    site.damlr("resource", "require", "/a/x/3.eaf", "/a-b/y/1.wav")
    student = {"scopes": ["mpi.nl"], "attributes": {"Classes": ["Phonetics"]}}
    anna = site.person("anna")
    site.person("ben", agreed=False, **student)
    site.person("lapsed", signed_in_at=anna.created_at - timedelta(days=40), **student)
    site.person("barred", suspended_at=anna.created_at)
    site.damlr("group", "add", "Academic", "U:barred")  # or a stand-in would speak for them
    site.person("scholar", academic=True)
    with site.archive.write() as tx:
        stored_accounts.set_identifier(tx, Identifier("MPI_LA:alias", anna.id, None))
    return site


def some_change(chance):
    pick, path = chance.choice, chance.choice(PLACES)
    type_, member = pick([None, None, "audio"]), pick([*NAMES, PHONETICS, "G:Registered"])
    rule = {"path": path, "subjects": pick(SUBJECTS)}
    level = pick(["open", "registered", "academic", "restricted", "restricted", "closed"])
    kind, fields = pick(
        [
            *[("grant", rule | {"type": type_})] * 5,
            *[("grant", rule | {"rights": "DENY"})] * 2,
            *[("set-level", {"path": path, "level": level, "type": type_})] * 3,
            *[("add-members", {"group": pick([*GROUPS, "Academic"]), "members": [member]})] * 3,
            ("import-members", {"group": pick(GROUPS), "text": "userID\nU:ben", "replace": True}),
            ("load-rules", {"text": "# none", "replace_within": pick(["/", *CORPORA])}),
            ("set-level", {"path": pick(["/", *CORPORA]), "level": "restricted"}),
            ("configure-node", {"path": path, "inherits": pick([True, False])}),
            ("appoint", {"path": pick(SESSIONS), "user": pick(["anna", "unborn"])}),
            (pick(["withdraw", "reinstate", "reinstate"]), {"path": pick(SESSIONS[:2])}),
        ]
    )
    return CHANGE.validate_python({"change": kind, **fields})


def reading(site):
    """For each user, their keys and what they are admitted to."""
    found = {}
    with site.archive.read() as tx:
        targets = targets_of(tx, nodes.by_paths(tx, FILES).values())
        for user in (None, "anna", "ben", "lapsed", "barred", "scholar", "unborn", "stranger"):
            subject = subjects.subject_named(tx, f"INL_LA:{user}") if user else ANONYMOUS
            paths = {p for p in FILES if decide(subject, targets[p], Question(tx.today)).admitted}
            found[user] = subject.deny_keys, paths
    return found


def line_for(user, lines):
    """Their own, or that of the closest stand-in."""
    by_name = {(each.kind, each.who): each for each in lines}
    assert len(by_name) == len(lines)
    names = [("person", f"INL_LA:{user}"), *[("academic", "")] * (user == "scholar")]
    names = [*names, ("signed-in", "")] if user else [("anyone", "")]
    return next((by_name[name] for name in names if name in by_name), None)


def key_of(bound):
    prefix = {"person": "U:", "group": "G:", "attribute": "A:", "domain": "U:domain="}
    return STAND_INS.get(bound.kind) or parse_principal(prefix[bound.kind] + bound.who, "").key


def paged(site, path):
    found, start = [], 0
    with site.archive.read() as tx:
        while start is not None:
            lines, start, total = readers.some_readers(tx, OPERATOR, path, start, 2)
            assert total == nodes.count_resources(tx, path)
            assert len(lines) <= 2
            found += lines
        whole = list(readers.readers_of(tx, OPERATOR, path))
    # The reason is that of any one resource.
    assert [astuple(each)[:5] for each in found] == [astuple(each)[:5] for each in whole]
    return found


def follow(site, monkeypatch, chance, steps):
    seen = Counter()
    monkeypatch.setattr(readers, "ASKED_AT_ONCE", 4)
    after = reading(site)
    for number in range(steps):
        monkeypatch.setattr(preview_store, "_LARGE", chance.choice([2, 1000]))
        step = [some_change(chance) for _ in range(chance.choice([1, 1, 3]))]
        with suppress(DamlrError):  # a cycle, or nothing to undo
            exact = changes.carry_out(site.archive, OPERATOR, step, dry_run=True).effects
            with monkeypatch.context() as limits:
                limits.setattr(preview, "MAX_DECISIONS", 0)
                bounds = changes.carry_out(site.archive, OPERATOR, step, dry_run=True).effects
            changes.carry_out(site.archive, OPERATOR, step)
            before, after = after, reading(site)
            assert not any(each.at_most for each in exact)
            assert all(each.at_most for each in bounds)
            for user, (keys, are) in after.items():
                old_keys, were = before[user]
                gains, loses, line = len(are - were), len(were - are), line_for(user, exact)
                assert (gains, loses) == ((line.gains, line.loses) if line else (0, 0)), step
                theirs = [each for each in bounds if key_of(each) in keys | old_keys]
                assert gains <= sum(each.gains for each in theirs), step
                assert loses <= sum(each.loses for each in theirs), step
                seen.update(gains=gains, loses=loses, spared=not theirs)
        if number % 10 == 9:
            path = chance.choice(["/", *CORPORA, "/a/x", "/a/x/3.eaf"])
            lines = paged(site, path)
            for user, (_keys, paths) in after.items():
                line = line_for(user, lines)
                inside = [each for each in paths if f"{each}/".startswith(f"{path.rstrip('/')}/")]
                assert (line.resources if line else 0) == len(inside)
    return seen


def test_previews_are_exact_bounds_never_too_low_and_pages_complete(wide, monkeypatch):
    seen = follow(wide, monkeypatch, random.Random(22), 60)
    assert min(seen["gains"], seen["loses"], seen["spared"]) > 50


def test_a_change_for_too_many_people_is_previewed_with_bounds(managed, monkeypatch):
    managed.damlr("group", "add", "Team", "U:anna", "U:ben", "U:cora")
    managed.damlr("grant", "/corpus/songs", "G:Team", "R")
    monkeypatch.setattr(preview, "MAX_NAMED", 3)

    def lines(kind, **fields):
        effects = managed.change("mona", kind, preview=True, path="/corpus", **fields)["effects"]
        return [
            tuple(each[n] for n in ("kind", "who", "gains", "loses", "at_most")) for each in effects
        ]

    assert lines("grant", subjects="U:anna") == [("person", "INL_LA:anna", 3, 0, False)]
    assert lines("grant", subjects="G:Team") == [("group", "Team", 5, 0, True)]
    assert lines("set-level", level="closed") == [("admitted", "", 0, 5, True)]
    assert lines("set-level", level="academic") == [
        ("academic", "", 5, 0, True),
        ("academic", "", 5, 0, False),
    ]
    assert "up to 5" in managed.damlr("grant", "/corpus", "G:Team", "R", "--dry-run").output
    mona = managed.browser("mona")
    page = mona.submit(mona.get("/manage/tree/corpus"), subjects="G:Team").text
    assert all(words in page for words in ("too many people", "group Team", "up to 5"))
    assert "Nobody gains" not in page


def test_a_change_in_too_many_places_is_worked_out_for_the_whole_subtree(managed, monkeypatch):
    monkeypatch.setattr(preview_store, "MAX_TOPS", 1)
    text = "/corpus/songs: U:anna R\n/corpus/words.lift: U:anna R"
    [exact] = managed.change("mona", "load-rules", preview=True, text=text)["effects"]
    monkeypatch.setattr(preview, "MAX_CLASSES", 1)
    [bound] = managed.change("mona", "load-rules", preview=True, text=text)["effects"]
    assert [(each["gains"], each["at_most"]) for each in (exact, bound)] == [(3, False), (5, True)]


def test_a_preview_that_is_cut_short_says_how_many_more_gain(managed, monkeypatch):
    monkeypatch.setattr("gateway.managing.pages.changes.MOST_SHOWN", 1)
    mona = managed.browser("mona")
    page = mona.submit(mona.get("/manage/tree/corpus"), subjects="U:anna,U:ben,U:cora")
    assert "And 2 more, of whom 2 can gain access." in page.text


def test_a_reader_is_explained_by_what_sets_them_apart(corpus):
    corpus.damlr("grant", "/corpus", "U:anna", "R")
    for path in ("/corpus/songs/lullaby.wav", "/corpus/stories", "/corpus/words.lift"):
        corpus.damlr("level", path, "registered")
    assert [each["rule"] for each in corpus.json("readers", "/")] == [
        None,
        "/corpus: U:INL_LA:anna R",
    ]


def test_readers_and_members_go_on_over_pages(managed, monkeypatch):
    monkeypatch.setattr("gateway.managing.pages.tree.READERS_SHOWN", 4)
    monkeypatch.setattr(readers, "ASKED_AT_ONCE", 4)
    managed.damlr("group", "add", "Team", "U:anna", "U:ben", "U:cora")
    managed.damlr("grant", "/other", "G:Team", "R")
    first = managed.browser("otto").get("/manage/readers?path=/other").text
    assert ("group Team" in first, "INL_LA:anna" in first, "start=4" in first) == (
        True,
        False,
        True,
    )
    script = managed.script("admin")
    for url, field, expected in (
        ("readers?path=/other&", "who", ["Team", "anna", "ben", "cora", "otto"]),
        ("groups/Team/members?", "member", ["anna", "ben", "cora"]),
    ):
        found, after = [], ""
        while after is not None:
            page = script.get(f"/api/v1/{url}limit=2&after={after}").json()
            found += [each[field].rpartition(":")[2] for each in page["items"]]
            after = page["next"]
        assert found == expected


def test_readers_of_copies_are_those_whom_the_origin_names(make_site):
    with (
        answering(make_site("MPI_LA", prefix="1839")) as origin,
        answering(make_site("INL_LA", prefix="10032")) as copy,
    ):
        origin.deposit()
        for user, path in (("ann", "songs/lullaby.wav"), ("bob", "stories")):
            origin.person(user)
            origin.damlr("grant", f"/corpus/{path}", f"U:{user}", "R")
        befriend(origin, copy)
        origin.damlr("partner", "offer", "INL_LA", "/corpus")
        copy.damlr("replicate", "MPI_LA", "/corpus")
        found = [(each["who"], each["resources"]) for each in copy.json("readers", "/")]
    assert found == [("MPI_LA:ann", 1), ("MPI_LA:bob", 2)]


def test_usage_is_the_same_when_counted_day_by_day(managed, monkeypatch):
    for days, path in product((-3, 0), ("/corpus/words.lift", "/other/notes.txt")):
        managed.ahead = timedelta(days=days)
        managed.script("mona" if "corpus" in path else "otto").get(f"/r{path}").raise_for_status()
    at_once = managed.json("usage", "/corpus")
    monkeypatch.setattr(preview_store, "_LARGE", 1)
    assert managed.json("usage", "/corpus") == at_once
    assert [each["path"] for each in at_once] == ["/corpus/words.lift"] * 2


def test_accounts_are_found_by_any_name_in_any_letter_case(site):
    site.person("one", attributes={"first_name": ["Zoë"], "last_name": ["Weiß"]}, email="z@a.org")
    two = site.person("two", attributes={"last_name": ["Ørsted"], "email": ["100%@b.org"]})
    with site.archive.write() as tx:
        stored_accounts.set_identifier(tx, Identifier("MPI_LA:Other", two.id, None))
        for text, expected in (
            ("ZOË WEISS", ["one"]),
            ("Z@A", ["one"]),
            ("ørs", ["two"]),
            ("%", ["two"]),
            ("mpi_la:oth", ["two"]),
            (".org", ["one", "two"]),
            ("name", []),
        ):
            assert [each.user_id[7:] for each in accounts.search(tx, OPERATOR, text)] == expected
        assert [each.id for each in accounts.search(tx, OPERATOR, ".org", two.id - 1)] == [two.id]
