"""Requests for 16 KB at each door. After the peer come our archive and any smaller one."""

from benchmarks import idle
from benchmarks.archive import SMALL, Visit
from benchmarks.contestants import WORKERS
from benchmarks.load import alternate, measure, medians
from benchmarks.table import ratio_at_least, ratio_at_most, row
from tests.peers import free_port, running, wait_until
from tests.site import ROOT, is_ready

CONNECTIONS, SHARES, SHARE_SECONDS = 32, 4, 2
NAMES_OF_SIZES = ("{}", "the same, at a tenth of the size")


def rows(name, rates, target=None):
    theirs, *ours = rates
    for pattern, rate in zip(NAMES_OF_SIZES, ours, strict=False):
        goal = target and ratio_at_least(target)
        row(pattern.format(name), "/s", rate.requests, theirs.requests, goal)


def race(asking, size=SMALL):
    return alternate(asking, connections=CONNECTIONS, size=size)


def first_requests(*contestants, target=1.5):
    """Each run takes its own share of the files, and must end before that does."""
    waits = [each.one_by_one_ms(each.archive.usual) for each in contestants]
    for each in contestants:  # it is the files that are new, and not their readers
        one_each = {visit.number: visit for visit in each.archive.unvisited[-5000:]}.values()
        measure(*each.asking(one_each), connections=CONNECTIONS, seconds=3, size=SMALL)
    runs = []
    for number in range(SHARES):
        runs.append([])
        for each in contestants:
            share = each.archive.unvisited[:-5000][number::SHARES]
            for visit in share:  # the disk is not what is measured
                (each.archive.files / visit.file).read_bytes()
            rate = measure(
                *each.asking(share), connections=CONNECTIONS, seconds=SHARE_SECONDS, size=SMALL
            )
            assert rate.count < len(share) or each is contestants[0], "too few files"
            runs[-1].append(rate)
    rows("first requests, scattered", medians(runs), target)
    row("a first request, one at a time", "ms", waits[1], waits[0])


def repeated_requests(*contestants):
    shared = race([each.asking(each.archive.shared) for each in contestants])
    rows("known files, with a new decision each time", shared, 2.5)
    repeated = race([each.asking(each.archive.usual) for each in contestants])
    rows("repeated requests", repeated, 3)
    row("their 99th percentile", "ms", repeated[1].p99_ms, repeated[0].p99_ms, ratio_at_most(1))


def upper_bound(theirs):
    port, usual = free_port(), theirs.archive.usual
    url, log = f"http://127.0.0.1:{port}", theirs.archive.site.folder / "idle.log"
    with running(idle.command(port, WORKERS), log, cwd=ROOT) as process:
        wait_until(lambda: is_ready(url), "Granian", process)
        rates = race([theirs.asking(usual), (url, theirs.pairs(usual))])
    rows("Granian with an application that does nothing", rates)


def forward_auth(theirs, *ours):
    """The peer has nothing like /auth, so it sends a protected file that is empty."""
    (theirs.archive.files / "empty").touch()
    empty = theirs.asking([Visit(visit.number, "/empty") for visit in theirs.archive.usual])
    theirs.one_by_one_ms(theirs.archive.usual[:10])  # an empty reply could also be a redirect
    for name, visits, target in [
        ("/auth", "usual", 2),
        ("/auth, with a new decision each time", "shared", None),
    ]:
        asking = [(*each.asking(getattr(each.archive, visits)), True) for each in ours]
        rows(name, race([empty, *asking], size=0), target)
