"""Second factors at the home IdP: passkeys, authenticator apps and recovery codes."""

from datetime import datetime
from enum import StrEnum
from typing import NamedTuple

from sqlalchemy import BigInteger, Column, Table, Text, select

from gateway.database.sql import Id, Instant, metadata
from gateway.database.transaction import Transaction

home_factors = Table(
    "home_factors",
    metadata,
    Column("id", Id, primary_key=True),
    Column("identifier", Text, nullable=False, index=True),
    Column("kind", Text, nullable=False),
    Column("label", Text, nullable=False),
    Column("verifier", Text, nullable=False),
    Column("credential_id", Text, unique=True),
    Column("counter", BigInteger, nullable=False),
    Column("created_at", Instant, nullable=False),
    Column("used_at", Instant),
    sqlite_autoincrement=True,
)


class Kind(StrEnum):
    PASSKEY = "passkey"
    TOTP = "totp"
    RECOVERY_CODE = "recovery-code"


class Factor(NamedTuple):
    id: int
    identifier: str
    kind: str
    label: str
    verifier: str  # a passkey's public key, an app's secret, or the digest of a recovery code
    credential_id: str | None  # of a passkey
    counter: int  # a passkey's count of signatures, or the time step of an app's last code
    created_at: datetime
    used_at: datetime | None


def of_person(tx: Transaction, identifier: str, kind: Kind | None = None) -> list[Factor]:
    query = select(home_factors).where(home_factors.c.identifier == identifier)
    if kind:
        query = query.where(home_factors.c.kind == kind)
    return [Factor(*row) for row in tx.execute(query.order_by(home_factors.c.id))]


def has_credential(tx: Transaction, credential_id: str) -> bool:
    query = select(home_factors.c.id).where(home_factors.c.credential_id == credential_id)
    return tx.execute(query).first() is not None


def add(
    tx: Transaction,
    identifier: str,
    kind: Kind,
    verifier: str,
    *,
    label: str = "",
    credential_id: str | None = None,
    counter: int = 0,
) -> None:
    tx.execute(
        home_factors.insert().values(
            identifier=identifier,
            kind=kind,
            label=label,
            verifier=verifier,
            credential_id=credential_id,
            counter=counter,
            created_at=tx.now,
        )
    )


def mark_used(tx: Transaction, factor: Factor, counter: int = 0) -> None:
    update = home_factors.update().where(home_factors.c.id == factor.id)
    tx.execute(update.values(counter=counter, used_at=tx.now))


def remove(tx: Transaction, factor: Factor) -> None:
    tx.execute(home_factors.delete().where(home_factors.c.id == factor.id))


def remove_all(tx: Transaction, identifier: str, kind: Kind | None = None) -> None:
    removal = home_factors.delete().where(home_factors.c.identifier == identifier)
    tx.execute(removal.where(home_factors.c.kind == kind) if kind else removal)
