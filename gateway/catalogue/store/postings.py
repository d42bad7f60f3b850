"""For each key of the search index, the numbers of the entries that have it, as a Roaring bitmap.

A bitmap is cut into blocks of numbers, and rows are ordered by block, so that indexing new entries
rewrites only a few neighbouring pages. Both databases hold the same rows.
"""

import secrets
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import compress, repeat
from typing import Any, NamedTuple

from pyroaring import BitMap
from sqlalchemy import (
    BigInteger,
    Column,
    Dialect,
    Index,
    Integer,
    LargeBinary,
    Table,
    select,
)

from gateway.database import state
from gateway.database.bulk import insert_rows
from gateway.database.sql import PathText, batches, is_sqlite, metadata, plain_rows
from gateway.database.transaction import Transaction

BLOCK = 2**13
FACET_BLOCK = 2**18  # larger, because each worker reads all the rows of a facet
FACET = "="  # begins a facet's key, such as "=genre=song"
FIRST_PARTNER = 2**31  # partners' entries are numbered after all our own
LAST_LETTER = "\U0010ffff"

_STATE = "catalogue.search"
_UNITE = (
    "INSERT INTO search_postings (block, key, numbers) VALUES (?, ?, ?) "
    "ON CONFLICT (block, key) DO UPDATE SET numbers = united(numbers, excluded.numbers)"
)


class _Bytes(LargeBinary):
    """Both drivers take bytes as they are. Wrapping each would be a tenth of indexing's time."""

    def bind_processor(self, dialect: Dialect) -> None:
        return None


postings = Table(
    "search_postings",
    metadata,
    Column("block", Integer, primary_key=True, autoincrement=False),
    Column("key", PathText, primary_key=True),
    Column("numbers", _Bytes, nullable=False),
    sqlite_with_rowid=False,
)

facet_postings = Table(
    "search_facets",
    metadata,
    Column("key", PathText, primary_key=True),
    Column("block", Integer, primary_key=True, autoincrement=False),
    Column("version", BigInteger, nullable=False),  # of the index, when this row last changed
    Column("numbers", _Bytes, nullable=False),
    Index(None, "version"),
)


Changes = Mapping[str, BitMap]


class Gains(NamedTuple):
    """Changes that only add, in the form that is quickest to write."""

    keys: list[str]  # sorted, and without facets'
    places: list[int]  # of each key's numbers in `bitmaps`, since many keys share theirs
    bitmaps: list[BitMap]
    of_facets: Changes


class Extent(NamedTuple):
    """How far the index has come."""

    version: int = 0
    era: str = ""  # changes when a facet's row is deleted, which `version` cannot show
    next_own: int = 0
    next_partner: int = FIRST_PARTNER

    @property
    def numbers(self) -> BitMap:
        """All that have been given out."""
        numbers = BitMap()
        numbers.add_range(0, self.next_own)
        numbers.add_range(FIRST_PARTNER, self.next_partner)
        return numbers


def extent(tx: Transaction) -> Extent:
    return Extent(*state.get(tx, _STATE) or ())


def facet_key(facet: str, value: str) -> str:
    return f"{FACET}{facet}={value}"


def with_any(tx: Transaction, keys: Collection[str], among: BitMap) -> BitMap:
    """Those of `among` that have one of these keys, which are not facets'."""
    return BitMap.union(BitMap(), *with_each(tx, keys, among).values())


def with_each(tx: Transaction, keys: Collection[str], among: BitMap) -> dict[str, BitMap]:
    stored: dict[str, list[bytes]] = defaultdict(list)
    for blocks in batches(_blocks(among, BLOCK)):
        for batch in batches(keys):
            for key, numbers in _rows(tx, postings, blocks, batch):
                stored[key].append(numbers)
    return {key: _union(parts) & among for key, parts in stored.items()}


def with_beginning(tx: Transaction, beginning: str, among: BitMap) -> BitMap:
    own, found = postings.c, BitMap()
    query = select(own.numbers).where(own.key >= beginning, own.key < beginning + LAST_LETTER)
    for blocks in batches(_blocks(among, BLOCK), 20):
        rows = plain_rows(tx.connection, query.where(own.block.in_(blocks)))
        found |= _union(row[0] for row in rows)
    return found & among


def of_facet(tx: Transaction, facet: str, since: int | None) -> Iterator[tuple[str, range, BitMap]]:
    """Each value with a block of numbers, and those of them that have it.

    With `since`, only the rows that changed after that version.
    """
    own, start = facet_postings.c, facet_key(facet, "")
    query = select(own.key, own.block, own.numbers)
    if since is None:
        query = query.where(own.key >= start, own.key < start + LAST_LETTER)
    else:
        query = query.where(own.version > since, own.key.startswith(start))
    for key, block, numbers in plain_rows(tx.connection, query):
        span = range(block * FACET_BLOCK, (block + 1) * FACET_BLOCK)
        yield key[len(start) :], span, BitMap.deserialize(numbers)


