"""What a subject's jobs.py lists as its `JOBS`.

Its `SWEEPS` each delete some rows that have run out, and return whether more are left.
"""

from collections.abc import Callable
from datetime import timedelta
from typing import NamedTuple

from gateway.archive import Archive


class Job(NamedTuple):
    name: str
    every: timedelta
    run: Callable[[Archive], object]
    shared: bool = True  # one runner does it for all, however many there are
