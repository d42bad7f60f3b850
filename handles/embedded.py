"""What an archive puts into a record: locations, checksum, versions and rights."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from handles.locations import LOCATIONS, format_locations
from handles.records import ADMIN, PRIVATE, URL, Record, RecordError, Reference, Value
from handles.syntax import fold

CHECKSUM = "CHECKSUM"
REPLACES, REPLACED_BY = "VERSION.previous", "VERSION.next"
READERS, RIGHTS_SET, STATEMENT = "RIGHTS.read", "RIGHTS.set", "RIGHTS.statement"

# Far above the indexes that people and pyhandle pick, so that both can share a record.
OUR_INDEXES = range(7000, 8000)
OUR_TYPES = frozenset(
    map(fold, (URL, LOCATIONS, CHECKSUM, REPLACES, REPLACED_BY, READERS, RIGHTS_SET, STATEMENT))
) | {ADMIN}
LOCATION_TTL, RIGHTS_TTL = 300, 30

_FIRST_COPY, _FIRST_LIST_READER = 7100, 7900
_READ_VALUES_ONLY = "010000000000"
_USER_ID = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{5}:[A-Za-z0-9._@+=~%'-]{1,400}")
_CHECKSUM = re.compile(r"(?:(sha-?256|sha-?512|sha-?1|md5)[:=]\s*)?([0-9a-f]{32,128})")
_ALGORITHM_BY_LENGTH = {32: "md5", 40: "sha1", 64: "sha256", 128: "sha512"}


@dataclass(frozen=True, slots=True)
class Entry:
    """The public facts about one handle. The origin and each copy are an archive's ID and a URL."""

    origin: tuple[str, str]
    copies: Sequence[tuple[str, str]] = ()
    sha256: str | None = None
    replaces: str | None = None
    replaced_by: str | None = None


def public_values(entry: Entry) -> list[Value]:
    # With weight 0, a proxy picks a copy only when asked for it: ?locatt=id:MPI_LA.
    places = [(entry.origin, "1"), *((copy, "0") for copy in entry.copies)]
    located = format_locations(
        [{"id": name, "href": url, "weight": weight} for (name, url), weight in places]
    )
    texts = [
        (7001, URL, entry.origin[1]),
        (7002, LOCATIONS, located if entry.copies else None),
        (7003, CHECKSUM, entry.sha256 and f"sha256:{entry.sha256}"),
        (7004, REPLACES, entry.replaces),
        (7005, REPLACED_BY, entry.replaced_by),
        *((index, URL, url) for index, (_, url) in enumerate(entry.copies, _FIRST_COPY)),
    ]
    return [Value(index, type_, text, ttl=LOCATION_TTL) for index, type_, text in texts if text]


def rights_values(
    readers: Iterable[str], *, set_handle: str | None = None, statement: str | None = None
) -> list[Value]:
    """A resource's record points to its set; the set's own record holds the statement."""
    texts = [
        (7010, READERS, format_readers(readers)),
        (7011, RIGHTS_SET, set_handle),
        (7012, STATEMENT, statement),
    ]
    return [
        Value(index, type_, text, ttl=RIGHTS_TTL, permissions=PRIVATE)
        for index, type_, text in texts
        if text is not None
    ]


def admin_value(index: int, who: Reference, permissions: str) -> Value:
    data = {"handle": who.handle, "index": who.value_index, "permissions": permissions}
    return Value(index, ADMIN, data, "admin")


def list_reader_values(partners: Sequence[Reference]) -> list[Value]:
    """What lets partners read the private values on a Handle server, and do nothing else."""
    return [
        admin_value(index, who, _READ_VALUES_ONLY)
        for index, who in enumerate(partners, _FIRST_LIST_READER)
    ]


def is_ours(value: Value) -> bool:
    return value.index in OUR_INDEXES and fold(value.type) in OUR_TYPES


def format_readers(user_ids: Iterable[str]) -> str:
    return " ".join(sorted(set(map(check_user_id, user_ids))))


def parse_readers(text: str) -> list[str]:
    """Read `userID1 userID2 …`, with or without the quotes that the DAM-LR report prints."""
    return [check_user_id(word) for word in text.strip().strip('"“”').split()]


def check_user_id(text: str) -> str:
    if not _USER_ID.fullmatch(text):
        raise RecordError(f"{text[:80]!r} in a list of readers is not a userID like INL_LA:name")
    return text


def checksum_of(record: Record) -> tuple[str, str] | None:
    """The algorithm, by its name in hashlib, and the digest."""
    text = record.text(CHECKSUM)
    if text is None:
        return None
    if found := _CHECKSUM.fullmatch(text.strip().lower()):
        algorithm = _ALGORITHM_BY_LENGTH.get(len(found[2]))
        if algorithm and (found[1] or algorithm).replace("-", "") == algorithm:
            return algorithm, found[2]
    raise RecordError(f"{record.handle}: {text[:80]!r} is not a checksum like sha256:…")
