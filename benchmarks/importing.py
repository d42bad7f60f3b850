"""What a program costs, run in a process of its own: for the benchmarks of `damlr import`."""

import json
import re
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from subprocess import PIPE
from typing import NamedTuple

from tests.site import ROOT

DAMLR = "from gateway.cli import main\nmain(standalone_mode=False)"
# The peak that the kernel reports for a child includes its parent's, so the child tells its own.
TELL_COST = """
import os, re, sys
from pathlib import Path
peak = re.search(r"VmHWM:\\s*(\\d+)", Path("/proc/self/status").read_text())[1]
print(sum(os.times()[:4]), peak, file=sys.stderr)
"""


class Cost(NamedTuple):
    seconds: float  # on the clock
    cpu_seconds: float  # with its children's
    megabytes: float  # at the peak
    child_megabytes: float  # of its largest child, such as an import's second process

    def __str__(self):
        memory = f"{self.megabytes:.0f} MB"
        if self.child_megabytes:
            memory += f" and {self.child_megabytes:.0f} MB in a second process"
        return f"{self.seconds:.1f} s, {self.cpu_seconds:.1f} s of CPU, {memory}"


def run(program, *arguments):
    """Its cost, and what it printed."""
    command = [sys.executable, "-c", program + TELL_COST, *arguments]
    start = time.perf_counter()
    with subprocess.Popen(command, cwd=ROOT, stdout=PIPE, stderr=PIPE, text=True) as process:
        printed, child_kilobytes = None, 0
        while printed is None:
            try:
                printed, errors = process.communicate(timeout=0.2)
            except subprocess.TimeoutExpired:
                child_kilobytes = max([child_kilobytes, *_peaks_of_children(process.pid)])
    seconds = time.perf_counter() - start
    assert process.returncode == 0, errors
    cpu_seconds, kilobytes = map(float, errors.split()[-2:])
    return Cost(seconds, cpu_seconds, kilobytes / 1024, child_kilobytes / 1024), printed


def _peaks_of_children(pid):
    with suppress(OSError):  # one has just ended
        for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
            status = Path(f"/proc/{child}/status").read_text()
            yield from map(int, re.findall(r"VmHWM:\s*(\d+)", status))


def run_import(site, source, *options):
    """Its cost, and its report."""
    place = ["--home", site.home, source, "--at", "/c"]
    cost, printed = run(DAMLR, "import", *place, "--json", *options)
    return cost, json.loads(printed)
