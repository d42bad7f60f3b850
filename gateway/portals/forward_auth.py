"""One request to /auth: what to ask the gate, and what to tell the asking server if it allows.

Nothing here does I/O, so that the front and Flask can both use it. Nothing is read from /auth's
own query, since Caddy passes the client's on.
"""

from collections.abc import Collection, Mapping
from typing import NamedTuple
from urllib.parse import quote

from gateway.access.entries import Caller, NodeEntry
from gateway.access.path_lookup import AmbiguousPathError, names_in, require_one_slash
from gateway.access.request_reader import Ask, RequestReader
from gateway.access.signed_urls import split_query
from gateway.base.errors import InputError
from gateway.base.routes import RESOURCES
from gateway.delivery.replies import encoded
from gateway.portals import credentials, header_filtering
from gateway.portals.forwarding import Forwarder, as_ascii, right_for
from gateway.portals.identity import HEADER_STEM
from gateway.tree.store.mounts import Mount
from policies.decision import WEB_SERVICE
from policies.paths import ROOT, is_within, parse_path

DOOR = "auth"

_NOT_FROM_CLIENTS = header_filtering.PATH_OVERRIDES | header_filtering.USER_NAMES


class Forwarded(NamedTuple):
    """The request that the asking server has received."""

    method: str
    uri: str
    query: str
    top: str  # the collection that the asking server's root stands for
    names: tuple[str, ...]
    path: str  # in our tree
    header_names: Collection[str]

    def reaches(self, entry: NodeEntry) -> bool:
        """False if `top` is not in the tree, so that a node above it has decided."""
        return self.top == ROOT or is_within(entry.node.path, self.top)


class ForwardAuth:
    def __init__(self, reader: RequestReader, forwarder: Forwarder, route_prefix: str) -> None:
        self._reader, self._forwarder, self._prefix = reader, forwarder, route_prefix

    def read(self, at: str | None, asked: Mapping[str, str], sent: Collection[str]) -> Forwarded:
        """`at` is what followed /auth/. `sent` also has the header names that WSGI drops."""
        uri = _either(asked, "x-original-uri", "x-forwarded-uri")
        if uri is None:
            raise InputError(
                "send the request's path and query as X-Original-URI or X-Forwarded-Uri"
            )
        uri, top = as_ascii(uri), parse_path(f"/{at}") if at else ROOT
        raw, _mark, query = uri.partition("?")
        if at is None and not self._prefix and raw.startswith(RESOURCES):
            raw = raw.removeprefix("/r")
        require_one_slash(names := names_in(raw))
        self._forwarder.require_own_origin(asked)
        if top != ROOT:
            names = names_in(quote(top) + raw)
        method = _either(asked, "x-original-method", "x-forwarded-method") or "GET"
        return Forwarded(method, uri, query, top, names, "/" + "/".join(names), sent)

    def ask(
        self, forwarded: Forwarded, mount: Mount, asked: Mapping[str, str], peer: str | None
    ) -> Ask:
        _refuse_forgeries(forwarded.header_names, mount)
        reader, right = self._reader, right_for(forwarded.method, forwarded.header_names, mount)
        # The caller is a server and not the reader, so its own address must not match any rule.
        address = reader.address(asked, peer) if reader.is_proxy(peer) else None
        link = split_query(forwarded.query)[0] if forwarded.query and right == "R" else None
        bearer, cookie, _ = reader.sender(credentials.for_us(mount, asked), None)
        return Ask(DOOR, forwarded.path, None, bearer, cookie, address, right, WEB_SERVICE, link)

    def headers(
        self, mount: Mount, caller: Caller, entry: NodeEntry, ask: Ask, asked: Mapping[str, str]
    ) -> list[tuple[bytes, bytes]]:
        identity = self._forwarder.identity.headers(mount, caller, entry, ask.right)
        return identity.encoded + encoded(credentials.in_auth_reply(mount, asked).items())


def _either(asked: Mapping[str, str], one: str, other: str) -> str | None:
    """A proxy sets one of the two headers, and lets a client's copy of the other through."""
    value = asked.get(one, asked.get(other))
    if asked.get(other, value) != value:
        raise AmbiguousPathError(f"{one.title()} and {other.title()} differ")
    return value


def _refuse_forgeries(sent: Collection[str], mount: Mount) -> None:
    """We cannot take a header out of a request that another server passes on.

    With `pass_authorization`, the operator has set that server up to take our token out.
    """
    if mount.pass_authorization:
        sent = [name for name in sent if name != credentials.TOKEN_HEADER]
    for name in header_filtering.plain_names(sent):
        if name.startswith(HEADER_STEM) or name in _NOT_FROM_CLIENTS:
            raise InputError(f"a client may not send the header {name}")
