"""Guests who have asked for an account and do not have it yet."""

from datetime import datetime
from enum import StrEnum
from typing import Any, NamedTuple

from sqlalchemy import JSON, Column, Table, Text, select

from gateway.database.sql import Instant, delete_some, metadata, put
from gateway.database.transaction import Transaction
from gateway.home_idp.store.home_accounts import details_of, person_from
from idp_bridge.person import Person

registrations = Table(
    "registrations",
    metadata,
    Column("identifier", Text, primary_key=True),
    Column("email_key", Text, nullable=False, index=True),
    Column("details", JSON, nullable=False),
    Column("purpose", Text, nullable=False),
    Column("host_email", Text),
    Column("host", Text),
    Column("stage", Text, nullable=False),
    Column("digest", Text, unique=True),  # of the link that leads to the next stage
    Column("created_at", Instant, nullable=False),
    Column("expires_at", Instant, nullable=False),
    Column("language", Text),
)


class Stage(StrEnum):
    """What a registration waits for, in order."""

    ADDRESS = "address"
    HOST = "host"
    APPROVAL = "approval"
    PASSWORD = "password"  # noqa: S105


class Registration(NamedTuple):
    person: Person
    purpose: str
    host_email: str | None
    host: str | None
    stage: Stage
    created_at: datetime
    expires_at: datetime
    language: str | None = None

    @property
    def email(self) -> str:
        return self.person.emails[0]


def by_identifier(tx: Transaction, identifier: str) -> Registration | None:
    return next(iter(_select(tx, registrations.c.identifier == identifier)), None)


def by_digest(tx: Transaction, digest: str) -> Registration | None:
    return next(iter(_select(tx, registrations.c.digest == digest)), None)


def verified(tx: Transaction, email: str | None = None) -> list[Registration]:
    """Those whose address has been confirmed, the oldest first."""
    of_address = [registrations.c.email_key == email.lower()] if email else []
    return _select(tx, registrations.c.stage != Stage.ADDRESS, *of_address)


def store(tx: Transaction, registration: Registration, digest: str | None) -> None:
    values = registration._asdict()
    person = values.pop("person")
    values |= {"identifier": person.identifier, "details": details_of(person), "digest": digest}
    put(tx.connection, registrations, email_key=registration.email.lower(), **values)


def remove(tx: Transaction, identifier: str) -> None:
    tx.execute(registrations.delete().where(registrations.c.identifier == identifier))


def remove_of_address(tx: Transaction, email: str) -> None:
    tx.execute(registrations.delete().where(registrations.c.email_key == email.lower()))


def forget_host(tx: Transaction, user_id: str) -> None:
    hosted = registrations.update().where(registrations.c.host == user_id)
    tx.execute(hosted.values(host=None, host_email=None))


def sweep(tx: Transaction) -> bool:
    return delete_some(tx.connection, registrations, registrations.c.expires_at <= tx.now)


def _select(tx: Transaction, *conditions: Any) -> list[Registration]:
    query = select(registrations).where(registrations.c.expires_at > tx.now, *conditions)
    return [
        Registration(
            person_from(row.identifier, row.details),
            row.purpose,
            row.host_email,
            row.host,
            Stage(row.stage),
            row.created_at,
            row.expires_at,
            row.language,
        )
        for row in tx.execute(query.order_by(registrations.c.created_at))
    ]
