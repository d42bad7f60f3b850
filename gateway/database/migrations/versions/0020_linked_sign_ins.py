"""The sign-ins that their owner has linked into one account."""

import sqlalchemy as sa
from alembic import op

revision = "0020"
down_revision = "0019"

ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "linked_sign_ins",
        sa.Column("own_account_id", ID, nullable=False),
        sa.Column("account_id", ID, nullable=False),
        sa.Column("user_ids", sa.JSON, nullable=False),
        sa.Column("linked_at", sa.DateTime, nullable=False),
        sa.Column("signed_in_at", sa.DateTime),
        sa.Column("idp", sa.Text),
        sa.Column("scopes", sa.JSON, nullable=False),
        sa.Column("attributes", sa.JSON, nullable=False),
        sa.Column("academic", sa.Boolean, nullable=False),
        *(
            sa.ForeignKeyConstraint(
                [column], ["accounts.id"], name=op.f(f"fk_linked_sign_ins_{column}")
            )
            for column in ("own_account_id", "account_id")
        ),
        sa.PrimaryKeyConstraint("own_account_id", name=op.f("pk_linked_sign_ins")),
    )
    op.create_index(op.f("ix_linked_sign_ins_account_id"), "linked_sign_ins", ["account_id"])
