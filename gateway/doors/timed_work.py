"""The type of the `JOBS` that a subject lists in its jobs.py.

That file can also list `SWEEPS`: functions that delete one batch of expired rows, and return
whether more are left.
"""

from collections.abc import Callable
from datetime import timedelta
from typing import NamedTuple

from gateway.archive import Archive


class Job(NamedTuple):
    name: str
    every: timedelta
    run: Callable[[Archive], object]
    shared: bool = True  # run by one host for all; if False, each host runs it
