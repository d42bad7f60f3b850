"""Noting each record's original while it is read."""

from collections.abc import Sequence
from itertools import count

from catalogue import Record
from catalogue.republishing.items import unnamed
from gateway.importing.store import staged_originals
from gateway.importing.store.staging import Staging


def stage(staging: Staging, record: Record, record_id: int, part_ids: Sequence[int]) -> None:
    if record.original is None:
        return
    parts, places = dict.fromkeys(record.links, record_id), count()
    for part, part_id in zip(record.parts, part_ids, strict=True):
        for reference in filter(None, [*part.links, part.handle]):
            parts.setdefault(reference, part_id)
        if not (part.links or part.handle):
            parts[unnamed(next(places))] = part_id
    staged_originals.add(staging, record_id, record.original, parts)
