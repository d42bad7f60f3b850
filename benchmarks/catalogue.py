"""Importing IMDI and searching it: python -m benchmarks.catalogue [RESOURCES...]

Each size gets a generated corpus with real (empty) files, and a new archive. Beside the import
stands the time that lxml needs just to parse the same documents; beside the searches, SQL's LIKE.
"""

import random
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from lxml import etree

from benchmarks.importing import run_import
from benchmarks.table import at_most, heading, ratio_at_most, row
from benchmarks.timing import timed
from tests.catalogue.samples import corpus, resource, session
from tests.databases import run_sql
from tests.site import Site

PER_SESSION, PER_CORPUS = 10, 100
LANGUAGES = [("nld", "Dutch"), ("nru", "Na"), ("fry", "Frisian"), ("cmn", "汉语"), ("erk", "")]
GENRES = ["narrative", "song", "conversation", "élicitation", "民间故事"]
KINDS = [("wav", "audio"), ("mp4", "video"), ("eaf", "annotation")]
SEARCHES = {
    "a word in every entry": {"q": "recording"},
    "a rare word": {"q": "village77"},
    "no match": {"q": "zebra"},
    "two common words, never together": {"q": "narrative song"},
    "a phrase of common words, never in that order": {"q": '"narrative recording"'},
    "without its accent": {"q": "ELICITATION"},
    "Chinese": {"q": "故事"},
    "a beginning": {"q": "conver*"},
    "a word, a language and a type": {"q": "song", "language": "nru", "type": "video"},
    "what I can open": {"q": "recording", "type": "audio", "openable": "true"},
}


def generate(folder, resources):
    chance, names = random.Random(7), []
    for number in range(resources // PER_SESSION // PER_CORPUS):
        names.append(f"c{number}")
        place = folder / names[-1]
        place.mkdir(parents=True)
        sessions = [f"s{number}-{n}" for n in range(PER_CORPUS)]
        for name in sessions:
            (place / f"{name}.imdi").write_text(_session(place, name, chance))
        (place / "c.imdi").write_text(corpus(names[-1], *(f"{name}.imdi" for name in sessions)))
    (folder / "root.imdi").write_text(corpus("root", *(f"{name}/c.imdi" for name in names)))
    return names


def _session(place, name, chance):
    files = []
    for number in range(PER_SESSION):
        extension, kind = KINDS[number % len(KINDS)]
        link = f"{name}-{number}.{extension}"
        (place / link).touch()
        files.append(
            resource(link, "On request" * (number == 0), kind=kind, handle=f"hdl:9/{link}")
        )
    return session(
        name,
        *files,
        title=f"Recording of a {chance.choice(GENRES)} in village{chance.randrange(5000)}",
        description=" ".join(f"word{chance.randrange(20_000)}" for _ in range(30)),
        language=chance.choice(LANGUAGES),
    )


def measure_searches(site, last_corpus):
    site.damlr("grant", f"/c/root/{last_corpus}", "U:ada", "R")
    site.person("ada")
    with closing(sqlite3.connect(site.home / "data/damlr.sqlite")) as database:
        scan = "SELECT id FROM nodes WHERE title LIKE ?1 OR description LIKE ?1 LIMIT 25"
        like, _ = timed(lambda: database.execute(scan, ["%zebra%"]).fetchall(), 3)
    print(f"  LIKE over the same table, no match: {like * 1000:.0f} ms")
    with site.serving(), site.script("ada", live=True) as client:
        for name, query in SEARCHES.items():
            url = client.build_request("GET", "/api/v1/search", params={**query, "limit": 25}).url
            seconds, reply = timed(lambda url=url: client.get(url).raise_for_status(), 9)
            hits = len(reply.json()["items"])
            assert bool(hits) is ("never" not in name and name != "no match"), name
            print(f"  {name}: {seconds * 1000:.0f} ms ({seconds / like:.2f} of LIKE), {hits} hits")


def first_import(resources, *options):
    """Its cost, and the seconds that lxml alone takes to parse the documents."""
    with tempfile.TemporaryDirectory() as scratch, closing(Site(Path(scratch))) as site:
        generate(folder := Path(scratch, "corpus"), resources)
        floor = _parsing_time(folder)
        cost, report = run_import(site, folder / "root.imdi", *options)
        assert (report["resources"], report["missing"]) == (resources, 0), report
        if options:
            indexed = resources + report["collections"] + 1  # with /c
            assert run_sql(site, "SELECT count(*) FROM search_entries") == [(indexed,)]
    return cost, floor


def import_table(most):
    (cost, floor), (large, _) = first_import(100_000), first_import(most)
    heading("importing 100,000 resources from IMDI", "lxml alone")
    row("time", "s", cost.seconds, floor, at_most(30))
    row("CPU time, of both processes", "s", cost.cpu_seconds, floor)
    indexed, _ = first_import(100_000, "--wait-for-index")
    row("time with --wait-for-index", "s", indexed.seconds, floor)
    heading(f"importing {most:,} resources from IMDI", "for 100,000")
    row("time", "s", large.seconds, cost.seconds)
    row("peak memory", "MB", large.megabytes, cost.megabytes, ratio_at_most(1.2))
    if cost.child_megabytes:
        name = "peak memory of the second process"
        row(name, "MB", large.child_megabytes, cost.child_megabytes, ratio_at_most(1.2))


def _parsing_time(folder):
    return timed(lambda: sum(1 for f in folder.rglob("*.imdi") if etree.parse(f)))[0]


def measure(resources):
    with tempfile.TemporaryDirectory() as scratch, closing(Site(Path(scratch))) as site:
        folder = Path(scratch, "corpus")
        names = generate(folder, resources)
        floor = _parsing_time(folder)
        print(f"{resources:,} resources; lxml alone parses their documents in {floor:.1f} s")
        for label, expected in (("import", resources), ("import again", 0)):
            cost, report = run_import(site, folder / "root.imdi", "--wait-for-index")
            assert (report["resources"], report["missing"], report["changed"]) == (expected, 0, 0)
            print(f"  {label}: {cost} ({cost.seconds / floor:.0f} times lxml)")
        measure_searches(site, names[-1])


if __name__ == "__main__":
    for size in sys.argv[1:] or ["100000", "1000000"]:
        measure(int(size))
