"""What the lists on the home page, a collection's page and the search page say of each entry."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from markupsafe import Markup, escape

from gateway.access import listing
from gateway.access.listing import Viewer, VisibleNode
from gateway.base import routes
from gateway.catalogue import facets, partner_trees
from gateway.catalogue.partner_trees import PartnerEntry
from gateway.catalogue.search import Contents, Search
from gateway.catalogue.search_hits import Hit, Match, results_of
from gateway.catalogue.search_words import keys_in, phrases_in
from gateway.database import Transaction
from gateway.partners.store import partners
from gateway.tree.store import nodes
from policies import Decision

_WORD = re.compile(r"([\w\u0300-\u036f'’]+)")


class Link(NamedTuple):
    route: str
    label: str


class Listed(NamedTuple):
    hit: Hit
    route: str
    decision: Decision | None
    facts: list[str]  # languages, year, place and genre
    contents: Contents | None
    collection: Link | None  # that it is in, if the viewer may know of it
    origin: str | None  # the name of the archive that it comes from, unless that is this one


def listed(
    tx: Transaction, viewer: Viewer, matches: Sequence[Match], around: Search | None = None
) -> list[Listed]:
    """`around` has found everything in their collection, and tells what each of them holds."""
    own = [match.node for match in matches if isinstance(match, VisibleNode)]
    contents = around.contents([n.id for n in own if not n.is_resource]) if around else {}
    collections = [None] * len(matches) if around else _collections(tx, viewer, matches)
    names, found = archive_names(tx), []
    for (hit, decision, record, match), collection in zip(
        results_of(tx, matches), collections, strict=True
    ):
        is_own = isinstance(match, VisibleNode)
        inside = contents.get(match.node.id) if isinstance(match, VisibleNode) else None
        stated = facets.values_in(record) if record else {}
        facts = (hit.languages or (inside.languages if inside else []))[:3]
        for facet in (facets.YEAR, facets.PLACE, facets.GENRE):
            facts += stated.get(facet, [])[:1]
        route = match.route if isinstance(match, PartnerEntry) else routes.page_of(match.node.path)
        is_ours = is_own and hit.origin == tx.settings.id
        origin = None if is_ours else names.get(hit.origin, hit.origin)
        found.append(Listed(hit, route, decision, facts, inside, collection, origin))
    return found


def archive_names(tx: Transaction) -> dict[str, str]:
    names = {each.id: each.name for each in partners.gateways(tx).values()}
    names |= {tree.archive: tree.name for tree in partner_trees.trees(tx)}
    return names | {tx.settings.id: tx.settings.name}


def _collections(tx: Transaction, viewer: Viewer, matches: Sequence[Match]) -> list[Link | None]:
    own = {m.node.parent_id or 0 for m in matches if isinstance(m, VisibleNode)}
    ours = {
        seen.node.id: Link(routes.page_of(seen.node.path), seen.node.label)
        for seen in listing.visible(tx, viewer, [list(nodes.by_ids(tx, own).values())])
        if seen.node.parent_id
    }
    others = {m.parent_id or 0 for m in matches if isinstance(m, PartnerEntry)}
    theirs = {
        entry.id: Link(entry.route, entry.label)
        for entry in partner_trees.by_ids(tx, others)
        if partner_trees.is_shown(tx, entry)
    }
    return [
        theirs.get(match.parent_id or 0)
        if isinstance(match, PartnerEntry)
        else ours.get(match.node.parent_id or 0)
        for match in matches
    ]


def highlighted(text: str, query: str) -> Markup:
    """The text, escaped, with the query's words marked."""
    phrases = phrases_in(query)
    keys = (key for phrase in phrases for key in phrase.spellings[0])
    wanted = {word for key in keys for word in key.split("+") if word}
    return Markup().join(
        Markup("<mark>%s</mark>") % part if wanted and wanted & keys_in(part) else escape(part)
        for part in _WORD.split(text)
    )
