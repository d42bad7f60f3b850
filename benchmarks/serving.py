"""Serving, beside Apache with Shibboleth SP: python -m benchmarks.serving [RESOURCES]

Both have two worker processes and serve the same files to 100 signed-in users, in alternating runs.
"""

import random
import resource
import socket
import sys
import time
from contextlib import ExitStack, closing
from datetime import UTC, datetime
from statistics import median

import psutil

from benchmarks.archive import LARGE, READERS, SMALL, generate
from benchmarks.load import measure
from gateway.services import people, tree
from gateway.services.targets import target_of
from policies import Question, decide
from tests.peers import Browser, require, scratch_folder, shibboleth_sp, simplesamlphp
from tests.site import Site

WORKERS, RUNS, SECONDS, STALLED = 2, 5, 5, 1000


def row(measure_name, ours, theirs=None):
    beside = f"{theirs:12,.2f} {ours / theirs:8.2f}" if theirs else ""
    print(f"{measure_name:<52}{ours:12,.2f} {beside}", flush=True)


def shibboleth_cookies(idp, sp, first_file):
    for _ in range(READERS):
        with Browser() as browser:
            url = sp.login_url(idp.saml2_entity_id, path=f"/files/{first_file}")
            browser.sign_in(url, "alice", "alice-pass")
            yield sp.cookie(browser)


def first_pass_ms(url, pairs, visits):
    """Checks every reply's bytes, and that a stranger gets none."""
    times = []
    with Browser(base_url=url, follow_redirects=False) as client:
        for (path, cookie), visit in zip(pairs, visits, strict=True):
            started = time.perf_counter()
            reply = client.get(path, headers={"Cookie": cookie})
            times.append(time.perf_counter() - started)
            assert reply.content == visit.file.encode().ljust(SMALL, b"."), (path, reply)
        client.cookies.clear()
        assert not client.get(pairs[0][0]).is_success
    return median(times) * 1e3


def alternate(contestants, **load):
    """For each, the median of every figure."""
    runs = [
        [measure(url, pairs, seconds=SECONDS, **load) for url, pairs in contestants]
        for _ in range(RUNS)
    ]
    return [
        type(each[0])(*map(median, zip(*each, strict=True))) for each in zip(*runs, strict=True)
    ]


def memory_mb(server):
    """Of each of the server's descendants."""
    return [each.memory_info().rss / 1e6 for each in psutil.Process(server.pid).children(True)]


def stall(site, server, cookie, pairs, visits):
    before = sum(memory_mb(server))
    request = f"GET /r/large.wav HTTP/1.1\r\nHost: h\r\nCookie: {cookie}\r\n\r\n".encode()
    with ExitStack() as stack:
        clients = [stack.enter_context(socket.socket()) for _ in range(STALLED)]
        for client in clients:
            client.settimeout(60)
            client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
            client.connect(("127.0.0.1", int(site.url.rpartition(":")[2])))
            client.sendall(request)
        assert {client.recv(12) for client in clients} == {b"HTTP/1.1 200"}
        time.sleep(3)
        row(
            f"{STALLED:,} stalled downloads: another request, ms",
            first_pass_ms(site.url, pairs, visits),
        )
        row(
            f"{STALLED:,} stalled downloads: MB for each",
            (sum(memory_mb(server)) - before) / STALLED,
        )


def decision_micros(site, visits):
    question, times = Question(datetime.now(UTC).date()), []
    with site.archive.read() as tx:
        cases = [
            (
                people.subject_named(tx, f"INL_LA:{each.user}"),
                target_of(tx, tree.find(tx, each.path)),
            )
            for each in visits
        ]
    for subject, target in cases * 10:
        started = time.perf_counter()
        assert decide(subject, target, question).allowed
        times.append(time.perf_counter() - started)
    return median(times) * 1e6


def main(size):
    require("wrk")
    with ExitStack() as stack:
        folder = stack.enter_context(scratch_folder("bench"))
        (files := folder / "files").mkdir()
        site = stack.enter_context(
            closing(Site(folder, toml="[handles]\nbackground_checksums = false"))
        )
        visits = generate(site, files, size)
        random.Random(1).shuffle(visits)
        site.run_jobs()  # what follows an import is not part of serving
        idp = stack.enter_context(simplesamlphp())
        sp = stack.enter_context(shibboleth_sp(idp.metadata(), files=files, processes=WORKERS))
        idp.trust(sp.metadata())
        users = sorted({visit.user for visit in visits})
        theirs = dict(zip(users, shibboleth_cookies(idp, sp, visits[0].file), strict=True))
        ours = {user: "=".join(*site.session(user).items()) for user in users}
        our_pairs = [(f"/r{visit.path}", ours[visit.user]) for visit in visits]
        their_pairs = [(f"/files/{visit.file}", theirs[visit.user]) for visit in visits]
        contestants = [(site.url, our_pairs), (sp.url, their_pairs)]

        print(f"{f'{size:,} resources':<52}{'damlr':>12} {'Shibboleth':>12} {'ratio':>8}")
        row("one decision, µs", decision_micros(site, visits))
        started = time.perf_counter()
        server = stack.enter_context(site.serving(WORKERS))
        row("start, s", time.perf_counter() - started)
        row(
            "16 KB, the first time, one by one, ms",
            *(first_pass_ms(*each, visits) for each in contestants),
        )
        small = alternate(contestants, connections=32, size=SMALL)
        row("16 KB, requests a second", *(each.requests for each in small))
        row("16 KB, p99, ms", *(each.p99_ms for each in small))
        large = [
            (site.url, [("/r/large.wav", ours["user0"])]),
            (sp.url, [("/files/large.wav", theirs["user0"])]),
        ]
        row(
            "256 MB, GB a second",
            *(each.gigabytes for each in alternate(large, connections=4, size=LARGE)),
        )
        row("memory of the largest worker, MB", max(memory_mb(server)))
        stall(site, server, ours["user0"], our_pairs, visits)


if __name__ == "__main__":
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    main(int(sys.argv[1]) if sys.argv[1:] else 100_000)
