"""Asking a handle for something other than its bytes: its CMDI record, or its page."""

from werkzeug.datastructures import MIMEAccept
from werkzeug.http import parse_accept_header

CMDI_TYPE = "application/x-cmdi+xml"
CMDI, PAGE = "format=cmdi", "view"  # each is written after the handle and an @


def asked_of(route: str, accept: str, query: bytes) -> str | None:
    """`CMDI`, `PAGE` or None. `route` is decoded, and begins with /hdl/.

    A Handle server's template turns the part after the @ into a query, so that counts too.
    """
    parts = [route.partition("@")[2].lower(), *query.decode("latin-1").lower().split("&")]
    if CMDI in parts or (CMDI_TYPE in accept.lower() and _prefers_cmdi(accept)):
        return CMDI
    return PAGE if PAGE in parts else None


def _prefers_cmdi(accept: str) -> bool:
    offered = parse_accept_header(accept, MIMEAccept)
    own = [quality for name, quality in offered if name.lower().startswith(CMDI_TYPE)]
    return bool(own) and 0 < max(own) >= max(quality for _, quality in offered)
