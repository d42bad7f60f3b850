"""A transaction whose writes nobody else sees or waits for.

Both databases look for a name among a connection's temporary tables first, and writing to those
takes no shared lock. So just before a table is first written to, a temporary one takes its name.
The copies have no foreign keys: a deletion does not cascade.
"""

# ruff: noqa: S608 - every name comes from our own schema

import re
from collections.abc import Iterator
from typing import Any

from sqlalchemy import Connection, PrimaryKeyConstraint, Table, UniqueConstraint, event

from gateway.database.sql import is_sqlite, metadata

_WRITE = re.compile(r'\s*(?:INSERT (?:OR \w+ )?INTO|UPDATE|DELETE FROM) "?(\w+)', re.IGNORECASE)
_ONLY_ADDED_TO = {"events"}  # so its temporary copy can start empty
# The tree is too large to copy. A view stands in for it, in which only these can change.
_TREE = "nodes"
_SETTINGS = (
    "title",
    "description",
    "hidden",
    "inherits",
    "conduct",
    "withdrawn_at",
    "withdrawal_note",
    "withdrawal_authority_id",
)
_KEY = "damlr.sandbox"


def begin(connection: Connection) -> None:
    """The connection must not be used again after this transaction."""
    if is_sqlite(connection):
        connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
        connection.exec_driver_sql("BEGIN")
    else:
        connection.exec_driver_sql("BEGIN ISOLATION LEVEL REPEATABLE READ")
    connection.info[_KEY] = set()
    event.listen(connection, "before_cursor_execute", _before_statement)


def before_writing(connection: Connection, table: str) -> None:
    """Outside a sandbox, it does nothing. Only a write that bypasses SQLAlchemy must call it."""
    replaced: set[str] | None = connection.info.get(_KEY)
    if replaced is None or table in replaced or table not in metadata.tables:
        return
    replaced.add(table)
    if table == _TREE:
        statements = _view(connection, metadata.tables[table])
    elif is_sqlite(connection):
        statements = _sqlite_copy(connection, table)
    else:
        statements = _postgresql_copy(metadata.tables[table])
    for statement in list(statements):
        connection.exec_driver_sql(statement)


def _before_statement(connection: Connection, _cursor: Any, statement: str, *_: Any) -> None:
    if writing := _WRITE.match(statement):
        before_writing(connection, writing[1])


def _sqlite_copy(connection: Connection, name: str) -> Iterator[str]:
    """With the same indexes as its original, SQLite copies a table without sorting it."""
    query = "SELECT sql FROM main.sqlite_master WHERE tbl_name = ? AND sql NOTNULL AND type = ?"
    for kind, word in (("table", "TABLE "), ("index", "INDEX ")):
        for definition in connection.exec_driver_sql(query, (name, kind)).scalars():
            yield definition.replace(word, f"{word}temp.", 1)
    if name not in _ONLY_ADDED_TO:
        yield f"INSERT INTO temp.{name} SELECT * FROM main.{name}"


def _postgresql_copy(table: Table) -> Iterator[str]:
    yield f"CREATE TEMP TABLE stand_in (LIKE {table.name} INCLUDING DEFAULTS)"
    if table.name not in _ONLY_ADDED_TO:
        yield f"INSERT INTO stand_in SELECT * FROM {table.name}"
    yield f"ALTER TABLE stand_in RENAME TO {table.name}"
    keys = [c for c in table.constraints if isinstance(c, PrimaryKeyConstraint | UniqueConstraint)]
    for kind, indexes in (("UNIQUE INDEX", keys), ("INDEX", table.indexes)):
        for index in indexes:
            columns = ", ".join(f'"{column.name}"' for column in index.columns)
            yield f"CREATE {kind} ON pg_temp.{table.name} ({columns})"
    yield f"ANALYZE pg_temp.{table.name}"


def _view(connection: Connection, table: Table) -> Iterator[str]:
    """The other columns pass straight through, so that their indexes still serve."""
    settings, new = ", ".join(_SETTINGS), ", ".join(f"NEW.{name}" for name in _SETTINGS)
    columns = ", ".join(
        f"CASE WHEN n.id IN (SELECT id FROM altered) "
        f"THEN (SELECT a.{name} FROM altered a WHERE a.id = n.id) ELSE n.{name} END AS {name}"
        if name in _SETTINGS
        else f"n.{name}"
        for name in table.c.keys()  # noqa: SIM118 - not a dict
    )
    renewed = ", ".join(f"{name} = excluded.{name}" for name in _SETTINGS)
    keep = f"INSERT INTO altered VALUES (NEW.id, {new}) ON CONFLICT (id) DO UPDATE SET {renewed}"
    yield f"CREATE TEMP TABLE altered AS SELECT id, {settings} FROM {_TREE} LIMIT 0"
    yield "CREATE UNIQUE INDEX altered_id ON altered (id)"
    if is_sqlite(connection):
        yield f"CREATE TEMP VIEW {_TREE} AS SELECT {columns} FROM main.{_TREE} n"
        yield (
            f"CREATE TEMP TRIGGER altering INSTEAD OF UPDATE OF {settings} ON temp.{_TREE} "
            f"BEGIN {keep}; END"
        )
    else:
        # Without the join, PostgreSQL would pass an INSERT or a DELETE on to the real table.
        yield f"CREATE TEMP VIEW {_TREE} AS SELECT {columns} FROM {_TREE} n, (SELECT 1) one"
        yield f"CREATE RULE altering AS ON UPDATE TO pg_temp.{_TREE} DO INSTEAD {keep}"
