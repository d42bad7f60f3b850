"""Many rows at once. SQLAlchemy's work for each row would be a third of a large import's time."""

from collections.abc import Collection, Iterator, Sequence
from functools import cache
from typing import Any

from sqlalchemy import ColumnElement, Connection, Table

from gateway.store.base import batches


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
    sql = f"INSERT INTO {table.name} ({', '.join(quoted)}) VALUES ({', '.join(marks)})"  # noqa: S608
    if overwrite:
        key = ", ".join(column.name for column in table.primary_key)
        values = (
            f"{text} = excluded.{text}"
            for name, text in zip(names, quoted, strict=True)
            if not table.c[name].primary_key
        )
        sql += f" ON CONFLICT ({key}) DO UPDATE SET {', '.join(values)}"
    columns: list[Any] = list(zip(*rows, strict=True))
    for position, name in enumerate(names):
        if convert := table.c[name].type.dialect_impl(dialect).bind_processor(dialect):
            columns[position] = map(cache(convert), columns[position])
    connection.exec_driver_sql(sql, list(zip(*columns, strict=True)))


def among(column: ColumnElement[Any], ids: Collection[int]) -> Iterator[ColumnElement[bool]]:
    """Conditions that together select these ids. New rows' ids form one cheap range."""
    distinct = set(ids)
    if distinct and max(distinct) - min(distinct) == len(distinct) - 1:
        yield column.between(min(distinct), max(distinct))
    else:
        yield from map(column.in_, batches(distinct))
