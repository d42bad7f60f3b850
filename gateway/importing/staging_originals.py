"""Noting each record's original while it is read."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count

from catalogue import Record
from catalogue.record import THIS_DOCUMENT
from catalogue.republishing.items import unnamed
from catalogue.vocabulary import file_name
from gateway.importing.store import staged_originals
from gateway.importing.store.staging import Staging

MAX_COPIED_BYTES = 8 * 1024 * 1024


class Copy:
    """A document's bytes as they go by. If it holds just one record, they are its original."""

    def __init__(self, document: str, chunks: Iterable[bytes]) -> None:
        self._document, self._chunks = document, chunks
        self._seen: list[bytes] = []
        self._size = 0

    def __iter__(self) -> Iterator[bytes]:
        for chunk in self._chunks:
            self._size += len(chunk)
            if self._size <= MAX_COPIED_BYTES:
                self._seen.append(chunk)
            yield chunk

    def as_original_of(self, record: Record) -> Record:
        if not record.original or self._size > MAX_COPIED_BYTES or THIS_DOCUMENT in record.links:
            return record
        name = file_name(self._document)
        whole = record.original._replace(content=b"".join(self._seen), name=name)
        return record._replace(original=whole)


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
