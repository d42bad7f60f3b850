"""A first request is looked up in one statement, which must find just what the long way finds."""

import random
from contextlib import closing

import pytest
from sqlalchemy import event

from gateway.access import cache, path_lookup, store
from gateway.access.cache import Cache
from gateway.access.request_reader import Ask
from gateway.base.errors import DamlrError
from gateway.rights.store import holds, links
from gateway.tree.store import former_places, mounts, nodes
from handles import parse_handle
from policies import Node
from tests.site import SAMPLE, Site

ODD = '/corpus/it\'s "Ωdd" 100% \\ $1 ?1.wav'
SONG, OATH = "/corpus/songs/lullaby.wav", "/corpus/stories/elders/oath.wav"
SETTINGS = [
    "level /corpus/stories closed --until 2999-01-01 --then open",
    "level /corpus/stories open --type image",
    f"level {SONG} academic",
    f"grant {SONG} U:anna,G:Registered RW --until 2999-01-01",
    "grant /corpus U:192.0.2.0/24 DENY --type audio",
    "grant / U:ben R",
    "manager add /corpus/stories anna",
    f"manager add {OATH} ben",
    "node set /corpus/stories/elders --hidden --no-inherit",
    "withdraw /corpus/stories/flood.wav",
    "resource set /corpus/songs/lullaby.eaf --layer gloss",
]


@pytest.fixture
def site(tmp_path, database):
    with closing(Site(tmp_path, database=database)) as site:
        site.deposit(SAMPLE | {ODD.removeprefix("/corpus/"): b"odd"})
        yield site


def spelled_out(entry):
    """Everything in an entry, as values that can be compared."""
    unindexed = [name for name in Node.__slots__ if name not in ("grants", "denies")]
    lineage = [{name: getattr(node, name) for name in unindexed} for node in entry.target.lineage]
    for node in lineage:
        node["rules"] = sorted(rule.body for rule in node["rules"])
    return repr((entry.node, entry.locations, lineage, entry.target[1:]))


def new_cache(site):
    with (made := Cache(site.archive)).synced():
        return made


def test_it_finds_what_the_long_way_finds(site):
    for command in SETTINGS:
        site.damlr(*command.split())
    with site.archive.write() as tx:
        words = nodes.by_path(tx, "/corpus/words.lift")
        nodes.add_locations(
            tx, [nodes.Location(words.id, "upstream", f"http://{each}/") for each in "cab"]
        )
        for path, is_sealed in [(SONG, False), (ODD, True), ("/corpus/stories/elders", False)]:
            holds.save(tx, [holds.Hold(nodes.by_path(tx, path).id, "a", "", None, None, is_sealed)])
        holds.release(tx, [nodes.by_path(tx, SONG).id])
    listed = site.json("ls", "/", "--recursive")
    by_path = [(each["path"], None) for each in listed] + [("/", None)]
    by_handle = [(None, parse_handle(each["handle"]).key) for each in listed if each["handle"]]
    thorough = Cache(site.archive)
    with thorough.synced() as tx:
        expected = {
            name: spelled_out(thorough.load_entry(tx, *name)) for name in by_path + by_handle
        }
    absent = [("/corpus/none", None), (None, "1839/none")]
    for names in (by_path, by_handle, *([name] for name in expected)):
        found = new_cache(site).load_at_once(names + absent)
        assert [found.pop(name) for name in absent] == [None, None]
        assert {name: spelled_out(entry) for name, entry in found.items()} == {
            name: expected[name] for name in names
        }


def test_a_first_request_costs_one_statement(site, monkeypatch):
    site.damlr("level", "/corpus", "open")
    monkeypatch.setattr(cache, "TRUSTED_SECONDS", 3600)
    site.gate.refresh()
    one_row, calls = site.archive.database.one_row, []
    monkeypatch.setattr(site.archive.database, "one_row", lambda *a: calls.append(a) or one_row(*a))
    monkeypatch.setattr(site.archive, "read", None)
    assert site.gate.check(Ask("file", OATH)).found[1].allowed
    assert site.gate.check(Ask("file", OATH)).found[1].allowed
    assert len(calls) == 1


def test_new_nodes_are_never_joined_to_ancestors_that_are_out_of_date(site, monkeypatch):
    """As when the change was made on another host, of which no signal tells."""
    site.damlr("level", "/corpus", "open")
    monkeypatch.setattr(cache, "TRUSTED_SECONDS", 3600)
    monkeypatch.setattr("gateway.database.change_signal.ChangeSignal.notify", lambda _signal: None)
    site.gate.refresh()
    assert site.gate.check(Ask("file", SONG)).found[1].allowed
    site.damlr("level", "/corpus", "closed")
    assert site.gate.check(Ask("file", OATH)).found[1].reason == "closed"


def test_a_resource_that_requires_another_takes_the_long_way(site):
    site.damlr("resource", "require", SONG, OATH)
    assert list(new_cache(site).load_at_once([(SONG, None), (OATH, None)])) == [(OATH, None)]


def test_a_copy_takes_the_long_way(copy):
    [path] = [
        each["path"]
        for each in copy.json("ls", "/", "--recursive")
        if "lullaby.wav" in each["path"]
    ]
    assert new_cache(copy).load_at_once([(path, None)]) == {}


def test_sqlite_scans_no_table_that_grows(make_site):
    archive = make_site(database="sqlite").archive
    statement = store._LOOK_UP._compile(archive.database.dialect)[0]
    with archive.read() as tx:
        plan = tx.connection.exec_driver_sql(f"EXPLAIN QUERY PLAN {statement}", ("[]", "[]"))
        scanned = {step.split()[1] for *_, step in plan if step.startswith("SCAN")}
    assert {name for name in scanned if not name.startswith("anon")} == {
        "CONSTANT",
        "found",
        "json_each",
        "unfinished_import",
    }


@pytest.mark.parametrize("load", [mounts.deepest_first, former_places.paths, links.forbidden_paths])
def test_what_is_loaded_again_after_a_change_takes_no_walk_through_the_tree(make_site, load):
    with make_site(database="sqlite").archive.read() as tx:
        asked = []
        event.listen(
            tx.connection, "before_cursor_execute", lambda *given: asked.append(given[2:4])
        )
        load(tx)
        [(statement, values)] = asked
        plan = tx.connection.exec_driver_sql(f"EXPLAIN QUERY PLAN {statement}", values)
        assert not [step for *_, step in plan if step.startswith(("SCAN nodes", "SCAN parents"))]


def test_plain_names_are_read_as_they_would_be_without_their_shortcut(monkeypatch):
    def read(raw):
        try:
            return [(name, path_lookup.stem_of(name)) for name in path_lookup.names_in(raw)]
        except DamlrError as error:
            return str(error)

    choose = random.Random(1).choices
    paths = ["/" + "".join(choose("aaIZ9_~-..//+;% ", k=length % 9)) for length in range(5000)]
    quick = list(map(read, paths))
    for name in ("_is_plain_name", "_is_plain_path"):
        monkeypatch.setattr(path_lookup, name, lambda _text: None)
    assert quick == list(map(read, paths))
