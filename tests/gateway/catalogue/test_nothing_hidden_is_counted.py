"""Counts, facets and order against a slow model, while the tree changes and the index lags."""

import random
from collections import Counter

import pytest

from catalogue import Kind, Record
from gateway.access import listing
from gateway.access.listing import Viewer
from gateway.archive.actors import OPERATOR
from gateway.catalogue import index, search
from gateway.catalogue.facets import PERSON
from gateway.catalogue.search import Query, Search
from gateway.database.transaction import Changed
from gateway.holds import moving
from gateway.rights import rules
from gateway.tree import editing as tree
from gateway.tree.store import descriptions, nodes
from policies import ANONYMOUS, Reason, Rule, Subject
from policies.paths import is_within, lineage, name_of
from policies.people import Person, subject_for
from policies.principals import parse_principal
from tests.gateway.catalogue.described import describe, paths, searched


def grow(chance):
    """Each node has a word of its own, and some have a person of the same name."""
    said, collections = {}, [""]
    for number in range(24):
        name = f"n{number}" + ".wav" * (number > 3 and chance.random() < 0.5)
        path = f"{chance.choice(collections)}/{name}"
        said[path] = {"description": word_of(path), "private": [("creator", "private")]}
        said[path] |= {"creator": word_of(path)} if chance.random() < 0.6 else {}
        collections += [path] * ("." not in name)
    return said


def word_of(path):
    return "w" + name_of(path).removesuffix(".wav")


def change(tx, chance, rows):
    row = chance.choice(rows)
    match chance.choice(["hide", "hide", "show", "withdraw", "grant", "grant", "move", "move"]):
        case "hide":
            tree.configure(tx, OPERATOR, row.path, hidden=True)
        case "show":
            tree.configure(tx, OPERATOR, row.path, hidden=False)
        case "withdraw" if row.path.count("/") > 1:
            tree.withdraw(tx, OPERATOR, row.path)
        case "grant":
            rule = Rule(parse_principal("U:ada", "INL_LA"), "R")
            rules.apply(tx, OPERATOR, [(row, rule)], [])
        case "move":
            places = [r.path for r in rows if not (r.is_resource or is_within(r.path, row.path))]
            if (path := f"{chance.choice(['', *places])}/{row.name}") != row.path:
                moving.move_node(tx, OPERATOR, row.path, path)


def all_rows(tx):
    return [row for batch in nodes.descendants(tx, tree.find(tx, "/")) for row in batch]


def check(tx, subject: Subject, with_people, is_current):
    viewer, rows = Viewer(subject), all_rows(tx)
    seen = listing.visible(tx, viewer, [rows])
    visible = {each.node.path for each in seen if each.decision.reason is not Reason.WITHDRAWN}
    whole = Search(tx, viewer, Query(path="/"))
    listed = {match.node.path for match in whole.page("title", "", 100)[0]}
    people = {each.value: each.count for each in whole.facets([PERSON], 100)[PERSON]}
    assert listed <= visible
    assert whole.total == len(listed)
    assert people.keys() <= {word_of(path) for path in visible}
    for word in ["private", *(word_of(row.path) for row in rows if row.path not in visible)]:
        for query in (Query(word), Query(filters={PERSON: word})):
            found = Search(tx, viewer, query)
            assert (found.total, found.page("match", "", 9)) == (0, ([], None)), query
    if is_current:
        lines = (lineage(path)[:-1] for path in visible)
        nearest = (
            next(filter(with_people.__contains__, map(word_of, line)), None)
            for line in lines
            if visible.issuperset(line)
        )
        assert (listed, people) == (visible, Counter(filter(None, nearest)))


@pytest.mark.parametrize("seed", range(3))
def test_nothing_is_counted_or_named_that_the_viewer_may_not_see(site, seed):
    chance = random.Random(seed)
    describe(site, said := grow(chance))
    with_people = {each["creator"] for each in said.values() if "creator" in each}
    index.catch_up(site.archive)
    ada = subject_for(Person(("INL_LA:ada",)), lambda keys: [], site.archive.clock())
    for _ in range(14):
        with site.archive.write() as tx:
            change(tx, chance, all_rows(tx))
        if is_current := chance.random() < 0.3:
            index.catch_up(site.archive)
        with site.archive.read() as tx:
            for subject in (ANONYMOUS, ada):
                check(tx, subject, with_people, is_current)


