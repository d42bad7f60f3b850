"""Links for people with no account."""

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"

ID = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


def upgrade() -> None:
    op.create_table(
        "links",
        sa.Column("id", ID, nullable=False),
        _reference("links", "node_id", "nodes"),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("label", sa.Text(), nullable=False),
        sa.Column("last_day", sa.Date(), nullable=False),
        _account("links", "maker_id"),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("pin_digest", sa.Text(), nullable=True),
        sa.Column("wrong_pins", sa.Integer(), nullable=False),
        sa.Column("openings", sa.Integer(), nullable=False),
        sa.Column("opened_at", sa.DateTime(), nullable=True),
        sa.Column("paused", sa.Boolean(), nullable=False),
        sa.Column("ending", sa.Text(), nullable=True),
        sa.PrimaryKeyConstraint("id", name="pk_links"),
        sa.UniqueConstraint("digest", name="uq_links_digest"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "link_visits",
        sa.Column("id", ID, nullable=False),
        sa.Column("browser", sa.Text(), nullable=False),
        _reference("link_visits", "link_id", "links"),
        _account("link_visits", "account_id"),
        sa.Column("opened_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_link_visits"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "link_acceptances",
        _reference("link_acceptances", "visit_id", "link_visits"),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("version", sa.Integer(), nullable=False, autoincrement=False),
        sa.ForeignKeyConstraint(
            ["name", "version"],
            ["agreement_versions.name", "agreement_versions.version"],
            name="fk_link_acceptances_name",
        ),
        sa.PrimaryKeyConstraint("visit_id", "name", "version", name="pk_link_acceptances"),
    )
    op.create_table(
        "link_bans",
        _reference("link_bans", "node_id", "nodes"),
        sa.PrimaryKeyConstraint("node_id", name="pk_link_bans"),
    )
    for table, column in (
        ("links", "node_id"),
        ("links", "maker_id"),
        ("link_visits", "browser"),
        ("link_visits", "link_id"),
        ("link_visits", "account_id"),
    ):
        op.create_index(f"ix_{table}_{column}", table, [column])


def _reference(table: str, name: str, other: str) -> sa.Column[int]:
    key = sa.ForeignKey(f"{other}.id", name=f"fk_{table}_{name}", ondelete="CASCADE")
    return sa.Column(name, ID, key, nullable=False, autoincrement=False)


def _account(table: str, name: str) -> sa.Column[int]:
    return sa.Column(name, ID, sa.ForeignKey("accounts.id", name=f"fk_{table}_{name}"))
