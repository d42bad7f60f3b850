"""Putting load on a loopback server with wrk."""

import os
import subprocess
import tempfile
from pathlib import Path
from statistics import median
from typing import NamedTuple

import psutil

from benchmarks.timing import timed
from tests.peers.installed import program

RUNS, SECONDS = 7, 2

SCRIPT = """
local requests, turn = {{}}, 0
function init()
  for line in io.lines("{pairs}") do
    local path, cookie = line:match("(%S+) (.*)")
    local headers = {{Cookie = cookie, Range = {span}}}
    if {asks_auth} then path, headers["X-Forwarded-Uri"] = "/auth", path end
    requests[#requests + 1] = wrk.format("GET", path, headers)
  end
end
function request()
  turn = turn % #requests + 1
  return requests[turn]
end
function done(all, latency)
  local e = all.errors
  print("RESULT", all.requests, all.bytes, all.duration, latency:percentile(99),
        e.connect + e.read + e.write + e.status)
end
"""


class Rate(NamedTuple):
    requests: float  # a second
    gigabytes: float
    p99_ms: float
    count: float


def measure(url, pairs, put_off=None, asks_auth=False, *, connections, seconds, size, span=None):
    """`pairs` are a path and a cookie, asked for in turn. Each reply must have `size` bytes.

    `put_off` does the work that the server has left for later. It would have had one processor
    to itself, so that share of its time counts. With `asks_auth`, each path is put to /auth.
    """
    with tempfile.TemporaryDirectory() as folder:
        script, listed = Path(folder, "script.lua"), Path(folder, "pairs")
        listed.write_text("".join(f"{path} {cookie}\n" for path, cookie in pairs))
        ranged, asks_auth = f'"bytes={span}"' if span else "nil", str(asks_auth).lower()
        script.write_text(SCRIPT.format(pairs=listed, span=ranged, asks_auth=asks_auth))
        options = ["-t1", f"-c{connections}", f"-d{seconds}s", "--timeout", "30s"]
        command = [program("wrk"), *options, "-s", script, url]
        output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    count, received, micros, p99, errors = map(float, output.partition("RESULT")[2].split())
    # wrk takes a redirect to the sign-in for a success; its size gives it away.
    assert errors == 0 and received >= max(count * size, 1), output  # noqa: PT018
    if put_off:
        micros += timed(put_off)[0] * 1e6 / os.cpu_count()
    return Rate(count / micros * 1e6, received / micros / 1e3, p99 / 1e3, count)


def alternate(contestants, **load):
    """Each is what `measure` takes by position. They take turns; the first run is not counted."""
    runs = [
        [measure(*each, seconds=SECONDS, **load) for each in contestants] for _ in range(RUNS + 1)
    ]
    return medians(runs[1:])


def medians(runs):
    """For each contestant, the median of every figure."""
    return [Rate(*map(median, zip(*each, strict=True))) for each in zip(*runs, strict=True)]


def memory_mb(pids):
    """Of each process, and of each of their descendants."""
    parents = map(psutil.Process, pids)
    family = [each for parent in parents for each in (parent, *parent.children(recursive=True))]
    return [each.memory_info().rss / 1e6 for each in family]
