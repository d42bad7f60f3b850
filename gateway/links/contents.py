"""What a link opens, as one flat list: its holder should not have to find a way through folders."""

from itertools import chain, islice
from typing import NamedTuple

from gateway.access import listing
from gateway.access.listing import Viewer
from gateway.base.mediatypes import media_type
from gateway.database import Transaction
from gateway.database.sql import batches
from gateway.tree.store import mounts, nodes
from gateway.tree.store.nodes import NodeRow
from policies import Link
from policies.paths import is_within, parent_of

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
    last = nodes.by_ids(tx, [after_id or 0]).values()
    after = next((row.path for row in last if is_within(row.path, top.path)), "")
    below = chain.from_iterable(nodes.descendants(tx, top, after))
    rows = list(islice(chain([] if after else [top], below), MAX_LOOKED_AT))
    portals = {mount.path for mount in mounts.deepest_first(tx) if mount.url}
    readable = (
        seen
        for seen in listing.visible(tx, viewer, batches(rows, 200))
        if seen.node.is_resource or seen.node.path in portals
        if seen.decision.admitted and not seen.missing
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
    family = media_type(node.name).partition("/")[0] if node.is_resource else None
    folder = parent_of(node.path)[len(link.path) :].strip("/")
    return Entry(node, folder, family if family in ("audio", "video") else None, is_allowed)
