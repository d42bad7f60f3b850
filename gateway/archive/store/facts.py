"""The archive's age. It is read from the table of nodes, which `archive` may not import."""

from datetime import datetime

from sqlalchemy import column, select, table

from gateway.database import Transaction
from gateway.database.sql import Instant
from policies.paths import ROOT

_nodes = table("nodes", column("path"), column("created_at", Instant))


def created_at(tx: Transaction) -> datetime:
    """The root of the tree is as old as the archive."""
    made: datetime = tx.execute(
        select(_nodes.c.created_at).where(_nodes.c.path == ROOT)
    ).scalar_one()
    return made
