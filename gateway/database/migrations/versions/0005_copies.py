"""Partners, handle records, checksums, versions and copies."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "partners",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("url", sa.Text(), nullable=False),
        sa.Column("prefix", sa.Text(), nullable=True),
        sa.Column("key", sa.JSON(none_as_null=True), nullable=True),
        sa.Column("speaks_for", sa.JSON(), nullable=False),
        sa.Column("ca_file", sa.Text(), nullable=True),
        sa.Column("list_credentials", sa.Text(), nullable=True),
        sa.Column("mirrors", sa.JSON(), nullable=False),
        sa.Column("may_mirror", sa.Boolean(), nullable=False),
        sa.Column("mirrored", sa.Boolean(), nullable=False),
        sa.Column("meanings", sa.JSON(), nullable=False),
        sa.Column("differing", sa.JSON(), nullable=False),
        sa.Column("in_step_at", sa.DateTime(), nullable=True),
        sa.Column("announced_at", sa.DateTime(), nullable=True),
        sa.Column("statement_cursor", sa.BigInteger(), nullable=False),
        sa.Column("pointer_cursor", sa.BigInteger(), nullable=False),
        sa.Column("record_cursor", sa.BigInteger(), nullable=False),
        sa.Column("rights_problem", sa.Text(), nullable=True),
        sa.Column("mirror_problem", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_partners")),
        sa.UniqueConstraint("prefix", name=op.f("uq_partners_prefix")),
    )
    op.create_table(
        "offers",
        sa.Column("partner_id", sa.Text(), nullable=False),
        sa.Column("node_id", ID, nullable=False),
        sa.ForeignKeyConstraint(
            ["node_id"], ["nodes.id"], name=op.f("fk_offers_node_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["partner_id"], ["partners.id"], name=op.f("fk_offers_partner_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("partner_id", "node_id", name=op.f("pk_offers")),
    )
    op.create_table(
        "checksums",
        sa.Column("node_id", ID, nullable=False),
        sa.Column("sha256", sa.Text(), nullable=False),
        sa.Column("size", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(
            ["node_id"], ["nodes.id"], name=op.f("fk_checksums_node_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("node_id", name=op.f("pk_checksums")),
    )
    op.create_table(
        "earlier_versions",
        sa.Column("handle_key", sa.Text(), nullable=False),
        sa.Column("handle", sa.Text(), nullable=False),
        sa.Column("node_id", ID, nullable=False),
        sa.Column("sha256", sa.Text(), nullable=True),
        sa.Column("size", sa.BigInteger(), nullable=True),
        sa.Column("replaced_by", sa.Text(), nullable=False),
        sa.Column("replaced_at", sa.DateTime(), nullable=False),
        sa.Column("file", sa.Text(), nullable=True),
        sa.Column("modified_ns", sa.BigInteger(), nullable=True),
        sa.ForeignKeyConstraint(
            ["node_id"], ["nodes.id"], name=op.f("fk_earlier_versions_node_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("handle_key", name=op.f("pk_earlier_versions")),
    )
    op.create_index(
        op.f("ix_earlier_versions_node_id"), "earlier_versions", ["node_id"], unique=False
    )
    op.create_table(
        "handle_values",
        sa.Column("handle_key", sa.Text(), nullable=False),
        sa.Column("handle", sa.Text(), nullable=False),
        sa.Column("content", sa.JSON(), nullable=False),
        sa.Column("administrator", sa.Boolean(), nullable=False),
        sa.Column("mirrored_from", sa.Text(), nullable=True),
        sa.ForeignKeyConstraint(
            ["mirrored_from"],
            ["partners.id"],
            name=op.f("fk_handle_values_mirrored_from"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("handle_key", name=op.f("pk_handle_values")),
    )
    op.create_index(
        op.f("ix_handle_values_mirrored_from"), "handle_values", ["mirrored_from"], unique=False
    )
    op.create_table(
        "copy_holders",
        sa.Column("handle_key", sa.Text(), nullable=False),
        sa.Column("partner_id", sa.Text(), nullable=False),
        sa.Column("url", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["partner_id"],
            ["partners.id"],
            name=op.f("fk_copy_holders_partner_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("handle_key", "partner_id", name=op.f("pk_copy_holders")),
    )
    op.create_table(
        "handle_journal",
        sa.Column("handle_key", sa.Text(), nullable=False),
        sa.Column("node_id", sa.BigInteger(), nullable=True),
        sa.Column("set_id", sa.Text(), nullable=True),
        sa.Column("hidden", sa.Boolean(), nullable=False),
        sa.Column("sequence", sa.BigInteger(), nullable=False),
        sa.Column("changes", sa.BigInteger(), nullable=False),
        sa.Column("due_at", sa.DateTime(), nullable=True),
        sa.Column("attempts", sa.Integer(), nullable=False),
        sa.Column("problem", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("handle_key", name=op.f("pk_handle_journal")),
    )
    op.create_index(op.f("ix_handle_journal_due_at"), "handle_journal", ["due_at"], unique=False)
    op.create_index(op.f("ix_handle_journal_node_id"), "handle_journal", ["node_id"], unique=False)
    op.create_index(
        op.f("ix_handle_journal_sequence"), "handle_journal", ["sequence"], unique=False
    )
    op.create_index(op.f("ix_handle_journal_set_id"), "handle_journal", ["set_id"], unique=False)
    op.create_table(
        "rights_sets",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("node_id", sa.BigInteger(), nullable=False),
        sa.Column("requires", sa.Boolean(), nullable=False),
        sa.Column("content", sa.JSON(), nullable=False),
        sa.Column("sequence", sa.BigInteger(), nullable=False),
        sa.Column("statement", sa.Text(), nullable=False),
        sa.Column("expires_at", sa.DateTime(), nullable=False),
        sa.Column("due_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_rights_sets")),
    )
    op.create_index(op.f("ix_rights_sets_due_at"), "rights_sets", ["due_at"], unique=False)
    op.create_index(op.f("ix_rights_sets_node_id"), "rights_sets", ["node_id"], unique=False)
    op.create_index(op.f("ix_rights_sets_sequence"), "rights_sets", ["sequence"], unique=False)
    op.create_table(
        "offered_handles",
        sa.Column("partner_id", sa.Text(), nullable=False),
        sa.Column("handle_key", sa.Text(), nullable=False),
        sa.Column("node_id", sa.BigInteger(), nullable=False),
        sa.Column("set_id", sa.Text(), nullable=True),
        sa.Column("sequence", sa.BigInteger(), nullable=False),
        sa.ForeignKeyConstraint(
            ["partner_id"],
            ["partners.id"],
            name=op.f("fk_offered_handles_partner_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("partner_id", "handle_key", name=op.f("pk_offered_handles")),
    )
    op.create_index(
        op.f("ix_offered_handles_node_id"), "offered_handles", ["node_id"], unique=False
    )
    op.create_index(
        op.f("ix_offered_handles_partner_id_sequence"),
        "offered_handles",
        ["partner_id", "sequence"],
        unique=False,
    )
    op.create_index(
        op.f("ix_offered_handles_set_id_partner_id"),
        "offered_handles",
        ["set_id", "partner_id"],
        unique=False,
    )
    op.create_table(
        "copies",
        sa.Column("node_id", ID, nullable=False),
        sa.Column("partner_id", sa.Text(), nullable=False),
        sa.Column("hidden", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(
            ["node_id"], ["nodes.id"], name=op.f("fk_copies_node_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("node_id", name=op.f("pk_copies")),
    )
    op.create_index(op.f("ix_copies_partner_id"), "copies", ["partner_id"], unique=False)
    op.create_table(
        "origin_handles",
        sa.Column("partner_id", sa.Text(), nullable=False),
        sa.Column("handle_key", sa.Text(), nullable=False),
        sa.Column("set_key", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["partner_id"],
            ["partners.id"],
            name=op.f("fk_origin_handles_partner_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("partner_id", "handle_key", name=op.f("pk_origin_handles")),
    )
    op.create_index(
        op.f("ix_origin_handles_partner_id_set_key"),
        "origin_handles",
        ["partner_id", "set_key"],
        unique=False,
    )
    op.create_table(
        "origin_statements",
        sa.Column("partner_id", sa.Text(), nullable=False),
        sa.Column("set_key", sa.Text(), nullable=False),
        sa.Column("sequence", sa.BigInteger(), nullable=False),
        sa.Column("expires_at", sa.DateTime(), nullable=False),
        sa.Column("hidden", sa.Boolean(), nullable=False),
        sa.Column("withdrawn", sa.Boolean(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("content", sa.JSON(), nullable=False),
        sa.ForeignKeyConstraint(
            ["partner_id"],
            ["partners.id"],
            name=op.f("fk_origin_statements_partner_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("partner_id", "set_key", name=op.f("pk_origin_statements")),
    )
