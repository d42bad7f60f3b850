"""What each person has agreed that the home IdP may tell others."""

from datetime import datetime
from typing import NamedTuple

from sqlalchemy import JSON, Column, Table, Text, select

from gateway.database.sql import Instant, metadata, put
from gateway.database.transaction import Transaction

home_consents = Table(
    "home_consents",
    metadata,
    Column("identifier", Text, primary_key=True),
    Column("provider_id", Text, primary_key=True),
    Column("details", JSON, nullable=False),
    Column("given_at", Instant, nullable=False),
)

listed_people = Table(
    "listed_people",
    metadata,
    Column("identifier", Text, primary_key=True),
    Column("words", Text, nullable=False),  # what a look-up matches, each after a space
    Column("listed_at", Instant, nullable=False),
)


class Consent(NamedTuple):
    identifier: str
    provider_id: str
    details: list[str]
    given_at: datetime


class Listing(NamedTuple):
    identifier: str
    words: str
    listed_at: datetime


def of_person(tx: Transaction, identifier: str) -> list[Consent]:
    query = select(home_consents).where(home_consents.c.identifier == identifier)
    return [Consent(*row) for row in tx.execute(query.order_by(home_consents.c.provider_id))]


def store(tx: Transaction, consent: Consent) -> None:
    put(tx.connection, home_consents, **consent._asdict())


def remove(tx: Transaction, identifier: str, provider_id: str) -> None:
    columns = home_consents.c
    tx.execute(
        home_consents.delete().where(
            columns.identifier == identifier, columns.provider_id == provider_id
        )
    )


def remove_for_provider(tx: Transaction, provider_id: str) -> None:
    tx.execute(home_consents.delete().where(home_consents.c.provider_id == provider_id))


def remove_all(tx: Transaction, identifier: str) -> None:
    tx.execute(home_consents.delete().where(home_consents.c.identifier == identifier))
    unlist(tx, identifier)


def listing_of(tx: Transaction, identifier: str) -> Listing | None:
    row = tx.execute(select(listed_people).where(listed_people.c.identifier == identifier)).first()
    return Listing(*row) if row else None


def store_listing(tx: Transaction, listing: Listing) -> None:
    put(tx.connection, listed_people, **listing._asdict())


def unlist(tx: Transaction, identifier: str) -> None:
    tx.execute(listed_people.delete().where(listed_people.c.identifier == identifier))


def listed_with(tx: Transaction, beginnings: list[str], most: int) -> list[str]:
    """The identifiers of those who have a word with each of these beginnings."""
    matches = (listed_people.c.words.contains(f" {each}", autoescape=True) for each in beginnings)
    query = select(listed_people.c.identifier).where(*matches)
    return list(tx.execute(query.order_by(listed_people.c.identifier).limit(most)).scalars())
