"""Registered applications, what users have authorised them to do, and their tokens."""

from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import JSON, Boolean, Column, ForeignKey, Index, Table, Text, false, select

from gateway.accounts.store import credentials
from gateway.database.sql import Id, Instant, delete_some, metadata, put
from gateway.database.transaction import Transaction

_SWEPT_AT_ONCE = 20  # authorizations, each with its tokens

applications = Table(
    "applications",
    metadata,
    Column("id", Text, primary_key=True),
    Column("name", Text, nullable=False),
    Column("scope", Text, nullable=False),
    Column("redirect_uris", JSON, nullable=False),
    Column("device", Boolean, nullable=False),
    Column("secret_digest", Text),
)

# `application` is no foreign key: it may be built in, or be a partner's.
authorizations = Table(
    "authorizations",
    metadata,
    Column("id", Id, primary_key=True),
    Column("account_id", ForeignKey("accounts.id"), nullable=False, index=True),
    Column("application", Text, nullable=False, index=True),
    Column("name", Text, nullable=False),
    Column("scope", Text, nullable=False),
    Column("created_at", Instant, nullable=False),
    Column("used_at", Instant, nullable=False),
    Column("expires_at", Instant, nullable=False, index=True),
    Column("code_digest", Text, unique=True),
    Column("family_digest", Text, unique=True),
    Column("refresh_digest", Text),
    Column("partner_id", Text),
    Column("reference", Text),
    Column("barred", Boolean, nullable=False, default=False),
    Column("second_factor", Boolean, nullable=False, server_default=false()),
    Index(None, "partner_id", "reference", unique=True),
    sqlite_autoincrement=True,
)

access_tokens = Table(
    "access_tokens",
    metadata,
    Column("credential_id", ForeignKey("credentials.id", ondelete="CASCADE"), primary_key=True),
    Column("authorization_id", ForeignKey("authorizations.id"), nullable=False, index=True),
    Column("scope", Text, nullable=False),
)

exchanges = Table(
    "exchanges",
    metadata,
    Column("partner_id", Text, primary_key=True),
    Column("reference", Text, primary_key=True),
    Column("account_id", ForeignKey("accounts.id"), nullable=False, index=True),
    Column("authorization_id", ForeignKey("authorizations.id", ondelete="SET NULL"), index=True),
    Column("outdated", Boolean, nullable=False),
    Column("expires_at", Instant, nullable=False),
)


class Application(NamedTuple):
    id: str
    name: str
    scope: str  # the most that it may ask for
    redirect_uris: list[str]
    device: bool
    secret_digest: str | None  # None for a public client


class Authorization(NamedTuple):
    """A user's consent to one application.

    With a `partner_id`, it was given at that partner, which knows it by `reference`.
    """

    id: int
    account_id: int
    application: str
    name: str
    scope: str
    created_at: datetime
    used_at: datetime
    expires_at: datetime
    code_digest: str | None
    family_digest: str | None  # of the half that all its refresh tokens share
    refresh_digest: str | None
    partner_id: str | None
    reference: str | None
    barred: bool  # the user ended it here, so the partner may not renew it
    second_factor: bool  # it was given in a session with one


class Delegation(NamedTuple):
    """The authorization and the scope of one access token."""

    authorization: Authorization
    scope: str


class Exchange(NamedTuple):
    """Tokens that a partner has issued for our user, and that we may have to ask it to revoke."""

    partner_id: str
    reference: str
    account_id: int
    authorization_id: int | None
    outdated: bool
    expires_at: datetime


def all_applications(tx: Transaction) -> list[Application]:
    query = select(applications).order_by(applications.c.id)
    return [Application(*row) for row in tx.execute(query)]


def by_id(tx: Transaction, client_id: str) -> Application | None:
    row = tx.execute(select(applications).where(applications.c.id == client_id)).first()
    return Application(*row) if row else None


def save(tx: Transaction, application: Application) -> None:
    put(tx.connection, applications, **application._asdict())


def remove(tx: Transaction, client_id: str) -> None:
    tx.execute(applications.delete().where(applications.c.id == client_id))


