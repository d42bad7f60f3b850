"""Sessions at the home IdP, and the service providers that each has signed in to."""

from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import Boolean, Column, ForeignKey, Table, Text, false, select

from gateway.database.sql import Id, Instant, delete_some, metadata
from gateway.database.transaction import Transaction
from idp_bridge.home.logout import Participant

home_sessions = Table(
    "home_sessions",
    metadata,
    Column("id", Id, primary_key=True),
    Column("digest", Text, nullable=False, unique=True),
    Column("identifier", Text, nullable=False, index=True),
    Column("authenticated_at", Instant, nullable=False),
    Column("used_at", Instant, nullable=False),
    Column("second_factor", Boolean, nullable=False, server_default=false()),
    sqlite_autoincrement=True,
)

home_participants = Table(
    "home_participants",
    metadata,
    Column("name_id", Text, primary_key=True),
    Column(
        "session_id", ForeignKey("home_sessions.id", ondelete="CASCADE"), nullable=False, index=True
    ),
    Column("provider_id", Text, nullable=False),
    Column("is_saml2", Boolean, nullable=False),
)


class HomeSession(NamedTuple):
    id: int
    digest: str
    identifier: str
    authenticated_at: datetime
    used_at: datetime
    second_factor: bool


def by_digest(tx: Transaction, digest: str) -> HomeSession | None:
    return next(iter(_select(tx, home_sessions.c.digest == digest)), None)


def by_participant(tx: Transaction, provider_id: str, name_id: str) -> HomeSession | None:
    taking_part = select(home_participants.c.session_id).where(
        home_participants.c.provider_id == provider_id, home_participants.c.name_id == name_id
    )
    return next(iter(_select(tx, home_sessions.c.id.in_(taking_part))), None)


def of_person(tx: Transaction, identifier: str) -> list[HomeSession]:
    return _select(tx, home_sessions.c.identifier == identifier)


def add(tx: Transaction, digest: str, identifier: str) -> HomeSession:
    values = {"identifier": identifier, "authenticated_at": tx.now, "used_at": tx.now}
    tx.execute(home_sessions.insert().values(digest=digest, **values))
    return _select(tx, home_sessions.c.digest == digest)[0]


def add_second_factor(tx: Transaction, session: HomeSession, digest: str) -> None:
    update = home_sessions.update().where(home_sessions.c.id == session.id)
    tx.execute(update.values(second_factor=True, digest=digest))


def mark_used(tx: Transaction, session: HomeSession) -> None:
    tx.execute(
        home_sessions.update().where(home_sessions.c.id == session.id).values(used_at=tx.now)
    )


def participants(tx: Transaction, session: HomeSession) -> list[Participant]:
    query = select(home_participants).where(home_participants.c.session_id == session.id)
    rows = tx.execute(query.order_by(home_participants.c.provider_id))
    return [Participant(row.provider_id, row.name_id, row.is_saml2) for row in rows]


def add_participant(tx: Transaction, session: HomeSession, participant: Participant) -> None:
    tx.execute(home_participants.insert().values(session_id=session.id, **vars(participant)))


def remove(tx: Transaction, session: HomeSession) -> None:
    tx.execute(home_sessions.delete().where(home_sessions.c.id == session.id))


def remove_all(tx: Transaction, identifier: str) -> None:
    tx.execute(home_sessions.delete().where(home_sessions.c.identifier == identifier))


def remove_unused(tx: Transaction, since: datetime) -> bool:
    return delete_some(tx.connection, home_sessions, home_sessions.c.used_at < since)


def _select(tx: Transaction, condition: Any) -> list[HomeSession]:
    return [HomeSession(*row) for row in tx.execute(select(home_sessions).where(condition))]
