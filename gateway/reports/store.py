"""Who wants a digest, and the uses of readers who have been told that they are named."""

from collections.abc import Collection, Iterator
from datetime import date, datetime
from typing import Any, NamedTuple

from sqlalchemy import Column, Date, ForeignKey, Table, func, select

from gateway.accounts.store.accounts import accounts
from gateway.audit.store.decisions import IS_USE, decisions
from gateway.database.sql import batches, metadata, put
from gateway.database.transaction import Transaction
from gateway.previews.store import Region
from gateway.requests.store.requests import State, requests
from gateway.rights.store.agreements import acceptances
from gateway.tree.store.nodes import nodes
from policies.decision import ACCESS_AGREEMENT

READERS_AT_ONCE = 100

digests = Table(
    "digests",
    metadata,
    Column("account_id", ForeignKey("accounts.id"), primary_key=True, autoincrement=False),
    Column("next_month", Date, nullable=False),  # the first day of the first month not yet reported
)


class Approval(NamedTuple):
    account_id: int
    path: str
    type: str | None
    first_day: date | None
    last_day: date
    created_at: datetime
    purpose: str


def next_month_of(tx: Transaction, account_id: int) -> date | None:
    query = select(digests.c.next_month).where(digests.c.account_id == account_id)
    return tx.execute(query).scalar()


def set_next_month(tx: Transaction, account_id: int, month: date | None) -> None:
    if month:
        put(tx.connection, digests, account_id=account_id, next_month=month)
    else:
        tx.execute(digests.delete().where(digests.c.account_id == account_id))


def due(tx: Transaction, month: date) -> list[int]:
    """The accounts that have yet to get the digest of this month."""
    return list(
        tx.execute(select(digests.c.account_id).where(digests.c.next_month <= month)).scalars()
    )


def named_uses(
    tx: Transaction, region: Region, span: tuple[datetime, datetime], since_version: int, after: int
) -> Iterator[list[Any]]:
    """Account, day and node of each use that came after its reader accepted such a version.

    Each batch has all the uses of some readers, whose ids follow `after` and those of earlier ones.
    """
    accepted, own = acceptances.c, decisions.c
    told = (
        select(accepted.account_id, func.min(accepted.accepted_at).label("at"))
        .join(accounts, accounts.c.id == accepted.account_id)
        .where(accepted.name == ACCESS_AGREEMENT, accepted.version >= since_version)
        .where(accounts.c.erased_at.is_(None))
        .group_by(accepted.account_id)
    )
    is_wanted = IS_USE & region.holds(own.node_id) & (own.at >= span[0]) & (own.at < span[1])
    if region.is_large:
        readers = select(told.subquery().c.account_id)
    else:
        readers = select(own.account_id).where(is_wanted, own.account_id.is_not(None)).distinct()
    ids = sorted(each for each in tx.execute(readers).scalars() if each > after)
    for batch in batches(ids, READERS_AT_ONCE):
        since = told.where(accepted.account_id.in_(batch)).subquery()
        query = select(own.account_id, func.date(own.at, type_=Date), own.node_id).distinct()
        theirs = (own.account_id == since.c.account_id, own.at >= since.c.at)
        yield list(tx.execute(query.where(is_wanted, *theirs)))


def approvals_of(tx: Transaction, account_ids: Collection[int]) -> list[Approval]:
    """The oldest first."""
    own = requests.c
    granted = (nodes.c.path, own.granted_type, own.first_day, own.granted_last_day)
    query = select(own.account_id, *granted, own.created_at, own.purpose).where(
        nodes.c.id == own.granted_node_id,
        own.state == State.APPROVED,
        own.account_id.in_(account_ids),
    )
    return [Approval(*row) for row in tx.execute(query.order_by(own.id))]
