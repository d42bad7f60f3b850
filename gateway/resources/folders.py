"""A collection as a folder of files, for programs such as wget and rclone."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from gateway.access import listing
from gateway.access.listing import Viewer, VisibleNode
from gateway.base.errors import ConflictError
from gateway.database import Transaction
from gateway.tree.store import nodes
from gateway.tree.store.mounts import Mount
from gateway.tree.store.nodes import Location, NodeRow
from policies import Reason

MAX_ENTRIES = 50_000


class FolderEntry(NamedTuple):
    seen: VisibleNode
    locations: Sequence[Location]

    @property
    def is_refused_file(self) -> bool:
        return self.seen.node.is_resource and not self.seen.decision.allowed


def entries_in(
    tx: Transaction, viewer: Viewer, folder: NodeRow, mounts: Sequence[Mount]
) -> list[FolderEntry]:
    """Files that the viewer may not read are listed too, so that a copy without them fails.

    What nobody could copy is left out: portals, what is withdrawn, and resources with no file.
    """
    portals = {mount.path for mount in mounts if mount.url}
    found = list(islice(_entries(tx, viewer, folder, portals), MAX_ENTRIES + 1))
    if len(found) > MAX_ENTRIES:
        raise ConflictError(
            f"{folder.path} has more than {MAX_ENTRIES} entries, which is too many for one list: "
            "fetch it with `damlr get`"
        )
    return found


def _entries(
    tx: Transaction, viewer: Viewer, folder: NodeRow, portals: set[str]
) -> Iterator[FolderEntry]:
    for batch in nodes.children(tx, folder):
        locations = nodes.locations_of(tx, [node.id for node in batch])
        kept = [n for n in batch if n.id in locations or not (n.is_resource or n.path in portals)]
        for seen in listing.visible(tx, viewer, [kept]):
            if seen.decision.reason is not Reason.WITHDRAWN:
                yield FolderEntry(seen, locations.get(seen.node.id, ()))
