"""Holds: closures that an operation in doubt has set. Released ones are remembered."""

from collections.abc import Collection, Iterator, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import (
    Boolean,
    Column,
    ColumnElement,
    ForeignKey,
    Table,
    Text,
    false,
    func,
    or_,
    select,
)

from gateway.database.bulk import insert_rows
from gateway.database.sql import Instant, batches, metadata, within
from gateway.database.transaction import Transaction
from gateway.tree.store.nodes import nodes

holds = Table(
    "holds",
    metadata,
    Column("node_id", ForeignKey("nodes.id", ondelete="CASCADE"), primary_key=True),
    Column("cause", Text, primary_key=True),
    Column("reason", Text, nullable=False),
    Column("source_id", ForeignKey("nodes.id", ondelete="SET NULL"), index=True),
    Column("authority_id", ForeignKey("nodes.id"), index=True),
    Column("sealed", Boolean, nullable=False),
    Column("held_at", Instant, nullable=False),
    Column("released_at", Instant),
)

_PAGE = 5000
IS_HELD = holds.c.released_at.is_(None)


class Hold(NamedTuple):
    node_id: int
    cause: str  # tells this doubt from others about the same node
    reason: str  # names no other node: its reader may not know of that
    source_id: int | None  # the node whose rights were at stake
    authority_id: int | None  # who manages this node may release it; None for administrators
    sealed: bool  # not even the node's managers may read it


class StoredHold(NamedTuple):
    path: str
    kind: str
    held_at: datetime
    hold: Hold


_STORED = (
    select(nodes.c.path, nodes.c.kind, holds.c.held_at, *(holds.c[name] for name in Hold._fields))
    .join_from(holds, nodes, nodes.c.id == holds.c.node_id)
    .where(IS_HELD)
    .order_by(nodes.c.path, holds.c.cause)
)


def save(tx: Transaction, new: Sequence[Hold]) -> None:
    """The caller announces the change for nodes that are not new."""
    rows = [(*hold, tx.now, None) for hold in new]
    names = (*Hold._fields, "held_at", "released_at")
    insert_rows(tx.connection, holds, names, rows, overwrite=True)


def causes_of(tx: Transaction, node_ids: Collection[int]) -> set[tuple[int, str]]:
    """Of all the holds that these nodes have had."""
    query = select(holds.c.node_id, holds.c.cause)
    return {
        (node_id, cause)
        for batch in batches(node_ids)
        for node_id, cause in tx.execute(query.where(holds.c.node_id.in_(batch)))
    }


def at_paths(tx: Transaction, paths: Collection[str]) -> list[StoredHold]:
    return [_stored(row) for row in tx.execute(_STORED.where(nodes.c.path.in_(paths)))]


def within_any(tx: Transaction, tops: Collection[str], after: str = "") -> Iterator[StoredHold]:
    """In order of path."""
    # By way of the held nodes, or SQLite would walk the whole subtree.
    is_held = nodes.c.id.in_(select(holds.c.node_id).where(IS_HELD).correlate(None))
    query = _STORED.where(is_held, _within_any(tops)).limit(_PAGE)
    while batch := [_stored(row) for row in tx.execute(query.where(nodes.c.path > after))]:
        if len(batch) < _PAGE:
            yield from batch
            return
        after = batch[-1].path  # which may have further holds
        yield from (each for each in batch if each.path != after)
        yield from at_paths(tx, [after])


def count(tx: Transaction, tops: Collection[str]) -> int:
    if tx.execute(select(holds.c.node_id).where(IS_HELD).limit(1)).first() is None:
        return 0
    held = select(holds.c.node_id).where(IS_HELD)
    query = select(func.count()).select_from(nodes).where(nodes.c.id.in_(held), _within_any(tops))
    return tx.execute(query).scalar_one()


def release(tx: Transaction, node_ids: Collection[int]) -> None:
    """The caller announces the change."""
    for batch in batches(node_ids):
        chosen = holds.c.node_id.in_(batch) & IS_HELD
        tx.execute(holds.update().where(chosen).values(released_at=tx.now))


def _within_any(tops: Collection[str]) -> ColumnElement[bool]:
    return or_(false(), *(within(nodes.c.path, top) for top in tops))


def _stored(row: Sequence[Any]) -> StoredHold:
    return StoredHold(row[0], row[1], row[2], Hold(*row[3:]))
