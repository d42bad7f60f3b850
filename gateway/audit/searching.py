"""Searching the audit trail. Call `ingesting.ingest` first, to include the latest decisions."""

import json
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from typing import Any

from pydantic import Field

from gateway.accounts.managing import user_id_from
from gateway.accounts.store import accounts
from gateway.archive.actors import Actor
from gateway.archive.store import events
from gateway.archive.store.event_filters import TrailFilter
from gateway.audit.store import decisions as store
from gateway.base import inputs
from gateway.base.inputs import Day, Input, TreePath
from gateway.database import Transaction
from policies.paths import parse_path


class Search(Input):
    user: str | None = Field(None, max_length=500, description="Who acted, or whom it concerns")
    path: TreePath | None = Field(None, description="At or below this path")
    what: str | None = Field(None, max_length=100, description="An action, or a reason")
    since: Day | None = None
    until: Day | None = None


@dataclass(frozen=True)
class ChangeEntry:
    number: int
    at: datetime
    actor: str
    action: str
    path: str | None
    details: dict[str, Any]


@dataclass(frozen=True)
class DecisionEntry:
    """`times` equal decisions, from `at` to `last_at`."""

    number: int
    at: datetime
    last_at: datetime
    times: int
    user_id: str | None
    application: str | None
    address: str | None
    door: str
    path: str
    right: str
    allowed: bool
    reason: str
    node: str | None
    rule: str | None


def changes(
    tx: Transaction, actor: Actor, search: Search, before: int | None = None
) -> Iterator[ChangeEntry]:
    """The newest first."""
    actor.require_administrator()
    naming = mention_of(_user_ids(tx, search.user)) if search.user else None
    return (
        ChangeEntry(*event[:5], json.loads(event.details))
        for event in events.newest_first(tx, _filter(search), before)
        if naming is None or naming.search(f"{event.actor} {event.details}")
    )


def decisions_made(
    tx: Transaction, actor: Actor, search: Search, before: int | None = None
) -> Iterator[DecisionEntry]:
    """The newest first."""
    actor.require_administrator()
    wanted = _filter(search)
    if search.user:
        account = accounts.by_user_id(tx, user_id_from(tx, search.user))
        wanted = wanted._replace(account_id=account.id if account else 0)
    return decisions_matching(tx, wanted, before)


def decisions_matching(
    tx: Transaction, wanted: TrailFilter, before: int | None = None
) -> Iterator[DecisionEntry]:
    for number, each in store.search(tx, wanted, before):
        values = each._asdict()
        del values["account_id"], values["node_id"]
        yield DecisionEntry(number, node=values.pop("deciding_path"), **values)


def mention_of(user_ids: Collection[str]) -> re.Pattern[str]:
    """Finds these userIDs in a text, but not longer ones that begin like them."""
    alternatives = "|".join(map(re.escape, user_ids))
    return re.compile(rf"(?<![\w-])(?:{alternatives})(?![\w.@+=~%'-])", re.IGNORECASE)


def start_of(day: date) -> datetime:
    return datetime.combine(day, time(), UTC)


def _user_ids(tx: Transaction, user: str) -> list[str]:
    user_id = user_id_from(tx, user)
    account = accounts.by_user_id(tx, user_id)
    return [user_id, *(accounts.user_ids_of(tx, account.id) if account else ())]


def _filter(search: Search) -> TrailFilter:
    return TrailFilter(
        parse_path(search.path) if search.path else None,
        start_of(search.since) if search.since else None,
        start_of(search.until + timedelta(days=1)) if search.until else None,
        inputs.limited(search.what or "", 100, "what") or None,
    )
