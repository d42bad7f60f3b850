"""The home IdP's own accounts, and the identifiers that it will not issue again."""

import hashlib
from dataclasses import asdict
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import JSON, Column, Table, Text, select

from gateway.database.sql import Instant, metadata, put
from gateway.database.transaction import Transaction
from idp_bridge.person import Person

home_accounts = Table(
    "home_accounts",
    metadata,
    Column("identifier", Text, primary_key=True),
    Column("email_key", Text, unique=True),
    Column("details", JSON, nullable=False),
    Column("password_hash", Text),  # null until a password has been chosen
    Column("host", Text),  # the userID of whoever vouched for a guest
    Column("created_at", Instant, nullable=False),
)

retired_identifiers = Table(
    "retired_identifiers",
    metadata,
    Column("digest", Text, primary_key=True),
    Column("guest", Text),  # the identifier itself, until its directory entry has been deleted
)


class HomeAccount(NamedTuple):
    person: Person
    password_hash: str | None
    host: str | None
    created_at: datetime


def details_of(person: Person) -> dict[str, Any]:
    """What is stored of a person. An end date or suspension is on the gateway's account."""
    kept_elsewhere = ("identifier", "ends_at", "suspended", "disabled")
    return {name: value for name, value in asdict(person).items() if name not in kept_elsewhere}


def person_from(identifier: str, details: dict[str, Any]) -> Person:
    values: dict[str, Any] = {
        name: tuple(value) if isinstance(value, list) else value for name, value in details.items()
    }
    return Person(identifier, **values)


def named(tx: Transaction, name: str) -> HomeAccount | None:
    """By identifier or by address, in lower case. Only an address has an "@"."""
    column = home_accounts.c.email_key if "@" in name else home_accounts.c.identifier
    return next(iter(_select(tx, column == name)), None)


def everyone(tx: Transaction) -> list[HomeAccount]:
    return _select(tx)


def add(tx: Transaction, person: Person, password_hash: str | None, host: str | None) -> None:
    values = {"password_hash": password_hash, "host": host, "created_at": tx.now}
    tx.execute(home_accounts.insert().values(values | _columns(person)))


def update(tx: Transaction, person: Person) -> None:
    _update(tx, person.identifier, _columns(person))


def set_password_hash(tx: Transaction, identifier: str, password_hash: str) -> None:
    _update(tx, identifier, {"password_hash": password_hash})


def forget_host(tx: Transaction, user_id: str) -> None:
    tx.execute(home_accounts.update().where(home_accounts.c.host == user_id).values(host=None))


def remove(tx: Transaction, identifier: str) -> None:
    tx.execute(home_accounts.delete().where(home_accounts.c.identifier == identifier))


def retire(tx: Transaction, identifier: str, *, in_directory: bool = False) -> None:
    remove(tx, identifier)
    guest = identifier if in_directory else None
    put(tx.connection, retired_identifiers, digest=_digest(identifier), guest=guest)


def is_retired(tx: Transaction, identifier: str) -> bool:
    query = select(retired_identifiers).where(retired_identifiers.c.digest == _digest(identifier))
    return tx.execute(query).first() is not None


def retired_in_directory(tx: Transaction) -> list[str]:
    guest = retired_identifiers.c.guest
    return list(tx.execute(select(guest).where(guest.is_not(None))).scalars())


def _select(tx: Transaction, *conditions: Any) -> list[HomeAccount]:
    query = select(home_accounts).where(*conditions).order_by(home_accounts.c.identifier)
    return [
        HomeAccount(
            person_from(row.identifier, row.details), row.password_hash, row.host, row.created_at
        )
        for row in tx.execute(query)
    ]


def _update(tx: Transaction, identifier: str, values: dict[str, Any]) -> None:
    tx.execute(
        home_accounts.update().where(home_accounts.c.identifier == identifier).values(values)
    )


def _columns(person: Person) -> dict[str, Any]:
    email_key = person.emails[0].lower() if person.emails else None
    return {"identifier": person.identifier, "email_key": email_key, "details": details_of(person)}


def _digest(identifier: str) -> str:
    return hashlib.sha256(identifier.encode()).hexdigest()
