"""The record of decisions. Equal decisions that arrive together share a row, with a count."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import Boolean, Column, Integer, Table, Text

from gateway.store.base import Id, Instant, PathText, metadata
from gateway.store.transaction import Transaction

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


class Recorded(NamedTuple):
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


def add(tx: Transaction, recorded: Sequence[Recorded]) -> None:
    if recorded:
        tx.execute(decisions.insert(), [each._asdict() for each in recorded])
