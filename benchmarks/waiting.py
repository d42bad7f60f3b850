"""How long others wait during imports and previews: python -m benchmarks.waiting [--files N]

The long operation is a command in a process of its own. Meanwhile this process revokes a grant and
makes the writes of a sign-in, each over and over in its own thread, and notes the longest of each.
"""

import argparse
import json
import secrets
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, suppress
from datetime import timedelta
from functools import partial

from benchmarks import catalogue, folders
from benchmarks.importing import DAMLR, run
from benchmarks.table import at_most, heading, row
from gateway.archive.actors import OPERATOR
from gateway.base.errors import UnavailableError
from gateway.managing import changes
from gateway.rights import rules
from tests.peers import scratch_folder, stores
from tests.site import Site

FILES, LINES = 200_000, 10_000
PAUSE_SECONDS, IDLE_SECONDS = 0.05, 5
DATABASES = ("SQLite", "PostgreSQL")
PLACE = {"path": "/elsewhere", "subjects": "U:anna"}


def _grant_or_revoke(site):
    """The grant is timed too, or it could take the wait that the revocation is spared."""
    with site.archive.read() as tx:
        is_granted = any(rules.dump(tx, OPERATOR, PLACE["path"]))
    change = (changes.Revoke if is_granted else changes.Grant)(**PLACE)
    result = changes.carry_out(site.archive, OPERATOR, [change])
    assert result.removed if is_granted else result.added


def _sign_in(site):
    """The answer and its assertion are each marked as used, and a session is opened."""
    for kind in ("answer", "assertion"):
        assert site.archive.short_lived.claim(kind, secrets.token_hex(), timedelta(minutes=1))
    site.session("anna")


def _longest(write, stop):
    longest = 0
    while not stop.wait(PAUSE_SECONDS):
        began = time.perf_counter()
        with suppress(UnavailableError):  # it gave up waiting, which the time shows
            write()
        longest = max(longest, time.perf_counter() - began)
    return longest


def _waits_during(site, operation):
    stop = threading.Event()
    with ThreadPoolExecutor() as pool:
        waits = [
            pool.submit(_longest, partial(f, site), stop) for f in (_grant_or_revoke, _sign_in)
        ]
        try:
            operation()
        finally:
            stop.set()
    return [each.result() for each in waits]


def _operations(site, files, lines):
    """Each is prepared before it is yielded, so that only the command itself is watched."""

    def importing(source, at, new):
        printed = run(DAMLR, "import", "--home", site.home, source, "--at", at, "--json")[1]
        assert new is None or json.loads(printed)["resources"] == new, printed

    def loading(*options):
        printed = run(DAMLR, "rules", "load", "--home", site.home, file, "--json", *options)[1]
        assert len(json.loads(printed)["added"]) == lines

    plain, described, file = (site.folder / name for name in ("plain", "imdi", "rules.txt"))
    folders.generate(plain / "before", files, flat=False)
    yield f"an import of {files:,} files", partial(importing, plain, "/plain", files)

    (plain / "before").rename(plain / "after")
    yield "the same after their folder was renamed", partial(importing, plain, "/plain", None)

    catalogue.generate(described, files)
    operation = partial(importing, described / "root.imdi", "/imdi", files)
    yield f"an IMDI import of {files:,} files", operation

    listed = site.json("ls", "/imdi", "--recursive")
    paths = [each["path"] for each in listed if each["kind"] == "collection"]
    file.write_text("".join(f"{paths[n % len(paths)]}: U:user{n} DENY\n" for n in range(lines)))
    yield f"a preview of {lines:,} DENY lines", partial(loading, "--dry-run")
    yield "saving those lines", loading


def measure(name, files, lines):
    with ExitStack() as stack:
        folder, database = stack.enter_context(scratch_folder("bench")), None
        if name == "PostgreSQL":
            database = stack.enter_context(stores.postgresql()).new_database()
        site = stack.enter_context(closing(Site(folder, database=database)))
        site.deposit(at=PLACE["path"])
        site.person("anna")
        idle = _waits_during(site, partial(time.sleep, IDLE_SECONDS))
        heading(f"the longest wait on {name}", "an idle archive")
        for label, operation in _operations(site, files, lines):
            waits = _waits_during(site, operation)
            # Saving is itself a change, which others have to wait for.
            target = None if label.startswith("saving") else at_most(1)
            for who, wait, usual in zip(("a revocation", "a sign-in"), waits, idle, strict=True):
                row(f"{who}, during {label}", "s", wait, usual, target)


def main(files=FILES, lines=LINES, databases=DATABASES):
    for name in databases:
        measure(name, files, lines)


def thousands(text):
    if int(text) <= 0 or int(text) % 1000:
        raise argparse.ArgumentTypeError("give a multiple of 1000")
    return int(text)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--files", type=thousands, default=FILES)
    parser.add_argument("--lines", type=int, default=LINES)
    parser.add_argument("--database", choices=DATABASES, help="only this one")
    options = parser.parse_args()
    main(options.files, options.lines, [options.database] if options.database else DATABASES)
