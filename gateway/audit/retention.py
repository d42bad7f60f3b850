"""Removing the entries of the audit trail that are older than the retention period."""

from datetime import datetime, timedelta
from itertools import islice, takewhile

from gateway.archive import Archive, trusted_time
from gateway.archive.actors import SYSTEM, record
from gateway.archive.store import events
from gateway.archive.store.events import Event
from gateway.audit.hash_chain import PRUNED
from gateway.audit.store import decisions as store

_BATCH = 2000


def prune(archive: Archive) -> None:
    """Remove what is older than the retention period.

    An old entry that comes after a newer one is kept, because the clock was behind when it was
    made.
    """
    with archive.read() as tx:
        limit = trusted_time.trusted(tx) - timedelta(days=archive.settings.audit.retention_days)
        first_kept = store.first_since(tx, limit)
    removed = _BATCH
    while removed == _BATCH:
        with archive.write() as tx:
            removed = store.remove_older(tx, limit, first_kept, _BATCH)
    while last := _last_of_a_batch(archive, limit):
        with archive.write() as tx:
            events.remove_through(tx, last)
            record(tx, SYSTEM, PRUNED, through=last.number, link=last.link)


def _last_of_a_batch(archive: Archive, limit: datetime) -> Event | None:
    """The last entry of the next batch to prune. Entries dated in the future count as old."""
    with archive.read() as tx:
        early = takewhile(lambda each: not limit <= each.at <= tx.now, events.in_order(tx))
        old = list(islice((each for each in early if each.at < limit), _BATCH))
    return old[-1] if old else None
