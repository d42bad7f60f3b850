"""Serving a large archive and one a tenth its size, beside Apache with Shibboleth SP.

Each server has two worker processes and serves the same files to 100 signed-in users.
"""

import mmap
import re
import time
from contextlib import ExitStack
from datetime import UTC, datetime
from pathlib import Path
from statistics import median

from benchmarks import doors, managing, portals, revoking
from benchmarks.archive import LARGE, generated
from benchmarks.contestants import start_damlr, start_shibboleth
from benchmarks.load import RUNS, alternate, memory_mb
from benchmarks.table import at_most, heading, ratio_at_least, ratio_at_most, row
from gateway.rights import subjects as people
from gateway.rights.targets import target_of
from gateway.tree import editing as tree
from policies import Question, decide
from tests.gateway.server import servers
from tests.peers import require, stores

STALLED = 1000
PART = LARGE // 4


def large_file(contestants, visit):
    asking = [each.asking([visit]) for each in contestants]
    for name, load in [
        ("a 256 MB file", {"size": LARGE}),
        ("a range of 64 MB in it", {"size": PART, "span": f"{PART}-{2 * PART - 1}"}),
    ]:
        ours, theirs = alternate(asking, connections=4, **load)
        row(name, "GB/s", ours.gigabytes, theirs.gigabytes, ratio_at_least(1))


def _socket_mb():
    pages = re.search(r"TCP:.* mem (\d+)", Path("/proc/net/sockstat").read_text())[1]
    return int(pages) * mmap.PAGESIZE / 1e6


def stalled_downloads(contestant):
    archive = contestant.archive
    before = sum(memory_mb(contestant.pids)) + _socket_mb()
    [(path, cookie)] = contestant.pairs([archive.large])
    request = f"GET {path} HTTP/1.1\r\nHost: h\r\nCookie: {cookie}\r\n\r\n"
    with ExitStack() as stack:
        clients = [stack.enter_context(servers.send(contestant, request)) for _ in range(STALLED)]
        assert {client.recv(12) for client in clients} == {b"HTTP/1.1 200"}
        time.sleep(5)
        waited = contestant.one_by_one_ms(archive.usual)
        each = (sum(memory_mb(contestant.pids)) + _socket_mb() - before) / STALLED
    row(f"another request, beside {STALLED:,} stalled downloads", "ms", waited, None, at_most(100))
    row("memory for each, with the kernel's buffers", "MB", each, None, at_most(0.5))


def decisions(archives):
    question, cases, times = Question(datetime.now(UTC).date()), [], ([], [])
    for archive in archives:
        with archive.site.archive.read() as tx:
            subjects = [people.subject_named(tx, f"INL_LA:{each.user}") for each in archive.usual]
            targets = [target_of(tx, tree.find(tx, each.path)) for each in archive.usual]
        cases.append(list(zip(subjects, targets, strict=True)))
    for _ in range(RUNS * 4):
        for pairs, taken in zip(cases, times, strict=True):
            for subject, target in pairs:
                started = time.perf_counter()
                assert decide(subject, target, question).allowed
                taken.append(time.perf_counter() - started)
    return [median(each) * 1e6 for each in times]


def main(folder, large, size):
    require("wrk")
    with ExitStack() as stack:
        archives = [large, stack.enter_context(generated(folder, size // 10))]
        decided = decisions(archives)
        (ours, ready), (lesser, lesser_ready) = (start_damlr(stack, each) for each in archives)
        theirs = start_shibboleth(stack, large)

        heading(f"{size:,} resources", "Shibboleth SP")
        doors.first_requests(theirs, ours, lesser)
        doors.repeated_requests(theirs, ours, lesser)
        doors.upper_bound(theirs)
        doors.forward_auth(theirs, ours, lesser)
        portals.beside_mod_proxy(ours)
        large_file([ours, theirs], large.large)
        held = [max(memory_mb(each.pids)) for each in (ours, lesser)]
        stalled_downloads(ours)

        heading(f"{size:,} resources", "at a tenth of the size")
        row("one decision", "µs", *decided, at_most(20))
        row("one decision, beside the smaller archive", "µs", *decided, ratio_at_most(1.5))
        row("start", "s", ready, lesser_ready, at_most(5))
        row("the largest process, after the runs above", "MB", *held, at_most(300))
        revoking.on_one_host(archives)
        pages = [dict(managing.measure(each.site)) for each in archives]
        for name, seconds in pages[0].items():
            row(name, "s", seconds, pages[1][name], at_most(1))


def on_postgresql(folder, size):
    """The database's server shares the processors too."""
    require("wrk")
    with ExitStack() as stack:
        database = stack.enter_context(stores.postgresql()).new_database()
        archive = stack.enter_context(generated(folder, size, database))
        ours, theirs = start_damlr(stack, archive)[0], start_shibboleth(stack, archive)
        heading(f"{size:,} resources on PostgreSQL", "Shibboleth SP")
        doors.first_requests(theirs, ours, target=1)
        doors.repeated_requests(theirs, ours)
        doors.forward_auth(theirs, ours)
        row("the largest process", "MB", max(memory_mb(ours.pids)), None, at_most(300))
