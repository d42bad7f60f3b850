"""Indexing the many new nodes of an import, faster than `index.catch_up` alone.

Their entries are worked out ahead with the store unlocked, on two cores. Only writing takes a turn.
"""

from collections.abc import Callable, Iterator
from contextlib import closing
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

from gateway.archive import Archive
from gateway.base.second_process import SharedWork
from gateway.base.settings import Settings
from gateway.catalogue import index
from gateway.catalogue.index import Prepared
from gateway.catalogue.store import listings

# Writing so many prepared entries holds the lock about as long as one ordinary step.
STEP = 2 * index.STEP
STEPS_ALONE = 2  # before a second process is started


class _Batch(NamedTuple):
    after: int
    last: int  # node ids
    size: int
    now: datetime


class _Preparer:
    def __init__(self, archive: Archive) -> None:
        self._archive = archive

    def __call__(self, batch: _Batch) -> Prepared | None:
        with self._archive.read() as tx:
            tx.now = batch.now
            return index.prepare(tx, batch.after, batch.size)

    def __reduce__(self) -> tuple[Any, ...]:
        return _reopened, (self._archive.home, self._archive.settings)


def _reopened(home: Path, settings: Settings) -> _Preparer:
    return _Preparer(Archive(home, settings=settings))


def catch_up(archive: Archive, advance: Callable[[int], object]) -> None:
    with closing(SharedWork(_Preparer(archive), STEPS_ALONE)) as work:
        for batch, prepared in work.map(_batches(archive)):
            is_due = True
            while is_due:  # more than once only if what was prepared is of no use
                with archive.write() as tx:
                    if is_due := index.has_new_nodes_up_to(tx, batch.last):
                        advance(index.step(tx, prepared))
                        is_due = index.has_new_nodes_up_to(tx, batch.last)
    index.catch_up(archive, advance)


def _batches(archive: Archive) -> Iterator[_Batch]:
    with archive.read() as tx:
        after = index.newest(tx)
    while True:
        with archive.read() as tx:
            last = listings.nth_node_after(tx, after, STEP)
        if last is None:
            return
        yield _Batch(after, last, STEP, tx.now)
        after = last
