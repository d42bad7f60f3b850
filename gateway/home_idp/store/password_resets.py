"""The one link, for each account, with which a forgotten password can be replaced."""

from datetime import datetime
from typing import NamedTuple

from sqlalchemy import Column, Table, Text, select

from gateway.database.sql import Instant, delete_some, metadata, put
from gateway.database.transaction import Transaction

password_resets = Table(
    "password_resets",
    metadata,
    Column("identifier", Text, primary_key=True),
    Column("digest", Text, nullable=False, unique=True),
    Column("address", Text, nullable=False),
    Column("expires_at", Instant, nullable=False),
)


class Reset(NamedTuple):
    identifier: str
    digest: str
    address: str
    expires_at: datetime


def by_digest(tx: Transaction, digest: str) -> Reset | None:
    live = select(password_resets).where(password_resets.c.expires_at > tx.now)
    row = tx.execute(live.where(password_resets.c.digest == digest)).first()
    return Reset(*row) if row else None


def store(tx: Transaction, reset: Reset) -> None:
    put(tx.connection, password_resets, **reset._asdict())


def remove(tx: Transaction, identifier: str) -> None:
    tx.execute(password_resets.delete().where(password_resets.c.identifier == identifier))


def sweep(tx: Transaction) -> bool:
    return delete_some(tx.connection, password_resets, password_resets.c.expires_at <= tx.now)
