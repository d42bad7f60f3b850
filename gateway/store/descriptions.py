"""What imported metadata says of nodes, where it came from, and how it links them."""

from collections.abc import Collection, Iterator, Sequence
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from sqlalchemy import (
    Boolean,
    Column,
    ForeignKey,
    Index,
    Table,
    Text,
    UniqueConstraint,
    bindparam,
    exists,
    select,
)

from gateway.store.base import Id, Instant, PathText, batches, metadata, upsert
from gateway.store.bulk import ByIds, insert_rows
from gateway.store.nodes import SELECT_NODES, NodeRow, locations, nodes
from gateway.store.transaction import Transaction

sources = Table(
    "catalogue_sources",
    metadata,
    Column("id", Id, primary_key=True),
    Column("node_id", ForeignKey("nodes.id", ondelete="CASCADE"), nullable=False),
    Column("address", Text, nullable=False),
    Column("since", Instant),  # where the next harvest starts
    UniqueConstraint("node_id", "address"),
)

descriptions = Table(
    "descriptions",
    metadata,
    Column("node_id", ForeignKey("nodes.id", ondelete="CASCADE"), primary_key=True),
    Column("source_id", ForeignKey("catalogue_sources.id", ondelete="CASCADE"), nullable=False),
    Column("key", PathText, nullable=False, index=True),  # which record of its source it is
    Column("state", Text, nullable=False),
    Column("record", Text, nullable=False),  # JSON
    Column("address", Text),  # of the location that the import gave the node
    Column("levelled", Boolean, nullable=False),  # the import has given the node a level
    Index(None, "source_id", "node_id"),
)

ties = Table(
    "catalogue_ties",
    metadata,
    Column("holder_id", ForeignKey("nodes.id", ondelete="CASCADE"), primary_key=True),
    Column("other_id", ForeignKey("nodes.id", ondelete="CASCADE"), primary_key=True, index=True),
    Column("relation", Text, primary_key=True),
)

_OF_NODES = ByIds(select(descriptions), descriptions.c.node_id)
_WITH_KEYS = select(descriptions).where(descriptions.c.key.in_(bindparam("keys", expanding=True)))
_TIES_BY_EITHER_END = [ByIds(select(ties), end) for end in (ties.c.holder_id, ties.c.other_id)]


class State(StrEnum):
    PRESENT = "present"
    MISSING = "missing"  # its source names it, but its file or document is not there
    NAMED = "named"  # a collection that others are part of, with no record of its own
    GONE = "gone"  # its source no longer names it


class Source(NamedTuple):
    id: int
    node_id: int
    address: str
    since: datetime | None


class Description(NamedTuple):
    node_id: int
    source_id: int
    key: str
    state: str
    record: str
    address: str | None = None
    levelled: bool = False


class Tie(NamedTuple):
    """Descriptive alone: no right passes along it."""

    holder_id: int
    other_id: int
    relation: str


def source_at(tx: Transaction, path: str, address: str) -> Source | None:
    query = select(sources).join(nodes, nodes.c.id == sources.c.node_id)
    row = tx.execute(query.where(nodes.c.path == path, sources.c.address == address)).first()
    return Source._make(row) if row else None


def save_source(tx: Transaction, node: NodeRow, address: str, since: datetime | None) -> Source:
    insert = upsert(tx.connection, sources).values(node_id=node.id, address=address, since=since)
    save = insert.on_conflict_do_update(
        index_elements=["node_id", "address"], set_={"since": since}
    )
    return Source._make(tx.execute(save.returning(sources)).one())


def source_addresses(tx: Transaction) -> list[str]:
    return list(tx.execute(select(sources.c.address)).scalars())


def source_by_id(tx: Transaction, source_id: int) -> Source:
    return Source(*tx.execute(select(sources).where(sources.c.id == source_id)).one())


def of_nodes(tx: Transaction, node_ids: Collection[int]) -> dict[int, Description]:
    found = map(Description._make, _OF_NODES.rows(tx.connection, node_ids))
    return {each.node_id: each for each in found}


