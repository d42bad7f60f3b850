"""Imported descriptions, the search index, OAI datestamps and partners' trees."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"

ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
PATH = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    op.create_table(
        "catalogue_sources",
        sa.Column("id", ID, nullable=False),
        sa.Column("node_id", ID, nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("since", sa.DateTime(), nullable=True),
        sa.ForeignKeyConstraint(
            ["node_id"], ["nodes.id"], name=op.f("fk_catalogue_sources_node_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_catalogue_sources")),
        sa.UniqueConstraint(
            "node_id", "address", name=op.f("uq_catalogue_sources_node_id_address")
        ),
    )
    op.create_table(
        "descriptions",
        sa.Column("node_id", ID, nullable=False),
        sa.Column("source_id", ID, nullable=False),
        sa.Column("key", PATH, nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("record", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), nullable=True),
        sa.Column("levelled", sa.Boolean(), nullable=False),
        sa.ForeignKeyConstraint(
            ["node_id"], ["nodes.id"], name=op.f("fk_descriptions_node_id"), ondelete="CASCADE"
        ),
        sa.ForeignKeyConstraint(
            ["source_id"],
            ["catalogue_sources.id"],
            name=op.f("fk_descriptions_source_id"),
            ondelete="CASCADE",
        ),
        sa.PrimaryKeyConstraint("node_id", name=op.f("pk_descriptions")),
    )
    op.create_index(op.f("ix_descriptions_key"), "descriptions", ["key"], unique=False)
    op.create_index(
        op.f("ix_descriptions_source_id_node_id"),
        "descriptions",
        ["source_id", "node_id"],
        unique=False,
    )
    op.create_table(
        "catalogue_ties",
        sa.Column("holder_id", ID, nullable=False),
        sa.Column("other_id", ID, nullable=False),
        sa.Column("relation", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["holder_id"],
            ["nodes.id"],
            name=op.f("fk_catalogue_ties_holder_id"),
            ondelete="CASCADE",
        ),
        sa.ForeignKeyConstraint(
            ["other_id"], ["nodes.id"], name=op.f("fk_catalogue_ties_other_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint(
            "holder_id", "other_id", "relation", name=op.f("pk_catalogue_ties")
        ),
    )
    op.create_index(
        op.f("ix_catalogue_ties_other_id"), "catalogue_ties", ["other_id"], unique=False
    )
    op.create_table(
        "access_statements",
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("statement", sa.Text(), nullable=False),
        sa.Column("level", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("key", name=op.f("pk_access_statements")),
    )
    op.create_table(
        "listings",
        sa.Column("node_id", ID, nullable=False),
        sa.Column("state", sa.Text(), nullable=False),
        sa.Column("changed_at", sa.DateTime(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("bequest", sa.Text(), nullable=True),
        sa.Column("subcollection_of", ID, nullable=True),
        sa.ForeignKeyConstraint(
            ["node_id"], ["nodes.id"], name=op.f("fk_listings_node_id"), ondelete="CASCADE"
        ),
        sa.PrimaryKeyConstraint("node_id", name=op.f("pk_listings")),
    )
    op.create_index(op.f("ix_listings_changed_at"), "listings", ["changed_at"], unique=False)
    op.create_index(
        op.f("ix_listings_subcollection_of"), "listings", ["subcollection_of"], unique=False
    )
    op.create_table(
        "partner_trees",
        sa.Column("archive", sa.Text(), nullable=False),
        sa.Column("url", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("automatic", sa.Boolean(), nullable=False),
        sa.Column("tried_at", sa.DateTime(), nullable=True),
        sa.Column("since", sa.DateTime(), nullable=True),
        sa.Column("harvested_at", sa.DateTime(), nullable=True),
        sa.Column("fault", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("archive", name=op.f("pk_partner_trees")),
    )
    op.create_table(
        "partner_entries",
        sa.Column("id", ID, nullable=False),
        sa.Column("archive", sa.Text(), nullable=False),
        sa.Column("key", sa.Text(), nullable=False),
        sa.Column("parent_id", ID, nullable=True),
        sa.Column("name", PATH, nullable=False),
        sa.Column("inline", sa.Boolean(), nullable=False),
        sa.Column("record", sa.Text(), nullable=False),
        sa.ForeignKeyConstraint(
            ["archive"], ["partner_trees.archive"], name=op.f("fk_partner_entries_archive")
        ),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_partner_entries")),
        sa.UniqueConstraint("archive", "key", name=op.f("uq_partner_entries_archive_key")),
        sqlite_autoincrement=True,
    )
    op.create_index(
        op.f("ix_partner_entries_archive_parent_id_name_id"),
        "partner_entries",
        ["archive", "parent_id", "name", "id"],
        unique=False,
    )
    op.add_column(
        "levels", sa.Column("imported", sa.Boolean(), nullable=False, server_default=sa.false())
    )
    if op.get_bind().dialect.name == "sqlite":
        op.execute("CREATE VIRTUAL TABLE fulltext USING fts5(title, body, marks, tokenize='ascii')")
    else:
        op.execute(
            "CREATE TABLE fulltext (rowid bigint PRIMARY KEY, title text NOT NULL,"
            " body text NOT NULL, marks text NOT NULL, lexemes tsvector NOT NULL)"
        )
        op.execute("CREATE INDEX fulltext_lexemes ON fulltext USING gin (lexemes)")
