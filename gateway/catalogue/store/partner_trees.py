"""Other archives' catalogues. They are not nodes, so no right or change can attach to them."""

from collections.abc import Collection, Iterator, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import Boolean, Column, ForeignKey, Index, Table, Text, UniqueConstraint, select

from gateway.catalogue.store import entries as search_entries
from gateway.database.sql import Id, Instant, PathText, batches, metadata, put, upsert
from gateway.database.transaction import Transaction

trees = Table(
    "partner_trees",
    metadata,
    Column("archive", Text, primary_key=True),  # a federation ID
    Column("url", Text, nullable=False),
    Column("name", Text, nullable=False),
    Column("automatic", Boolean, nullable=False),  # harvested for as long as it is a partner
    Column("tried_at", Instant),
    Column("since", Instant),
    Column("harvested_at", Instant),
    Column("fault", Text),
)

entries = Table(
    "partner_entries",
    metadata,
    Column("id", Id, primary_key=True),
    Column("archive", ForeignKey("partner_trees.archive"), nullable=False),
    Column("key", Text, nullable=False),
    Column("parent_id", Id),
    Column("name", PathText, nullable=False),
    Column("inline", Boolean, nullable=False),  # it is described inside its parent's record
    Column("record", Text, nullable=False),  # JSON
    UniqueConstraint("archive", "key"),
    Index(None, "archive", "parent_id", "name", "id"),
    sqlite_autoincrement=True,
)


class Tree(NamedTuple):
    archive: str
    url: str
    name: str
    automatic: bool = False
    tried_at: datetime | None = None
    since: datetime | None = None
    harvested_at: datetime | None = None
    fault: str | None = None


class Entry(NamedTuple):
    id: int
    archive: str
    key: str
    parent_id: int | None
    name: str
    inline: bool
    record: str


def all_trees(tx: Transaction) -> dict[str, Tree]:
    return {row.archive: Tree(*row) for row in tx.execute(select(trees).order_by("archive"))}


def save_tree(tx: Transaction, tree: Tree) -> None:
    put(tx.connection, trees, **tree._asdict())


def remove_tree(tx: Transaction, archive: str) -> None:
    for batch in ids_in(tx, archive):
        remove(tx, archive, batch)
    tx.execute(trees.delete().where(trees.c.archive == archive))


def by_ids(tx: Transaction, ids: Collection[int]) -> dict[int, Entry]:
    return {e.id: e for batch in batches(ids) for e in _where(tx, entries.c.id.in_(batch))}


def by_keys(tx: Transaction, archive: str, keys: Collection[str]) -> dict[str, Entry]:
    return {
        entry.key: entry
        for batch in batches(keys)
        for entry in _where(tx, entries.c.archive == archive, entries.c.key.in_(batch))
    }


def children(
    tx: Transaction, archive: str, parent_id: int | None, after: Entry | None, count: int
) -> list[Entry]:
    query = select(entries).where(entries.c.archive == archive, entries.c.parent_id == parent_id)
    if after:
        later = (entries.c.name > after.name) | (entries.c.id > after.id)
        query = query.where(entries.c.name >= after.name, later)
    return [Entry(*row) for row in tx.execute(query.order_by("name", "id").limit(count))]


def after(tx: Transaction, entry_id: int, count: int) -> list[Entry]:
    query = select(entries).where(entries.c.id > entry_id).order_by("id").limit(count)
    return [Entry(*row) for row in tx.execute(query)]


def any_has_children(tx: Transaction, ids: Collection[int]) -> bool:
    query = select(entries.c.id).where(entries.c.archive.in_(select(trees.c.archive))).limit(1)
    return any(
        tx.execute(query.where(entries.c.parent_id.in_(batch))).first() for batch in batches(ids)
    )


def inline_parts(tx: Transaction, archive: str, parent_ids: Collection[int]) -> list[int]:
    query = select(entries.c.id).where(entries.c.archive == archive, entries.c.inline)
    return [
        entry_id
        for batch in batches(parent_ids)
        for entry_id in tx.execute(query.where(entries.c.parent_id.in_(batch))).scalars()
    ]


def ids_in(tx: Transaction, archive: str) -> Iterator[list[int]]:
    query = select(entries.c.id, entries.c.key).where(entries.c.archive == archive)
    query, after = query.order_by("key").limit(500), ""
    while batch := tx.execute(query.where(entries.c.key > after)).all():
        yield [row.id for row in batch]
        after = batch[-1].key


def save(tx: Transaction, new: Sequence[Entry]) -> dict[str, int]:
    """Their own ids are ignored. Returns the stored ones, by key."""
    if not new:
        return {}
    insert = upsert(tx.connection, entries)
    values = {name: insert.excluded[name] for name in Entry._fields[3:]}
    statement = insert.on_conflict_do_update(index_elements=["archive", "key"], set_=values)
    rows = [dict(zip(Entry._fields[1:], entry[1:], strict=True)) for entry in new]
    return {
        row.key: row.id for row in tx.execute(statement.returning(*entries.c["key", "id"]), rows)
    }


def remove(tx: Transaction, archive: str, ids: Collection[int]) -> None:
    """Their children move to the top of the tree."""
    for batch in batches(ids):
        orphans = (entries.c.archive == archive) & entries.c.parent_id.in_(batch)
        tx.execute(entries.update().where(orphans).values(parent_id=None))
        tx.execute(entries.delete().where(entries.c.id.in_(batch)))
    search_entries.remove(tx, [search_entries.PARTNERS_FROM + entry_id for entry_id in ids])


def _where(tx: Transaction, *conditions: Any) -> Iterator[Entry]:
    return (Entry(*row) for row in tx.execute(select(entries).where(*conditions)))
