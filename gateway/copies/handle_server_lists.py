"""Following a bare Handle server: it has no feed, so each copy's record is read again."""

import random
import time
from datetime import datetime, timedelta

from gateway.archive import Archive
from gateway.copies.partnerships import list_credentials
from gateway.database import Transaction
from gateway.database.sql import batches
from gateway.database.transaction import Changed
from gateway.partners.store import copies, partners
from gateway.partners.store.partners import Partner
from handles import Handle, HandleError, parse_handle
from handles.client import HandleClient, UnreachableError
from handles.embedded import READERS, parse_readers
from handles.statements import Statement


def follow_lists(archive: Archive, partner: Partner, seconds: float) -> None:
    """A record that is refused, malformed or has no list admits nobody."""
    with archive.read() as tx:
        handles = list(map(parse_handle, copies.handles_from(tx, partner.id)))
    random.shuffle(handles)  # so that a slow server does not always cut off the same ones
    asked_at, deadline = archive.clock(), time.monotonic() + seconds
    lists: dict[Handle, list[str] | None] = {}
    fault: HandleError | None = None
    timeout = archive.settings.handles.timeout_seconds
    with HandleClient(list_credentials(partner), timeout) as client:
        for handle in handles:
            try:
                if time.monotonic() > deadline:
                    raise UnreachableError(f"{partner.url} is too slow to keep every list fresh")
                record = client.get(handle)
                text = record.text(READERS) if record else None
                lists[handle] = None if text is None else parse_readers(text)
            except UnreachableError as error:
                fault = error
                break
            except HandleError as error:
                lists[handle], fault = None, HandleError(f"{handle}: {error}")
    for batch in batches(lists.items()):
        with archive.write() as tx:
            if partners.by_id(tx, partner.id):
                _store_lists(tx, partner, dict(batch), asked_at)
    if fault:
        raise fault


def _store_lists(
    tx: Transaction, partner: Partner, lists: dict[Handle, list[str] | None], asked_at: datetime
) -> None:
    """Each record is a set of rights. Only users whom the partner `speaks_for` are admitted."""
    expiry = asked_at + timedelta(hours=tx.settings.copies.stale_after_hours)
    keys = [handle.key for handle in lists]
    sequence, before = _sequence_at(asked_at), copies.digests(tx, partner.id, keys)
    # A list that was asked for later is newer, unless the clock was ahead at the time.
    later = range(sequence + 1, _sequence_at(tx.now) + 1)
    held = copies.held_sequences(tx, partner.id, keys)
    fresh = {each: names for each, names in lists.items() if held.get(each.key, 0) not in later}
    statements = [
        Statement(
            str(handle),
            sequence,
            asked_at,
            expiry,
            "restricted",
            dict.fromkeys(n for n in names if n.partition(":")[0].upper() in partner.speaks_for),
        )
        for handle, names in fresh.items()
        if names is not None
    ]
    copies.save_statements(tx, partner.id, statements)
    pointers = {each.key: None if names is None else each.key for each, names in fresh.items()}
    copies.save_pointers(tx, partner.id, pointers)
    if None in pointers.values():
        copies.drop_unused(tx, partner.id)
    partners.mark_in_step(tx, partner, asked_at)
    if copies.digests(tx, partner.id, keys) != before:
        tx.changed(Changed.ORIGIN)


def _sequence_at(moment: datetime) -> int:
    return int(moment.timestamp() * 1_000_000)
