"""The people whom a requester has named, and the requests that they made by joining."""

from collections.abc import Collection
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import Column, ForeignKey, Table, Text, func, select

from gateway.database.sql import Id, Instant, metadata
from gateway.database.transaction import Transaction
from gateway.requests.store.requests import requests

co_applicants = Table(
    "co_applicants",
    metadata,
    Column("id", Id, primary_key=True),
    Column("request_id", ForeignKey("requests.id"), nullable=False, index=True),
    Column("email", Text, nullable=False),
    Column("digest", Text, unique=True),  # of the secret in their link, until it is used
    Column("named_at", Instant, nullable=False),
    Column("own_request_id", ForeignKey("requests.id"), unique=True),
    sqlite_autoincrement=True,
)


class Named(NamedTuple):
    id: int
    request_id: int
    email: str
    digest: str | None
    named_at: datetime
    own_request_id: int | None


def add(tx: Transaction, request_id: int, email: str, digest: str) -> None:
    values = {"request_id": request_id, "email": email, "digest": digest, "named_at": tx.now}
    tx.execute(co_applicants.insert().values(values))


def of_request(tx: Transaction, request_id: int) -> list[Named]:
    return _select(tx, co_applicants.c.request_id == request_id)


def by_digest(tx: Transaction, digest: str) -> Named | None:
    return next(iter(_select(tx, co_applicants.c.digest == digest)), None)


def by_own_request(tx: Transaction, request_id: int) -> Named | None:
    return next(iter(_select(tx, co_applicants.c.own_request_id == request_id)), None)


def set_joined(tx: Transaction, named: Named, own_request_id: int) -> None:
    theirs = co_applicants.update().where(co_applicants.c.id == named.id)
    tx.execute(theirs.values(digest=None, own_request_id=own_request_id))


def count_named_by(tx: Transaction, account_id: int, since: datetime) -> int:
    theirs = co_applicants.c.request_id.in_(_requests_of(account_id))
    return len(_select(tx, theirs & (co_applicants.c.named_at > since)))


def erase(tx: Transaction, account_id: int, addresses: Collection[str]) -> None:
    """Both whom they named, and where they were named."""
    own, theirs = co_applicants.c, _requests_of(account_id)
    to_them = func.lower(own.email).in_([each.lower() for each in addresses])
    involved = own.request_id.in_(theirs) | own.own_request_id.in_(theirs) | to_them
    tx.execute(co_applicants.delete().where(involved))


def _requests_of(account_id: int) -> Any:
    return select(requests.c.id).where(requests.c.account_id == account_id)


def _select(tx: Transaction, condition: Any) -> list[Named]:
    query = select(co_applicants).where(condition).order_by(co_applicants.c.id)
    return [Named(*row) for row in tx.execute(query)]
