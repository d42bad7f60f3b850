"""The counters behind the metrics, in memory that all workers share.

Each worker writes to a row of its own, so counting takes no lock and no system call.
"""

import os
from bisect import bisect_left
from itertools import count
from multiprocessing.context import BaseContext

from policies import Reason

PAGE_BOUNDS = (0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 10.0)  # in seconds

# The columns of a row. Those below 1000 count replies by their status.
STATUSES = range(100, 1000)
_columns = count(STATUSES.stop)
_OWNER, STARTS, STREAMS, SENT_BYTES, PAGE_MICROSECONDS = (next(_columns) for _ in range(5))
PAGES = [next(_columns) for _ in range(len(PAGE_BOUNDS) + 1)]
DECISIONS = {reason: next(_columns) for reason in Reason}
_WIDTH = next(_columns)

# This process's row. Outside `damlr serve` nothing reads it.
row = memoryview(bytearray(8 * _WIDTH)).cast("q")
_shared: "SharedCounters | None" = None


class SharedCounters:
    """A table with one row of counters for each worker. Create it before the workers start."""

    def __init__(self, context: BaseContext, workers: int) -> None:
        self._cells = context.RawArray("q", 2 * workers * _WIDTH)  # old and new workers overlap
        self._lock = context.Lock()

    def join(self) -> None:
        """Take a free row for this worker.

        It keeps a dead worker's counts, so totals never fall.
        """
        global row, _shared
        with self._lock:
            row = next(each for each in self.rows() if not _is_alive(each[_OWNER]))
            row[_OWNER], row[STREAMS], _shared = os.getpid(), 0, self
            row[STARTS] += 1

    def rows(self) -> "list[memoryview[int]]":
        cells = memoryview(self._cells).cast("B").cast("q")
        return [cells[start : start + _WIDTH] for start in range(0, len(cells), _WIDTH)]


def count_page(seconds: float) -> None:
    row[PAGES[bisect_left(PAGE_BOUNDS, seconds)]] += 1
    row[PAGE_MICROSECONDS] += round(seconds * 1e6)


def totals() -> list[int] | None:
    """The sum of each column over all workers. None when not running under `damlr serve`."""
    return list(map(sum, zip(*_shared.rows(), strict=True))) if _shared else None


def _is_alive(pid: int) -> bool:
    try:
        os.kill(pid, 0)
    except OSError:
        return False
    return pid != 0
