"""The entries of the search index: one for each node, and one for each entry of a partner's tree.

An entry remembers its keys, so that they can be taken back when it changes. Those that it has from
the collections above it are kept once, in bundles that all the entries below them share.
"""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

from pyroaring import BitMap
from sqlalchemy import BigInteger, Boolean, Column, Index, Table, Text, select, tuple_

from gateway.catalogue.store import postings
from gateway.catalogue.store.postings import Extent, Gains
from gateway.database.bulk import ByIds, insert_rows
from gateway.database.sql import (
    Id,
    PathText,
    batches,
    index_where_set,
    metadata,
    partial_index,
    plain_rows,
)
from gateway.database.transaction import Transaction
from gateway.tree.store.nodes import ID_LIMIT

# An entry's id is its node's, or this plus the id of the entry in a partner's tree.
PARTNERS_FROM = ID_LIMIT
# Up to this many entries are sorted. More are picked out of the index of all titles.
MOST_SORTED = 10_000
INITIALS = 2  # letters of a key to sort by

_USES = "#"  # with a bundle's name: the key of the entries that have that bundle

entries = Table(
    "search_entries",
    metadata,
    Column("id", Id, primary_key=True, autoincrement=False),
    Column("number", BigInteger, nullable=False, unique=True),  # small and dense, for bitmaps
    Column("parent_id", BigInteger),
    Column("sort_key", PathText, nullable=False),
    Column("handle_key", PathText),  # only of a partner's entry
    Column("relayed", Boolean, nullable=False),  # its handle is another archive's
    Column("digest", Text, nullable=False),  # of all that it was made from
    Column("bundles", Text, nullable=False),
    Column("words", Text, nullable=False),  # its own keys, one on each line
    Index(None, "parent_id", "sort_key", "id"),
    Index(None, "sort_key", "number"),
)
index_where_set(entries, "handle_key")
partial_index("ix_search_entries_relayed", [entries.c.number], entries.c.relayed.is_(True))

bundles = Table(
    "search_bundles",
    metadata,
    Column("name", Text, primary_key=True),
    Column("words", Text, nullable=False),
)

_DIGESTS = ByIds(select(entries.c.id, entries.c.digest), entries.c.id)
_NUMBERS = ByIds(select(entries.c.number), entries.c.id)
_IDS = ByIds(select(entries.c.number, entries.c.id), entries.c.number)
_WORDS = ByIds(select(entries.c.number, entries.c.words), entries.c.number)
_WORDS_BY_ID = ByIds(select(entries.c.id, entries.c.words), entries.c.id)
_STORED = ByIds(select(*entries.c["id", "number", "bundles", "words"]), entries.c.id)


class Bundle(NamedTuple):
    name: str
    words: str

    @staticmethod
    def of(keys: Iterable[str]) -> "Bundle":
        words = "\n".join(sorted(keys))
        return Bundle(hashlib.blake2b(words.encode(), digest_size=10).hexdigest(), words)


class Entry(NamedTuple):
    id: int
    parent_id: int | None
    sort_key: str
    digest: str
    keys: Collection[str]
    bundles: Sequence[Bundle]
    handle_key: str | None = None
    relayed: bool = False


class Additions(NamedTuple):
    """New entries of our own nodes, ready to be written. They are numbered from 0 until then."""

    rows: list[tuple[Any, ...]]
    bundles: dict[str, str]
    gains: Gains


class Place(NamedTuple):
    """In the order by title."""

    sort_key: str
    number: int


def digests(tx: Transaction, ids: Collection[int]) -> dict[int, str]:
    return {row[0]: row[1] for row in _DIGESTS.rows(tx.connection, ids)}


def numbers_of(tx: Transaction, ids: Collection[int]) -> BitMap:
    return BitMap(row[0] for row in _NUMBERS.rows(tx.connection, ids))


def ids_of(tx: Transaction, numbers: Collection[int]) -> dict[int, int]:
    return {row[0]: row[1] for row in _IDS.rows(tx.connection, numbers)}


def own_keys(tx: Transaction, numbers: Collection[int]) -> dict[int, list[str]]:
    return {row[0]: row[1].split("\n") for row in _WORDS.rows(tx.connection, numbers)}


def own_keys_by_id(tx: Transaction, ids: Collection[int]) -> dict[int, list[str]]:
    return {row[0]: row[1].split("\n") for row in _WORDS_BY_ID.rows(tx.connection, ids)}


def save(tx: Transaction, new: Sequence[Entry]) -> None:
    """New entries are numbered in the order given."""
    if not new:
        return
    old = list(_STORED.rows(tx.connection, [entry.id for entry in new]))
    numbers, extent, rows = {row.id: row.number for row in old}, postings.extent(tx), []
    next_numbers = [extent.next_own, extent.next_partner]
    for entry in new:
        if entry.id not in numbers:
            numbers[entry.id] = next_numbers[entry.id >= PARTNERS_FROM]
            next_numbers[entry.id >= PARTNERS_FROM] += 1
        rows.append(_row(entry, numbers[entry.id]))
    used = dict(bundle for entry in new for bundle in entry.bundles)
    _write(tx, rows, used)
    extent = extent._replace(next_own=next_numbers[0], next_partner=next_numbers[1])
    _replace(tx, extent, [row[1:] for row in old], [(r[1], r[-2], r[-1]) for r in rows], used)


