"""Trusted identity providers and sign-ins."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "idp_sources",
        sa.Column("federation_id", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("location", sa.Text(), nullable=False),
        sa.Column("added_at", sa.DateTime(), nullable=False),
        sa.Column("certificates", sa.JSON(), nullable=False),
        sa.Column("scope", sa.Text(), nullable=True),
        sa.Column("profile", sa.Text(), nullable=True),
        sa.Column("allow_sha1", sa.Boolean(), nullable=False),
        sa.Column("academic", sa.Boolean(), nullable=False),
        sa.Column("max_validity_days", sa.Integer(), nullable=True),
        sa.Column("one_institution", sa.Boolean(), nullable=False),
        sa.Column("checked_at", sa.DateTime(), nullable=True),
        sa.Column("valid_until", sa.DateTime(), nullable=True),
        sa.Column("etag", sa.Text(), nullable=True),
        sa.Column("last_modified", sa.Text(), nullable=True),
        sa.Column("error", sa.Text(), nullable=True),
        sa.Column("skipped", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("federation_id", name=op.f("pk_idp_sources")),
    )
    op.create_table(
        "idp_entities",
        sa.Column("id", ID, nullable=False),
        sa.Column("entity_id", sa.Text(), nullable=False),
        sa.Column("federation_id", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("sort_name", sa.Text(), nullable=False),
        sa.Column("search_text", sa.Text(), nullable=False),
        sa.Column("hidden", sa.Boolean(), nullable=False),
        sa.Column("valid_until", sa.DateTime(), nullable=True),
        sa.Column("listed", sa.Boolean(), nullable=False),
        sa.Column("etag", sa.Text(), nullable=True),
        sa.Column("last_modified", sa.Text(), nullable=True),
        sa.Column("document", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["federation_id"],
            ["idp_sources.federation_id"],
            name=op.f("fk_idp_entities_federation_id"),
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_idp_entities")),
        sa.UniqueConstraint(
            "entity_id", "federation_id", name=op.f("uq_idp_entities_entity_id_federation_id")
        ),
        sqlite_autoincrement=True,
    )
    op.create_index(
        op.f("ix_idp_entities_federation_id"), "idp_entities", ["federation_id"], unique=False
    )
    op.create_table(
        "idp_failures",
        sa.Column("entity_id", sa.Text(), nullable=False),
        sa.Column("problem", sa.Text(), nullable=False),
        sa.Column("times", sa.Integer(), nullable=False),
        sa.Column("last_at", sa.DateTime(), nullable=False),
        sa.Column("reference", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("entity_id", "problem", name=op.f("pk_idp_failures")),
    )
    op.create_table(
        "sign_ins",
        sa.Column("credential_id", ID, nullable=False),
        sa.Column("federation_id", sa.Text(), nullable=False),
        sa.Column("idp", sa.Text(), nullable=False),
        sa.Column("profile", sa.Text(), nullable=False),
        sa.Column("subject", sa.Text(), nullable=True),
        sa.Column("qualifiers", sa.JSON(), nullable=False),
        sa.Column("session_index", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(
            ["credential_id"],
            ["credentials.id"],
            name=op.f("fk_sign_ins_credential_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("credential_id", name=op.f("pk_sign_ins")),
    )
    op.create_index(op.f("ix_sign_ins_idp_subject"), "sign_ins", ["idp", "subject"], unique=False)
    op.create_table(
        "identity_conflicts",
        sa.Column("id", ID, nullable=False),
        sa.Column("fingerprint", sa.Text(), nullable=False),
        sa.Column("idp", sa.Text(), nullable=False),
        sa.Column("identifiers", sa.JSON(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("email", sa.Text(), nullable=True),
        sa.Column("first_at", sa.DateTime(), nullable=False),
        sa.Column("last_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_identity_conflicts")),
        sa.UniqueConstraint("fingerprint", name=op.f("uq_identity_conflicts_fingerprint")),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "disowned_identifiers",
        sa.Column("user_key", sa.Text(), nullable=False),
        sa.Column("account_id", ID, nullable=False),
        sa.ForeignKeyConstraint(
            ["account_id"], ["accounts.id"], name=op.f("fk_disowned_identifiers_account_id")
        ),
        sa.PrimaryKeyConstraint("user_key", "account_id", name=op.f("pk_disowned_identifiers")),
    )
    op.create_table(
        "merged_accounts",
        sa.Column("account_id", ID, nullable=False),
        sa.Column("into_id", ID, nullable=False),
        sa.ForeignKeyConstraint(
            ["account_id"], ["accounts.id"], name=op.f("fk_merged_accounts_account_id")
        ),
        sa.ForeignKeyConstraint(
            ["into_id"], ["accounts.id"], name=op.f("fk_merged_accounts_into_id")
        ),
        sa.PrimaryKeyConstraint("account_id", name=op.f("pk_merged_accounts")),
    )
