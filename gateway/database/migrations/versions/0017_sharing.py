"""Invitations, class links, and signing in by mail."""

import sqlalchemy as sa
from alembic import op

revision = "0017"
down_revision = "0016"

ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "invitations",
        sa.Column("id", ID, nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("stopped", sa.Text(), nullable=True),
        sa.Column("node_id", ID, nullable=True),
        sa.Column("group_key", sa.Text(), nullable=True),
        sa.Column("email", sa.Text(), nullable=True),
        sa.Column("note", sa.Text(), nullable=False),
        sa.Column("last_day", sa.Date(), nullable=True),
        sa.Column("seats", sa.Integer(), nullable=False),
        sa.Column("needs_approval", sa.Boolean(), nullable=False),
        sa.Column("maker_id", ID, nullable=True),
        sa.Column("issued_at", sa.DateTime(), nullable=False),
        sa.Column("expires_at", sa.DateTime(), nullable=False),
        _foreign_key("invitations", "node_id", "nodes.id", "CASCADE"),
        _foreign_key("invitations", "group_key", "groups.key", "CASCADE"),
        _foreign_key("invitations", "maker_id", "accounts.id"),
        sa.PrimaryKeyConstraint("id", name="pk_invitations"),
        sa.UniqueConstraint("digest", name="uq_invitations_digest"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "invitation_seats",
        sa.Column("invitation_id", ID, nullable=False),
        sa.Column("account_id", ID, nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("taken_at", sa.DateTime(), nullable=False),
        _foreign_key("invitation_seats", "invitation_id", "invitations.id", "CASCADE"),
        _foreign_key("invitation_seats", "account_id", "accounts.id"),
        sa.PrimaryKeyConstraint("invitation_id", "account_id", name="pk_invitation_seats"),
    )
    op.create_table(
        "sharing_mails",
        sa.Column("id", ID, nullable=False),
        sa.Column("sender_id", ID, nullable=True),
        sa.Column("address_digest", sa.Text(), nullable=False),
        sa.Column("sent_at", sa.DateTime(), nullable=False),
        _foreign_key("sharing_mails", "sender_id", "accounts.id"),
        sa.PrimaryKeyConstraint("id", name="pk_sharing_mails"),
    )
    op.create_table(
        "mail_accounts",
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("account_id", ID, nullable=False),
        _foreign_key("mail_accounts", "account_id", "accounts.id"),
        sa.PrimaryKeyConstraint("address", name="pk_mail_accounts"),
        sa.UniqueConstraint("account_id", name="uq_mail_accounts_account_id"),
    )
    op.create_table(
        "sign_in_links",
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("email", sa.Text(), nullable=False),
        sa.Column("invitation_digest", sa.Text(), nullable=True),
        sa.Column("onward", sa.Text(), nullable=False),
        sa.Column("expires_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("digest", name="pk_sign_in_links"),
    )
    for table, columns in {
        "invitations": ("node_id", "group_key", "maker_id", "expires_at"),
        "invitation_seats": ("account_id",),
        "sharing_mails": ("sender_id", "address_digest"),
    }.items():
        for column in columns:
            op.create_index(f"ix_{table}_{column}", table, [column])


def _foreign_key(
    table: str, column: str, target: str, ondelete: str | None = None
) -> sa.ForeignKeyConstraint:
    name = f"fk_{table}_{column}"
    return sa.ForeignKeyConstraint([column], [target], name=name, ondelete=ondelete)
