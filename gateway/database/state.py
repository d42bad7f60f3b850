"""Single values that belong to the whole archive."""

from typing import Any

from sqlalchemy import JSON, Column, Table, Text, bindparam, select

from gateway.database.sql import metadata, put
from gateway.database.transaction import Transaction

state = Table(
    "state",
    metadata,
    Column("key", Text, primary_key=True),
    Column("value", JSON, nullable=False),
)

_VALUE = select(state.c.value).where(state.c.key == bindparam("key"))


def get(tx: Transaction, key: str) -> Any:
    return tx.execute(_VALUE, {"key": key}).scalar()


def store(tx: Transaction, key: str, value: object) -> None:
    put(tx.connection, state, key=key, value=value)


def discard(tx: Transaction, key: str) -> None:
    tx.execute(state.delete().where(state.c.key == key))
