"""Faceted search of a large catalogue: python -m benchmarks.search [--resources N] [--busy]

Each session has ten files, a title, a description, a language, two people, a place, a date and a
genre. Each corpus has a hundred sessions and a project, and one corpus in fifty is hidden.
The peer is a full-text table of the same entries in SQLite, with a GROUP BY for each facet.
"""

import argparse
import random
import sqlite3
from contextlib import closing
from functools import partial
from itertools import accumulate, islice
from pathlib import Path
from urllib.parse import urlencode

import psutil
import pycountry

from benchmarks.load import memory_mb
from benchmarks.table import at_most, heading, row
from benchmarks.timing import timed
from catalogue import Kind, Language, Record, Term
from gateway.archive.actors import OPERATOR
from gateway.catalogue import index
from gateway.tree import editing as tree
from gateway.tree.store import descriptions, nodes
from gateway.tree.store.descriptions import Description
from gateway.tree.store.nodes import COLLECTION, RESOURCE, NewNode
from tests.peers import scratch_folder
from tests.site import Site

PER_SESSION, PER_CORPUS, RUNS = 10, 100, 7
GENRES = ["narrative", "song", "conversation", "elicitation", "procedure", "oratory"]
TYPES = [("wav", "audio"), ("mp4", "video"), ("eaf", "annotation")]
WORDS = [f"word{number}" for number in range(20_000)]
ZIPF = list(accumulate(1 / rank for rank in range(1, len(WORDS) + 1)))
COLUMNS = ("type", "language", "genre", "place", "year", "project", "speaker", "collector")

# Each with what damlr is asked, and the peer's words and condition.
SEARCHES = {
    "no word at all": ({}, "", "1"),
    "a word in every entry": ({"q": "recording"}, "recording", "1"),
    "a word in one entry of six": ({"q": "songs"}, "songs", "1"),
    "a rare word": ({"q": "word777"}, "word777", "1"),
    "a phrase of common words": ({"q": '"word0 word1"'}, '"word0 word1"', "1"),
    "a beginning of 111 words": ({"q": "word123*"}, "word123*", "1"),
    "a common word, a type and a year": (
        {"q": "recording", "type": "video", "year": "1996"},
        "recording",
        "type = 'video' AND year = '1996'",
    ),
    "no word, by title": ({"order": "title"}, "", "1"),
    "one entry of six, by title": ({"q": "song", "order": "title"}, "song", "1"),
    "the entries whose titles come last, by title": (
        {"type": "collection", "order": "title"},
        "",
        "type = 'collection'",
    ),
    "a word in one entry of eighty, by title": ({"q": "word150", "order": "title"}, "word150", "1"),
}
PAGES = {
    "the search page, for a word in every entry": "/search?q=recording",
    "the same, only what one can open": "/search?q=recording&openable=true",
    "the home page": "/browse/",
    "a late page of one more folder, a tenth as large": "/browse/folder?after=/folder/{last}.wav",
}


