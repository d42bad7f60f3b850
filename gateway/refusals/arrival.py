"""Where somebody who followed a cited handle arrives, once they have signed in and agreed."""

from urllib.parse import quote

from flask import request

from gateway.base import routes
from gateway.tree.store.nodes import NodeRow


def way_to_page(node: NodeRow) -> str | None:
    """For a recording or a transcript, which a browser's window shows badly as bytes.

    None for a program, or a player inside a page: these must come to the bytes.
    """
    is_window = request.headers.get("Sec-Fetch-Dest") == "document"
    if is_window and node.type in ("audio", "video", "annotation"):
        return routes.ARRIVAL + quote(node.path)
    return None
