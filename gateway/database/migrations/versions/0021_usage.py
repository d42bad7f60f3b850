"""The uses of each past day, counted once, and who wants a monthly digest."""

import sqlalchemy as sa
from alembic import op

revision = "0021"
down_revision = "0020"

ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "counted_days",
        sa.Column("day", sa.Integer, nullable=False, autoincrement=False),
        sa.PrimaryKeyConstraint("day", name="pk_counted_days"),
    )
    op.create_table(
        "daily_uses",
        sa.Column("day", sa.Integer, nullable=False),
        sa.Column("node_id", ID, nullable=False),
        sa.Column("uses", sa.Integer, nullable=False),
        sa.PrimaryKeyConstraint("day", "node_id", name="pk_daily_uses"),
        sqlite_with_rowid=False,
    )
    op.create_index("ix_daily_uses_node_id_day_uses", "daily_uses", ["node_id", "day", "uses"])
    op.create_table(
        "digests",
        sa.Column("account_id", ID, nullable=False, autoincrement=False),
        sa.Column("next_month", sa.Date, nullable=False),
        sa.PrimaryKeyConstraint("account_id", name="pk_digests"),
        sa.ForeignKeyConstraint(["account_id"], ["accounts.id"], name="fk_digests_account_id"),
    )
