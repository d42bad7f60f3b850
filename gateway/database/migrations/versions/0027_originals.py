"""Records as they were deposited, and those that wait for the operator's yes."""

import sqlalchemy as sa
from alembic import op

revision = "0027"
down_revision = "0026"

ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "originals",
        _node("originals"),
        sa.Column("position", sa.Integer, nullable=False, autoincrement=False),
        *(
            sa.Column(name, sa.Text, nullable=False)
            for name in ("format", "media_type", "name", "digest", "understood", "targets")
        ),
        sa.Column("content", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("node_id", "position", name="pk_originals"),
    )
    op.create_table(
        "withheld_records",
        _node("withheld_records"),
        sa.Column("record", sa.Text),
        sa.PrimaryKeyConstraint("node_id", name="pk_withheld_records"),
    )
    # A new archive has no root yet, and so withholds nothing.
    op.execute(
        "INSERT INTO state (key, value) SELECT 'catalogue.withholding', 'true' "
        "WHERE EXISTS (SELECT 1 FROM nodes)"
    )
    op.execute(
        "INSERT INTO withheld_records (node_id) "
        "SELECT node_id FROM descriptions WHERE substr(key, 1, 5) != 'copy:'"
    )


def _node(table: str) -> sa.Column[int]:
    reference = sa.ForeignKey("nodes.id", name=f"fk_{table}_node_id", ondelete="CASCADE")
    return sa.Column("node_id", ID, reference, nullable=False, autoincrement=False)
