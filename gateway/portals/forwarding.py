"""One request for a portal: what to ask the gate, and what to send on if it allows."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import quote, urlsplit

from gateway.access.entries import Caller, NodeEntry
from gateway.access.path_lookup import names_in, require_one_slash
from gateway.access.request_reader import Ask, RequestReader
from gateway.access.signed_urls import split_query
from gateway.archive import Archive
from gateway.base import routes
from gateway.base.errors import ForbiddenError
from gateway.delivery.replies import HeaderList
from gateway.portals import credentials, header_filtering
from gateway.portals.header_filtering import RawHeaders
from gateway.portals.identity import IdentityHeaders
from gateway.tree.store.mounts import Mount
from policies.decision import WEB_SERVICE
from policies.paths import ROOT

DOOR = "proxy"

_READING = ("GET", "HEAD", "OPTIONS")
# A web server that asks /auth drops Upgrade, but passes these on.
_HANDSHAKE = frozenset({"sec-websocket-key", "sec-websocket-version"})
_AS_THEY_ARE = "".join(map(chr, range(0x21, 0x7F)))
_address_text = lru_cache(10_000)(str)


class ForeignOriginError(ForbiddenError):
    reason = "foreign-origin"


class PortalRequest(NamedTuple):
    mount: Mount
    ask: Ask
    names: tuple[str, ...]
    rest: str  # the raw path after the mount; empty if not even a slash follows
    query: str  # with its question mark, if there is one

    @property
    def question(self) -> tuple[Ask, tuple[str, ...]]:
        """What `Gate.check_deepest` takes."""
        return self.ask, self.names

    @property
    def url(self) -> str:
        return f"{self.mount.url}{self.rest}{self.query}"


def right_for(method: str, headers: Iterable[str], mount: Mount) -> str:
    """`headers` are the names of the request's headers."""
    names = header_filtering.plain_names(headers)
    if not header_filtering.METHOD_OVERRIDES.isdisjoint(names):
        return "W"
    # We cannot tell what a WebSocket's messages do.
    if not mount.websocket_reads and not _HANDSHAKE.isdisjoint(names):
        return "W"
    return "R" if method in _READING or (method == "POST" and mount.post_reads) else "W"


def as_ascii(raw: str) -> str:
    """Some clients send bytes that should have been percent-encoded. `raw` is Latin-1."""
    if raw.isascii() and raw.isprintable() and " " not in raw:
        return raw
    return quote(raw, safe=_AS_THEY_ARE, encoding="latin-1")


class Forwarder:
    """One per process. It does no I/O, so that the front and Flask can both use it."""

    def __init__(self, archive: Archive, reader: RequestReader) -> None:
        self._settings, self._reader = archive.settings, reader
        url = archive.settings.url
        self._origin = url.removesuffix(":443" if archive.settings.secure else ":80")
        self._public = lru_cache(1000)(self._describe)
        self.identity = IdentityHeaders(archive)

    def read(
        self, mount: Mount, method: str, target: str, headers: Mapping[str, str], peer: str | None
    ) -> PortalRequest:
        """`target` is what followed /r in the request, with any query."""
        raw, mark, query = as_ascii(target).partition("?")
        names, depth = names_in(raw), 0 if mount.path == ROOT else mount.path.count("/")
        require_one_slash(names[depth:])
        link, query = split_query(query) if query else (None, "")
        self.require_own_origin(headers)
        right = right_for(method, headers, mount)
        bearer, cookie, _ = self._reader.sender(credentials.for_us(mount, headers), None)
        address = self._reader.address(headers, peer)
        link = link if right == "R" else None
        ask = Ask(
            DOOR, "/" + "/".join(names), None, bearer, cookie, address, right, WEB_SERVICE, link
        )
        rest = "/".join(["", *raw.split("/")[depth + 1 :]])
        return PortalRequest(mount, ask, names, rest, mark + query if query else "")

    def require_own_origin(self, headers: Mapping[str, str]) -> None:
        """A browser lets any site open a WebSocket, and read from it, with the visitor's cookie."""
        origin = headers.get("origin")
        if origin not in (None, self._origin) and not _HANDSHAKE.isdisjoint(headers):
            raise ForeignOriginError("only this archive's own pages may open a WebSocket")

    def to_portal(
        self, request: PortalRequest, asked: Mapping[str, str], caller: Caller, entry: NodeEntry
    ) -> dict[str, str]:
        mount, ask = request.mount, request.ask
        headers = header_filtering.to_portal(mount, asked)
        for name, value in self.identity.headers(mount, caller, entry, ask.right):
            if value:
                headers[name] = value
        if ask.address:
            headers["x-forwarded-for"] = _address_text(ask.address)
        return self._public(mount)[1] | headers

    def to_client(self, mount: Mount, answered: Sequence[tuple[bytes, bytes]]) -> HeaderList:
        raw = self.to_client_raw(mount, answered)
        return [(name.decode("latin-1"), value.decode("latin-1")) for name, value in raw]

    def to_client_raw(self, mount: Mount, answered: Sequence[tuple[bytes, bytes]]) -> RawHeaders:
        return header_filtering.to_client(answered, mount.url or "", self._public(mount)[0])

    def _describe(self, mount: Mount) -> tuple[str, dict[str, str]]:
        """The mount's public URL, and the headers that tell the portal of it."""
        url = self._settings.link(routes.bytes_of(mount.path)).removesuffix("/")
        public = urlsplit(url)
        headers = {
            "host": public.netloc if mount.keep_host else urlsplit(mount.url or "").netloc,
            "x-forwarded-host": public.netloc,
            "x-forwarded-proto": public.scheme,
            "x-forwarded-prefix": public.path,
        }
        return url, {name: value for name, value in headers.items() if value}
