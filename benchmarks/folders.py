"""Importing a plain folder: python -m benchmarks.folders [--flat] [FILES...]

The peer is the least that any import must do: look at each file, and store one row for it.
"""

import argparse
import tempfile
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from benchmarks.importing import Cost, run, run_import
from tests.databases import run_sql
from tests.site import Site

PER_SESSION, PER_CORPUS = 10, 1000
EXTENSIONS = ["wav", "mp4", "eaf"]
BARE_WALK = """
import os, sqlite3, sys
with sqlite3.connect(sys.argv[2]) as database:
    database.execute("CREATE TABLE files (path TEXT UNIQUE, size INTEGER, modified INTEGER)")
    for folder, _, names in os.walk(sys.argv[1]):
        for name in names:
            status = os.lstat(path := os.path.join(folder, name))
            row = path, status.st_size, status.st_mtime_ns
            database.execute("INSERT INTO files VALUES (?, ?, ?)", row)
print(database.total_changes)
"""
STORED = """
SELECT count(DISTINCT n.handle) FROM nodes n
JOIN locations l ON l.node_id = n.id JOIN search_entries e ON e.id = n.id
"""


class Costs(NamedTuple):
    first: Cost
    again: Cost  # of the same folder, unchanged
    peer: Cost


def generate(folder, count, flat):
    for number in range(count):
        session = folder / f"corpus-{number // PER_CORPUS}/session-{number // PER_SESSION}"
        place = folder if flat else session
        if number % PER_SESSION == 0:
            place.mkdir(parents=True, exist_ok=True)
        (place / f"recording-{number}.{EXTENSIONS[number % len(EXTENSIONS)]}").touch()


def measure(folder, count, *, flat=False):
    """Works in a scratch folder within `folder`. `flat` puts all the files side by side."""
    with (
        tempfile.TemporaryDirectory(dir=folder) as scratch,
        closing(Site(Path(scratch))) as site,
    ):
        files = Path(scratch, "files")
        generate(files, count, flat)
        peer, printed = run(BARE_WALK, files, Path(scratch, "peer.sqlite"))
        assert int(printed) == count
        first, report = run_import(site, files)
        assert (report["resources"], report["skipped"]) == (count, 0), report
        again, report = run_import(site, files)
        assert (report["resources"], report["unchanged"]) == (0, count), report
        assert run_sql(site, STORED) == [(count,)]
    return Costs(first, again, peer)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("counts", metavar="FILES", type=int, nargs="*", default=[10_000, 100_000])
    parser.add_argument("--flat", action="store_true", help="all the files in one folder")
    options = parser.parse_args()
    for count in options.counts:
        first, again, peer = measure(tempfile.gettempdir(), count, flat=options.flat)
        print(f"{count:,} files; a bare walk into SQLite takes {peer}")
        for label, cost in (("import", first), ("import again", again)):
            print(f"  {label}: {cost} ({cost.seconds / peer.seconds:.0f} times the walk)")
