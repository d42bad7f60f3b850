"""The service providers that the home IdP answers."""

from typing import NamedTuple

from sqlalchemy import JSON, Boolean, Column, Table, Text, select

from gateway.database.sql import metadata, put
from gateway.database.transaction import Transaction

home_providers = Table(
    "home_providers",
    metadata,
    Column("entity_id", Text, primary_key=True),
    Column("document", Text, nullable=False),
    Column("release", JSON(none_as_null=True)),  # null for all that the settings allow
    Column("allow_sha1", Boolean, nullable=False),
    Column("encrypt", Boolean, nullable=False),
    Column("attribute_query", Boolean, nullable=False),
)


class StoredProvider(NamedTuple):
    entity_id: str
    document: str
    release: list[str] | None
    allow_sha1: bool
    encrypt: bool
    attribute_query: bool


def by_entity_id(tx: Transaction, entity_id: str) -> StoredProvider | None:
    row = tx.execute(select(home_providers).where(home_providers.c.entity_id == entity_id)).first()
    return StoredProvider(*row) if row else None


def everyone(tx: Transaction) -> list[StoredProvider]:
    rows = tx.execute(select(home_providers).order_by(home_providers.c.entity_id))
    return [StoredProvider(*row) for row in rows]


def store(tx: Transaction, provider: StoredProvider) -> None:
    put(tx.connection, home_providers, **provider._asdict())


def remove(tx: Transaction, entity_id: str) -> None:
    tx.execute(home_providers.delete().where(home_providers.c.entity_id == entity_id))
