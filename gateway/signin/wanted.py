"""Which item somebody is signing in for, so that the page can name it."""

from urllib.parse import parse_qs, unquote, urlsplit

from gateway.access import listing, visitor
from gateway.base import routes
from gateway.database import Transaction
from gateway.doors import context
from gateway.tree.store import nodes
from gateway.tree.store.nodes import NodeRow
from handles import HandleError, parse_handle
from policies import NotationError
from policies.paths import parse_path

_BY_PATH = ("r", "browse", routes.ARRIVAL[1:])
_BY_QUERY = ("/agreements/", "/me/requests/new")


def wanted_at(onward: str) -> NodeRow | None:
    """`onward` is a local URL. What is hidden from the visitor gives None, like what is unknown."""
    viewer = visitor.viewer()
    with context.archive().read() as tx:
        try:
            node = _node_at(tx, onward)
        except (HandleError, NotationError):
            return None
        rows = [node] if node and node.parent_id else []
        return next((seen.node for seen in listing.visible(tx, viewer, [rows])), None)


def _node_at(tx: Transaction, onward: str) -> NodeRow | None:
    url = urlsplit(onward)
    door, _slash, rest = unquote(url.path)[1:].partition("/")
    if door == "hdl":
        return nodes.by_handle(tx, parse_handle(rest).key)
    if door in _BY_PATH:
        return nodes.by_path(tx, parse_path(f"/{rest}"))
    paths = parse_qs(url.query).get("path") if url.path in _BY_QUERY else None
    return nodes.by_path(tx, parse_path(paths[0])) if paths else None