@pytest.fixture
def secretive(site, monkeypatch):
    """The index has seen none of the changes that a test makes."""
    said = {"/rite": {"title": "Initiation", "project": "Men's business"}, "/rite/a": {}}
    describe(site, said | {"/rite/a/drum.wav": {}, "/rite/a/flute.wav": {}, "/zither.wav": {}})
    index.catch_up(site.archive)
    monkeypatch.setattr(index, "catch_up_briefly", lambda archive: None)
    site.damlr("node", "set", "/rite", "--hidden")
    return site


def test_a_file_is_not_found_by_a_collection_that_its_reader_may_not_see(secretive):
    secretive.damlr("grant", "/rite/a", "U:ada", "R")
    ada = secretive.script("ada")
    assert (paths(ada, q="initiation"), paths(ada, q="drum")) == ([], ["/rite/a/drum.wav"])
    assert searched(ada, q="drum", facets=9)["facets"]["project"] == []
    assert "Initiation" not in secretive.browser("ada").get("/search?q=a").text
    assert ada.get("/api/v1/search?path=/rite").status_code == 404


def test_what_leaves_a_hidden_collection_does_not_bring_its_words_along(secretive):
    with secretive.archive.write() as tx:
        moving.move_node(tx, OPERATOR, "/rite/a", "/a")
    for _ in range(2):
        assert searched(secretive.script(), q="initiation")["total"] == 0
        follow_changes(secretive)


def follow_changes(site):
    """The job reads the changed nodes, but not yet what is inside them."""
    with site.archive.write() as tx:
        progress = index._load(tx)
        index._follow_changes(tx, progress)
        index.state.store(tx, index._PROGRESS, index.asdict(progress))


@pytest.mark.parametrize("most_compared", [0, 200])
def test_what_a_record_no_longer_says_is_not_found_while_the_index_lags(
    secretive, monkeypatch, most_compared
):
    monkeypatch.setattr(index, "MOST_COMPARED", most_compared)
    secretive.damlr("node", "set", "/rite", "--visible")
    index.catch_up(secretive.archive)
    visitor = secretive.script()
    assert searched(visitor, q="business")["total"] == 4
    with secretive.archive.write() as tx:
        rite = tree.find(tx, "/rite")
        stored = descriptions.of_nodes(tx, [rite.id])[rite.id]
        descriptions.save(tx, [stored._replace(record=Record(Kind.COLLECTION).dumps())])
        tx.changed(Changed.NODE, rite.path)
    for step in (follow_changes, lambda site: index.catch_up(site.archive)):
        assert searched(visitor, q="business")["total"] == 0
        assert searched(visitor, path="/", facets=9)["facets"]["project"] == []
        step(secretive)
    assert searched(visitor, q="initiation")["total"] == 4


def test_new_words_and_new_rights_take_nothing_out_of_the_search(secretive):
    secretive.damlr("node", "set", "/rite", "--visible", "--description", "Drums and flutes")
    secretive.damlr("node", "set", "/rite/a", "--title", "Evening")
    secretive.damlr("level", "/rite", "open")
    for _ in range(2):
        assert searched(secretive.script(), q="initiation")["total"] == 4
        follow_changes(secretive)


def test_no_cursor_gives_away_a_hidden_title(secretive, monkeypatch):
    monkeypatch.setattr(search, "MAX_EXAMINED", 1)
    secretive.damlr("grant", "/rite", "U:ada", "R", "--type", "video")
    ada = secretive.script("ada")
    assert searched(ada, type="audio", order="title")["next"] == "t-1-0-"
    assert paths(ada, type="audio", order="title") == ["/zither.wav"]
    secretive.damlr("node", "set", "/rite", "--title", "Zzz")
    after = ada.get("/api/v1/children?order=title&after=/rite").json()["items"]
    assert [item["path"] for item in after] == ["/zither.wav"]