def change(tx: Transaction, now: Extent, removed: Changes, added: Changes) -> None:
    """Take numbers from keys, then give numbers to keys, and record the new extent."""
    now = now._replace(version=now.version + 1)
    due: dict[tuple[Table, int], dict[str, tuple[BitMap, BitMap]]] = defaultdict(dict)
    nothing = BitMap()
    for key in removed.keys() | added.keys():
        lost, gained = removed.get(key, nothing), added.get(key, nothing)
        if lost != gained:
            table, size = (facet_postings, FACET_BLOCK) if key[0] == FACET else (postings, BLOCK)
            touched = lost | gained if lost else gained
            first = touched.min() // size
            if first == touched.max() // size:
                due[table, first][key] = lost, gained
                continue
            for block in _blocks(touched, size):
                span = BitMap(range(block * size, (block + 1) * size))
                due[table, block][key] = lost & span, gained & span
    for (table, block), changes in due.items():
        if _change_block(tx, table, block, changes, now.version) and table is facet_postings:
            now = now._replace(era="")
    state.store(tx, _STATE, now._replace(era=now.era or secrets.token_hex(8)))


def gains(added: Changes) -> Gains:
    keys = sorted(key for key in added if key[0] != FACET)
    bitmaps = [added[key] for key in keys]
    distinct = dict(zip(map(id, bitmaps), bitmaps, strict=True))
    places = {identity: place for place, identity in enumerate(distinct)}
    of_facets = {key: numbers for key, numbers in added.items() if key[0] == FACET}
    return Gains(keys, [places[id(each)] for each in bitmaps], [*distinct.values()], of_facets)


def add(tx: Transaction, now: Extent, gained: Gains, offset: int) -> None:
    """A faster `change`, which only gives numbers to keys, each raised by `offset`."""
    bitmaps = [numbers.shift(offset) for numbers in gained.bitmaps]
    for block in _blocks(BitMap.union(BitMap(), *bitmaps), BLOCK):
        span = BitMap(range(block * BLOCK, (block + 1) * BLOCK))
        pieces = [_packed(part) if (part := numbers & span) else None for numbers in bitmaps]
        own = list(map(pieces.__getitem__, gained.places))
        _unite(tx, block, list(compress(gained.keys, own)), list(filter(None, own)))
    change(tx, now, {}, {key: each.shift(offset) for key, each in gained.of_facets.items()})


def _unite(tx: Transaction, block: int, keys: list[str], numbers: list[bytes]) -> None:
    """With what the keys have already. Few have any, and SQLite can call back for just those."""
    connection = tx.connection
    if is_sqlite(connection):
        if _UNITE not in connection.info:
            driver: Any = connection.connection.driver_connection
            driver.create_function("united", 2, _united, deterministic=True)
            connection.info[_UNITE] = True
        connection.exec_driver_sql(_UNITE, list(zip(repeat(block), keys, numbers)))
        return
    stored = dict(row for batch in batches(keys) for row in _rows(tx, postings, [block], batch))
    rows = [
        (block, key, _united(stored[key], new) if key in stored else new)
        for key, new in zip(keys, numbers, strict=True)
    ]
    insert_rows(connection, postings, postings.c.keys(), rows, overwrite=True)


def _united(one: bytes, other: bytes) -> bytes:
    return _packed(BitMap.deserialize(one) | BitMap.deserialize(other))


def _packed(numbers: BitMap) -> bytes:
    numbers.run_optimize()
    return numbers.serialize()


def _change_block(
    tx: Transaction,
    table: Table,
    block: int,
    changes: Mapping[str, tuple[BitMap, BitMap]],
    version: int,
) -> bool:
    """Returns whether a row was deleted."""
    keys, stored = sorted(changes), dict[str, bytes]()
    for batch in batches(keys):
        stored.update(_rows(tx, table, [block], batch))
    names = ("block", "key", "numbers", "version")[: len(table.c)]
    rows, emptied = [], []
    for key in keys:
        lost, numbers = changes[key]
        if key in stored:
            numbers = (BitMap.deserialize(stored[key]) - lost) | numbers
            numbers.run_optimize()
        if numbers:
            rows.append((block, key, numbers.serialize(), version)[: len(names)])
        else:
            emptied.append(key)
    insert_rows(tx.connection, table, names, rows, overwrite=True)
    for batch in batches(emptied):
        tx.execute(table.delete().where(table.c.block == block, table.c.key.in_(batch)))
    return bool(emptied)


def _rows(tx: Transaction, table: Table, blocks: list[int], keys: list[str]) -> list[Any]:
    """Keys with their bitmaps. SQLAlchemy would take longer over the lists than the database."""
    mark = "?" if is_sqlite(tx.connection) else "%s"
    in_blocks, in_keys = (", ".join([mark] * len(each)) for each in (blocks, keys))
    where = f"block IN ({in_blocks}) AND key IN ({in_keys})"
    query = f"SELECT key, numbers FROM {table.name} WHERE {where}"  # noqa: S608
    with tx.connection.exec_driver_sql(query, (*blocks, *keys)) as result:
        return list(result.cursor.fetchall())


def _blocks(numbers: BitMap, size: int) -> Iterator[int]:
    if numbers:
        start, last = 0, numbers.max()
        while start <= last:
            yield (block := numbers.next_set_bit(start) // size)
            start = (block + 1) * size


def _union(stored: Iterable[bytes]) -> BitMap:
    return BitMap.union(BitMap(), *map(BitMap.deserialize, stored))
