"""A collection's contents in natural order by title."""

from collections.abc import Iterator
from itertools import chain, islice

from gateway.access import listing
from gateway.access.listing import Viewer, VisibleNode
from gateway.catalogue import index
from gateway.catalogue.search_words import sort_key
from gateway.catalogue.store import entries
from gateway.database import Transaction
from gateway.database.sql import batches
from gateway.tree.store import nodes
from gateway.tree.store.nodes import NodeRow
from policies.paths import name_of

# A collection of up to this many is sorted afresh. A larger one is read from the search index.
MOST_SORTED = 499


def children(tx: Transaction, viewer: Viewer, node: NodeRow, after: str) -> Iterator[VisibleNode]:
    """`after` is the path of the last one shown."""
    start = _place_of(tx, viewer, after) if after else ("", 0)
    rows = list(islice(chain.from_iterable(nodes.children(tx, node)), MOST_SORTED + 1))
    if len(rows) <= MOST_SORTED:
        places = sorted((_place(row), row) for row in rows)
        later = (row for place, row in places if place > start)
        return listing.visible(tx, viewer, batches(later, 120))
    if not index.has_children_of(tx, node):  # in order of path, which leaves nothing out
        return listing.children(tx, viewer, node, after)
    return listing.visible(tx, viewer, _indexed(tx, node, start))


def _indexed(tx: Transaction, node: NodeRow, start: tuple[str, int]) -> Iterator[list[NodeRow]]:
    for ids in entries.children_by_title(tx, node.id, start):
        rows = nodes.by_ids(tx, ids)
        yield [rows[each] for each in ids if each in rows and rows[each].parent_id == node.id]


def _place(row: NodeRow) -> tuple[str, int]:
    return sort_key(row.label), row.id


def _place_of(tx: Transaction, viewer: Viewer, path: str) -> tuple[str, int]:
    """A hidden node counts as one that is not there, or its place would give away its title."""
    rows = list(nodes.by_paths(tx, [path] * path.isprintable()).values())
    for seen in listing.visible(tx, viewer, [rows]):
        return _place(seen.node)
    return sort_key(name_of(path)), 0
