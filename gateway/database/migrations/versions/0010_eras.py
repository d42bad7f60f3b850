"""Sets of rights get serial numbers, and the archive a first era and a time that it trusts."""

import secrets
import time

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.add_column(
        "rights_sets", sa.Column("serial", sa.BigInteger, nullable=False, server_default="0")
    )
    op.add_column("rights_sets", sa.Column("signed_at", sa.DateTime))
    op.execute(
        "UPDATE rights_sets SET serial = numbered.serial FROM"
        " (SELECT id, row_number() OVER (ORDER BY id) AS serial FROM rights_sets) AS numbered"
        " WHERE numbered.id = rights_sets.id"
    )
    op.create_index("ix_rights_sets_serial", "rights_sets", ["serial"])

    connection = op.get_bind()
    state = sa.table("state", sa.column("key", sa.Text), sa.column("value", sa.JSON))
    known = {row.key: row.value for row in connection.execute(sa.select(state))}
    if not known:  # a new database, which a restore may be about to fill
        return
    names = list(connection.scalars(sa.text("SELECT id FROM rights_sets ORDER BY id")))
    last = known.get("copies.sequence", 0)
    era = {
        "number": 2 + secrets.randbelow(2**28 - 2),
        "sets": len(names),
        "began_after": last,
        "statements": last,
        "pointers": 0,
        "journal_from": last + 1,
    }
    values = {"copies.era": era, "copies.first_names": names, "clock": {"trusted": time.time()}}
    op.bulk_insert(state, [{"key": key, "value": value} for key, value in values.items()])
