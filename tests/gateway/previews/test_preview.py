"""Previews, readers and listings against what the gate really answers."""

import tempfile
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import TypeAdapter

from gateway.access import listing
from gateway.access.request_reader import Ask
from gateway.archive.actors import OPERATOR
from gateway.base.errors import DamlrError
from gateway.managing import changes
from gateway.previews import readers
from gateway.tree import editing as tree
from gateway.tree.store import nodes
from tests.policies import worlds
from tests.policies.worlds import GROUPS, LEVELS, PATHS, RESOURCES, USER_IDS, pick, seldom
from tests.site import Site

NOW = datetime.now(UTC)
# Each with the stand-ins that speak for them, the closest first, if they have no line of their own.
PEOPLE = {
    "INL_LA:anna": ({}, ["signed-in"]),
    "MPI_LA:anna": ({"academic": True, "scopes": ["mpi.nl"]}, ["academic", "signed-in"]),
    "MPI_LA:Ben": ({"scopes": ["mpi.nl"], "attributes": {"classes": ["phonetics"]}}, ["signed-in"]),
    "SOASLA:scholar": ({"academic": True}, ["academic", "signed-in"]),
    "SOASLA:guest": ({"agreed": False}, ["signed-in"]),
    None: ({}, ["anyone"]),
}
CHANGE = TypeAdapter(changes.Change)


def change_of(kind, **fields):
    return st.fixed_dictionaries({"change": st.just(kind), **fields}).map(CHANGE.validate_python)


paths = pick(PATHS[:4] + PATHS)
members = st.lists(
    pick([*USER_IDS, *GROUPS, "G:Academic", "G:Registered", "A:classes=phonetics scope=mpi.nl"]),
    min_size=1,
    max_size=2,
)
any_change = st.one_of(
    change_of("load-rules", text=worlds.lines(NOW).map(worlds.text_of)),
    change_of(
        "grant", path=paths, subjects=pick([*GROUPS, "U:anna"]), rights=pick(["R", "R", "DENY"])
    ),
    change_of("load-rules", text=st.just("# none"), replace_within=paths),
    change_of("set-level", path=paths, level=pick(LEVELS), type=seldom(["audio"])),
    change_of("add-members", group=pick([*GROUPS, "Academic"]), members=members),
    change_of(
        "import-members", group=pick(GROUPS), text=st.just("userID\nU:anna"), replace=st.just(True)
    ),
    change_of("configure-node", path=paths, inherits=st.booleans(), hidden=seldom([True])),
    change_of("appoint", path=paths, user=pick(USER_IDS)),
    change_of("withdraw", path=pick(PATHS[2:])),
    change_of("reinstate", path=pick(PATHS[2:])),
)


@contextmanager
def small_archive():
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Site(Path(folder), url="http://localhost")) as site,
    ):
        site.deposit({path[1:]: b"bytes" for path in RESOURCES}, "/")
        site.damlr("resource", "set", "/a/b/song.eaf", "--layer", "gloss")
        site.damlr("resource", "require", "/a/b/song.eaf", "/ab/words.lift")
        for user, (values, _) in PEOPLE.items():
            if user:
                site.person(user, **values)
        site.tokens = {user: user and site.token(user) for user in PEOPLE}
        yield site


def admitted(site, user):
    outcomes = {
        path: site.gate.check(Ask("test", path, bearer=site.tokens[user])) for path in RESOURCES
    }
    return {
        path for path, outcome in outcomes.items() if outcome.found and outcome.found[1].admitted
    }


def line_for(user, lines):
    by_name = {(each.kind, each.who.lower()): each for each in lines}
    names = [("person", (user or "").lower()), *((kind, "") for kind in PEOPLE[user][1])]
    return next((by_name[name] for name in names if name in by_name), None)


def test_the_preview_equals_the_difference_in_real_decisions():
    differences = []

    @settings(max_examples=25)
    @given(st.lists(any_change, min_size=8, max_size=12))
    def agree(steps):
        with small_archive() as site:
            for step in steps:
                before = {user: admitted(site, user) for user in PEOPLE}
                with suppress(DamlrError):  # a cycle, or nothing to undo
                    effects = changes.carry_out(
                        site.archive, OPERATOR, [step], dry_run=True
                    ).effects
                    assert before == {user: admitted(site, user) for user in PEOPLE}
                    changes.carry_out(site.archive, OPERATOR, [step])
                    for user, were in before.items():
                        are, line = admitted(site, user), line_for(user, effects)
                        differences.append((len(are - were), len(were - are)))
                        assert differences[-1] == ((line.gains, line.loses) if line else (0, 0)), (
                            user
                        )

    agree()
    assert all(map(any, zip(*differences, strict=True))), "both gains and losses must have come up"


@settings(max_examples=20)
@given(st.lists(any_change, min_size=5, max_size=12))
def test_listings_and_readers_agree_with_fetches(steps):
    with small_archive() as site:
        for step in steps:
            with suppress(DamlrError):
                changes.carry_out(site.archive, OPERATOR, [step])
        for user, token in site.tokens.items():
            client = site.script(user)
            viewer = listing.Viewer(site.gate.identify(token, None).subject)
            with site.archive.read() as tx:
                everything = nodes.descendants(tx, tree.find(tx, "/"))
                listed = {
                    seen.node.path: seen.decision
                    for seen in listing.visible(tx, viewer, everything)
                }
                line = line_for(user, readers.readers_of(tx, OPERATOR, "/"))
            assert (line.resources if line else 0) == len(admitted(site, user))
            for path in RESOURCES:
                fetched = client.get(f"/r{path}")
                shown = listed.get(path)
                expected = "not-found" if shown is None else shown.allowed or shown.reason
                assert (fetched.status_code == 200 or fetched.json()["reason"]) == expected


def test_a_manager_previews_only_their_own_subtree(managed):
    managed.change("mona", "grant", path="/corpus/songs", subjects="G:Team")
    managed.change("otto", "grant", path="/other", subjects="G:Team")
    result = managed.change("mona", "add-members", preview=True, group="Team", members=["U:anna"])
    assert [(each["who"], each["gains"]) for each in result["effects"]] == [("INL_LA:anna", 2)]


def test_a_network_has_its_own_line(managed):
    result = managed.json("grant", "/corpus", "U:192.0.2.0/24", "R", "--dry-run")
    assert [(each["kind"], each["gains"]) for each in result["effects"]] == [
        ("network-signed-in", 5)
    ]