def fill(site, peer, size):
    chance = random.Random(7)
    # We find a language by its name, and the peer does not. "Songe" has the stem "song".
    some = islice(pycountry.languages, 0, None, 8)
    languages = [Language(each.alpha_3) for each in some if "Song" not in each.name]
    peer.execute("CREATE VIRTUAL TABLE words USING fts5(title, body, tokenize=porter, content='')")
    peer.execute(f"CREATE TABLE entries (id INTEGER PRIMARY KEY, title, {', '.join(COLUMNS)})")
    for number in range(size // PER_SESSION // PER_CORPUS):
        with site.archive.write() as tx, peer:
            _add_corpus(tx, peer, number, chance, chance.sample(languages, 3))
    with site.archive.write() as tx:
        folder = tree.ensure_collection(tx, "/folder")
        paths = (f"/folder/{number}.wav" for number in range(size // 10))
        nodes.add(tx, [NewNode(folder.id, path, RESOURCE, "other") for path in paths])
    with peer:
        rows = [(10**9 + n, f"{n}.wav", "other") for n in range(size // 10)]
        rows.append((folder.id, folder.name, COLLECTION))
        peer.executemany("INSERT INTO entries (id, title, type) VALUES (?, ?, ?)", rows)


def _add_corpus(tx, peer, number, chance, languages):
    source = descriptions.ensure_source(tx, tree.find(tx, "/"), "generated")
    corpus, project = tree.ensure_collection(tx, f"/corpus{number}"), f"Project {number // 3}"
    nodes.update(tx, corpus, title=f"Recording corpus {number}")
    records = {corpus.path: Record(Kind.COLLECTION, terms=(Term("project", project),))}
    sessions, said = [], {}
    for session in range(PER_CORPUS):
        genre, year = chance.choice(GENRES), str(chance.randrange(1960, 2020))
        place, language = f"Village {number}-{chance.randrange(5)}", chance.choice(languages)
        people = f"Speaker {number}-{chance.randrange(20)}", f"Collector {chance.randrange(2000)}"
        names = ("genre", "region", "created", "contributor", "contributor")
        terms = tuple(map(Term, names, (genre, place, year, *people)))
        path, title = f"{corpus.path}/s{session}", f"Recording of a {genre} at {place}"
        text = " ".join(chance.choices(WORDS, cum_weights=ZIPF, k=20))
        sessions.append(NewNode(corpus.id, path, COLLECTION, title=title, description=text))
        records[path] = Record(Kind.COLLECTION, languages=(language,), terms=terms)
        said[path] = f"{title} {text}", (language.code, genre, place, year, project, *people)
    ids = {corpus.path: corpus.id} | nodes.add(tx, sessions)
    files = [
        NewNode(ids[each.path], f"{each.path}/c{number}s{n}-{take}.{suffix}", RESOURCE, type_)
        for n, each in enumerate(sessions)
        for take, (suffix, type_) in enumerate(islice(TYPES * 4, PER_SESSION))
    ]
    ids |= nodes.add(tx, files)
    stored = [Description(ids[p], source.id, p, "present", r.dumps()) for p, r in records.items()]
    descriptions.save(tx, stored)
    if number % 50 == 7:
        tree.configure(tx, OPERATOR, corpus.path, hidden=True)
        return
    entries = [(corpus.id, "Recording corpus", "", (COLLECTION, *[None] * 4, project, None, None))]
    for node in sessions + files:
        parent, _, name = node.path.rpartition("/")
        text, values = said[parent if node.type else node.path]
        entries.append(
            (ids[node.path], node.title or name, text, (node.type or node.kind, *values))
        )
    peer.executemany(
        "INSERT INTO words (rowid, title, body) VALUES (?,?,?)", (e[:3] for e in entries)
    )
    peer.executemany(
        "INSERT INTO entries VALUES (?,?,?,?,?,?,?,?,?,?)", ((*e[:2], *e[3]) for e in entries)
    )


def ask_peer(peer, words, condition, by_title):
    """A page, and the ten commonest values of each facet. Returns the number of matches."""
    if words:
        condition += " AND id IN (SELECT rowid FROM words WHERE words MATCH :words)"
    matches = f"FROM entries WHERE {condition}"
    queries = [f"SELECT id {matches} ORDER BY {'title' if by_title else 'id'} LIMIT 25"]
    queries += [
        f"SELECT {c}, count(*) {matches} GROUP BY 1 ORDER BY 2 DESC LIMIT 10" for c in COLUMNS
    ]
    answers = [peer.execute(query, {"words": words}).fetchall() for query in queries]
    return sum(count for _, count in answers[1])


def processor_timed(processes, work, runs=1):
    """As `timed`, but the mean processor time that the processes spend."""

    def spent():
        return sum(sum(process.cpu_times()[:2]) for process in processes)

    before, results = spent(), [work() for _ in range(runs)]
    return (spent() - before) / runs, results[-1]


def measure(site, peer, size, is_busy):
    with site.serving() as server, site.script("ada", live=True) as client:
        family = [top := psutil.Process(server.pid), *top.children(recursive=True)]
        ours = partial(processor_timed, family) if is_busy else timed
        theirs = partial(processor_timed, [psutil.Process()]) if is_busy else timed

        def get(url):
            return client.get(url, timeout=60).raise_for_status()

        def search(query):
            return get(
                f"/api/v1/search?{urlencode({'path': '/', 'limit': 25, 'facets': 10} | query)}"
            )

        row("a worker's first search", "ms", ours(partial(search, {}))[0] * 1000)
        for name, (query, *plain) in SEARCHES.items():
            seconds, reply = ours(partial(search, query), RUNS)
            base, total = theirs(partial(ask_peer, peer, *plain, "order" in query))
            assert reply.json()["total"] == total > 0, (name, reply.json()["total"], total)
            row(name, "ms", seconds * 1000, base * 1000, at_most(200))
        for name, route in PAGES.items():
            get(url := route.format(last=size // 11))
            row(name, "ms", ours(partial(get, url), RUNS)[0] * 1000, target=at_most(200))
        row("memory of the largest process", "MB", max(memory_mb([server.pid])), None, at_most(300))


def main(folder, size, is_busy=False):
    (place := Path(folder, "search")).mkdir()
    with closing(Site(place)) as site, closing(sqlite3.connect(place / "peer.sqlite")) as peer:
        fill(site, peer, size)
        site.person("ada")
        site.damlr("grant", "/corpus3", "U:ada", "R")
        heading(f"searching {size:,} resources, with facets", "FTS5 and GROUP BY")
        building = processor_timed([psutil.Process()], partial(index.catch_up, site.archive))
        row("building the index, in processor time", "s", building[0])
        site.run_jobs()
        measure(site, peer, size, is_busy)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--resources", type=int, default=1_000_000)
    parser.add_argument(
        "--busy", action="store_true", help="count processor time, on a machine with other work"
    )
    options = parser.parse_args()
    with scratch_folder("search") as scratch:
        main(scratch, options.resources, options.busy)
