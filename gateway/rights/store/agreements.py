"""Agreements, their versions, and who accepted which. A version's text never changes."""

from collections.abc import Collection
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import (
    Column,
    ForeignKey,
    ForeignKeyConstraint,
    Integer,
    Table,
    Text,
    bindparam,
    select,
)

from gateway.database.sql import Instant, batches, metadata, upsert
from gateway.database.transaction import Changed, Transaction

agreements = Table(
    "agreements",
    metadata,
    Column("name", Text, primary_key=True),
    Column("node_id", ForeignKey("nodes.id"), nullable=False, index=True),
    Column("version", Integer, nullable=False),
    Column("oldest_valid_version", Integer, nullable=False),
)

versions = Table(
    "agreement_versions",
    metadata,
    Column("name", ForeignKey("agreements.name"), primary_key=True),
    Column("version", Integer, primary_key=True),
    Column("title", Text, nullable=False),
    Column("text", Text, nullable=False),
    Column("sha256", Text, nullable=False),
    Column("created_at", Instant, nullable=False),
)

acceptances = Table(
    "acceptances",
    metadata,
    Column("account_id", ForeignKey("accounts.id"), primary_key=True),
    Column("name", Text, primary_key=True),
    Column("version", Integer, primary_key=True),
    Column("signed_as", Text, nullable=False),
    Column("accepted_at", Instant, nullable=False),
    ForeignKeyConstraint(["name", "version"], [versions.c.name, versions.c.version]),
)


class Agreement(NamedTuple):
    """One version of a text. `node_id` is the node whose managers may change it."""

    name: str
    version: int
    title: str
    text: str
    sha256: str
    created_at: datetime
    node_id: int
    oldest_valid_version: int


class Acceptance(NamedTuple):
    agreement: Agreement
    signed_as: str
    accepted_at: datetime


_VERSIONS = select(versions, agreements.c.node_id, agreements.c.oldest_valid_version).join_from(
    versions, agreements
)
_CURRENT = _VERSIONS.where(versions.c.version == agreements.c.version).order_by(versions.c.name)
_SATISFIED = (
    select(acceptances.c.account_id, acceptances.c.name)
    .join(agreements, agreements.c.name == acceptances.c.name)
    .where(
        acceptances.c.account_id.in_(bindparam("ids", expanding=True)),
        acceptances.c.version >= agreements.c.oldest_valid_version,
    )
)


def current(tx: Transaction, name: str) -> Agreement | None:
    row = tx.execute(_CURRENT.where(versions.c.name == name)).first()
    return Agreement(*row) if row else None


def all_current(tx: Transaction) -> list[Agreement]:
    return [Agreement(*row) for row in tx.execute(_CURRENT)]


def version(tx: Transaction, name: str, number: int) -> Agreement | None:
    row = tx.execute(_VERSIONS.where(versions.c.name == name, versions.c.version == number)).first()
    return Agreement(*row) if row else None


def add_version(tx: Transaction, agreement: Agreement) -> None:
    values = agreement._asdict()
    head = {column.name: values[column.name] for column in agreements.c}
    insert = upsert(tx.connection, agreements).values(head)
    tx.execute(insert.on_conflict_do_update(index_elements=["name"], set_=head))
    tx.execute(
        versions.insert().values({column.name: values[column.name] for column in versions.c})
    )
    if agreement.version > 1:
        tx.changed(Changed.PEOPLE)


def accept(tx: Transaction, account_id: int, agreement: Agreement, signed_as: str) -> None:
    insert = upsert(tx.connection, acceptances).values(
        account_id=account_id,
        name=agreement.name,
        version=agreement.version,
        signed_as=signed_as,
        accepted_at=tx.now,
    )
    tx.execute(insert.on_conflict_do_nothing())
    tx.changed(Changed.ACCOUNT, account_id)


def copy_acceptances(tx: Transaction, account_id: int, heir_id: int) -> None:
    """For two accounts of one person. Each copy keeps its signature and its time."""
    for row in tx.execute(select(acceptances).filter_by(account_id=account_id)).all():
        insert = upsert(tx.connection, acceptances).values(row._asdict() | {"account_id": heir_id})
        tx.execute(insert.on_conflict_do_nothing())
    tx.changed(Changed.ACCOUNT, heir_id)


def erase_signatures(tx: Transaction, account_id: int, pseudonym: str) -> None:
    theirs = acceptances.c.account_id == account_id
    tx.execute(acceptances.update().where(theirs).values(signed_as=pseudonym))


def satisfied(tx: Transaction, account_ids: Collection[int]) -> dict[int, set[str]]:
    """For each account, the agreements that it need not accept again."""
    found: dict[int, set[str]] = {}
    for batch in batches(account_ids):
        for account_id, name in tx.execute(_SATISFIED, {"ids": batch}):
            found.setdefault(account_id, set()).add(name)
    return found


def acceptances_of(tx: Transaction, account_id: int) -> list[Acceptance]:
    query = (
        _VERSIONS.add_columns(acceptances.c.signed_as, acceptances.c.accepted_at)
        .join_from(versions, acceptances)
        .where(acceptances.c.account_id == account_id)
        .order_by(acceptances.c.accepted_at, acceptances.c.name)
    )
    return [Acceptance(Agreement(*row[:-2]), *row[-2:]) for row in tx.execute(query)]
