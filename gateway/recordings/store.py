"""The roles that managers have given to the tiers of transcripts."""

from collections.abc import Collection
from typing import NamedTuple

from sqlalchemy import Column, ForeignKey, Table, Text, select

from gateway.database.sql import metadata, put
from gateway.database.transaction import Transaction
from gateway.tree.store.nodes import NodeRow, nodes

tier_roles = Table(
    "tier_roles",
    metadata,
    Column("node_id", ForeignKey("nodes.id", ondelete="CASCADE"), primary_key=True),
    Column("tier", Text, primary_key=True),
    Column("role", Text, nullable=False),
)


class StoredRole(NamedTuple):
    path: str
    tier: str
    role: str


def set_at(tx: Transaction, paths: Collection[str]) -> list[StoredRole]:
    query = select(nodes.c.path, tier_roles.c.tier, tier_roles.c.role).join(nodes)
    return [StoredRole(*row) for row in tx.execute(query.where(nodes.c.path.in_(paths)))]


def save(tx: Transaction, node: NodeRow, tier: str, role: str) -> None:
    put(tx.connection, tier_roles, node_id=node.id, tier=tier, role=role)


def remove(tx: Transaction, node: NodeRow, tier: str) -> None:
    tx.execute(
        tier_roles.delete().where(tier_roles.c.node_id == node.id, tier_roles.c.tier == tier)
    )
