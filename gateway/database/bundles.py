"""Several queries as one prepared statement, run on the driver.

One statement sees one snapshot, so it needs no transaction. Its answer is a single row of JSON,
because Python's SQLite driver gives up the interpreter's lock for every row, and waits to get it
back.
"""

from collections.abc import Callable, Collection, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

from pydantic_core import from_json, to_json
from sqlalchemy import (
    Boolean,
    ColumnElement,
    Date,
    Dialect,
    Select,
    Text,
    any_,
    cast,
    func,
    literal_column,
    select,
    text,
)

from gateway.database.connections import Database
from gateway.database.sql import Instant

Query = Select[*tuple[Any, ...]]
Rows = list[list[Any]]
_Converters = list[tuple[int, Callable[[Any], Any]]]

_FROM_JSON: dict[type, Callable[[Any], Any]] = {
    Boolean: bool,
    Date: date.fromisoformat,
    Instant: lambda stored: datetime.fromisoformat(stored + "+00:00"),
}


class Spelling(NamedTuple):
    """The parts of a bundled query that the two databases write differently."""

    is_sqlite: bool

    def listed(self, number: int) -> Query:
        """The texts in one of the lists that are passed to `Bundle.run`. The first is number 1."""
        if self.is_sqlite:
            return select(literal_column("value")).select_from(text(f"json_each(?{number})"))
        return select(literal_column(f"json_array_elements_text(${number}::json)"))

    def among(self, column: ColumnElement[Any], values: Query) -> ColumnElement[bool]:
        """With an array, PostgreSQL takes the index however little it knows of the table."""
        if self.is_sqlite:
            return column.in_(values)
        return column == any_(func.array(values.scalar_subquery()))

    def matching(self, column: ColumnElement[Any], key: ColumnElement[Any]) -> ColumnElement[bool]:
        """Like `among`, for a column with no repeats. SQLite would build an index for each IN."""
        return column == key if self.is_sqlite else self.among(column, select(key))

    def as_json(self, query: Query) -> ColumnElement[Any]:
        columns = query.subquery().c
        if self.is_sqlite:
            return select(func.json_group_array(func.json_array(*columns))).scalar_subquery()
        return select(cast(func.json_agg(func.json_build_array(*columns)), Text)).scalar_subquery()


class Bundle:
    def __init__(self, queries: Callable[[Spelling], Sequence[Query]]) -> None:
        self._queries = queries
        self._compiled: dict[str, tuple[str, list[_Converters]]] = {}

    def run(self, database: Database, *lists: Collection[str]) -> list[Rows]:
        """The rows of each query, in no order."""
        dialect = database.dialect
        statement, conversions = self._compiled.get(dialect.name) or self._compile(dialect)
        answers = database.one_row(statement, [to_json(each).decode() for each in lists])
        found = []
        for answer, converters in zip(answers, conversions, strict=True):
            rows: Rows = from_json(answer) if answer and answer != "[]" else []
            for position, convert in converters if rows else ():
                for row in rows:
                    if row[position] is not None:
                        row[position] = convert(row[position])
            found.append(rows)
        return found

    def _compile(self, dialect: Dialect) -> tuple[str, list[_Converters]]:
        spelling = Spelling(dialect.name == "sqlite")
        queries = self._queries(spelling)
        whole = select(*map(spelling.as_json, queries))
        statement = str(whole.compile(dialect=dialect, compile_kwargs={"literal_binds": True}))
        self._compiled[dialect.name] = statement, list(map(_converters, queries))
        return self._compiled[dialect.name]


def _converters(query: Query) -> _Converters:
    kinds = (type(column.type) for column in query.selected_columns)
    return [
        (position, _FROM_JSON[kind]) for position, kind in enumerate(kinds) if kind in _FROM_JSON
    ]
