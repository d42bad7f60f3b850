"""Sessions and tokens. Only a digest of each secret is kept."""

from datetime import datetime
from enum import StrEnum
from typing import Any, NamedTuple

from sqlalchemy import Boolean, Column, ForeignKey, Table, Text, bindparam, false, select

from gateway.database.sql import Id, Instant, delete_some, metadata
from gateway.database.transaction import Changed, Transaction

credentials = Table(
    "credentials",
    metadata,
    Column("id", Id, primary_key=True),
    Column("digest", Text, nullable=False, unique=True),
    Column("kind", Text, nullable=False),
    Column("account_id", ForeignKey("accounts.id"), nullable=False, index=True),
    Column("label", Text),
    Column("created_at", Instant, nullable=False),
    Column("used_at", Instant, nullable=False),
    Column("expires_at", Instant, nullable=False, index=True),
    Column("second_factor", Boolean, nullable=False, server_default=false()),
    sqlite_autoincrement=True,
)


class CredentialKind(StrEnum):
    SESSION = "session"
    TOKEN = "token"  # noqa: S105
    APPLICATION = "application"


class Credential(NamedTuple):
    id: int
    digest: str
    kind: str
    account_id: int
    label: str | None
    created_at: datetime
    used_at: datetime
    expires_at: datetime
    second_factor: bool  # it rests on a sign-in with one


_SELECT = select(*(credentials.c[name] for name in Credential._fields))
_ADD = credentials.insert().returning(credentials.c.id)
_BY_DIGEST = _SELECT.where(credentials.c.digest == bindparam("digest"))


def by_digest(tx: Transaction, digest: str) -> Credential | None:
    row = tx.execute(_BY_DIGEST, {"digest": digest}).first()
    return Credential(*row) if row else None


def of_account(tx: Transaction, account_id: int, kind: CredentialKind) -> list[Credential]:
    query = _SELECT.where(
        credentials.c.account_id == account_id,
        credentials.c.kind == kind,
        credentials.c.expires_at > tx.now,
    )
    return [Credential(*row) for row in tx.execute(query.order_by(credentials.c.id))]


def add(
    tx: Transaction,
    digest: str,
    kind: CredentialKind,
    account_id: int,
    expires_at: datetime,
    label: str | None = None,
    *,
    second_factor: bool = False,
) -> int:
    row = {
        "digest": digest,
        "kind": kind,
        "account_id": account_id,
        "label": label,
        "created_at": tx.now,
        "used_at": tx.now,
        "expires_at": expires_at,
        "second_factor": second_factor,
    }
    return int(tx.execute(_ADD, row).scalar_one())


def mark_used(tx: Transaction, credential_id: int) -> None:
    tx.execute(credentials.update().where(credentials.c.id == credential_id).values(used_at=tx.now))


def move(tx: Transaction, credential: Credential, account_id: int) -> None:
    tx.execute(credentials.update().filter_by(id=credential.id).values(account_id=account_id))
    tx.changed(Changed.CREDENTIAL, credential.digest)


def remove(tx: Transaction, credential_id: int) -> None:
    _remove(tx, credentials.c.id == credential_id)


def remove_all(tx: Transaction, account_id: int) -> None:
    _remove(tx, credentials.c.account_id == account_id)


def sweep(tx: Transaction) -> bool:
    return delete_some(tx.connection, credentials, credentials.c.expires_at < tx.now)


def _remove(tx: Transaction, condition: Any) -> None:
    removal = credentials.delete().where(condition).returning(credentials.c.digest)
    for digest in tx.execute(removal).scalars().all():
        tx.changed(Changed.CREDENTIAL, digest)
