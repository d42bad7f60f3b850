"""Column types and query pieces that the store's modules share."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import UTC, datetime
from functools import cache
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeVar

from sqlalchemy import (
    BigInteger,
    ColumnElement,
    Connection,
    DateTime,
    Dialect,
    Executable,
    Index,
    Integer,
    MetaData,
    Table,
    Text,
    TypeDecorator,
    select,
    tuple_,
)
from sqlalchemy.dialects import sqlite

if TYPE_CHECKING:
    from sqlalchemy.dialects import postgresql

T = TypeVar("T")

DELETED_AT_ONCE = 1000

metadata = MetaData(
    naming_convention={
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "pk": "pk_%(table_name)s",
    }
)

# SQLite numbers rows by itself only in a column declared INTEGER, which there has 64 bits.
Id = BigInteger().with_variant(Integer(), "sqlite")
# Subtrees are found as ranges of paths, so these must sort by code point.
PathText = Text().with_variant(Text(collation="C"), "postgresql")


class Instant(TypeDecorator[datetime]):
    """An aware time, stored as UTC."""

    impl = DateTime
    cache_ok = True

    def bind_processor(self, dialect: Dialect) -> Callable[[datetime | None], Any] | None:
        """For SQLite: the text that SQLAlchemy would write, in a quarter of its time."""
        if dialect.name != "sqlite":
            return super().bind_processor(dialect)
        return lambda value: value and value.astimezone(UTC).isoformat(" ", "microseconds")[:26]

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return value and value.replace(tzinfo=UTC)


def partial_index(
    name: str | None, columns: Iterable[ColumnElement[Any] | str], where: ColumnElement[bool]
) -> Index:
    """Describes an index that a migration makes, with the same condition on both databases.

    Passing `postgresql_where` here would import that dialect: a tenth of every command's start.
    """
    return Index(name, *columns, sqlite_where=where)


def index_where_set(table: Table, name: str) -> None:
    """Add a partial index on a mostly null foreign key, so that deleting a node stays fast."""
    column = table.c[name]
    partial_index(None, [column], column.is_not(None))


def is_sqlite(connection: Connection) -> bool:
    return connection.dialect.name == "sqlite"


def upsert(connection: Connection, table: Table) -> "sqlite.Insert | postgresql.Insert":
    """An INSERT that takes `on_conflict_do_…`, in the connection's dialect."""
    return _insert(is_sqlite(connection), table)


def _insert(for_sqlite: bool, table: Table) -> "sqlite.Insert | postgresql.Insert":
    if for_sqlite:
        return sqlite.insert(table)
    from sqlalchemy.dialects import postgresql  # a tenth of every command's start

    return postgresql.insert(table)


def put(connection: Connection, table: Table, **values: object) -> None:
    """Insert a row, or overwrite the one with the same primary key."""
    statement = upsert(connection, table).values(values)
    connection.execute(
        statement.on_conflict_do_update(index_elements=table.primary_key, set_=values)
    )


def put_all(connection: Connection, table: Table, rows: Sequence[Mapping[str, Any]]) -> None:
    """`put` for many rows, which all have the same columns."""
    if rows:
        connection.execute(_overwriting(is_sqlite(connection), table, tuple(rows[0])), rows)


@cache
def _overwriting(for_sqlite: bool, table: Table, names: tuple[str, ...]) -> Executable:
    """Building a statement takes several times as long as running it."""
    insert = _insert(for_sqlite, table)
    renewed = {name: insert.excluded[name] for name in names}
    return insert.on_conflict_do_update(index_elements=table.primary_key, set_=renewed)


def delete_some(connection: Connection, table: Table, condition: ColumnElement[bool]) -> bool:
    """Delete one batch of rows, small enough for a short transaction. True if more may be left."""
    key = tuple_(*table.primary_key)
    some = select(*table.primary_key).where(condition).limit(DELETED_AT_ONCE).correlate(None)
    deleted = connection.execute(table.delete().where(key.in_(some), condition)).rowcount
    return deleted == DELETED_AT_ONCE


def plain_rows(connection: Connection, query: Executable) -> list[Any]:
    """The driver's rows, with no type conversion. This halves the time for 100,000 rows."""
    with connection.execute(query) as result:
        return list(result.cursor.fetchall())


def below(column: ColumnElement[Any], path: str) -> ColumnElement[bool]:
    stem = path.rstrip("/")
    return (column > f"{stem}/") & (column < f"{stem}0")  # "0" follows "/"


def within(column: ColumnElement[Any], path: str) -> ColumnElement[bool]:
    """Matches the path and all below it, as one index range.

    Siblings such as /a-b sort between /a and /a/, so they are excluded separately.
    """
    stem = path.rstrip("/")
    span = (column >= path) & (column < f"{stem}0")
    return span & ~((column > path) & (column < f"{stem}/"))


def batches(items: Iterable[T], size: int = 500) -> Iterator[list[T]]:
    """Keeps the parameters of one statement under the databases' limits."""
    iterator = iter(items)
    while batch := list(islice(iterator, size)):
        yield batch
