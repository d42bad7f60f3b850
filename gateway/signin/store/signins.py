"""How each session began, and the sign-ins that wait for an administrator."""

from collections.abc import Collection
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import JSON, Column, ForeignKey, Index, Table, Text, bindparam, select

from gateway.database.sql import Id, Instant, metadata, put, upsert
from gateway.database.transaction import Transaction

sign_ins = Table(
    "sign_ins",
    metadata,
    Column("credential_id", ForeignKey("credentials.id", ondelete="CASCADE"), primary_key=True),
    Column("federation_id", Text, nullable=False),
    Column("idp", Text, nullable=False),
    Column("profile", Text, nullable=False),
    Column("subject", Text),  # the NameID's value
    Column("qualifiers", JSON, nullable=False),  # its format and its two qualifiers
    Column("session_index", Text),
    Column("logout_hint", Text),  # an OpenID provider's ID token
    Index(None, "idp", "subject"),
)

identity_conflicts = Table(
    "identity_conflicts",
    metadata,
    Column("id", Id, primary_key=True),
    Column("fingerprint", Text, nullable=False, unique=True),
    Column("idp", Text, nullable=False),
    Column("identifiers", JSON, nullable=False),  # kinds by userID, the preferred one first
    Column("name", Text, nullable=False),
    Column("email", Text),
    Column("first_at", Instant, nullable=False),
    Column("last_at", Instant, nullable=False),
    sqlite_autoincrement=True,
)

# Identifiers that an IdP sends for this account's owner, but that name somebody else here.
disowned_identifiers = Table(
    "disowned_identifiers",
    metadata,
    Column("user_key", Text, primary_key=True),
    Column("account_id", ForeignKey("accounts.id"), primary_key=True),
    Column("kind", Text),  # set if the two people's identifiers come in different attributes
)

merged_accounts = Table(
    "merged_accounts",
    metadata,
    Column("account_id", ForeignKey("accounts.id"), primary_key=True),
    Column("into_id", ForeignKey("accounts.id"), nullable=False),
)


class SessionOrigin(NamedTuple):
    credential_id: int
    federation_id: str
    idp: str
    profile: str
    subject: str | None
    qualifiers: list[str | None]
    session_index: str | None
    logout_hint: str | None = None


class StoredConflict(NamedTuple):
    id: int
    fingerprint: str
    idp: str
    identifiers: dict[str, str]
    name: str
    email: str | None
    first_at: datetime
    last_at: datetime


_ADD_ORIGIN = sign_ins.insert()
_DISOWNED = select(disowned_identifiers).where(
    disowned_identifiers.c.user_key.in_(bindparam("keys", expanding=True))
)


def add_origin(tx: Transaction, origin: SessionOrigin) -> None:
    tx.execute(_ADD_ORIGIN, origin._asdict())


def origins(tx: Transaction, **equal: object) -> list[SessionOrigin]:
    return [SessionOrigin(*row) for row in tx.execute(select(sign_ins).filter_by(**equal))]


def hold(tx: Transaction, fingerprint: str, **values: Any) -> int:
    """Trying again adds no second row."""
    table = identity_conflicts
    insert = upsert(tx.connection, table).values(
        fingerprint=fingerprint, first_at=tx.now, last_at=tx.now, **values
    )
    statement = insert.on_conflict_do_update(
        index_elements=["fingerprint"], set_={"last_at": tx.now, **values}
    )
    return int(tx.execute(statement.returning(table.c.id)).scalar_one())


def waiting(tx: Transaction) -> list[StoredConflict]:
    query = select(identity_conflicts).order_by(identity_conflicts.c.id)
    return [StoredConflict(*row) for row in tx.execute(query)]


def drop_waiting(tx: Transaction, conflict_id: int) -> None:
    tx.execute(identity_conflicts.delete().where(identity_conflicts.c.id == conflict_id))


def disown(tx: Transaction, user_key: str, account_id: int, kind: str | None) -> None:
    put(tx.connection, disowned_identifiers, user_key=user_key, account_id=account_id, kind=kind)


def disowned(tx: Transaction, user_keys: Collection[str]) -> list[tuple[str, int, str | None]]:
    rows = tx.execute(_DISOWNED, {"keys": list(user_keys)})
    return [(row.user_key, row.account_id, row.kind) for row in rows]


def forget_disowned(tx: Transaction, account_id: int, user_keys: Collection[str]) -> None:
    rows = disowned_identifiers.c
    theirs = (rows.account_id == account_id) | rows.user_key.in_(user_keys)
    tx.execute(disowned_identifiers.delete().where(theirs))


def note_merger(tx: Transaction, account_id: int, into_id: int) -> None:
    earlier = merged_accounts.update().where(merged_accounts.c.into_id == account_id)
    tx.execute(earlier.values(into_id=into_id))
    put(tx.connection, merged_accounts, account_id=account_id, into_id=into_id)


def merged_into(tx: Transaction, account_id: int) -> list[int]:
    query = select(merged_accounts.c.account_id).where(merged_accounts.c.into_id == account_id)
    return list(tx.execute(query).scalars())
