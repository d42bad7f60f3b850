"""Long work in many short transactions, between which other changes and sign-ins get their turn."""

import time
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime

from gateway.archive import Archive
from gateway.database import Transaction

# A transaction takes no further step after this long. One step should take no longer than this.
TURN_SECONDS = 0.1

Step = Callable[[Transaction], object]


def in_short_transactions(
    archive: Archive,
    steps: Iterable[Step],
    is_wanted: Callable[[Transaction], bool] = lambda _tx: True,
    now: datetime | None = None,
) -> bool:
    """Run the steps, committing often. Return False if `is_wanted` stopped the work early.

    A commit can follow any step, so each must leave the data consistent. With `now`, the steps use
    that time instead of the clock.
    """
    pending = iter(steps)
    step = next(pending, None)
    while step is not None:
        with archive.write() as tx:
            tx.now = now or tx.now
            if not is_wanted(tx):
                return False
            deadline = time.monotonic() + TURN_SECONDS
            while step is not None:
                step(tx)
                step = next(pending, None)
                if time.monotonic() >= deadline:
                    break
    return True


def until_done(step: Callable[[Transaction], bool]) -> Iterator[Step]:
    """Repeat a step until it returns False."""
    is_left = True

    def take(tx: Transaction) -> None:
        nonlocal is_left
        is_left = step(tx)

    while is_left:
        yield take
