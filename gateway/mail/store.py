"""The outbox. A row is deleted once its message has been sent."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlalchemy import Column, Integer, Table, Text, func, select

from gateway.database.sql import Id, Instant, delete_some, metadata
from gateway.database.transaction import Transaction

LONGEST_PAUSE = timedelta(hours=4)

outbox = Table(
    "outbox",
    metadata,
    Column("id", Id, primary_key=True),
    Column("token", Text, nullable=False, unique=True),
    Column("recipient", Text, nullable=False),
    Column("subject", Text, nullable=False),
    Column("body", Text, nullable=False),
    Column("queued_at", Instant, nullable=False),
    Column("due_at", Instant, index=True),
    Column("attempts", Integer, nullable=False),
    Column("problem", Text),
)


@dataclass(frozen=True)
class QueuedMail:
    id: int
    token: str  # unlike the id, never used again
    recipient: str
    subject: str
    body: str
    queued_at: datetime
    due_at: datetime | None  # None once we have given up
    attempts: int
    problem: str | None


def add(tx: Transaction, token: str, recipient: str, subject: str, body: str) -> None:
    message = {"token": token, "recipient": recipient, "subject": subject, "body": body}
    tx.execute(outbox.insert().values(**message, queued_at=tx.now, due_at=tx.now, attempts=0))


def next_due(tx: Transaction) -> QueuedMail | None:
    """The next message to send, including any that was dated by a clock that ran ahead."""
    own = outbox.c
    is_misdated = (own.due_at == own.queued_at) | (own.due_at > tx.now + LONGEST_PAUSE)
    due = select(outbox).where((own.due_at <= tx.now) | is_misdated).order_by(own.due_at, own.id)
    row = tx.execute(due.limit(1)).first()
    return QueuedMail(*row) if row else None


def listing(tx: Transaction) -> list[QueuedMail]:
    return [QueuedMail(*row) for row in tx.execute(select(outbox).order_by(outbox.c.id))]


def update(tx: Transaction, queued: QueuedMail, **values: object) -> None:
    tx.execute(outbox.update().where(outbox.c.token == queued.token).values(values))


def make_failed_due(tx: Transaction) -> None:
    tx.execute(outbox.update().where(outbox.c.attempts > 0).values(due_at=tx.now))


def remove(tx: Transaction, queued: QueuedMail) -> None:
    tx.execute(outbox.delete().where(outbox.c.token == queued.token))


def remove_to(tx: Transaction, addresses: Collection[str]) -> None:
    folded = [address.lower() for address in addresses]
    tx.execute(outbox.delete().where(func.lower(outbox.c.recipient).in_(folded)))


def remove_abandoned(tx: Transaction, queued_before: datetime) -> bool:
    abandoned = outbox.c.due_at.is_(None) & (outbox.c.queued_at < queued_before)
    return delete_some(tx.connection, outbox, abandoned)
