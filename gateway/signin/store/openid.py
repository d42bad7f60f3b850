"""Our registration at each OpenID provider, and what it last published about itself."""

from typing import Any, NamedTuple

from sqlalchemy import JSON, Column, ForeignKey, Table, select

from gateway.database.sql import metadata, put
from gateway.database.transaction import Transaction

openid_providers = Table(
    "openid_providers",
    metadata,
    Column(
        "federation_id",
        ForeignKey("idp_sources.federation_id", ondelete="CASCADE"),
        primary_key=True,
    ),
    Column("registration", JSON, nullable=False),  # without the secret, which is in keys/
    Column("configuration", JSON, nullable=False),
)


class StoredProvider(NamedTuple):
    federation_id: str
    registration: dict[str, Any]
    configuration: dict[str, Any]


def provider(tx: Transaction, federation_id: str) -> StoredProvider | None:
    row = tx.execute(select(openid_providers).filter_by(federation_id=federation_id)).first()
    return StoredProvider(*row) if row else None


def put_provider(tx: Transaction, new: StoredProvider) -> None:
    put(tx.connection, openid_providers, **new._asdict())