def additions(new: Sequence[Entry]) -> Additions:
    rows = [_row(entry, number) for number, entry in enumerate(new)]
    used = dict(bundle for entry in new for bundle in entry.bundles)
    by_key = _by_key([(row[1], row[-2], row[-1]) for row in rows], used)
    return Additions(rows, used, postings.gains(by_key))


def add(tx: Transaction, new: Additions) -> None:
    extent = postings.extent(tx)
    first = extent.next_own
    _write(tx, [(row[0], first + row[1], *row[2:]) for row in new.rows], new.bundles)
    postings.add(tx, extent._replace(next_own=first + len(new.rows)), new.gains, first)


def _row(entry: Entry, number: int) -> tuple[Any, ...]:
    names = " ".join([bundle.name for bundle in entry.bundles])
    head = entry.id, number, entry.parent_id, entry.sort_key, entry.handle_key
    return (*head, entry.relayed, entry.digest, names, "\n".join(entry.keys))


def _write(tx: Transaction, rows: Sequence[tuple[Any, ...]], used: Mapping[str, str]) -> None:
    known = _bundles(tx, used.keys())
    insert_rows(tx.connection, bundles, Bundle._fields, [*used.items() - known.items()])
    insert_rows(tx.connection, entries, entries.c.keys(), rows, overwrite=True)


def remove(tx: Transaction, ids: Collection[int]) -> None:
    if old := [row[1:] for row in _STORED.rows(tx.connection, ids)]:
        for batch in batches(ids):
            tx.execute(entries.delete().where(entries.c.id.in_(batch)))
        _replace(tx, postings.extent(tx), old, [], {})


_Stored = Sequence[tuple[int, str, str]]  # each a number, with its bundles and its words


def _replace(
    tx: Transaction, extent: Extent, old: _Stored, new: _Stored, used: Mapping[str, str]
) -> None:
    dropped = _bundles(tx, {name for _, names, _ in old for name in names.split()} - used.keys())
    words = {**used, **dropped}
    postings.change(tx, extent, _by_key(old, words), _by_key(new, words))
    # What a collection no longer says must not stay behind in the database.
    given_out = extent.numbers
    unused = [name for name in dropped if not postings.with_any(tx, [_USES + name], given_out)]
    for batch in batches(unused):
        tx.execute(bundles.delete().where(bundles.c.name.in_(batch)))


def _by_key(stored: _Stored, bundled: Mapping[str, str]) -> dict[str, BitMap]:
    own: dict[str, list[int]] = defaultdict(list)
    users: dict[str, list[int]] = defaultdict(list)
    for number, names, words in stored:
        for key in words.split("\n"):
            own[key].append(number)
        for name in names.split():
            users[name].append(number)
    # Most keys have the same numbers as some other, so they share one bitmap. Never change it.
    bitmap_of = cache(BitMap)
    found = {key: bitmap_of(tuple(numbers)) for key, numbers in own.items()}
    for name, numbers in users.items():
        shared = BitMap(numbers)
        keys = dict.fromkeys([_USES + name, *bundled[name].split("\n")], shared)
        keys |= {key: found[key] | shared for key in keys.keys() & found.keys()}
        found |= keys
    return found


def _bundles(tx: Transaction, names: Collection[str]) -> dict[str, str]:
    return {
        row.name: row.words
        for batch in batches(names)
        for row in tx.execute(select(bundles).where(bundles.c.name.in_(batch)))
    }


def by_title(
    tx: Transaction, numbers: BitMap, after: Place, initials: Mapping[str, BitMap]
) -> Iterator[Place]:
    """`initials` has the entries whose keys begin alike. Those with no result are passed over."""
    for initial in sorted(initials):
        if initial >= after.sort_key[:INITIALS] and (some := numbers & initials[initial]):
            yield from _by_title(tx, some, max(after, Place(initial, -1)))


def _by_title(tx: Transaction, numbers: BitMap, after: Place) -> Iterator[Place]:
    own = entries.c
    query, place = select(own.sort_key, own.number), tuple_(own.sort_key, own.number)
    if len(numbers) <= MOST_SORTED:
        rows = (
            row
            for batch in batches(numbers, 2000)
            for row in plain_rows(tx.connection, query.where(own.number.in_(batch)))
        )
        yield from map(Place._make, sorted(row for row in rows if row > after))
        return
    # "+ 0" keeps the database on the index of titles, while it passes over what cannot match.
    query = query.where((own.number + 0).between(numbers.min(), numbers.max()))
    query = query.where(own.sort_key < after.sort_key[:INITIALS] + postings.LAST_LETTER)
    query, count = query.order_by(own.sort_key, own.number), 500
    while batch := plain_rows(tx.connection, query.where(place > after).limit(count)):
        yield from (Place(*row) for row in batch if row[1] in numbers)
        after, count = Place(*batch[-1]), min(count * 4, 20_000)


def children_by_title(
    tx: Transaction, parent_id: int, after: tuple[str, int]
) -> Iterator[list[int]]:
    """Their ids, a batch at a time. `after` is a key to sort by, and an id."""
    own = entries.c
    query = select(own.sort_key, own.id).where(own.parent_id == parent_id)
    query, place = query.order_by(own.sort_key, own.id).limit(120), tuple_(own.sort_key, own.id)
    while batch := plain_rows(tx.connection, query.where(place > after)):
        yield [row[1] for row in batch]
        after = tuple(batch[-1])
