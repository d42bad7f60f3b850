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
    """Each step must leave the store sound. False if the work ceased to be wanted on the way.

    With `now`, every step goes by that time and not by the clock.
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
    """The same step, for as long as it says that more is left."""
    is_left = True

    def take(tx: Transaction) -> None:
        nonlocal is_left
        is_left = step(tx)

    while is_left:
        yield take
