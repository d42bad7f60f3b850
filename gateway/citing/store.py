"""What citations and the sitemap read from the tree."""

from collections.abc import Collection

from sqlalchemy import select

from gateway.database.sql import batches, below
from gateway.database.transaction import Transaction
from gateway.partners.store.copies import copies
from gateway.tree.store.nodes import nodes

RECORDINGS = ("audio", "video")

# A copy's page is its origin's to announce, and only the origin knows whether it is hidden.
_IS_UNLISTED = nodes.c.hidden | nodes.c.withdrawn_at.is_not(None) | copies.c.node_id.is_not(None)
_WITH_COPIES = nodes.outerjoin(copies, copies.c.node_id == nodes.c.id)


def listable_between(
    tx: Transaction, after: int, last: int, count: int, outside: Collection[str]
) -> list[tuple[int, str]]:
    """Ids and paths in order of id. A collection above one may still keep it off the list."""
    query = select(nodes.c.id, nodes.c.path).select_from(_WITH_COPIES)
    query = query.where(nodes.c.id > after, nodes.c.id <= last, ~_IS_UNLISTED)
    query = query.where(*(~below(nodes.c.path, path) for path in outside))
    return [(row[0], row[1]) for row in tx.execute(query.order_by(nodes.c.id).limit(count)).all()]


def listable_among(tx: Transaction, paths: Collection[str]) -> set[str]:
    query = select(nodes.c.path).select_from(_WITH_COPIES).where(~_IS_UNLISTED)
    return {
        path
        for batch in batches(paths)
        for path in tx.execute(query.where(nodes.c.path.in_(batch))).scalars()
    }


def some_recordings_below(tx: Transaction, path: str) -> list[int]:
    """Among the first nodes only, so that a large collection's page stays quick."""
    first = select(nodes.c.id, nodes.c.type).where(below(nodes.c.path, path))
    sample = first.order_by(nodes.c.path).limit(1000).subquery()
    query = select(sample.c.id).where(sample.c.type.in_(RECORDINGS)).limit(10)
    return list(tx.execute(query).scalars())
