"""Requests for access, what was said about them, and how each collection handles them."""

from collections.abc import Collection
from datetime import date, datetime
from enum import StrEnum
from typing import Any, NamedTuple

from sqlalchemy import JSON, Column, Date, ForeignKey, Integer, Table, Text, false, or_, select

from gateway.database.sql import (
    Id,
    Instant,
    batches,
    delete_some,
    index_where_set,
    metadata,
    put,
    upsert,
    within,
)
from gateway.database.transaction import Changed, Transaction
from gateway.rights.store.facts import OPEN_REQUEST_STATES
from gateway.tree.store.nodes import NodeRow, nodes

procedures = Table(
    "request_procedures",
    metadata,
    Column("node_id", ForeignKey("nodes.id", ondelete="CASCADE"), primary_key=True),
    Column("mode", Text, nullable=False),
    Column("depositor_email", Text),
    Column("declaration", Text),
    Column("authority_id", ForeignKey("nodes.id")),
    Column("approved_group", Text),  # the name of the group whose requests need no manager
    Column("approved_days", Integer),
)

requests = Table(
    "requests",
    metadata,
    Column("id", Id, primary_key=True),
    Column("account_id", ForeignKey("accounts.id"), nullable=False, index=True),
    Column("node_id", ForeignKey("nodes.id"), nullable=False, index=True),
    Column("type", Text),
    Column("purpose", Text, nullable=False),
    Column("first_day", Date),
    Column("last_day", Date, nullable=False),
    Column("state", Text, nullable=False, index=True),
    Column("renews_id", ForeignKey("requests.id")),
    Column("created_at", Instant, nullable=False),
    Column("consent_email", Text),  # the depositor who was asked
    Column("consent_digest", Text, unique=True),  # of the secret in their link, while it works
    Column("consent_asked_at", Instant),
    Column("consented_at", Instant),
    Column("granted_node_id", ForeignKey("nodes.id")),
    Column("granted_type", Text),
    Column("granted_last_day", Date),
    Column("answers", JSON(none_as_null=True)),  # each with its question as it was put
    sqlite_autoincrement=True,
)

index_where_set(procedures, "authority_id")
index_where_set(requests, "granted_node_id")

steps = Table(
    "request_steps",
    metadata,
    Column("id", Id, primary_key=True),
    Column("request_id", ForeignKey("requests.id"), nullable=False, index=True),
    Column("at", Instant, nullable=False),
    Column("kind", Text, nullable=False),
    Column("text", Text, nullable=False),
)

notices = Table(
    "notices",
    metadata,
    Column("key", Text, primary_key=True),
    Column("sent_at", Instant, nullable=False),
)


class Mode(StrEnum):
    CLOSED = "closed"
    ARCHIVE = "archive"
    DEPOSITOR = "depositor"


class State(StrEnum):
    CONSENT = "awaiting-consent"
    DECISION = "awaiting-decision"
    ANSWER = "awaiting-answer"
    APPROVED = "approved"
    REFUSED = "refused"
    WITHDRAWN = "withdrawn"


OPEN_STATES = tuple(map(State, OPEN_REQUEST_STATES))


class Procedure(NamedTuple):
    path: str
    mode: str
    depositor_email: str | None = None
    declaration: str | None = None
    authority_id: int | None = None
    approved_group: str | None = None
    approved_days: int | None = None


class Request(NamedTuple):
    id: int
    account_id: int
    node_id: int
    type: str | None
    purpose: str
    first_day: date | None
    last_day: date
    state: str
    renews_id: int | None
    created_at: datetime
    consent_email: str | None
    consent_digest: str | None
    consent_asked_at: datetime | None
    consented_at: datetime | None
    granted_node_id: int | None
    granted_type: str | None
    granted_last_day: date | None
    answers: list[dict[str, Any]] | None
    path: str


class Step(NamedTuple):
    at: datetime
    kind: str
    text: str


_REQUESTS = select(requests, nodes.c.path).join(nodes, nodes.c.id == requests.c.node_id)
_PROCEDURES = (
    select(nodes.c.path, *(procedures.c[name] for name in Procedure._fields[1:]))
    .join_from(procedures, nodes, nodes.c.id == procedures.c.node_id)
    .order_by(nodes.c.path)
)


