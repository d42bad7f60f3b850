"""Searching our own tree and our partners'. The decision checks every match from the index."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from catalogue import Record
from gateway.access import listing
from gateway.access.listing import Viewer, VisibleNode
from gateway.base import routes
from gateway.base.errors import InputError
from gateway.catalogue import partner_trees
from gateway.catalogue.index import COPY, PUBLIC
from gateway.catalogue.search_words import language_mark, mark, names_of, phrases_in
from gateway.catalogue.store import fulltext
from gateway.catalogue.store.fulltext import PARTNERS_FROM
from gateway.database import Transaction
from gateway.tree.store import descriptions, nodes
from policies import Decision, Level, Reason
from policies.principals import ACADEMIC

MAX_WORDS = 32
# After rejecting this many candidates, a request returns a cursor from which to continue.
MAX_EXAMINED = 1000
MAX_GRANTED_PLACES = 200

_CURSOR = re.compile(r"([01])-([0-9]{1,18})")


class Query(NamedTuple):
    text: str = ""
    archive: str = ""
    language: str = ""
    type: str = ""  # a resource's, or "collection"
    openable: bool = False


@dataclass(frozen=True)
class Hit:
    """`path` is null for an entry of a partner's tree, whose own archive decides on access."""

    archive: str
    url: str
    path: str | None
    name: str
    kind: str
    type: str | None
    title: str | None
    description: str | None
    languages: list[str]
    handle: str | None
    level: Level | None
    allowed: bool | None
    missing: bool = False


class Result(NamedTuple):
    hit: Hit
    decision: Decision | None


def search(
    tx: Transaction, viewer: Viewer, query: Query, after: str, limit: int
) -> tuple[list[Result], str | None]:
    """Matches in the title come first. Also returns where the next page begins, if one may."""
    found: list[Result] = []
    last, turned_down = "", 0
    for cursor, result in _examined(tx, viewer, query, after, limit):
        if result and len(found) == limit:
            return found, last
        if result:
            found.append(result)
        last, turned_down = cursor, turned_down + (result is None)
        if turned_down == MAX_EXAMINED:
            return found, last
    return found, None


def _examined(
    tx: Transaction, viewer: Viewer, query: Query, after: str, limit: int
) -> Iterator[tuple[str, Result | None]]:
    phrases = phrases_in(query.text)
    if sum(len(phrase.words) for phrase in phrases) > MAX_WORDS:
        raise InputError(f"search for at most {MAX_WORDS} words or Chinese characters")
    if not (start := _CURSOR.fullmatch(after or "0-0")):
        raise InputError("after: pass `next` from the page before")
    marks = _marks(tx, viewer, query)
    if not phrases and (query.text.strip() or not any(query[1:]) or not marks):
        return
    # Proving that there is no match takes a pass over the index: make it once, not for each tier.
    first = fulltext.find(tx, phrases, marks, in_title=None, after=0, count=1)
    if not first:
        return
    number, count = max(int(start[2]), first[0] - 1), limit + 1
    for tier in range(int(start[1]), 2 if phrases else 1):
        while True:
            numbers = fulltext.find(
                tx, phrases, marks, in_title=not tier, after=number, count=count
            )
            results = _results(tx, viewer, numbers, query)
            yield from ((f"{tier}-{each}", results.get(each)) for each in numbers)
            if len(numbers) < count:
                break
            number, count = numbers[-1], max(count, 250)
        number = first[0] - 1


def _marks(tx: Transaction, viewer: Viewer, query: Query) -> list[Collection[str]]:
    """Groups of marks. A candidate must have at least one mark from each group."""
    groups: list[Collection[str]] = [
        [each]
        for value, each in (
            (query.archive, mark("archive", query.archive.upper())),
            (query.language, language_mark(query.language)),
            (query.type, mark("type", query.type)),
        )
        if value
    ]
    keys = viewer.subject.grant_keys
    levels = [Level.OPEN]
    levels += [Level.REGISTERED] * bool(viewer.subject.person) + [Level.ACADEMIC] * (
        ACADEMIC in keys
    )
    granted = fulltext.paths_naming(tx, keys, MAX_GRANTED_PLACES)
    if granted is None:
        return groups or [[mark("within", "/"), PUBLIC]]
    admitting = [mark("level", each) for each in levels] + [mark("within", p) for p in granted]
    admitting += [COPY, *(mark("within", link.path) for link in viewer.subject.links)]
    return [*groups, admitting if query.openable else [PUBLIC, *admitting]]


def _results(
    tx: Transaction, viewer: Viewer, numbers: list[int], query: Query
) -> dict[int, Result]:
    openable = query.openable
    rows = nodes.by_ids(tx, [n for n in numbers if n < PARTNERS_FROM])
    visible = [
        seen
        for seen in listing.visible(tx, viewer, [list(rows.values())])
        if seen.decision.reason is not Reason.WITHDRAWN
        and (not openable or (seen.decision.admitted and not seen.missing))
    ]
    stored = descriptions.of_nodes(tx, [seen.node.id for seen in visible])
    results = {}
    for seen in visible:
        description = stored.get(seen.node.id)
        record = Record.loads(description.record) if description else None
        results[seen.node.id] = Result(_own_hit(tx, seen, record), seen.decision)
    ids = [n - PARTNERS_FROM for n in numbers if n >= PARTNERS_FROM]
    for entry in partner_trees.by_ids(tx, ids):
        # Our copy is shown in place of the origin's entry, unless the search names an archive.
        if not query.archive and partner_trees.copy_of(tx, entry):
            continue
        if (not openable or entry.level is Level.OPEN) and partner_trees.is_shown(tx, entry):
            results[PARTNERS_FROM + entry.id] = Result(_partner_hit(tx, entry), None)
    return results


def _own_hit(tx: Transaction, seen: VisibleNode, record: Record | None) -> Hit:
    node = seen.node
    return Hit(
        tx.settings.id,
        tx.settings.link(routes.page_of(node.path)),
        node.path,
        node.name,
        node.kind,
        node.type,
        node.title,
        node.description,
        _languages(record),
        node.handle,
        seen.level,
        seen.decision.allowed,
        seen.missing,
    )


def _partner_hit(tx: Transaction, entry: partner_trees.PartnerEntry) -> Hit:
    record = entry.record
    return Hit(
        entry.archive,
        tx.settings.link(entry.route),
        None,
        record.name,
        record.kind,
        record.type or None,
        record.title or None,
        record.description or None,
        _languages(record),
        record.handle or None,
        entry.level,
        None,
    )


def _languages(record: Record | None) -> list[str]:
    return [names_of(language)[0] for language in record.languages] if record else []
