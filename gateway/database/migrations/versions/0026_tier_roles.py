"""The roles that managers give to the tiers of transcripts."""

import sqlalchemy as sa
from alembic import op

revision = "0026"
down_revision = "0025"

ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "tier_roles",
        sa.Column("node_id", ID, nullable=False),
        sa.Column("tier", sa.Text, nullable=False),
        sa.Column("role", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("node_id", "tier", name="pk_tier_roles"),
        sa.ForeignKeyConstraint(
            ["node_id"], ["nodes.id"], name="fk_tier_roles_node_id", ondelete="CASCADE"
        ),
    )