def find_authorizations(tx: Transaction, **columns: object) -> list[Authorization]:
    """Those that have not expired, the oldest first."""
    query = select(authorizations).filter_by(**columns).where(authorizations.c.expires_at > tx.now)
    return [Authorization(*row) for row in tx.execute(query.order_by(authorizations.c.id))]


def find_authorization(tx: Transaction, **columns: object) -> Authorization | None:
    return next(iter(find_authorizations(tx, **columns)), None)


def from_partners(tx: Transaction) -> list[Authorization]:
    own = authorizations.c
    live = own.partner_id.is_not(None) & ~own.barred & (own.expires_at > tx.now)
    return [Authorization(*row) for row in tx.execute(select(authorizations).where(live))]


def add_authorization(tx: Transaction, **values: Any) -> Authorization:
    insert = authorizations.insert().values(created_at=tx.now, used_at=tx.now, **values)
    return Authorization._make(tx.execute(insert.returning(authorizations)).one())


def update_authorization(tx: Transaction, authorization_id: int, **values: Any) -> None:
    named = authorizations.c.id == authorization_id
    tx.execute(authorizations.update().where(named).values(values))


def remove_authorization(tx: Transaction, authorization_id: int) -> None:
    remove_tokens(tx, authorization_id)
    tx.execute(authorizations.delete().where(authorizations.c.id == authorization_id))


def add_token(tx: Transaction, credential_id: int, authorization_id: int, scope: str) -> None:
    values = {"credential_id": credential_id, "authorization_id": authorization_id, "scope": scope}
    tx.execute(access_tokens.insert(), values)


def remove_tokens(tx: Transaction, authorization_id: int, keep: int = 0) -> None:
    """All but the newest `keep`."""
    key = access_tokens.c.credential_id
    query = select(key).where(access_tokens.c.authorization_id == authorization_id)
    for credential_id in tx.execute(query.order_by(key.desc())).scalars().all()[keep:]:
        credentials.remove(tx, credential_id)


def delegation_of(tx: Transaction, credential_id: int) -> Delegation:
    query = select(authorizations, access_tokens.c.scope).join(access_tokens)
    *fields, scope = tx.execute(query.where(access_tokens.c.credential_id == credential_id)).one()
    return Delegation(Authorization(*fields), scope)


def save_exchange(tx: Transaction, exchange: Exchange) -> None:
    put(tx.connection, exchanges, **exchange._asdict())


def find_exchanges(tx: Transaction, **columns: object) -> list[Exchange]:
    query = select(exchanges).filter_by(**columns).where(exchanges.c.expires_at > tx.now)
    return [Exchange(*row) for row in tx.execute(query)]


def outdate_exchanges(tx: Transaction, **columns: object) -> None:
    tx.execute(exchanges.update().filter_by(**columns).values(outdated=True))


def remove_exchange(tx: Transaction, exchange: Exchange) -> None:
    """Delete the exchange, unless it has been renewed since it was read."""
    key = {"partner_id": exchange.partner_id, "reference": exchange.reference}
    tx.execute(exchanges.delete().filter_by(**key, expires_at=exchange.expires_at))


def sweep(tx: Transaction) -> bool:
    """Remove some of what has expired. True if more may be left."""
    expired = select(authorizations.c.id).where(authorizations.c.expires_at <= tx.now)
    ids = tx.execute(expired.limit(_SWEPT_AT_ONCE)).scalars().all()
    for authorization_id in ids:
        remove_authorization(tx, authorization_id)
    is_left = delete_some(tx.connection, exchanges, exchanges.c.expires_at <= tx.now)
    return is_left or len(ids) == _SWEPT_AT_ONCE


def remove_if_expired(tx: Transaction, partner_id: str, reference: str) -> None:
    expired = select(authorizations.c.id).where(authorizations.c.expires_at <= tx.now)
    named = expired.filter_by(partner_id=partner_id, reference=reference)
    for authorization_id in tx.execute(named).scalars().all():
        remove_authorization(tx, authorization_id)


def remove_all_of(tx: Transaction, account_id: int) -> None:
    theirs = select(authorizations.c.id).where(authorizations.c.account_id == account_id)
    for authorization_id in tx.execute(theirs).scalars().all():
        remove_authorization(tx, authorization_id)
