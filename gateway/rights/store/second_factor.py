"""Where a second factor is required. Each requirement is a row in the table of levels."""

from typing import NamedTuple

from sqlalchemy import select

from gateway.database.transaction import Transaction
from gateway.rights.store import rights
from gateway.rights.store.rights import FACTOR, FACTOR_FOR_MANAGERS, IS_FACTOR, StoredLevel, levels
from gateway.tree.store.nodes import NodeRow, nodes
from policies import Level, LevelSetting


class StoredRequirement(NamedTuple):
    path: str
    for_managers: bool
    authority_id: int | None


_EVERY = (
    select(nodes.c.path, levels.c.type, levels.c.authority_id)
    .select_from(levels)
    .join(nodes, nodes.c.id == levels.c.node_id)
    .where(IS_FACTOR)
)


def everywhere(tx: Transaction) -> list[StoredRequirement]:
    return [
        StoredRequirement(path, type_ == FACTOR_FOR_MANAGERS, authority_id)
        for path, type_, authority_id in sorted(tx.execute(_EVERY), key=lambda row: row[:2])
    ]


def add(tx: Transaction, node: NodeRow, for_managers: bool, authority_id: int | None) -> None:
    """The row says `closed`, so that a query that takes it for a level errs on the safe side."""
    stored = StoredLevel(LevelSetting(Level.CLOSED), authority_id)
    rights.set_level(tx, node, FACTOR_FOR_MANAGERS if for_managers else FACTOR, stored)


def remove(tx: Transaction, node: NodeRow, for_managers: bool) -> None:
    rights.clear_level(tx, node, FACTOR_FOR_MANAGERS if for_managers else FACTOR)
