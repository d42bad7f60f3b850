"""The accounts that follow an entry in an LDAP directory."""

from collections.abc import Collection
from datetime import date
from typing import NamedTuple

from sqlalchemy import Column, Date, Table, Text, select

from gateway.database.sql import batches, metadata, put
from gateway.database.transaction import Transaction

directory_people = Table(
    "directory_people",
    metadata,
    Column("identifier", Text, primary_key=True),
    Column("imposed_day", Date),
    Column("own_day", Date),
)


class DirectoryPerson(NamedTuple):
    identifier: str
    imposed_day: date | None = None  # the directory's last day, where that is the earlier one
    own_day: date | None = None  # the account's own last day, which it replaced


def everyone(tx: Transaction) -> dict[str, DirectoryPerson]:
    return {row.identifier: DirectoryPerson(*row) for row in tx.execute(select(directory_people))}


def find(tx: Transaction, identifier: str) -> DirectoryPerson | None:
    query = select(directory_people).where(directory_people.c.identifier == identifier)
    row = tx.execute(query).first()
    return DirectoryPerson(*row) if row else None


def among(tx: Transaction, identifiers: Collection[str]) -> dict[str, DirectoryPerson]:
    query, column = select(directory_people), directory_people.c.identifier
    return {
        row.identifier: DirectoryPerson(*row)
        for batch in batches(identifiers)
        for row in tx.execute(query.where(column.in_(batch)))
    }


def store(tx: Transaction, following: DirectoryPerson) -> None:
    put(tx.connection, directory_people, **following._asdict())


def remove(tx: Transaction, identifier: str) -> None:
    tx.execute(directory_people.delete().where(directory_people.c.identifier == identifier))