def missing(tx: Transaction, node_ids: Collection[int]) -> set[int]:
    """Those that the import did not find, and that have not been given bytes by other means."""
    columns = descriptions.c
    supplied = exists().where(
        locations.c.node_id == columns.node_id,
        locations.c.address.is_distinct_from(columns.address),
    )
    query = select(columns.node_id).where(columns.state == State.MISSING, ~supplied)
    return {
        node_id
        for batch in batches(node_ids)
        for node_id in tx.execute(query.where(columns.node_id.in_(batch))).scalars()
    }


def with_keys(tx: Transaction, keys: Collection[str]) -> list[Description]:
    return [
        Description._make(row)
        for batch in batches(keys)
        for row in tx.execute(_WITH_KEYS, {"keys": batch}).all()
    ]


def of_parts(tx: Transaction, owner_id: int) -> list[Description]:
    """Those that stand in the document of another, whose node's id begins their keys."""
    key = descriptions.c.key
    query = select(descriptions).where(key >= f"#{owner_id}#", key < f"#{owner_id}$")
    return [Description(*row) for row in tx.execute(query)]


def from_source(tx: Transaction, source_id: int) -> Iterator[list[tuple[int, str]]]:
    """Node ids and states, a batch at a time."""
    columns = descriptions.c
    query = select(columns.node_id, columns.state).where(columns.source_id == source_id)
    query, after = query.order_by(columns.node_id).limit(500), 0
    while batch := [tuple(row) for row in tx.execute(query.where(columns.node_id > after))]:
        yield batch
        after = batch[-1][0]


def gone(tx: Transaction, source_id: int) -> Iterator[NodeRow]:
    """Those that are not yet withdrawn, children before their parents."""
    query = SELECT_NODES.join(descriptions, descriptions.c.node_id == nodes.c.id).where(
        descriptions.c.source_id == source_id,
        descriptions.c.state == State.GONE,
        nodes.c.withdrawn_at.is_(None),
    )
    return (NodeRow(*row) for row in tx.execute(query.order_by(nodes.c.path.desc())))


def has_living_children(tx: Transaction, node: NodeRow) -> bool:
    living = (nodes.c.parent_id == node.id) & nodes.c.withdrawn_at.is_(None)
    return tx.execute(select(nodes.c.id).where(living).limit(1)).first() is not None


def save(tx: Transaction, new: Sequence[Description]) -> None:
    insert_rows(tx.connection, descriptions, Description._fields, new, overwrite=True)


def mark_gone(tx: Transaction, node_ids: Collection[int]) -> None:
    for batch in batches(node_ids):
        among = descriptions.c.node_id.in_(batch)
        tx.execute(descriptions.update().where(among).values(state=State.GONE))


def ties_of(tx: Transaction, node_ids: Collection[int]) -> list[Tie]:
    """From and to these nodes."""
    rows = (row for query in _TIES_BY_EITHER_END for row in query.rows(tx.connection, node_ids))
    return sorted(set(map(Tie._make, rows)))


def ties_from_source(tx: Transaction, source_id: int) -> Iterator[Tie]:
    query = select(ties).join(descriptions, descriptions.c.node_id == ties.c.holder_id)
    return (Tie(*row) for row in tx.execute(query.where(descriptions.c.source_id == source_id)))


def add_ties(tx: Transaction, new: Sequence[Tie]) -> None:
    if new:
        statement = upsert(tx.connection, ties).on_conflict_do_nothing()
        tx.execute(statement, [tie._asdict() for tie in new])


def remove_tie(tx: Transaction, tie: Tie) -> None:
    tx.execute(ties.delete().filter_by(**tie._asdict()))


def records_containing(tx: Transaction, word: str) -> Iterator[str]:
    """`word` is ASCII, and its letter case makes no difference."""
    record = descriptions.c.record
    with tx.execute(select(record).where(record.icontains(word, autoescape=True))) as rows:
        yield from rows.scalars()