def procedures_at(tx: Transaction, paths: Collection[str]) -> list[Procedure]:
    """The highest first."""
    return [Procedure(*row) for row in tx.execute(_PROCEDURES.where(nodes.c.path.in_(paths)))]


def procedures_within(tx: Transaction, path: str) -> list[Procedure]:
    return [Procedure(*row) for row in tx.execute(_PROCEDURES.where(within(nodes.c.path, path)))]


def set_procedure(tx: Transaction, node: NodeRow, procedure: Procedure | None) -> None:
    if procedure is None:
        tx.execute(procedures.delete().where(procedures.c.node_id == node.id))
    else:
        values = procedure._asdict()
        del values["path"]
        put(tx.connection, procedures, node_id=node.id, **values)


def add(tx: Transaction, **values: Any) -> int:
    insert = requests.insert().values(created_at=tx.now, **values)
    tx.changed(Changed.ACCOUNT, values["account_id"])
    return int(tx.execute(insert.returning(requests.c.id)).scalar_one())


def update(tx: Transaction, request: Request, **values: Any) -> None:
    tx.execute(requests.update().where(requests.c.id == request.id).values(values))
    tx.changed(Changed.ACCOUNT, request.account_id)


def by_id(tx: Transaction, request_id: int) -> Request | None:
    return _first(tx, requests.c.id == request_id) if 0 < request_id < 2**63 else None


def by_consent_digest(tx: Transaction, digest: str) -> Request | None:
    return _first(tx, requests.c.consent_digest == digest)


def search(
    tx: Transaction,
    *,
    account_id: int | None = None,
    subtrees: Collection[str] | None = None,
    states: Collection[str] | None = None,
    before: int | None = None,
    limit: int | None = None,
) -> list[Request]:
    """The newest first."""
    query = _REQUESTS.order_by(requests.c.id.desc()).limit(limit)
    if account_id is not None:
        query = query.where(requests.c.account_id == account_id)
    if subtrees is not None:
        query = query.where(or_(false(), *(within(nodes.c.path, top) for top in subtrees)))
    if states is not None:
        query = query.where(requests.c.state.in_(states))
    if before is not None:
        query = query.where(requests.c.id < before)
    return [Request(*row) for row in tx.execute(query)]


def add_step(tx: Transaction, request_id: int, kind: str, text: str = "") -> None:
    tx.execute(steps.insert().values(request_id=request_id, at=tx.now, kind=kind, text=text))


def steps_of(tx: Transaction, request_id: int) -> list[Step]:
    query = select(steps.c.at, steps.c.kind, steps.c.text).where(steps.c.request_id == request_id)
    return [Step(*row) for row in tx.execute(query.order_by(steps.c.id))]


def erase_words(tx: Transaction, account_id: int) -> None:
    theirs = requests.c.account_id == account_id
    their_steps = steps.c.request_id.in_(select(requests.c.id).where(theirs))
    tx.execute(steps.update().where(their_steps).values(text=""))
    tx.execute(
        requests.update().where(theirs).values(purpose="", answers=None, consent_digest=None)
    )


def claim_notice(tx: Transaction, key: str) -> bool:
    """True the first time, so that a reminder is sent once."""
    insert = upsert(tx.connection, notices).values(key=key, sent_at=tx.now)
    return tx.execute(insert.on_conflict_do_nothing().returning(notices.c.key)).first() is not None


def sent_notices(tx: Transaction, keys: Collection[str]) -> set[str]:
    query, key = select(notices.c.key), notices.c.key
    return {each for b in batches(keys) for each in tx.execute(query.where(key.in_(b))).scalars()}


def forget_notices(tx: Transaction, before: datetime) -> bool:
    return delete_some(tx.connection, notices, notices.c.sent_at < before)


def _first(tx: Transaction, condition: Any) -> Request | None:
    row = tx.execute(_REQUESTS.where(condition)).first()
    return Request(*row) if row else None
