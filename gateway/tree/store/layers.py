"""Which layers of annotation the resources in a subtree have."""

from sqlalchemy import select

from gateway.database.sql import within
from gateway.database.transaction import Transaction
from gateway.tree.store.nodes import IS_RESOURCE, nodes


def occurs(tx: Transaction, layer: str, path: str) -> bool:
    """Whether a resource at or below the path has this layer, in any letter case."""
    names = select(nodes.c.layer).where(within(nodes.c.path, path), nodes.c.layer.is_not(None))
    if tx.execute(names.where(nodes.c.layer == layer).limit(1)).first():
        return True
    # The databases fold only ASCII alike.
    return layer.casefold() in [each.casefold() for each in tx.execute(names.distinct()).scalars()]


def in_use(tx: Transaction) -> set[str]:
    """Anywhere in the archive."""
    names = select(nodes.c.layer).where(IS_RESOURCE, nodes.c.layer.is_not(None))
    return set(tx.execute(names.distinct()).scalars())
