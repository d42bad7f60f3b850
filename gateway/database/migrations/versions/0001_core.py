"""The tree, rights, accounts, agreements and the audit trail."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "accounts",
        sa.Column("id", ID, nullable=False),
        sa.Column("user_id", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("signed_in_at", sa.DateTime(), nullable=True),
        sa.Column("idp", sa.Text(), nullable=True),
        sa.Column("scopes", sa.JSON(), nullable=False),
        sa.Column("attributes", sa.JSON(), nullable=False),
        sa.Column("academic", sa.Boolean(), nullable=False),
        sa.Column("email", sa.Text(), nullable=True),
        sa.Column("suspended_at", sa.DateTime(), nullable=True),
        sa.Column("suspension_note", sa.Text(), nullable=True),
        sa.Column("last_day", sa.Date(), nullable=True),
        sa.Column("erased_at", sa.DateTime(), nullable=True),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_accounts")),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "administrators",
        sa.Column("user_key", sa.Text(), nullable=False),
        sa.Column("user_id", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("user_key", name=op.f("pk_administrators")),
    )
    op.create_table(
        "changes",
        sa.Column("revision", ID, autoincrement=False, nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("revision", name=op.f("pk_changes")),
    )
    op.create_table(
        "decisions",
        sa.Column("id", ID, nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("last_at", sa.DateTime(), nullable=False),
        sa.Column("times", sa.Integer(), nullable=False),
        sa.Column("account_id", ID, nullable=True),
        sa.Column("user_id", sa.Text(), nullable=True),
        sa.Column("application", sa.Text(), nullable=True),
        sa.Column("address", sa.Text(), nullable=True),
        sa.Column("door", sa.Text(), nullable=False),
        sa.Column("node_id", ID, nullable=False),
        sa.Column(
            "path", sa.Text().with_variant(sa.Text(collation="C"), "postgresql"), nullable=False
        ),
        sa.Column("right", sa.Text(), nullable=False),
        sa.Column("allowed", sa.Boolean(), nullable=False),
        sa.Column("reason", sa.Text(), nullable=False),
        sa.Column("deciding_path", sa.Text(), nullable=True),
        sa.Column("rule", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_decisions")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_decisions_account_id"), "decisions", ["account_id"], unique=False)
    op.create_index(op.f("ix_decisions_at"), "decisions", ["at"], unique=False)
    op.create_index(op.f("ix_decisions_node_id"), "decisions", ["node_id"], unique=False)
    op.create_table(
        "events",
        sa.Column("number", ID, autoincrement=False, nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("actor", sa.Text(), nullable=False),
        sa.Column("action", sa.Text(), nullable=False),
        sa.Column(
            "path", sa.Text().with_variant(sa.Text(collation="C"), "postgresql"), nullable=True
        ),
        sa.Column("details", sa.Text(), nullable=False),
        sa.Column("salt", sa.Text(), nullable=True),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("link", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("number", name=op.f("pk_events")),
    )
    op.create_index(op.f("ix_events_at"), "events", ["at"], unique=False)
    op.create_index(op.f("ix_events_path"), "events", ["path"], unique=False)
    op.create_table(
        "nodes",
        sa.Column("id", ID, nullable=False),
        sa.Column("parent_id", ID, nullable=True),
        sa.Column(
            "path", sa.Text().with_variant(sa.Text(collation="C"), "postgresql"), nullable=False
        ),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("type", sa.Text(), nullable=True),
        sa.Column("layer", sa.Text(), nullable=True),
        sa.Column("title", sa.Text(), nullable=True),
        sa.Column("description", sa.Text(), nullable=True),
        sa.Column("handle", sa.Text(), nullable=True),
        sa.Column("handle_key", sa.Text(), nullable=True),
        sa.Column("hidden", sa.Boolean(), nullable=False),
        sa.Column("inherits", sa.Boolean(), nullable=False),
        sa.Column("conduct", sa.Text(), nullable=True),
        sa.Column("withdrawn_at", sa.DateTime(), nullable=True),
        sa.Column("withdrawal_note", sa.Text(), nullable=True),
        sa.Column("withdrawal_authority_id", ID, nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["parent_id"], ["nodes.id"], name=op.f("fk_nodes_parent_id")),
        sa.ForeignKeyConstraint(
            ["withdrawal_authority_id"], ["nodes.id"], name=op.f("fk_nodes_withdrawal_authority_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_nodes")),
        sa.UniqueConstraint("handle_key", name=op.f("uq_nodes_handle_key")),
        sa.UniqueConstraint("path", name=op.f("uq_nodes_path")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_nodes_parent_id_path"), "nodes", ["parent_id", "path"], unique=False)
    op.create_table(
        "short_lived",
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("value", sa.JSON(), nullable=False),
        sa.Column("expires_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_short_lived")),
    )
    op.create_index(op.f("ix_short_lived_expires_at"), "short_lived", ["expires_at"], unique=False)
    op.create_table(
        "state",
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("value", sa.JSON(), nullable=False),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_state")),
    )
    op.create_table(
        "agreements",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("node_id", ID, nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("oldest_valid_version", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["node_id"], ["nodes.id"], name=op.f("fk_agreements_node_id")),
        sa.PrimaryKeyConstraint("name", name=op.f("pk_agreements")),
    )
    op.create_table(
        "credentials",
        sa.Column("id", ID, nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("account_id", ID, nullable=False),
        sa.Column("label", sa.Text(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("used_at", sa.DateTime(), nullable=False),
        sa.Column("expires_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(
            ["account_id"], ["accounts.id"], name=op.f("fk_credentials_account_id")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_credentials")),
        sa.UniqueConstraint("digest", name=op.f("uq_credentials_digest")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_credentials_account_id"), "credentials", ["account_id"], unique=False)
    op.create_index(op.f("ix_credentials_expires_at"), "credentials", ["expires_at"], unique=False)
    op.create_table(
        "groups",
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("node_id", ID, nullable=False),
        sa.ForeignKeyConstraint(["node_id"], ["nodes.id"], name=op.f("fk_groups_node_id")),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_groups")),
    )
    op.create_index(op.f("ix_groups_node_id"), "groups", ["node_id"], unique=False)
    op.create_table(
        "identifiers",
        sa.Column("user_key", sa.Text(), nullable=False),
        sa.Column("user_id", sa.Text(), nullable=False),
        sa.Column("account_id", ID, nullable=False),
        sa.Column("kind", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(
            ["account_id"], ["accounts.id"], name=op.f("fk_identifiers_account_id")
        ),
        sa.PrimaryKeyConstraint("user_key", name=op.f("pk_identifiers")),
    )
    op.create_index(op.f("ix_identifiers_account_id"), "identifiers", ["account_id"], unique=False)
    op.create_table(
        "levels",
        sa.Column("node_id", ID, nullable=False),
        sa.Column("type", sa.Text(), nullable=False),
        sa.Column("level", sa.Text(), nullable=False),
        sa.Column("last_day", sa.Date(), nullable=True),
        sa.Column("next_level", sa.Text(), nullable=True),
        sa.Column("authority_id", ID, nullable=True),
        sa.ForeignKeyConstraint(
            ["authority_id"], ["nodes.id"], name=op.f("fk_levels_authority_id")
        ),
        sa.ForeignKeyConstraint(
            ["node_id"], ["nodes.id"], name=op.f("fk_levels_node_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("node_id", "type", name=op.f("pk_levels")),
    )
    op.create_table(
        "locations",
        sa.Column("id", ID, nullable=False),
        sa.Column("node_id", ID, nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("size", sa.BigInteger(), nullable=True),
        sa.Column("modified_ns", sa.BigInteger(), nullable=True),
        sa.ForeignKeyConstraint(
            ["node_id"], ["nodes.id"], name=op.f("fk_locations_node_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_locations")),
        sa.UniqueConstraint("address", name=op.f("uq_locations_address")),
    )
    op.create_index(op.f("ix_locations_node_id"), "locations", ["node_id"], unique=False)
    op.create_table(
        "managers",
        sa.Column("node_id", ID, nullable=False),
        sa.Column("user_key", sa.Text(), nullable=False),
        sa.Column("user_id", sa.Text(), nullable=False),
        sa.Column("authority_id", ID, nullable=True),
        sa.ForeignKeyConstraint(
            ["authority_id"], ["nodes.id"], name=op.f("fk_managers_authority_id")
        ),
        sa.ForeignKeyConstraint(
            ["node_id"], ["nodes.id"], name=op.f("fk_managers_node_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("node_id", "user_key", name=op.f("pk_managers")),
    )
    op.create_index(op.f("ix_managers_user_key"), "managers", ["user_key"], unique=False)
    op.create_table(
        "requirements",
        sa.Column("node_id", ID, nullable=False),
        sa.Column("required_id", ID, nullable=False),
        sa.ForeignKeyConstraint(
            ["node_id"], ["nodes.id"], name=op.f("fk_requirements_node_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["required_id"], ["nodes.id"], name=op.f("fk_requirements_required_id")
        ),
        sa.PrimaryKeyConstraint("node_id", "required_id", name=op.f("pk_requirements")),
    )
    op.create_index(
        op.f("ix_requirements_required_id"), "requirements", ["required_id"], unique=False
    )
    op.create_table(
        "rules",
        sa.Column("id", ID, nullable=False),
        sa.Column("node_id", ID, nullable=False),
        sa.Column("body", sa.Text(), nullable=False),
        sa.Column("subject_key", sa.Text(), nullable=False),
        sa.Column("last_day", sa.Date(), nullable=True),
        sa.Column("authority_id", ID, nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["authority_id"], ["nodes.id"], name=op.f("fk_rules_authority_id")),
        sa.ForeignKeyConstraint(
            ["node_id"], ["nodes.id"], name=op.f("fk_rules_node_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_rules")),
        sqlite_autoincrement=True,
    )
    op.create_index(op.f("ix_rules_last_day"), "rules", ["last_day"], unique=False)
    op.create_index(op.f("ix_rules_node_id"), "rules", ["node_id"], unique=False)
    op.create_index(op.f("ix_rules_subject_key"), "rules", ["subject_key"], unique=False)
    op.create_table(
        "agreement_versions",
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("title", sa.Text(), nullable=False),
        sa.Column("text", sa.Text(), nullable=False),
        sa.Column("sha256", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(
            ["name"], ["agreements.name"], name=op.f("fk_agreement_versions_name")
        ),
        sa.PrimaryKeyConstraint("name", "version", name=op.f("pk_agreement_versions")),
    )
    op.create_table(
        "members",
        sa.Column("group_key", sa.Text(), nullable=False),
        sa.Column("member_key", sa.Text(), nullable=False),
        sa.Column("source", sa.Text(), nullable=False),
        sa.Column("member", sa.Text(), nullable=False),
        sa.Column("last_day", sa.Date(), nullable=True),
        sa.ForeignKeyConstraint(
            ["group_key"], ["groups.key"], name=op.f("fk_members_group_key"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("group_key", "member_key", "source", name=op.f("pk_members")),
    )
    op.create_index(op.f("ix_members_member_key"), "members", ["member_key"], unique=False)
    op.create_table(
        "acceptances",
        sa.Column("account_id", ID, nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False),
        sa.Column("signed_as", sa.Text(), nullable=False),
        sa.Column("accepted_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(
            ["account_id"], ["accounts.id"], name=op.f("fk_acceptances_account_id")
        ),
        sa.ForeignKeyConstraint(
            ["name", "version"],
            ["agreement_versions.name", "agreement_versions.version"],
            name=op.f("fk_acceptances_name"),
        ),
        sa.PrimaryKeyConstraint("account_id", "name", "version", name=op.f("pk_acceptances")),
    )
