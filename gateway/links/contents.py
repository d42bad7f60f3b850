"""What a link opens, as one flat list: its holder should not have to find a way through folders."""

from itertools import chain, islice
from typing import NamedTuple

from gateway.access import listing
from gateway.access.listing import Viewer
from gateway.base.mediatypes import media_type
from gateway.database import Transaction
from gateway.tree.store import nodes
from gateway.tree.store.nodes import NodeRow
from policies import Link
from policies.paths import parent_of

PAGE_SIZE = 50
MAX_LOOKED_AT = 2000  # for one page, which may therefore be short


class Entry(NamedTuple):
    node: NodeRow
    folder: str  # below the link's own collection
    player: str | None  # "audio" or "video"
    is_allowed: bool  # or else it awaits an agreement


class Contents(NamedTuple):
    top: NodeRow | None  # None if it is hidden from the holder
    entries: list[Entry]
    onward: int | None  # the id of the node after which the next page starts


def page_of(tx: Transaction, viewer: Viewer, link: Link, after_id: int | None) -> Contents:
    """The recordings come first. The cursor is a number, as a path could name what is hidden."""
    top = nodes.by_paths(tx, [link.path])[link.path]
    after = next((row.path for row in nodes.by_ids(tx, [after_id or 0]).values()), "")
    batches = [[top]] if top.is_resource else nodes.descendants(tx, top, after)
    rows = list(islice(chain.from_iterable(batches), MAX_LOOKED_AT))
    chunks = (rows[start : start + 200] for start in range(0, len(rows), 200))
    readable = (
        seen
        for seen in listing.visible(tx, viewer, chunks)
        if seen.node.is_resource and seen.decision.admitted and not seen.missing
    )
    found = list(islice(readable, PAGE_SIZE + 1))
    onward = rows[-1].id if len(rows) == MAX_LOOKED_AT else None
    if len(found) > PAGE_SIZE:
        onward = found[PAGE_SIZE - 1].node.id
    entries = [_entry(link, seen.node, seen.decision.allowed) for seen in found[:PAGE_SIZE]]
    is_known = any(listing.visible(tx, viewer, [[top]]))
    entries.sort(key=lambda entry: entry.player is None)
    return Contents(top if is_known else None, entries, onward)


def _entry(link: Link, node: NodeRow, is_allowed: bool) -> Entry:
    family = media_type(node.name).partition("/")[0]
    folder = parent_of(node.path)[len(link.path) :].strip("/")
    return Entry(node, folder, family if family in ("audio", "video") else None, is_allowed)
