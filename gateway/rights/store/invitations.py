"""Invitations and class links, and who has taken them up.

They belong to `sharing`, but lie here because previews and the guard of holds count them.
"""

from collections.abc import Collection
from datetime import date, datetime
from enum import StrEnum
from typing import Any, NamedTuple

from sqlalchemy import Boolean, Column, Date, ForeignKey, Integer, Table, Text, func, select

from gateway.database.sql import Id, Instant, batches, delete_some, metadata, put
from gateway.database.transaction import Transaction
from gateway.rights.store.groups import groups
from gateway.tree.store.nodes import nodes

invitations = Table(
    "invitations",
    metadata,
    Column("id", Id, primary_key=True),
    Column("digest", Text, nullable=False, unique=True),
    Column("stopped", Text),  # why the link has stopped for good; a new link clears it
    # One of these two is set.
    Column("node_id", ForeignKey("nodes.id", ondelete="CASCADE"), index=True),
    Column("group_key", ForeignKey("groups.key", ondelete="CASCADE"), index=True),
    Column("email", Text),  # null for a class link
    Column("note", Text, nullable=False),
    Column("last_day", Date),  # of the grant or membership
    Column("seats", Integer, nullable=False),
    Column("needs_approval", Boolean, nullable=False),
    Column("maker_id", ForeignKey("accounts.id"), index=True),  # null for the operator
    Column("issued_at", Instant, nullable=False),
    Column("expires_at", Instant, nullable=False, index=True),
    sqlite_autoincrement=True,
)

seats = Table(
    "invitation_seats",
    metadata,
    Column("invitation_id", ForeignKey("invitations.id", ondelete="CASCADE"), primary_key=True),
    Column("account_id", ForeignKey("accounts.id"), primary_key=True, index=True),
    Column("state", Text, nullable=False),
    Column("taken_at", Instant, nullable=False),
)


class SeatState(StrEnum):
    ACCEPTED = "accepted"
    AWAITING_APPROVAL = "awaiting-approval"
    DECLINED = "declined"


class Invitation(NamedTuple):
    """An invitation to one address has one seat. A class link has no address."""

    id: int
    digest: str
    stopped: str | None
    node_id: int | None
    group_key: str | None
    email: str | None
    note: str
    last_day: date | None
    seats: int
    needs_approval: bool
    maker_id: int | None
    issued_at: datetime
    expires_at: datetime
    path: str  # of the node, or of the node that the group belongs to
    group: str | None
    taken: int


class Seat(NamedTuple):
    invitation_id: int
    account_id: int
    state: str
    taken_at: datetime


_own = invitations.c
_TAKEN = (
    select(func.count())
    .where(seats.c.invitation_id == _own.id, seats.c.state != SeatState.DECLINED)
    .scalar_subquery()
)
_SELECT = (
    select(invitations, nodes.c.path, groups.c.name, _TAKEN)
    .outerjoin(groups, groups.c.key == _own.group_key)
    .join(nodes, nodes.c.id == func.coalesce(_own.node_id, groups.c.node_id))
    .order_by(_own.id)
)


def by_id(tx: Transaction, number: int) -> Invitation | None:
    return next(iter(_matching(tx, _own.id == number)), None)


def by_digest(tx: Transaction, digest: str) -> Invitation | None:
    return next(iter(_matching(tx, _own.digest == digest)), None)


def everywhere(tx: Transaction) -> list[Invitation]:
    return _matching(tx)


def to_node(tx: Transaction, node_id: int) -> list[Invitation]:
    return _matching(tx, _own.node_id == node_id)


def to_group(tx: Transaction, key: str) -> list[Invitation]:
    return _matching(tx, _own.group_key == key)


def made_by(tx: Transaction, account_id: int) -> list[Invitation]:
    return _matching(tx, _own.maker_id == account_id)


def unexpired(tx: Transaction) -> list[Invitation]:
    return _matching(tx, _own.expires_at > tx.now)


def add(tx: Transaction, **values: object) -> Invitation:
    number = tx.execute(invitations.insert().values(values).returning(_own.id)).scalar_one()
    return _matching(tx, _own.id == number)[0]


def update(tx: Transaction, number: int, **values: object) -> Invitation:
    tx.execute(invitations.update().where(_own.id == number).values(values))
    return _matching(tx, _own.id == number)[0]


def remove(tx: Transaction, number: int) -> None:
    tx.execute(invitations.delete().where(_own.id == number))


def remove_to(tx: Transaction, addresses: Collection[str]) -> None:
    folded = [address.lower() for address in addresses]
    tx.execute(invitations.delete().where(func.lower(_own.email).in_(folded)))


def remove_expired(tx: Transaction, before: datetime) -> bool:
    return delete_some(tx.connection, invitations, _own.expires_at < before)


def stop_all(tx: Transaction, why: str) -> None:
    tx.execute(invitations.update().values(stopped=why))


def seats_of(tx: Transaction, numbers: Collection[int]) -> list[Seat]:
    query = select(seats).order_by(seats.c.taken_at, seats.c.account_id)
    return [
        Seat(*row)
        for batch in batches(numbers)
        for row in tx.execute(query.where(seats.c.invitation_id.in_(batch)))
    ]


def seats_taken_by(tx: Transaction, account_id: int) -> list[Seat]:
    query = select(seats).where(seats.c.account_id == account_id).order_by(seats.c.taken_at)
    return [Seat(*row) for row in tx.execute(query)]


def set_seat(tx: Transaction, seat: Seat) -> None:
    put(tx.connection, seats, **seat._asdict())


def _matching(tx: Transaction, *conditions: Any) -> list[Invitation]:
    return [Invitation(*row) for row in tx.execute(_SELECT.where(*conditions))]
