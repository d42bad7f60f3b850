"""What has been made from each resource, and from which version of its file."""

from collections.abc import Collection, Iterator
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import (
    JSON,
    Column,
    Float,
    ForeignKey,
    Integer,
    Table,
    Text,
    exists,
    func,
    select,
)

from gateway.database.sql import Instant, batches, metadata, put, within
from gateway.database.transaction import Transaction
from gateway.tree.store.nodes import SELECT_NODES, NodeRow, nodes

TYPES = ("audio", "video", "image")

conversions = Table(
    "media_conversions",
    metadata,
    Column("node_id", ForeignKey("nodes.id", ondelete="CASCADE"), primary_key=True),
    Column("key", Text, nullable=False),
    Column("stamp", Text, nullable=False),
    Column("tried_at", Instant, nullable=False),
    Column("attempts", Integer, nullable=False),
    Column("problem", Text),
    Column("sha256", Text),
    Column("forms", JSON, nullable=False),
    Column("duration", Float),
    Column("width", Integer),
    Column("height", Integer),
    Column("bucket", Text),
)


class Conversion(NamedTuple):
    node_id: int
    key: str  # random, and part of the names of its files
    stamp: str  # of the original, when it was read
    tried_at: datetime
    attempts: int
    problem: str | None
    sha256: str | None = None
    forms: Collection[str] = ()
    duration: float | None = None
    width: int | None = None
    height: int | None = None
    bucket: str | None = None  # the address of the storage that has the forms, if they are in S3


def of(tx: Transaction, node_ids: Collection[int]) -> dict[int, Conversion]:
    return {
        row.node_id: Conversion(*row)
        for batch in batches(node_ids)
        for row in tx.execute(select(conversions).where(conversions.c.node_id.in_(batch)))
    }


def save(tx: Transaction, conversion: Conversion) -> None:
    put(tx.connection, conversions, **conversion._asdict() | {"forms": sorted(conversion.forms)})


def remove(tx: Transaction, node_id: int) -> None:
    tx.execute(conversions.delete().where(conversions.c.node_id == node_id))


def candidates(tx: Transaction, path: str, after_id: int, limit: int) -> list[NodeRow]:
    """The resources that should have forms, and those that have some."""
    has_some = exists().where(conversions.c.node_id == nodes.c.id)
    query = SELECT_NODES.where(nodes.c.id > after_id, nodes.c.type.in_(TYPES) | has_some)
    if path != "/":
        query = query.where(within(nodes.c.path, path))
    return [NodeRow(*row) for row in tx.execute(query.order_by(nodes.c.id).limit(limit))]


def listing(tx: Transaction, path: str, *, failed: bool) -> Iterator[tuple[str, Conversion]]:
    query = select(nodes.c.path, conversions).join(nodes, nodes.c.id == conversions.c.node_id)
    query = query.where(within(nodes.c.path, path)).order_by(nodes.c.path).limit(500)
    if failed:
        query = query.where(conversions.c.problem.is_not(None))
    after = ""
    while rows := tx.execute(query.where(nodes.c.path > after)).all():
        yield from ((row[0], Conversion(*row[1:])) for row in rows)
        after = rows[-1][0]


def count_by_problem(tx: Transaction) -> dict[str | None, int]:
    problem = conversions.c.problem
    return dict(tx.execute(select(problem, func.count()).group_by(problem)).all())
