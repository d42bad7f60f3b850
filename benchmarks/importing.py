"""What a program costs, run in a process of its own: for the benchmarks of `damlr import`."""

import json
import subprocess
import sys
import time
from typing import NamedTuple

from tests.site import ROOT

DAMLR = "from gateway.cli import main\nmain(standalone_mode=False)"
# The peak that the kernel reports for a child includes its parent's, so the child tells its own.
TELL_COST = """
import re, sys, time
from pathlib import Path
peak = re.search(r"VmHWM:\\s*(\\d+)", Path("/proc/self/status").read_text())[1]
print(time.process_time(), peak, file=sys.stderr)
"""


class Cost(NamedTuple):
    seconds: float  # on the clock
    cpu_seconds: float
    megabytes: float  # at the peak

    def __str__(self):
        return f"{self.seconds:.1f} s, {self.cpu_seconds:.1f} s of CPU, {self.megabytes:.0f} MB"


def run(program, *arguments):
    """Its cost, and what it printed."""
    command = [sys.executable, "-c", program + TELL_COST, *arguments]
    start = time.perf_counter()
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - start
    assert done.returncode == 0, done.stderr
    cpu_seconds, kilobytes = map(float, done.stderr.split()[-2:])
    return Cost(seconds, cpu_seconds, kilobytes / 1024), done.stdout


def run_import(site, source):
    """Its cost, and its report."""
    cost, printed = run(DAMLR, "import", "--home", site.home, source, "--at", "/c", "--json")
    return cost, json.loads(printed)
