"""Each node as harvesters know it: whether it is published, and when it last changed."""

from collections.abc import Collection, Iterator, Sequence
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from sqlalchemy import Column, ColumnElement, ForeignKey, Index, Table, Text, exists, func, select

from gateway.database.bulk import ByIds, insert_rows
from gateway.database.sql import Id, Instant, batches, metadata, within
from gateway.database.transaction import Transaction
from gateway.tree.store.descriptions import Relation, ties
from gateway.tree.store.nodes import COLLECTION, SELECT_NODES, NodeRow, last_id, nodes
from policies.paths import ROOT

listings = Table(
    "listings",
    metadata,
    Column("node_id", ForeignKey("nodes.id", ondelete="CASCADE"), primary_key=True),
    Column("state", Text, nullable=False),
    Column("changed_at", Instant, nullable=False, index=True),
    Column("digest", Text, nullable=False),  # of all that is published or searched
    Column("bequest", Text),  # a digest of what the nodes below inherit from it
    Column("subcollection_of", Id),  # its parent, if it is a published collection
    Index(None, "subcollection_of"),
)
_OF_NODES = ByIds(select(listings), listings.c.node_id)


class Publication(StrEnum):
    PUBLISHED = "published"
    DELETED = "deleted"
    UNLISTED = "unlisted"


class Listing(NamedTuple):
    node_id: int
    state: str
    changed_at: datetime
    digest: str
    bequest: str | None
    subcollection_of: int | None


class ListingFilter(NamedTuple):
    within: str = ROOT
    start: datetime | None = None
    end: datetime | None = None
    collections_only: bool = False
    outside_sessions: bool = False  # leave out resources whose collection holds nothing else


def of_nodes(tx: Transaction, node_ids: Collection[int]) -> dict[int, Listing]:
    return {row.node_id: Listing(*row) for row in _OF_NODES.rows(tx.connection, node_ids)}


def save(tx: Transaction, new: Sequence[Listing]) -> None:
    insert_rows(tx.connection, listings, Listing._fields, new, overwrite=True)


def touch(tx: Transaction, node_ids: Collection[int]) -> None:
    for batch in batches(node_ids):
        chosen = listings.c.node_id.in_(batch) & (listings.c.state == Publication.PUBLISHED)
        tx.execute(listings.update().where(chosen).values(changed_at=tx.now))


def nodes_after(tx: Transaction, node_id: int, count: int) -> list[NodeRow]:
    """Stops before the nodes of an unfinished import, so that none of them is skipped for good."""
    query = SELECT_NODES.where(nodes.c.id > node_id, nodes.c.id <= last_id(tx))
    query = query.order_by(nodes.c.id).limit(count)
    return list(map(NodeRow._make, tx.execute(query).all()))


def nth_node_after(tx: Transaction, node_id: int, count: int) -> int | None:
    """The id of the last of `nodes_after`, if there are so many."""
    query = select(nodes.c.id).where(nodes.c.id > node_id, nodes.c.id <= last_id(tx))
    return tx.execute(query.order_by(nodes.c.id).offset(count - 1).limit(1)).scalar()


def newest(tx: Transaction) -> int:
    return tx.execute(select(func.max(listings.c.node_id))).scalar() or 0


def matching(tx: Transaction, wanted: ListingFilter, after: int) -> Iterator[list[Listing]]:
    """Published and deleted ones in order of node id, a batch at a time."""
    # Looked up for each listing in turn, so that a page never sorts a whole subtree.
    node = exists().where(nodes.c.id == listings.c.node_id)
    if wanted.within != ROOT:
        node = node.where(within(nodes.c.path, wanted.within))
    if wanted.collections_only:
        node = node.where(nodes.c.kind == COLLECTION)
    if wanted.outside_sessions:
        root_id = select(nodes.c.id).where(nodes.c.path == ROOT).correlate(None).scalar_subquery()
        is_loose = (nodes.c.parent_id == root_id) | _is_corpus()
        node = node.where((nodes.c.kind == COLLECTION) | is_loose)
    query = select(listings).where(listings.c.state != Publication.UNLISTED, node)
    if wanted.start:
        query = query.where(listings.c.changed_at >= wanted.start)
    if wanted.end:
        query = query.where(listings.c.changed_at <= wanted.end)
    query = query.order_by(listings.c.node_id).limit(250)
    while batch := [Listing(*row) for row in tx.execute(query.where(listings.c.node_id > after))]:
        yield batch
        after = batch[-1].node_id


def is_in_a_session(tx: Transaction, resource: NodeRow) -> bool:
    query = select(nodes.c.id).where(nodes.c.id == resource.id, ~_is_corpus())
    return resource.path.count("/") > 1 and tx.execute(query).first() is not None


def _is_corpus() -> ColumnElement[bool]:
    """Whether a node's parent holds a published collection, its own or a linked one."""
    held, linked = listings.alias(), listings.alias()
    return exists().where(held.c.subcollection_of == nodes.c.parent_id) | exists().where(
        ties.c.holder_id == nodes.c.parent_id,
        ties.c.relation == Relation.HAS_PART,
        linked.c.node_id == ties.c.other_id,
        linked.c.subcollection_of.is_not(None),
    )
