"""Keeping row ids unique after a restore.

A backup cannot tell which ids were given out after it was made, or whether it has been restored
before, and the clock may be wrong. So new ids continue from a random number far ahead.
"""

import secrets

from sqlalchemy import Connection, Table, func, select, text

from gateway.database.sql import is_sqlite

LIMIT = 2**53  # larger numbers do not survive JSON

_SEQUENCE = "pg_get_serial_sequence(:table, :column)"


def far_beyond(number: int, limit: int = LIMIT) -> int:
    """A random number far above this one. It uses under 1% of the range that is left."""
    share = max(limit - number, 2**32) // 128
    return number + share // 1024 + secrets.randbelow(share)


def last_number(connection: Connection, table: Table) -> int:
    """The highest id that the table has ever given out, even if that row has been deleted."""
    column = table.autoincrement_column
    if column is None:
        return 0
    if is_sqlite(connection):
        query = "SELECT seq FROM sqlite_sequence WHERE name = :table"
    else:
        query = f"SELECT pg_sequence_last_value({_SEQUENCE})"
    last = connection.scalar(text(query), {"table": table.name, "column": column.name})
    return max(last or 0, connection.scalar(select(func.max(column))) or 0)


def carry_on_after(connection: Connection, table: Table, last: int) -> None:
    column = table.autoincrement_column
    if column is None or not last:
        return
    values = {"table": table.name, "column": column.name, "last": last}
    if is_sqlite(connection):
        connection.execute(text("DELETE FROM sqlite_sequence WHERE name = :table"), values)
        connection.execute(text("INSERT INTO sqlite_sequence VALUES (:table, :last)"), values)
    else:
        connection.execute(text(f"SELECT setval({_SEQUENCE}, :last)"), values)
