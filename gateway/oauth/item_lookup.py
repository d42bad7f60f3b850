"""Looking up the nodes that a program names by path or handle, many at a time."""

from collections.abc import Sequence

from gateway.database import Transaction
from gateway.tree.store import nodes
from gateway.tree.store.nodes import NodeRow
from handles import Handle, HandleError, parse_handle
from policies import NotationError
from policies.paths import parse_path


def parse_item(text: str) -> str | Handle | None:
    """A path begins with a slash; anything else is a handle. None if it is neither."""
    try:
        return parse_path(text) if text.startswith("/") else parse_handle(text)
    except (NotationError, HandleError):
        return None


def nodes_named(tx: Transaction, items: Sequence[str]) -> list[NodeRow | None]:
    """One answer for each item. Hidden nodes are included: the caller must still decide."""
    parsed = list(map(parse_item, items))
    by_path = nodes.by_paths(tx, {each for each in parsed if isinstance(each, str)})
    by_key = nodes.by_handles(tx, {each.key for each in parsed if isinstance(each, Handle)})
    return [
        by_key.get(each.key) if isinstance(each, Handle) else by_path.get(each or "")
        for each in parsed
    ]
