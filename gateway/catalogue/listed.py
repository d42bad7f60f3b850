"""What the lists on the home page, a collection's page and the search page say of each entry."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from markupsafe import Markup, escape

from catalogue import Record
from gateway.access import listing
from gateway.access.listing import Viewer, VisibleNode
from gateway.base import routes
from gateway.catalogue import facets, partner_trees
from gateway.catalogue.language_names import names_of
from gateway.catalogue.partner_trees import PartnerEntry
from gateway.catalogue.search import Contents, Search
from gateway.catalogue.search_hits import Hit, Match, results_of
from gateway.catalogue.search_words import keys_in, phrases_in
from gateway.database import Transaction
from gateway.partners.store import partners
from gateway.tree.store import descriptions, nodes
from policies import Decision
from policies.paths import lineage

_WORD = re.compile(r"([\w\u0300-\u036f'’]+)")


class Above(NamedTuple):
    route: str
    label: str
    record: Record | None


class Listed(NamedTuple):
    hit: Hit
    route: str
    decision: Decision | None
    facts: list[str]  # languages, year, place and genre
    contents: Contents | None
    above: list[Above]  # the collections that it is in and the viewer may know of, the top first
    origin: str | None  # the name of the archive that it comes from, unless that is this one


def listed(
    tx: Transaction, viewer: Viewer, matches: Sequence[Match], around: Search | None = None
) -> list[Listed]:
    """`around` has found everything in their collection, and tells what each of them holds."""
    own = [match.node for match in matches if isinstance(match, VisibleNode)]
    contents = around.contents([n.id for n in own if not n.is_resource]) if around else {}
    trails = [[] for _ in matches] if around else _trails(tx, viewer, matches)
    names, found = archive_names(tx), []
    for (hit, decision, record, match), above in zip(results_of(tx, matches), trails, strict=True):
        if isinstance(match, PartnerEntry):
            route, inside = match.route, None
        else:
            route, inside = routes.page_of(match.node.path), contents.get(match.node.id)
        facts = _facts([*(each.record for each in above), record], inside)
        origin = None if hit.origin == tx.settings.id else names.get(hit.origin, hit.origin)
        found.append(Listed(hit, route, decision, facts, inside, above, origin))
    return found


def _facts(records: Sequence[Record | None], inside: Contents | None) -> list[str]:
    """Each from the last record that states it."""
    stated = {facets.LANGUAGE: inside.languages if inside else []}
    for record in filter(None, records):
        stated |= facets.values_in(record)
        if record.languages:  # by the names that the depositor chose
            stated[facets.LANGUAGE] = [names_of(language)[0] for language in record.languages]
    most = {facets.LANGUAGE: 3, facets.YEAR: 1, facets.PLACE: 1, facets.GENRE: 1}
    return [value for facet, count in most.items() for value in stated.get(facet, [])[:count]]


def archive_names(tx: Transaction) -> dict[str, str]:
    names = {each.id: each.name for each in partners.gateways(tx).values()}
    names |= {tree.archive: tree.name for tree in partner_trees.trees(tx)}
    return names | {tx.settings.id: tx.settings.name}


def _trails(tx: Transaction, viewer: Viewer, matches: Sequence[Match]) -> list[list[Above]]:
    paths = {p for m in matches if isinstance(m, VisibleNode) for p in lineage(m.node.path)[1:-1]}
    rows = [s.node for s in listing.visible(tx, viewer, [[*nodes.by_paths(tx, paths).values()]])]
    stored = descriptions.of_nodes(tx, [row.id for row in rows])
    records = {node_id: Record.loads(each.record) for node_id, each in stored.items()}
    ours = {
        row.path: Above(routes.page_of(row.path), row.label, records.get(row.id)) for row in rows
    }
    theirs: dict[int | None, list[Above]] = {}

    def trail(match: Match) -> list[Above]:
        if isinstance(match, VisibleNode):
            return [ours[path] for path in lineage(match.node.path)[:0:-1] if path in ours]
        if match.parent_id not in theirs:
            shown = (e for e in partner_trees.ancestors(tx, match) if partner_trees.is_shown(tx, e))
            theirs[match.parent_id] = [Above(e.route, e.label, e.record) for e in shown]
        return theirs[match.parent_id]

    return [trail(match) for match in matches]


def highlighted(text: str, query: str) -> Markup:
    """The text, escaped, with the query's words marked."""
    if not (phrases := phrases_in(query)):
        return escape(text)
    keys = (key for phrase in phrases for key in phrase.spellings[0])
    wanted = {word for key in keys for word in key.split("+") if word}
    return Markup().join(
        Markup("<mark>%s</mark>") % part if wanted & keys_in(part) else escape(part)
        for part in _WORD.split(text)
    )
