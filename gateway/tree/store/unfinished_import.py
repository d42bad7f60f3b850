"""The one import that is under way, and the steps that it still has to take.

Its new nodes are written in many short transactions, under a range of ids that `nodes` hides.
"""

from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import Any, NamedTuple

from sqlalchemy import JSON, BigInteger, Boolean, Column, Integer, Table, Text, select

from gateway.database.sql import Id, metadata
from gateway.database.transaction import Transaction

unfinished_import = Table(
    "unfinished_import",
    metadata,
    Column("first_id", BigInteger, primary_key=True, autoincrement=False),
    Column("last_id", BigInteger, nullable=False),
    Column("stage", Text, nullable=False),
    Column("hidden", Boolean, nullable=False),
)

steps = Table(
    "import_steps",
    metadata,
    Column("phase", Integer, primary_key=True, autoincrement=False),
    Column("number", Id, primary_key=True, autoincrement=False),
    Column("kind", Text, nullable=False),
    Column("rows", JSON, nullable=False),
)

FIRST_HIDDEN, LAST_HIDDEN = (
    select(column).where(unfinished_import.c.hidden).correlate(None).scalar_subquery()
    for column in (unfinished_import.c.first_id, unfinished_import.c.last_id)
)


class Stage(StrEnum):
    WRITING = "writing"  # if its process dies, it is taken back
    COMMITTED = "committed"  # if its process dies, it is completed
    ABANDONED = "abandoned"


class Unfinished(NamedTuple):
    first_id: int
    last_id: int
    stage: str = Stage.WRITING
    hidden: bool = True


class StoredStep(NamedTuple):
    phase: int
    number: int
    kind: str
    rows: Sequence[Any]


def current(tx: Transaction) -> Unfinished | None:
    row = tx.execute(select(unfinished_import)).first()
    return Unfinished(*row) if row else None


def begin(tx: Transaction, new: Unfinished) -> None:
    tx.execute(unfinished_import.insert().values(new._asdict()))


def update(tx: Transaction, **values: object) -> None:
    tx.execute(unfinished_import.update().values(values))


def end(tx: Transaction) -> None:
    tx.execute(unfinished_import.delete())


def add_steps(tx: Transaction, new: Iterable[StoredStep]) -> None:
    if rows := [step._asdict() for step in new]:
        tx.execute(steps.insert(), rows)


def next_step(tx: Transaction) -> StoredStep | None:
    row = tx.execute(select(steps).order_by(steps.c.phase, steps.c.number).limit(1)).first()
    return StoredStep(*row) if row else None


def remove_step(tx: Transaction, step: StoredStep) -> None:
    tx.execute(steps.delete().where(steps.c.phase == step.phase, steps.c.number == step.number))
