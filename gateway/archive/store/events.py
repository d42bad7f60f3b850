"""The record of changes: a hash chain, so that an altered or missing entry shows."""

import hashlib
import hmac
import json
import secrets
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import Column, Table, Text, select

from gateway.archive.store.event_filters import TrailFilter
from gateway.database import state
from gateway.database.bulk import insert_rows
from gateway.database.sql import Id, Instant, PathText, metadata
from gateway.database.transaction import Transaction

HEAD = "events.head"

events = Table(
    "events",
    metadata,
    Column("number", Id, primary_key=True, autoincrement=False),
    Column("at", Instant, nullable=False, index=True),
    Column("actor", Text, nullable=False),
    Column("action", Text, nullable=False),
    Column("path", PathText, index=True),
    Column("details", Text, nullable=False),  # JSON, kept as the text that was hashed
    # The chain covers the salted digest of actor and details, so that erasure can take a
    # person's name out of them, and the salt with it, and leave the chain whole.
    Column("salt", Text),
    Column("digest", Text, nullable=False),
    Column("link", Text, nullable=False),
)


class Event(NamedTuple):
    number: int
    at: datetime
    actor: str
    action: str
    path: str | None
    details: str
    salt: str | None
    digest: str
    link: str


def content_digest(salt: str, actor: str, details: str) -> str:
    return hmac.new(salt.encode(), json.dumps([actor, details]).encode(), "sha256").hexdigest()


def link_after(previous: str, event: Event) -> str:
    covered = [previous, event.number, event.at.isoformat(), event.action, event.path, event.digest]
    return hashlib.sha256(json.dumps(covered).encode()).hexdigest()


def append_all(
    tx: Transaction,
    actor: str,
    action: str,
    entries: Sequence[tuple[str | None, Mapping[str, object]]],
) -> None:
    """Each entry is a path and its details."""
    if not entries:
        return
    number, link = state.get(tx, HEAD) or (0, "")
    rows = []
    for path, details in entries:
        text = json.dumps(details, ensure_ascii=False, sort_keys=True, default=str)
        number, salt = number + 1, secrets.token_hex(16)
        digest = content_digest(salt, actor, text)
        event = Event(number, tx.now, actor, action, path, text, salt, digest, "")
        link = link_after(link, event)
        rows.append((*event[:-1], link))
    insert_rows(tx.connection, events, Event._fields, rows)
    state.store(tx, HEAD, [number, link])


def in_order(tx: Transaction) -> Iterator[Event]:
    query = select(events).order_by(events.c.number).limit(1000)
    after = 0
    while batch := [Event(*row) for row in tx.execute(query.where(events.c.number > after))]:
        yield from batch
        after = batch[-1].number


def newest_first(
    tx: Transaction, wanted: TrailFilter, before: int | None = None
) -> Iterator[Event]:
    query = select(events).where(*wanted.conditions(events)).order_by(events.c.number.desc())
    if wanted.what:
        query = query.where(events.c.action == wanted.what)
    before = before or 2**63 - 1
    while batch := [
        Event(*row) for row in tx.execute(query.where(events.c.number < before).limit(500))
    ]:
        yield from batch
        before = batch[-1].number


def redact(tx: Transaction, event: Event, actor: str, details: str) -> None:
    update = events.update().where(events.c.number == event.number)
    tx.execute(update.values(actor=actor, details=details, salt=None))


def remove_through(tx: Transaction, last: Event) -> None:
    tx.execute(events.delete().where(events.c.number <= last.number))
