"""The tiers of a transcript, for its manager. They quote it, so they need its decision."""

import time
from dataclasses import dataclass

from gateway.access import listing, visitor
from gateway.base.errors import ForbiddenError, NotFoundError
from gateway.base.i18n import _
from gateway.doors import context
from gateway.recordings import companions, sources
from gateway.recordings.library import library
from gateway.tree import editing as tree
from transcripts import TierRole

DOOR = "tiers"


@dataclass(frozen=True)
class FoundTier:
    """`guessed` is the role that it would have with no correction."""

    name: str
    role: TierRole
    guessed: TierRole
    sample: str


def tiers_in(path: str) -> list[FoundTier]:
    viewer = visitor.viewer()
    with context.reading() as (tx, actor):
        node = tree.managed_node(tx, actor, path)
        present = sources.sources_of(tx, [listing.look_at(tx, viewer, node.path)])
    text = None
    if present and companions.is_text(node):
        decision = sources.record_use(node, DOOR)
        if decision is None or not decision.allowed or not present[0].is_allowed:
            raise ForbiddenError(_("You may not read this file, so its tiers are not shown."))
        text = library().read(present[0], time.monotonic() + sources.FETCH_SECONDS)
    if text is None:
        raise NotFoundError(_("This is not a transcript, so it has no tiers."))
    return [FoundTier(*each) for each in text.document.tiers]
