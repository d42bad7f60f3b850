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
from typing import NamedTuple

from benchmarks import managing, revoking
from benchmarks.archive import LARGE, READERS, SMALL, generated
from benchmarks.load import RUNS, alternate, measure, medians, memory_mb
from benchmarks.table import at_most, heading, ratio_at_least, ratio_at_most, row
from gateway.rights import subjects as people
from gateway.rights.targets import target_of
from gateway.tree import editing as tree
from policies import Question, decide
from tests.gateway.server import servers
from tests.peers import Browser, require, scratch_folder, shibboleth_sp, simplesamlphp

WORKERS, CONNECTIONS, STALLED, COLD_RUNS = 2, 32, 1000, 3
PART = LARGE // 4


class Contestant(NamedTuple):
    url: str
    pairs: object  # a function from visits to paths and cookies
    pids: list[int]

    def asking(self, visits):
        return self.url, self.pairs(visits)


def start_damlr(stack, archive):
    """Also returns the seconds until it was ready."""
    site, users = archive.site, {visit.user for visit in archive.shared}
    cookies = {user: "=".join(*site.session(user).items()) for user in users}
    began = time.perf_counter()
    server = stack.enter_context(site.serving(WORKERS))

    def pairs(visits):
        return [(f"/r{visit.path}", cookies[visit.user]) for visit in visits]

    return Contestant(site.url, pairs, [server.pid]), time.perf_counter() - began


def start_shibboleth(stack, archive):
    idp = stack.enter_context(simplesamlphp())
    sp = stack.enter_context(shibboleth_sp(idp.metadata(), files=archive.files, processes=WORKERS))
    idp.trust(sp.metadata())
    cookies = []
    for _ in range(READERS):
        with Browser() as browser:
            url = sp.login_url(idp.saml2_entity_id, path=f"/files/{archive.usual[0].file}")
            browser.sign_in(url, "alice", "alice-pass")
            cookies.append(sp.cookie(browser))

    def pairs(visits):
        return [(f"/files/{each.file}", cookies[each.number % READERS]) for each in visits]

    return Contestant(sp.url, pairs, sp.pids)


def one_by_one_ms(contestant, visits):
    """Checks every reply's bytes, and that a stranger gets none."""
    times, pairs = [], contestant.pairs(visits)
    with Browser(base_url=contestant.url, follow_redirects=False) as client:
        for (path, cookie), visit in zip(pairs, visits, strict=True):
            started = time.perf_counter()
            reply = client.get(path, headers={"Cookie": cookie})
            times.append(time.perf_counter() - started)
            assert reply.content == visit.content, (path, reply)
        client.cookies.clear()
        assert not client.get(pairs[0][0]).is_success
    return median(times) * 1e3


def never_asked_for(entrants):
    """Each run takes its own share of the files, and must end before that does."""
    runs = []
    for number in range(COLD_RUNS):
        runs.append([])
        for contestant, archive in entrants:
            share = archive.unvisited[number::COLD_RUNS]
            for visit in share:  # the disk is not what is measured
                (archive.files / visit.file).stat()
            rate = measure(
                *contestant.asking(share), connections=CONNECTIONS, seconds=1, size=SMALL
            )
            assert rate.requests < len(share) or contestant is entrants[-1][0], "too few files"
            runs[-1].append(rate)
    return medians(runs)


def small_files(entrants):
    """The entrants are the large archive, the small one, and Shibboleth."""

    def race(visits_of):
        asking = [contestant.asking(visits_of(archive)) for contestant, archive in entrants]
        return alternate(asking, connections=CONNECTIONS, size=SMALL)

    def rows(name, rates, target=None):
        row(name, "/s", rates[0].requests, rates[2].requests, target)
        row("the same, at a tenth of the size", "/s", rates[1].requests, rates[2].requests, target)

    first = [one_by_one_ms(contestant, archive.usual) for contestant, archive in entrants]
    large, tenth, theirs = rates = race(lambda archive: archive.usual)
    rows("16 KB files", rates, ratio_at_least(3))
    row("their 99th percentile", "ms", large.p99_ms, theirs.p99_ms, ratio_at_most(1))
    row("the same, at a tenth of the size", "ms", tenth.p99_ms, theirs.p99_ms, ratio_at_most(1))
    rows("each file read by ten users in turn", race(lambda archive: archive.shared))
    rows("cold: each file asked for once", never_asked_for(entrants))
    row("cold, one request at a time", "ms", first[0], first[2])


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


def stalled_downloads(contestant, archive):
    before = sum(memory_mb(contestant.pids)) + _socket_mb()
    [(path, cookie)] = contestant.pairs([archive.large])
    request = f"GET {path} HTTP/1.1\r\nHost: h\r\nCookie: {cookie}\r\n\r\n"
    with ExitStack() as stack:
        clients = [stack.enter_context(servers.send(contestant, request)) for _ in range(STALLED)]
        assert {client.recv(12) for client in clients} == {b"HTTP/1.1 200"}
        time.sleep(5)
        waited = one_by_one_ms(contestant, archive.usual)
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


def main(size):
    require("wrk")
    with ExitStack() as stack:
        folder = stack.enter_context(scratch_folder("bench"))
        archives = [stack.enter_context(generated(folder, each)) for each in (size, size // 10)]
        large, tenth = archives
        decided = decisions(archives)
        (ours, ready), (lesser, lesser_ready) = (start_damlr(stack, each) for each in archives)
        theirs = start_shibboleth(stack, large)

        heading(f"{size:,} resources", "Shibboleth SP")
        small_files([(ours, large), (lesser, tenth), (theirs, large)])
        large_file([ours, theirs], large.large)
        held = [max(memory_mb(each.pids)) for each in (ours, lesser)]
        stalled_downloads(ours, large)

        heading(f"{size:,} resources", "at a tenth of the size")
        row("one decision", "µs", *decided, at_most(20))
        row("one decision, beside the smaller archive", "µs", *decided, ratio_at_most(1.5))
        row("start", "s", ready, lesser_ready, at_most(5))
        row("the largest process, after the runs above", "MB", *held, at_most(300))
        revoking.on_one_host(archives)
        pages = [dict(managing.measure(each.site)) for each in archives]
        for name, seconds in pages[0].items():
            row(name, "s", seconds, pages[1][name], at_most(1))
