"""Which sessions, tokens and authorizations rest on a sign-in with a second factor."""

import sqlalchemy as sa
from alembic import op

revision = "0018"
down_revision = "0017"


def upgrade() -> None:
    for table in ("credentials", "authorizations"):
        op.add_column(
            table,
            sa.Column("second_factor", sa.Boolean(), nullable=False, server_default=sa.false()),
        )
    is_mark = sa.text("type IN ('!second-factor', '!second-factor-for-managers')")
    op.create_index(
        "ix_levels_second_factor",
        "levels",
        ["node_id"],
        sqlite_where=is_mark,
        postgresql_where=is_mark,
    )
