"""The sign-ins that their owner has linked into one account.

Each had an account of its own, which stays, with no userID, until it is unlinked. The account that
they were linked into has a row too. An account with no links has none.
"""

from collections.abc import Collection
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import JSON, Boolean, Column, ForeignKey, Table, Text, bindparam, select

from gateway.database.sql import Instant, batches, metadata, put
from gateway.database.transaction import Changed, Transaction

linked_sign_ins = Table(
    "linked_sign_ins",
    metadata,
    Column("own_account_id", ForeignKey("accounts.id"), primary_key=True),
    Column("account_id", ForeignKey("accounts.id"), nullable=False, index=True),
    Column("user_ids", JSON, nullable=False),  # those that it takes along if it is unlinked
    Column("linked_at", Instant, nullable=False),
    # The rest is what an account holds of its last sign-in.
    Column("signed_in_at", Instant),
    Column("idp", Text),
    Column("scopes", JSON, nullable=False),
    Column("attributes", JSON, nullable=False),
    Column("academic", Boolean, nullable=False),
)
ASSERTED = ("signed_in_at", "idp", "scopes", "attributes", "academic")


class LinkedSignIn(NamedTuple):
    own_account_id: int
    account_id: int
    user_ids: list[str]
    linked_at: datetime
    signed_in_at: datetime | None
    idp: str | None
    scopes: list[str]
    attributes: dict[str, list[str]]
    academic: bool

    @property
    def is_first(self) -> bool:
        """Whether it gave the account its userID."""
        return self.own_account_id == self.account_id


_ROWS = linked_sign_ins.c
_ALL = select(linked_sign_ins).order_by(_ROWS.own_account_id)
_OF_ACCOUNTS = _ALL.where(_ROWS.account_id.in_(bindparam("ids", expanding=True)))


def by_account(tx: Transaction, account_ids: Collection[int]) -> dict[int, list[LinkedSignIn]]:
    found: dict[int, list[LinkedSignIn]] = {}
    for batch in batches(account_ids):
        for row in tx.execute(_OF_ACCOUNTS, {"ids": batch}):
            found.setdefault(row.account_id, []).append(LinkedSignIn(*row))
    return found


def of_account(tx: Transaction, account_id: int) -> list[LinkedSignIn]:
    return by_account(tx, [account_id]).get(account_id, [])


def everyones(tx: Transaction) -> list[LinkedSignIn]:
    return [LinkedSignIn(*row) for row in tx.execute(_ALL)]


def present_account_id(tx: Transaction, account_id: int) -> int:
    """The account that this one has been linked into, or else itself."""
    query = select(_ROWS.account_id).where(_ROWS.own_account_id == account_id)
    return tx.execute(query).scalar() or account_id


def store(tx: Transaction, sign_in: LinkedSignIn) -> None:
    put(tx.connection, linked_sign_ins, **sign_in._asdict())
    tx.changed(Changed.ACCOUNT, sign_in.account_id)


def remove(tx: Transaction, sign_in: LinkedSignIn) -> None:
    tx.execute(linked_sign_ins.delete().where(_ROWS.own_account_id == sign_in.own_account_id))
    tx.changed(Changed.ACCOUNT, sign_in.account_id)
