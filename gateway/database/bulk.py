"""Many rows at once. SQLAlchemy's work for each row would be a third of a large import's time."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any

from sqlalchemy import JSON, ColumnElement, Connection, Row, Select, Table, Text, bindparam, sql

from gateway.database import sandbox
from gateway.database.sql import batches, is_sqlite


def insert_rows(
    connection: Connection,
    table: Table,
    names: Sequence[str],
    rows: Sequence[Sequence[Any]],
    *,
    overwrite: bool = False,
) -> None:
    """`overwrite` replaces the named columns of a row that has the same primary key."""
    if not rows:
        return
    dialect = connection.dialect
    quoted = [dialect.identifier_preparer.quote(name) for name in names]
    marks = ["?" if dialect.paramstyle == "qmark" else "%s"] * len(names)
    statement = f"INSERT INTO {table.name} ({', '.join(quoted)}) VALUES ({', '.join(marks)})"  # noqa: S608
    if overwrite:
        key = ", ".join(column.name for column in table.primary_key)
        values = (
            f"{text} = excluded.{text}"
            for name, text in zip(names, quoted, strict=True)
            if not table.c[name].primary_key
        )
        statement += f" ON CONFLICT ({key}) DO UPDATE SET {', '.join(values)}"
    converters = [table.c[n].type.dialect_impl(dialect).bind_processor(dialect) for n in names]
    if any(converters):
        columns = zip(converters, zip(*rows, strict=True), strict=True)
        converted = (map(cache(convert), each) if convert else each for convert, each in columns)
        rows = list(zip(*converted, strict=True))
    if overwrite or is_sqlite(connection):
        connection.exec_driver_sql(statement, list(map(tuple, rows)))
    else:
        _copy(connection, table, names, rows)


def stream_rows(connection: Connection, table: Table, rows: Iterable[Sequence[Any]]) -> None:
    """Whole rows with their JSON as text, in constant memory."""
    names = table.c.keys()
    if not is_sqlite(connection):
        _copy(connection, table, names, rows)
        return
    columns = (sql.column(c.name, Text if isinstance(c.type, JSON) else c.type) for c in table.c)
    insert = sql.table(table.name, *columns).insert()
    for batch in batches(rows):
        connection.execute(insert, [dict(zip(names, row, strict=True)) for row in batch])


def _copy(
    connection: Connection, table: Table, names: Sequence[str], rows: Iterable[Sequence[Any]]
) -> None:
    """PostgreSQL's fast way in. It checks references at the end, so rows may come in any order."""
    sandbox.before_writing(connection, table.name)
    quoted = ", ".join(map(connection.dialect.identifier_preparer.quote, names))
    driver: Any = connection.connection.driver_connection
    with driver.cursor() as cursor, cursor.copy(f"COPY {table.name} ({quoted}) FROM STDIN") as copy:
        for row in rows:
            copy.write_row(row)


class ByIds:
    """A query for the rows that have any of some ids. New rows' ids form one cheap range."""

    def __init__(self, query: Select[*tuple[Any, ...]], column: ColumnElement[Any]) -> None:
        self._listed = query.where(column.in_(bindparam("ids", expanding=True)))
        self._ranged = query.where(column.between(bindparam("first"), bindparam("last")))

    def rows(self, connection: Connection, ids: Iterable[int]) -> Iterator[Row[*tuple[Any, ...]]]:
        wanted = sorted(set(ids))
        if wanted and wanted[-1] - wanted[0] == len(wanted) - 1:
            yield from connection.execute(
                self._ranged, {"first": wanted[0], "last": wanted[-1]}
            ).all()
        else:
            for batch in batches(wanted):
                yield from connection.execute(self._listed, {"ids": batch}).all()
