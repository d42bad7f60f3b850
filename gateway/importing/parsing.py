"""From a document's bytes to its records. Small files are parsed ahead, on two cores."""

import os
from collections.abc import Generator, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any, NamedTuple

from catalogue import CatalogueError, Record, read_records
from catalogue.cmdi.profiles import Profiles
from catalogue.record import THIS_DOCUMENT
from catalogue.vocabulary import file_name, is_web_url

MAX_COPIED_BYTES = 8 * 1024 * 1024
MAX_BYTES_AHEAD = 1024 * 1024  # of the files in one batch


class Wanted(NamedTuple):
    number: int
    address: str
    named_at: str


class Parsed(NamedTuple):
    records: Iterable[Record]
    is_alone: bool  # the document holds just one


def chunks_of(file: str, size: int = 65_536) -> Generator[bytes, None, None]:
    try:
        with open(file, "rb") as stream:
            while chunk := stream.read(size):
                yield chunk
    except OSError as error:
        raise CatalogueError(f"it cannot be read: {error.strerror}") from None


def parse(document: str, chunks: Iterable[bytes], profiles: Profiles) -> Parsed:
    """The records come as they are read, so a fault may be raised after some of them."""
    profiles = profiles if is_web_url(document) else profiles.beside(document)
    records = read_records(copy := _Copy(document, chunks), profiles)
    first = list(islice(records, 2))
    if len(first) == 1:
        return Parsed([copy.as_original_of(first[0])], True)
    return Parsed(chain(first, records), False)


class ParserAhead:
    """It gives None for a document that must wait for its turn.

    That is one on the web, one too large to hold, and one with a fault or a warning to report.
    """

    def __init__(self, profile_folders: Sequence[str]) -> None:
        self._warnings: list[str] = []
        self._profiles = Profiles(profile_folders, self._warnings.append)

    def __reduce__(self) -> tuple[Any, ...]:
        return ParserAhead, (self._profiles.folders,)

    def __call__(self, batch: Sequence[Wanted]) -> list[Parsed | None]:
        found, room = list[Parsed | None](), MAX_BYTES_AHEAD
        for _number, address, _named_at in batch:
            if (size := _size_of(address)) is None or size > room:
                found.append(None)
            else:
                room -= size
                found.append(self._parse(address))
        return found

    def _parse(self, file: str) -> Parsed | None:
        self._warnings.clear()
        try:
            records, is_alone = parse(file, chunks_of(file), self._profiles)
            whole = Parsed(list(records), is_alone)
        except CatalogueError:
            return None
        return None if self._warnings else whole


def _size_of(address: str) -> int | None:
    try:
        return None if is_web_url(address) else os.path.getsize(address)
    except OSError:
        return None


class _Copy:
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
