"""Indexes by which a subtree is counted without reading its nodes."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    kind, inherits = sa.column("kind", sa.Text), sa.column("inherits", sa.Boolean)
    flagged = ~inherits | sa.column("conduct").is_not(None) | sa.column("withdrawn_at").is_not(None)
    for name, columns, where in (
        ("collections", ["path", "parent_id"], kind == "collection"),
        ("resources", ["parent_id", "type", "layer"], kind == "resource"),
        ("flagged", ["path"], flagged),
    ):
        op.create_index(
            f"ix_nodes_{name}", "nodes", columns, sqlite_where=where, postgresql_where=where
        )
