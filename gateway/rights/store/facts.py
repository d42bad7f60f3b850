"""What rights depend on in the tables of `requests`, a subject that `rights` may not import."""

from collections.abc import Collection

from sqlalchemy import column, select, table

from gateway.database import Transaction
from gateway.database.sql import batches
from gateway.tree.store.nodes import nodes

OPEN_REQUEST_STATES = ("awaiting-consent", "awaiting-decision", "awaiting-answer")

_requests = table("requests", *map(column, ("account_id", "node_id", "type", "state")))
_procedures = table("request_procedures", column("node_id"), column("approved_group"))
_OPEN_REQUESTS = (
    select(_requests.c.account_id, nodes.c.path, _requests.c.type)
    .join_from(_requests, nodes, nodes.c.id == _requests.c.node_id)
    .where(_requests.c.state.in_(OPEN_REQUEST_STATES))
)


def pending(
    tx: Transaction, account_ids: Collection[int]
) -> dict[int, set[tuple[str, str | None]]]:
    """For each account, the path and type of its open requests."""
    found: dict[int, set[tuple[str, str | None]]] = {}
    for batch in batches(account_ids):
        for row in tx.execute(_OPEN_REQUESTS.where(_requests.c.account_id.in_(batch))):
            found.setdefault(row.account_id, set()).add((row.path, row.type))
    return found


def approved_groups(tx: Transaction) -> list[tuple[int, str, str | None]]:
    """Each node with a procedure for requests: id, path, and the group approved automatically.

    Empty if no procedure approves a group.
    """
    own = _procedures.c
    if not tx.execute(select(own.node_id).where(own.approved_group.is_not(None)).limit(1)).first():
        return []
    query = select(nodes.c.id, nodes.c.path, own.approved_group).where(nodes.c.id == own.node_id)
    return [(node_id, path, group) for node_id, path, group in tx.execute(query)]
