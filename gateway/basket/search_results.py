"""Adding everything that a search finds to a basket."""

from dataclasses import dataclass

from gateway.access.entries import Caller
from gateway.access.listing import Viewer, VisibleNode
from gateway.accounts.store import baskets
from gateway.archive import Archive
from gateway.base.errors import ConflictError
from gateway.base.i18n import _
from gateway.basket.items import owner_of
from gateway.catalogue.facets import TYPE
from gateway.catalogue.search import Query, Search
from gateway.oauth.contents import MAX_ITEMS
from gateway.tree.store.nodes import COLLECTION


@dataclass(frozen=True)
class Added:
    added: int
    at_partners: int  # left out, since each would take a call to its archive


def add_all(archive: Archive, caller: Caller, viewer: Viewer, query: Query) -> Added:
    """All or none. Collections go in only if the query asks for them: they may hold much else."""
    owner = owner_of(caller)
    with archive.read() as tx:
        search = Search(tx, viewer, query)
        if query.filters.get(TYPE) != COLLECTION:
            search.leave_out_collections()
        at_partners = search.leave_out_partners()
        matches, more = search.page("match", "", MAX_ITEMS)
    found = [match.node for match in matches if isinstance(match, VisibleNode)]
    with archive.write() as tx:
        held = {(item.partner_id, item.path) for item in baskets.items_of(tx, owner.id)}
        new = [node for node in found if (None, node.path) not in held]
        if more or len(held) + len(new) > MAX_ITEMS:
            advice = _("A basket holds %(most)s items. Narrow the search, or add collections.")
            raise ConflictError(advice % {"most": MAX_ITEMS})
        for node in new:
            baskets.add(tx, owner.id, node_id=node.id, path=node.path)
    return Added(len(new), at_partners)
