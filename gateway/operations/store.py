"""Copying a whole database: into a backup, which is always SQLite, and out of one."""

from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import JSON, Connection, Table, Text, cast, func, inspect, select

from gateway.base.errors import ConflictError, InputError
from gateway.base.settings.store import StoreSettings
from gateway.database import numbering
from gateway.database.bulk import stream_rows
from gateway.database.connections import Database
from gateway.database.migrations import upgrade
from gateway.database.schema import all_tables
from gateway.database.sql import is_sqlite
from gateway.database.sqlite import FILE_NAME
from gateway.database.transaction import Changed, Transaction
from gateway.tree.store.descriptions import descriptions
from gateway.tree.store.fixity import versions
from gateway.tree.store.nodes import locations

_ROWS_AT_ONCE = 2000


def snapshot(database: Database, folder: Path) -> None:
    """Write the database, as it is at one moment, to `folder`. No writer has to wait."""
    file = folder / FILE_NAME
    file.touch(mode=0o600, exist_ok=False)
    if not database.is_shared:
        with database.connect() as connection:
            connection.exec_driver_sql("VACUUM INTO ?", (str(file),))
        return
    with closing(Database(folder, StoreSettings())) as target:
        copy(database, target)


def require_empty(database: Database) -> None:
    with database.read() as connection:
        _require_empty(connection, database.name)


def copy(source: Database, target: Database) -> None:
    """Fill an empty database of the other kind, whole or not at all."""
    with source.read() as reading, target.write() as writing:
        _require_empty(writing, target.name)
        upgrade(writing)
        if is_sqlite(writing):  # a moved node may come before its parent
            writing.exec_driver_sql("PRAGMA defer_foreign_keys = ON")
        for table in all_tables():
            with _naming(writing, table), closing(_rows_of(reading, table)) as rows:
                stream_rows(writing, table, rows)
            # Even a deleted row's id must not be used again, since the audit trail names it.
            numbering.carry_on_after(writing, table, numbering.last_number(reading, table))
        if not is_sqlite(writing):
            names = ", ".join(f'"{table.name}"' for table in all_tables())
            writing.exec_driver_sql(f"ANALYZE {names}")


def repoint_files(tx: Transaction, old_folder: str, new_folder: str) -> None:
    """Update the paths of the archive's own files after their folder has moved."""
    stem = f"{old_folder}/"
    for column in (locations.c.address, descriptions.c.address, versions.c.file):
        moved = new_folder + func.substr(column, len(stem), type_=Text)
        inside = func.substr(column, 1, len(stem)) == stem
        tx.execute(column.table.update().where(inside).values({column: moved}))
    tx.changed(Changed.TREE)


@contextmanager
def _naming(connection: Connection, table: Table) -> Iterator[None]:
    try:
        yield
    except connection.dialect.loaded_dbapi.DataError as error:
        why = str(error).partition("\n")[0]
        raise InputError(f"the table {table.name} cannot be moved: {why}") from None


def _require_empty(connection: Connection, name: str) -> None:
    if inspect(connection).get_table_names():
        raise ConflictError(f"the database {name} is not empty: name a new one with --database")


def _rows_of(connection: Connection, table: Table) -> Generator[Any]:
    """JSON is read as text, or JSON's `null` could not be told from SQL's NULL."""
    columns = [cast(each, Text) if isinstance(each.type, JSON) else each for each in table.c]
    return _streamed(connection, select(*columns))


def _streamed(connection: Connection, query: Any) -> Generator[Any]:
    with connection.execute(query, execution_options={"yield_per": _ROWS_AT_ONCE}) as rows:
        yield from rows
