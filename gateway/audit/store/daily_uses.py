"""The uses of each past day, so that a report need not go through the decisions again.

A day's rows hold only while the day is in `counted_days`. Days are stored as ordinals.
"""

from collections.abc import Collection, Iterator, Sequence
from datetime import date
from typing import Any

from sqlalchemy import Column, Index, Integer, Table, bindparam, func, literal_column, select

from gateway.database.bulk import insert_rows
from gateway.database.sql import Id, batches, delete_some, metadata, plain_rows, put
from gateway.database.transaction import Transaction
from gateway.previews.store import Region

counted_days = Table(
    "counted_days", metadata, Column("day", Integer, primary_key=True, autoincrement=False)
)

daily_uses = Table(
    "daily_uses",
    metadata,
    Column("day", Integer, primary_key=True),
    Column("node_id", Id, primary_key=True),
    Column("uses", Integer, nullable=False),
    Index(None, "node_id", "day", "uses"),
    sqlite_with_rowid=False,
)

_DAY, _NODE, _USES = daily_uses.c
_FORGET = counted_days.delete().where(counted_days.c.day.in_(bindparam("days", expanding=True)))


def counted(tx: Transaction, first: date, last: date) -> set[date]:
    day = counted_days.c.day
    query = select(day).where(day.between(first.toordinal(), last.toordinal()))
    return set(map(date.fromordinal, tx.execute(query).scalars()))


def forget(tx: Transaction, days: Collection[date]) -> None:
    """These days' decisions have changed."""
    for batch in batches(map(date.toordinal, days)):
        tx.execute(_FORGET, {"days": batch})


def clear_some(tx: Transaction, first: date, last: date) -> bool:
    """Delete some rows of these days, none of which is counted. True if more may be left."""
    return delete_some(tx.connection, daily_uses, _DAY.between(first.toordinal(), last.toordinal()))


def add(tx: Transaction, rows: Sequence[tuple[date, int, int]]) -> None:
    values = [(day.toordinal(), node_id, uses) for day, node_id, uses in rows]
    insert_rows(tx.connection, daily_uses, daily_uses.c.keys(), values, overwrite=True)


def set_counted(tx: Transaction, day: date) -> None:
    put(tx.connection, counted_days, day=day.toordinal())


def rows(
    tx: Transaction, region: Region, first: date, last: date
) -> Iterator[tuple[date, int, int]]:
    """Day, node and uses, in that order."""
    query = select(daily_uses).where(
        region.holds(_NODE), _DAY.between(bindparam("a"), bindparam("z"))
    )
    start, end = first.toordinal(), last.toordinal()
    step = 1 if region.is_large else end - start + 1  # so that the first rows arrive early
    for each in range(start, end + 1, step):
        found = tx.execute(query.order_by(_DAY, _NODE), {"a": each, "z": each + step - 1}).all()
        yield from ((date.fromordinal(day), node_id, uses) for day, node_id, uses in found)


def by_day(tx: Transaction, region: Region, days: Collection[date]) -> dict[date, int]:
    query = select(_DAY, func.sum(_USES)).where(*_within(region, days)).group_by(_DAY)
    return {date.fromordinal(day): int(uses) for day, uses in tx.execute(query)}


def most_used(tx: Transaction, region: Region, days: Collection[date], most: int) -> dict[int, int]:
    query = _by_node(region, days).order_by(func.sum(_USES).desc(), _NODE).limit(most)
    return {node_id: int(uses) for node_id, uses in tx.execute(query)}


def of_nodes(tx: Transaction, ids: Collection[int], days: Collection[date]) -> dict[int, int]:
    # As parameters, a busy day's ids would take longer to pass than to look up.
    listed: Any = literal_column(",".join(f"{each:d}" for each in ids) or "NULL")
    query = _by_node(None, days).where(_NODE.in_([listed]))
    return {node_id: int(uses) for node_id, uses in plain_rows(tx.connection, query)}


def _by_node(region: Region | None, days: Collection[date]) -> Any:
    # With a sum in place of the day, SQLite reads the index by node and has nothing to sort.
    return select(_NODE, func.sum(_USES)).where(*_within(region, days, _DAY + 0)).group_by(_NODE)


def _within(region: Region | None, days: Collection[date], day: Any = _DAY) -> Iterator[Any]:
    wanted = set(map(date.toordinal, days))
    first, last = min(wanted), max(wanted)
    yield day.between(first, last)
    if gaps := set(range(first, last)) - wanted:
        yield day.not_in(sorted(gaps))
    if region:
        yield region.holds(_NODE)
