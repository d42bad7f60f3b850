"""The schemas, fields and file formats that a collection asks of its deposits."""

import sqlalchemy as sa
from alembic import op

revision = "0025"
down_revision = "0024"

ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "deposit_rules",
        sa.Column("node_id", ID, nullable=False, autoincrement=False),
        sa.Column("fields", sa.JSON, nullable=False),
        sa.Column("formats", sa.JSON, nullable=False),
        sa.Column("schemas", sa.JSON, nullable=False),
        sa.Column("enforced", sa.Boolean, nullable=False),
        sa.PrimaryKeyConstraint("node_id", name="pk_deposit_rules"),
        sa.ForeignKeyConstraint(
            ["node_id"], ["nodes.id"], name="fk_deposit_rules_node_id", ondelete="CASCADE"
        ),
    )
