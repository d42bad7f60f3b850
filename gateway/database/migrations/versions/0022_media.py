"""What has been made from each recording and image, and from which version of its file."""

import sqlalchemy as sa
from alembic import op

revision = "0022"
down_revision = "0021"

ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "media_conversions",
        sa.Column("node_id", ID, nullable=False, autoincrement=False),
        sa.Column("key", sa.Text, nullable=False),
        sa.Column("stamp", sa.Text, nullable=False),
        sa.Column("tried_at", sa.DateTime, nullable=False),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("problem", sa.Text),
        sa.Column("sha256", sa.Text),
        sa.Column("forms", sa.JSON, nullable=False),
        sa.Column("duration", sa.Float),
        sa.Column("width", sa.Integer),
        sa.Column("height", sa.Integer),
        sa.PrimaryKeyConstraint("node_id", name="pk_media_conversions"),
        sa.ForeignKeyConstraint(
            ["node_id"], ["nodes.id"], name="fk_media_conversions_node_id", ondelete="CASCADE"
        ),
    )
