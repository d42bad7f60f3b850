"""The home identity provider and the mail outbox."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "outbox",
        sa.Column("id", ID, nullable=False),
        sa.Column("token", sa.Text(), nullable=False),
        sa.Column("recipient", sa.Text(), nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("body", sa.Text(), nullable=False),
        sa.Column("queued_at", sa.DateTime(), nullable=False),
        sa.Column("due_at", sa.DateTime(), nullable=True),
        sa.Column("attempts", sa.Integer(), nullable=False),
        sa.Column("problem", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_outbox")),
        sa.UniqueConstraint("token", name=op.f("uq_outbox_token")),
    )
    op.create_index(op.f("ix_outbox_due_at"), "outbox", ["due_at"], unique=False)
    op.create_table(
        "home_accounts",
        sa.Column("identifier", sa.Text(), nullable=False),
        sa.Column("email_key", sa.Text(), nullable=True),
        sa.Column("details", sa.JSON(), nullable=False),
        sa.Column("password_hash", sa.Text(), nullable=True),
        sa.Column("host", sa.Text(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("identifier", name=op.f("pk_home_accounts")),
        sa.UniqueConstraint("email_key", name=op.f("uq_home_accounts_email_key")),
    )
    op.create_table(
        "retired_identifiers",
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("guest", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("digest", name=op.f("pk_retired_identifiers")),
    )
    op.create_table(
        "home_providers",
        sa.Column("entity_id", sa.Text(), nullable=False),
        sa.Column("document", sa.Text(), nullable=False),
        sa.Column("release", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("allow_sha1", sa.Boolean(), nullable=False),
        sa.Column("encrypt", sa.Boolean(), nullable=False),
        sa.Column("attribute_query", sa.Boolean(), nullable=False),
        sa.PrimaryKeyConstraint("entity_id", name=op.f("pk_home_providers")),
    )
    op.create_table(
        "home_sessions",
        sa.Column("id", ID, nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("identifier", sa.Text(), nullable=False),
        sa.Column("authenticated_at", sa.DateTime(), nullable=False),
        sa.Column("used_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_home_sessions")),
        sa.UniqueConstraint("digest", name=op.f("uq_home_sessions_digest")),
        sqlite_autoincrement=True,
    )
    op.create_index(
        op.f("ix_home_sessions_identifier"), "home_sessions", ["identifier"], unique=False
    )
    op.create_table(
        "home_participants",
        sa.Column("name_id", sa.Text(), nullable=False),
        sa.Column("session_id", ID, nullable=False),
        sa.Column("provider_id", sa.Text(), nullable=False),
        sa.Column("is_saml2", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(
            ["session_id"],
            ["home_sessions.id"],
            name=op.f("fk_home_participants_session_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("name_id", name=op.f("pk_home_participants")),
    )
    op.create_index(
        op.f("ix_home_participants_session_id"), "home_participants", ["session_id"], unique=False
    )
    op.create_table(
        "directory_people",
        sa.Column("identifier", sa.Text(), nullable=False),
        sa.Column("imposed_day", sa.Date(), nullable=True),
        sa.Column("own_day", sa.Date(), nullable=True),
        sa.PrimaryKeyConstraint("identifier", name=op.f("pk_directory_people")),
    )
    op.create_table(
        "registrations",
        sa.Column("identifier", sa.Text(), nullable=False),
        sa.Column("email_key", sa.Text(), nullable=False),
        sa.Column("details", sa.JSON(), nullable=False),
        sa.Column("purpose", sa.Text(), nullable=False),
        sa.Column("host_email", sa.Text(), nullable=True),
        sa.Column("host", sa.Text(), nullable=True),
        sa.Column("stage", sa.Text(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("expires_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("identifier", name=op.f("pk_registrations")),
        sa.UniqueConstraint("digest", name=op.f("uq_registrations_digest")),
    )
    op.create_index(
        op.f("ix_registrations_email_key"), "registrations", ["email_key"], unique=False
    )
    op.create_table(
        "password_resets",
        sa.Column("identifier", sa.Text(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("expires_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("identifier", name=op.f("pk_password_resets")),
        sa.UniqueConstraint("digest", name=op.f("uq_password_resets_digest")),
    )
