"""Applications, baskets and mounts."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"

ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "applications",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("scope", sa.Text(), nullable=False),
        sa.Column("redirect_uris", sa.JSON(), nullable=False),
        sa.Column("device", sa.Boolean(), nullable=False),
        sa.Column("secret_digest", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_applications")),
    )
    op.create_table(
        "authorizations",
        sa.Column("id", ID, nullable=False),
        sa.Column("account_id", ID, nullable=False),
        sa.Column("application", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("scope", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("used_at", sa.DateTime(), nullable=False),
        sa.Column("expires_at", sa.DateTime(), nullable=False),
        sa.Column("code_digest", sa.Text(), nullable=True),
        sa.Column("family_digest", sa.Text(), nullable=True),
        sa.Column("refresh_digest", sa.Text(), nullable=True),
        sa.Column("partner_id", sa.Text(), nullable=True),
        sa.Column("reference", sa.Text(), nullable=True),
        sa.Column("barred", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(
            ["account_id"], ["accounts.id"], name=op.f("fk_authorizations_account_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_authorizations")),
        sa.UniqueConstraint("code_digest", name=op.f("uq_authorizations_code_digest")),
        sa.UniqueConstraint("family_digest", name=op.f("uq_authorizations_family_digest")),
        sqlite_autoincrement=True,
    )
    op.create_index(
        op.f("ix_authorizations_account_id"), "authorizations", ["account_id"], unique=False
    )
    op.create_index(
        op.f("ix_authorizations_application"), "authorizations", ["application"], unique=False
    )
    op.create_index(
        op.f("ix_authorizations_expires_at"), "authorizations", ["expires_at"], unique=False
    )
    op.create_index(
        op.f("ix_authorizations_partner_id_reference"),
        "authorizations",
        ["partner_id", "reference"],
        unique=True,
    )
    op.create_table(
        "access_tokens",
        sa.Column("credential_id", ID, nullable=False),
        sa.Column("authorization_id", ID, nullable=False),
        sa.Column("scope", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["authorization_id"],
            ["authorizations.id"],
            name=op.f("fk_access_tokens_authorization_id"),
        ),
        sa.ForeignKeyConstraint(
            ["credential_id"],
            ["credentials.id"],
            name=op.f("fk_access_tokens_credential_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("credential_id", name=op.f("pk_access_tokens")),
    )
    op.create_index(
        op.f("ix_access_tokens_authorization_id"),
        "access_tokens",
        ["authorization_id"],
        unique=False,
    )
    op.create_table(
        "exchanges",
        sa.Column("partner_id", sa.Text(), nullable=False),
        sa.Column("reference", sa.Text(), nullable=False),
        sa.Column("account_id", ID, nullable=False),
        sa.Column("authorization_id", ID, nullable=True),
        sa.Column("outdated", sa.Boolean(), nullable=False),
        sa.Column("expires_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(
            ["account_id"], ["accounts.id"], name=op.f("fk_exchanges_account_id")
        ),
        sa.ForeignKeyConstraint(
            ["authorization_id"],
            ["authorizations.id"],
            name=op.f("fk_exchanges_authorization_id"),
            ondelete="SET NULL",
        ),
        sa.PrimaryKeyConstraint("partner_id", "reference", name=op.f("pk_exchanges")),
    )
    op.create_index(op.f("ix_exchanges_account_id"), "exchanges", ["account_id"], unique=False)
    op.create_index(
        op.f("ix_exchanges_authorization_id"), "exchanges", ["authorization_id"], unique=False
    )
    op.create_table(
        "basket_items",
        sa.Column("id", ID, nullable=False),
        sa.Column("account_id", ID, nullable=False),
        sa.Column("node_id", ID, nullable=True),
        sa.Column("partner_id", sa.Text(), nullable=True),
        sa.Column("path", sa.Text(), nullable=True),
        sa.Column("handle", sa.Text(), nullable=True),
        sa.Column("title", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(
            ["account_id"], ["accounts.id"], name=op.f("fk_basket_items_account_id")
        ),
        sa.ForeignKeyConstraint(
            ["node_id"], ["nodes.id"], name=op.f("fk_basket_items_node_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_basket_items")),
        sqlite_autoincrement=True,
    )
    op.create_index(
        op.f("ix_basket_items_account_id"), "basket_items", ["account_id"], unique=False
    )
    op.create_index(op.f("ix_basket_items_node_id"), "basket_items", ["node_id"], unique=False)
    op.create_table(
        "mounts",
        sa.Column("node_id", ID, nullable=False),
        sa.Column("url", sa.Text(), nullable=True),
        sa.Column("post_reads", sa.Boolean(), nullable=False),
        sa.Column("attributes", sa.JSON(), nullable=False),
        sa.Column("keep_host", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(
            ["node_id"], ["nodes.id"], name=op.f("fk_mounts_node_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("node_id", name=op.f("pk_mounts")),
    )
