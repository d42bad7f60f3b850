"""Accounts, and the userIDs that name them."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any, NamedTuple

from sqlalchemy import (
    JSON,
    Boolean,
    Column,
    Date,
    ForeignKey,
    Table,
    Text,
    bindparam,
    cast,
    func,
    select,
)

from gateway.archive.actors import Account
from gateway.database.sql import Id, Instant, batches, metadata, plain_rows
from gateway.database.transaction import Changed, Transaction
from policies.principals import user_key

accounts = Table(
    "accounts",
    metadata,
    Column("id", Id, primary_key=True),
    Column("user_id", Text, nullable=False),
    Column("created_at", Instant, nullable=False),
    Column("signed_in_at", Instant),
    Column("idp", Text),
    Column("scopes", JSON, nullable=False, default=[]),
    Column("attributes", JSON, nullable=False, default={}),
    Column("academic", Boolean, nullable=False, default=False),
    Column("email", Text),  # given by the user, where the IdP releases none
    Column("suspended_at", Instant),
    Column("suspension_note", Text),
    Column("last_day", Date),
    Column("erased_at", Instant),
    Column("language", Text),
    sqlite_autoincrement=True,
)

identifiers = Table(
    "identifiers",
    metadata,
    Column("user_key", Text, primary_key=True),
    Column("user_id", Text, nullable=False),
    Column("account_id", ForeignKey("accounts.id"), nullable=False, index=True),
    Column("kind", Text),  # each attribute that an IdP has sent it in, with spaces between
)


class Identifier(NamedTuple):
    user_id: str
    account_id: int
    kind: str | None


SELECT_ACCOUNTS = select(*(accounts.c[name] for name in Account._fields))
_BY_IDS = SELECT_ACCOUNTS.where(accounts.c.id.in_(bindparam("ids", expanding=True)))
_IDENTIFIERS = select(identifiers.c.user_id, identifiers.c.account_id, identifiers.c.kind)
_UPDATE = accounts.update().where(accounts.c.id == bindparam("account_id"))
_NAMED = _IDENTIFIERS.where(identifiers.c.user_key.in_(bindparam("keys", expanding=True)))
_IDENTIFIERS_OF = _IDENTIFIERS.where(
    identifiers.c.account_id.in_(bindparam("ids", expanding=True))
).order_by(identifiers.c.user_key)
_FIRST_NAME, _LAST_NAME, _EMAIL = (
    func.nullif(accounts.c.attributes[(name, 0)].as_string(), "", type_=Text)
    for name in ("first_name", "last_name", "email")
)
_NAME = func.coalesce(_FIRST_NAME + " " + _LAST_NAME, _FIRST_NAME, _LAST_NAME, "")


def by_ids(tx: Transaction, ids: Collection[int]) -> dict[int, Account]:
    return {
        row.id: Account(*row)
        for batch in batches(ids)
        for row in tx.execute(_BY_IDS, {"ids": batch})
    }


def by_id(tx: Transaction, account_id: int) -> Account:
    return by_ids(tx, [account_id])[account_id]


def by_user_id(tx: Transaction, user_id: str) -> Account | None:
    """The account that has this as its first userID or as an alias."""
    known = find_identifiers(tx, [user_id])
    return by_id(tx, known[0].account_id) if known else None


def find_identifiers(tx: Transaction, user_ids: Collection[str]) -> list[Identifier]:
    return [
        Identifier(*row)
        for batch in batches(map(user_key, user_ids))
        for row in tx.execute(_NAMED, {"keys": batch})
    ]


def identifiers_of(tx: Transaction, account_ids: Collection[int]) -> list[Identifier]:
    return [
        Identifier(*row)
        for batch in batches(account_ids)
        for row in tx.execute(_IDENTIFIERS_OF, {"ids": batch})
    ]


def user_ids_by_account(tx: Transaction, account_ids: Collection[int]) -> dict[int, list[str]]:
    """Each account's first userID and its aliases, in alphabetical order."""
    found: dict[int, list[str]] = {account_id: [] for account_id in account_ids}
    for identifier in identifiers_of(tx, account_ids):
        found[identifier.account_id].append(identifier.user_id)
    return found


def user_ids_of(tx: Transaction, account_id: int) -> list[str]:
    return user_ids_by_account(tx, [account_id])[account_id]


def create(tx: Transaction, user_id: str, kind: str | None = None) -> Account:
    insert = accounts.insert().values(user_id=user_id, created_at=tx.now)
    account_id = tx.execute(insert.returning(accounts.c.id)).scalar_one()
    set_identifier(tx, Identifier(user_id, account_id, kind))
    return by_id(tx, account_id)


def set_identifier(tx: Transaction, identifier: Identifier) -> None:
    """Add an alias, or change its kind or its account."""
    remove_identifier(tx, identifier.user_id)
    values = identifier._asdict()
    tx.execute(identifiers.insert().values(user_key=user_key(identifier.user_id), **values))
    tx.changed(Changed.ACCOUNT, identifier.account_id)


def remove_identifier(tx: Transaction, user_id: str) -> None:
    removal = identifiers.delete().where(identifiers.c.user_key == user_key(user_id))
    for account_id in tx.execute(removal.returning(identifiers.c.account_id)).scalars().all():
        tx.changed(Changed.ACCOUNT, account_id)


def update(tx: Transaction, account_id: int, **values: Any) -> None:
    tx.execute(_UPDATE, {"account_id": account_id, **values})
    tx.changed(Changed.ACCOUNT, account_id)


def in_batches(tx: Transaction, after: int = 0) -> Iterator[list[Account]]:
    """Every account, the oldest first."""
    query = SELECT_ACCOUNTS.order_by(accounts.c.id).limit(500)
    while batch := [Account(*row) for row in tx.execute(query.where(accounts.c.id > after))]:
        yield batch
        after = batch[-1].id


def raw_attributes(tx: Transaction) -> Sequence[tuple[int, str | None, str, str]]:
    """Every account's id and IdP, and its scopes and attributes as JSON that is yet to be read."""
    texts = (cast(column, Text) for column in (accounts.c.scopes, accounts.c.attributes))
    return plain_rows(tx.connection, select(accounts.c.id, accounts.c.idp, *texts))


def raw_names(tx: Transaction) -> Sequence[tuple[int, str, str]]:
    """The id, first userID and name of everybody who has signed in."""
    query = select(accounts.c.id, accounts.c.user_id, _NAME)
    return plain_rows(tx.connection, query.where(accounts.c.signed_in_at.is_not(None)))


def ids_matching(tx: Transaction, text: str, after: int = 0) -> list[int]:
    """The ids of accounts with the text in a userID, name or address, the oldest first."""
    address = func.coalesce(_EMAIL, accounts.c.email, "")
    own = select(accounts.c.id, accounts.c.user_id + "\n" + _NAME + "\n" + address)
    aliases = select(identifiers.c.account_id, identifiers.c.user_id)
    # The databases fold letter case differently, and SQLite only that of ASCII.
    wanted = text.casefold()
    return sorted(
        {
            account_id
            for query in (own, aliases)
            for account_id, words in plain_rows(tx.connection, query)
            if wanted in words.casefold() and account_id > after
        }
    )
