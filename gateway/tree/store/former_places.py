"""Where nodes were before they were moved. A portal, or a folder on disk, still has them there."""

from collections.abc import Collection

from sqlalchemy import Column, ForeignKey, Table, Text, select

from gateway.database.sql import batches, metadata, upsert
from gateway.database.transaction import Changed, Transaction
from gateway.tree.store.nodes import NodeRow, nodes
from policies.paths import join

# By parent and name, so that a former place goes along when its parent moves too.
former_places = Table(
    "former_places",
    metadata,
    Column("parent_id", ForeignKey("nodes.id", ondelete="CASCADE"), primary_key=True),
    Column("name", Text, primary_key=True),
    Column("node_id", ForeignKey("nodes.id", ondelete="CASCADE"), primary_key=True, index=True),
)


def add(tx: Transaction, node: NodeRow) -> None:
    """Record a node's present place. Call it before moving the node."""
    row = {"parent_id": node.parent_id, "name": node.name, "node_id": node.id}
    tx.execute(upsert(tx.connection, former_places).values(row).on_conflict_do_nothing())


def remove(tx: Transaction, parent_id: int | None, name: str, node_id: int) -> None:
    tx.execute(former_places.delete().filter_by(parent_id=parent_id, name=name, node_id=node_id))
    tx.changed(Changed.EVERYTHING, "former places")


def at(tx: Transaction, parent_id: int | None, name: str) -> list[int]:
    """The nodes that have left this place."""
    query = select(former_places.c.node_id).filter_by(parent_id=parent_id, name=name)
    return sorted(tx.execute(query).scalars())


def moved_among(tx: Transaction, node_ids: Collection[int]) -> set[int]:
    column = former_places.c.node_id
    return {
        node_id
        for batch in batches(node_ids)
        for node_id in tx.execute(select(column).where(column.in_(batch))).scalars()
    }


def paths(tx: Transaction) -> list[tuple[str, str]]:
    """Each former path, with the node's present one."""
    parents = nodes.alias("parents")
    query = (
        select(parents.c.path, former_places.c.name, nodes.c.path)
        .join_from(former_places, parents, parents.c.id == former_places.c.parent_id)
        .join(nodes, nodes.c.id == former_places.c.node_id)
    )
    return [(join(parent, name), path) for parent, name, path in tx.execute(query)]
