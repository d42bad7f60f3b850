"""A collection's own questions, automatic approval, and co-applicants."""

import sqlalchemy as sa
from alembic import op

revision = "0019"
down_revision = "0018"

ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.add_column("request_procedures", sa.Column("approved_group", sa.Text))
    op.add_column("request_procedures", sa.Column("approved_days", sa.Integer))
    op.add_column("requests", sa.Column("answers", sa.JSON))
    op.create_table(
        "request_questions",
        sa.Column("id", ID, nullable=False),
        sa.Column("node_id", ID, nullable=False),
        sa.Column("text", sa.Text, nullable=False),
        sa.Column("required", sa.Boolean, nullable=False),
        sa.Column("choices", sa.JSON, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_request_questions"),
        sa.ForeignKeyConstraint(
            ["node_id"], ["nodes.id"], name="fk_request_questions_node_id", ondelete="CASCADE"
        ),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_request_questions_node_id", "request_questions", ["node_id"])
    op.create_table(
        "co_applicants",
        sa.Column("id", ID, nullable=False),
        sa.Column("request_id", ID, nullable=False),
        sa.Column("email", sa.Text, nullable=False),
        sa.Column("digest", sa.Text),
        sa.Column("named_at", sa.DateTime, nullable=False),
        sa.Column("own_request_id", ID),
        sa.PrimaryKeyConstraint("id", name="pk_co_applicants"),
        sa.UniqueConstraint("digest", name="uq_co_applicants_digest"),
        sa.UniqueConstraint("own_request_id", name="uq_co_applicants_own_request_id"),
        *(
            sa.ForeignKeyConstraint([name], ["requests.id"], name=f"fk_co_applicants_{name}")
            for name in ("request_id", "own_request_id")
        ),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_co_applicants_request_id", "co_applicants", ["request_id"])
