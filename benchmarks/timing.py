"""Timing one call, for the benchmarks."""

import time
from statistics import median


def timed(work, runs=1, clock=time.perf_counter):
    """The median seconds that `work()` takes, and what it last returned."""
    spans = []
    for _ in range(runs):
        began = clock()
        result = work()
        spans.append(clock() - began)
    return median(spans), result
