"""A search index of bitmaps, which can count. The catalogue's job fills it after the upgrade."""

import sqlalchemy as sa
from alembic import op

revision = "0023"
down_revision = "0022"

ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
KEY = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")


def upgrade() -> None:
    op.execute("DROP TABLE fulltext")
    op.create_table(
        "search_postings",
        sa.Column("block", sa.Integer, nullable=False, autoincrement=False),
        sa.Column("key", KEY, nullable=False),
        sa.Column("numbers", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("block", "key", name="pk_search_postings"),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "search_facets",
        sa.Column("key", KEY, nullable=False),
        sa.Column("block", sa.Integer, nullable=False, autoincrement=False),
        sa.Column("version", sa.BigInteger, nullable=False),
        sa.Column("numbers", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("key", "block", name="pk_search_facets"),
    )
    op.create_index("ix_search_facets_version", "search_facets", ["version"])
    op.create_table(
        "search_bundles",
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("words", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("name", name="pk_search_bundles"),
    )
    op.create_table(
        "search_entries",
        sa.Column("id", ID, nullable=False, autoincrement=False),
        sa.Column("number", sa.BigInteger, nullable=False),
        sa.Column("parent_id", sa.BigInteger),
        sa.Column("sort_key", KEY, nullable=False),
        sa.Column("handle_key", KEY),
        sa.Column("relayed", sa.Boolean, nullable=False),
        sa.Column("digest", sa.Text, nullable=False),
        sa.Column("bundles", sa.Text, nullable=False),
        sa.Column("words", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_search_entries"),
        sa.UniqueConstraint("number", name="uq_search_entries_number"),
    )
    for columns in (["parent_id", "sort_key", "id"], ["sort_key", "number"]):
        op.create_index(f"ix_search_entries_{'_'.join(columns)}", "search_entries", columns)
    for table, name, column, where in (
        ("search_entries", "handle_key", "handle_key", sa.column("handle_key").is_not(None)),
        ("search_entries", "relayed", "number", sa.column("relayed").is_(True)),
        ("nodes", "hidden", "path", sa.column("hidden").is_(True)),
    ):
        op.create_index(
            f"ix_{table}_{name}", table, [column], sqlite_where=where, postgresql_where=where
        )
