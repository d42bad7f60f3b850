"""A search's results, as the API and the pages show them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from catalogue import Record
from gateway.access.listing import VisibleNode
from gateway.base import routes
from gateway.catalogue.language_names import names_of
from gateway.catalogue.partner_trees import PartnerEntry
from gateway.database import Transaction
from gateway.partners.store import copies
from gateway.tree.store import descriptions
from policies import Decision, Level

Match = VisibleNode | PartnerEntry


@dataclass(frozen=True)
class Hit:
    """`path` is null for an entry of a partner's tree, whose own archive decides on access.

    `archive` holds it, and `origin` is the archive that it comes from. They differ for a copy.
    """

    archive: str
    origin: str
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
    record: Record | None
    match: Match


def results_of(tx: Transaction, matches: Sequence[Match]) -> Iterator[Result]:
    ids = [match.node.id for match in matches if isinstance(match, VisibleNode)]
    stored, origins = descriptions.of_nodes(tx, ids), copies.partners_of(tx, ids)
    for match in matches:
        if isinstance(match, PartnerEntry):
            yield Result(_partner_hit(tx, match), None, match.record, match)
            continue
        description = stored.get(match.node.id)
        record = Record.loads(description.record) if description else None
        hit = _own_hit(tx, match, record, origins.get(match.node.id, tx.settings.id))
        yield Result(hit, match.decision, record, match)


def _own_hit(tx: Transaction, seen: VisibleNode, record: Record | None, origin: str) -> Hit:
    node = seen.node
    return Hit(
        tx.settings.id,
        origin,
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


def _partner_hit(tx: Transaction, entry: PartnerEntry) -> Hit:
    record = entry.record
    return Hit(
        entry.archive,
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
