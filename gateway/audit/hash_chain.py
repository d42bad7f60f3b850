"""Keeping the chain of changes whole through erasure and retention, and checking it.

Both of those alter the trail, so each leaves an entry of its own that vouches for what it did.
"""

import hashlib
import json
import re
from collections.abc import Collection
from dataclasses import dataclass

from gateway.archive.actors import SYSTEM, Actor, record
from gateway.archive.store import events
from gateway.archive.store.event_filters import TrailFilter
from gateway.archive.store.events import Event
from gateway.audit.searching import mention_of
from gateway.base.errors import InputError
from gateway.database import Transaction, state

REDACTED, PRUNED = "trail-redacted", "trail-pruned"
RESTORED = "archive-restored"


@dataclass(frozen=True)
class Verification:
    """Keep `head` somewhere else: whoever can write to the database could rebuild the chain."""

    intact: bool
    entries: int
    head: str
    faults: list[str]


def verify(tx: Transaction, actor: Actor, earlier_head: str | None = None) -> Verification:
    actor.require_administrator()
    if earlier_head is not None and not re.fullmatch("[0-9]+:[0-9a-f]{64}", earlier_head):
        raise InputError("head: give it whole, as an earlier check printed it")
    start, seals = _start_and_seals(tx)
    number, link = start
    faults, count, met = [], 0, earlier_head is None
    for event in events.in_order(tx):
        count += 1
        is_linked = events.link_after(link, event) == event.link
        # A restore skips numbers, and the link shows that no entry had them.
        if event.number != number + 1 and not (event.action == RESTORED and is_linked):
            faults.append(f"entries {number + 1} to {event.number - 1} are missing")
        elif not is_linked:
            faults.append(f"entry {event.number} has been altered")
        if not _has_its_content(event, seals):
            faults.append(f"the actor or details of entry {event.number} have been altered")
        number, link = event.number, event.link
        met = met or earlier_head == f"{number}:{link}"
    if state.get(tx, events.HEAD) != [number, link] or not count:
        faults.append(f"entries after {number} are missing")
    if not met and earlier_head != f"{start[0]}:{start[1]}":
        faults.append("the head that you gave is not in the chain: it was rebuilt, or has aged out")
    return Verification(not faults, count, f"{number}:{link}", faults[:1000])


def redact(tx: Transaction, user_ids: Collection[str], pseudonym: str) -> None:
    naming, (_cut, earlier_seals) = mention_of(user_ids), _start_and_seals(tx)
    seals = {}
    for event in events.in_order(tx):
        if naming.search(f"{event.actor} {event.details}"):
            texts = [naming.sub(pseudonym, text) for text in (event.actor, event.details)]
            events.redact(tx, event, *texts)
            # An entry that had been tampered with must still show as such after erasure.
            seals[event.number] = (
                _seal(*texts) if _has_its_content(event, earlier_seals) else "broken"
            )
    record(tx, SYSTEM, REDACTED, seals=seals)  # names nobody, so it is never redacted itself


def _start_and_seals(tx: Transaction) -> tuple[tuple[int, str], dict[int, str]]:
    """Where the chain begins, and the seal of each entry that erasure has changed."""
    start, seals = (0, ""), dict[int, str]()
    for action in (PRUNED, REDACTED):
        for event in reversed(list(events.newest_first(tx, TrailFilter(what=action)))):
            if _has_its_content(event, {}):
                details = json.loads(event.details)
                seals |= {int(number): seal for number, seal in details.get("seals", {}).items()}
                start = (details["through"], details["link"]) if action == PRUNED else start
    return start, seals


def _has_its_content(event: Event, seals: dict[int, str]) -> bool:
    if event.salt is None:
        return seals.get(event.number) == _seal(event.actor, event.details)
    return events.content_digest(event.salt, event.actor, event.details) == event.digest


def _seal(actor: str, details: str) -> str:
    return hashlib.sha256(json.dumps([actor, details]).encode()).hexdigest()
