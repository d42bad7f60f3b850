"""Putting load on a loopback server with wrk."""

import subprocess
import tempfile
from typing import NamedTuple

from tests.peers.installed import program

SCRIPT = """
local requests, turn = {{}}, 0
function init()
  for _, each in ipairs({{ {pairs} }}) do
    requests[#requests + 1] = wrk.format("GET", each[1], {{Cookie = each[2]}})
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


def measure(url, pairs, *, connections, seconds, size):
    """`pairs` are a path and a cookie, asked for in turn. Each reply must have `size` bytes."""
    with tempfile.NamedTemporaryFile("w", suffix=".lua") as script:
        script.write(SCRIPT.format(pairs=", ".join(f'{{"{a}", "{b}"}}' for a, b in pairs)))
        script.flush()
        options = ["-t1", f"-c{connections}", f"-d{seconds}s", "--timeout", "30s"]
        command = [program("wrk"), *options, "-s", script.name, url]
        output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    count, received, micros, p99, errors = map(float, output.partition("RESULT")[2].split())
    # wrk takes a redirect to the sign-in for a success; its size gives it away.
    assert errors == 0 and received >= count * size > 0, output  # noqa: PT018
    return Rate(count / micros * 1e6, received / micros / 1e3, p99 / 1e3)
