"""Which database the tests' archives use: SQLite, unless DAMLR_TEST_DATABASE=postgresql."""

import os
from contextlib import ExitStack
from functools import cache

from sqlalchemy import select, text

from gateway.database.schema import all_tables
from tests.peers.stores import postgresql

VARIABLE = "DAMLR_TEST_DATABASE"
ON_POSTGRESQL = {"sqlite": False, "postgresql": True}[os.environ.get(VARIABLE) or "sqlite"]

servers = ExitStack()  # closed when the tests end


@cache
def shared_postgresql():
    return servers.enter_context(postgresql())


def new_database():
    return shared_postgresql().new_database() if ON_POSTGRESQL else None


def run_sql(site, statement, **values):
    """Behind the archive's back. Returns the rows, if the statement gives any."""
    with site.archive.database.write() as connection:
        result = connection.execute(text(statement), values)
        return [tuple(row) for row in result] if result.returns_rows else None


def contents(archive):
    """Every row of every table, as text."""
    with archive.read() as tx:
        return {table.name: sorted(map(repr, tx.execute(select(table)))) for table in all_tables()}


def everything_in(site):
    return "\n".join(row for rows in contents(site.archive).values() for row in rows).lower()
