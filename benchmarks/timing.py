"""Timing one call, for the benchmarks."""

import time
from statistics import median


def timed(work, runs=1):
    """The median seconds that `work()` takes, and what it last returned."""
    spans = []
    for _ in range(runs):
        began = time.perf_counter()
        result = work()
        spans.append(time.perf_counter() - began)
    return median(spans), result
