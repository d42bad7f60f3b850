"""Letting the nginx in front of us send an allowed file, by X-Accel-Redirect."""

from collections.abc import Mapping
from urllib.parse import quote

from gateway.access.entries import NodeEntry
from gateway.base.mediatypes import TEXT_TYPES
from gateway.delivery.replies import HeaderList, describe
from gateway.tree.store.nodes import LocationKind

# A proxy sends this header to say that it handles X-Accel-Redirect. A proxy that does not would
# give the client an empty file.
OFFER = "x-damlr-hand-off"


def hand_off_headers(entry: NodeEntry, locations: Mapping[str, str]) -> HeaderList | None:
    """Only for a resource with one location: nginx cannot go on to the next.

    Text is not handed off, since nginx would not know its charset.
    """
    if len(entry.locations) != 1 or entry.locations[0].kind != LocationKind.FILE:
        return None
    described = describe(entry.name)
    if described[0][1] in TEXT_TYPES:
        return None
    file = entry.locations[0].address
    for folder, location in locations.items():
        if file.startswith(start := folder.rstrip("/") + "/"):
            rest = quote(file.removeprefix(start), errors="surrogateescape")
            inner = ("x-accel-redirect", f"{location.rstrip('/')}/{rest}")
            return [*described, inner, ("content-length", "0")]
    return None
