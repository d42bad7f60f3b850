"""The record of decisions. Equal decisions that arrive together share a row, with a count."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date, datetime, timedelta
from typing import NamedTuple

from sqlalchemy import (
    Boolean,
    Column,
    Date,
    Integer,
    Table,
    Text,
    bindparam,
    cast,
    func,
    select,
)

from gateway.archive.store.event_filters import TrailFilter
from gateway.audit.store import daily_uses
from gateway.database.bulk import insert_rows
from gateway.database.sql import Id, Instant, PathText, metadata
from gateway.database.transaction import Transaction
from gateway.previews.store import Region

QUESTION_DOOR = "api"  # a service asked whether it may; nothing need have been opened
PARTNER_DOOR = "partner"  # another archive took a copy

decisions = Table(
    "decisions",
    metadata,
    Column("id", Id, primary_key=True),
    Column("at", Instant, nullable=False, index=True),
    Column("last_at", Instant, nullable=False),
    Column("times", Integer, nullable=False),
    Column("account_id", Id, index=True),
    Column("user_id", Text),
    Column("application", Text),
    Column("address", Text),
    Column("door", Text, nullable=False),
    Column("node_id", Id, nullable=False, index=True),
    Column("path", PathText, nullable=False),
    Column("right", Text, nullable=False),
    Column("allowed", Boolean, nullable=False),
    Column("reason", Text, nullable=False),
    Column("deciding_path", Text),
    Column("rule", Text),
    sqlite_autoincrement=True,
)

IS_USE = (
    decisions.c.allowed
    & (decisions.c.right == "R")
    & decisions.c.door.not_in([QUESTION_DOOR, PARTNER_DOOR])
)


class DecisionRow(NamedTuple):
    at: datetime
    last_at: datetime
    times: int
    account_id: int | None
    user_id: str | None
    application: str | None
    address: str | None
    door: str
    node_id: int
    path: str
    right: str
    allowed: bool
    reason: str
    deciding_path: str | None
    rule: str | None


def add(tx: Transaction, recorded: Sequence[DecisionRow]) -> None:
    insert_rows(tx.connection, decisions, DecisionRow._fields, recorded)
    daily_uses.forget(tx, {each.at.date() for each in recorded})


def search(
    tx: Transaction, wanted: TrailFilter, before: int | None = None
) -> Iterator[tuple[int, DecisionRow]]:
    """With their ids, the newest first."""
    query = select(decisions).where(*wanted.conditions(decisions)).order_by(decisions.c.id.desc())
    if wanted.account_id is not None:
        query = query.where(decisions.c.account_id == wanted.account_id)
    if wanted.what:
        query = query.where(decisions.c.reason == wanted.what)
    before = before or 2**63 - 1
    while batch := tx.execute(query.where(decisions.c.id < before).limit(500)).all():
        yield from ((row[0], DecisionRow(*row[1:])) for row in batch)
        before = batch[-1][0]


def uses(
    tx: Transaction, region: Region, start: datetime, end: datetime
) -> Iterator[tuple[date, int, int]]:
    """Day, node and number of readers. A reader is an account or, failing that, an address."""
    day = func.date(decisions.c.at, type_=Date)
    reader = func.coalesce(cast(decisions.c.account_id, Text), decisions.c.address, "")
    query = (
        select(day, decisions.c.node_id, func.count(reader.distinct()))
        .where(region.holds(decisions.c.node_id), IS_USE)
        .where(decisions.c.at >= bindparam("start"), decisions.c.at < bindparam("end"))
        .group_by(day, decisions.c.node_id)
        .order_by(day, decisions.c.node_id)
    )
    # Query a large region one day at a time, so that the first rows arrive early.
    step = timedelta(days=1) if region.is_large else end - start
    while start < end:
        yield from tx.execute(query, {"start": start, "end": start + step}).all()
        start += step


def first_day(tx: Transaction) -> date | None:
    first = tx.execute(select(decisions.c.at).order_by(decisions.c.at).limit(1)).scalar()
    return first.date() if first else None


def last_id(tx: Transaction) -> int:
    return tx.execute(select(func.max(decisions.c.id))).scalar() or 0


def has_newer(tx: Transaction, than_id: int, day: date) -> bool:
    """Whether a decision of this day has been stored since that one."""
    query = select(decisions.c.id).where(decisions.c.id > than_id)
    return (
        tx.execute(query.where(func.date(decisions.c.at, type_=Date) == day).limit(1)).first()
        is not None
    )


def anonymise(tx: Transaction, account_id: int, pseudonym: str, user_ids: Collection[str]) -> None:
    theirs = decisions.update().where(decisions.c.account_id == account_id)
    tx.execute(theirs.values(user_id=pseudonym, address=None))
    for user_id in user_ids:
        # A rule begins with its one subject.
        stem = f"u:{user_id.lower()} "
        names_them = func.lower(decisions.c.rule).startswith(stem, autoescape=True)
        rest = func.substr(decisions.c.rule, len(stem), type_=Text)
        tx.execute(decisions.update().where(names_them).values(rule=f"U:{pseudonym}" + rest))


def first_since(tx: Transaction, moment: datetime) -> int | None:
    """The number of the first that is dated between then and now."""
    query = select(decisions.c.id).where(decisions.c.at.between(moment, tx.now))
    return tx.execute(query.order_by(decisions.c.id).limit(1)).scalar()


def remove_older(tx: Transaction, limit: datetime, before: int | None, most: int) -> int:
    old = select(decisions.c.id).where(decisions.c.at < limit).limit(most)
    if before is not None:
        old = old.where(decisions.c.id < before)
    removal = decisions.delete().where(decisions.c.id.in_(old)).returning(decisions.c.at)
    removed = tx.execute(removal).scalars().all()
    daily_uses.forget(tx, {at.date() for at in removed})
    return len(removed)
