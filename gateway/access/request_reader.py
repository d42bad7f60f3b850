"""Reading the path, credentials and client address of an HTTP request, for the server and Flask."""

import logging
import re
import time
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from gateway.access.signed_urls import split_query
from gateway.base.errors import InputError
from gateway.base.settings import Settings
from handles import parse_handle
from policies import NotationError
from policies.decision import WEB_SERVICE
from policies.paths import parse_path
from policies.principals import Address, as_proxy, parse_address

Headers = Mapping[str, str]  # by lower-case name

SESSION_COOKIE = "session"
LINKS_COOKIE = "links"
WARNING_SECONDS = 600
RECENT_VISITORS, USUAL_BYTES = 4096, 2000  # how many visitors' headers are kept, up to what size

_RELEVANT_HEADERS = (
    "authorization",
    "cookie",
    "x-forwarded-for",
)  # no other header affects an `Ask`

log = logging.getLogger(__name__)


class WithLinks(NamedTuple):
    """The cookies of a browser that has opened links for people with no account."""

    session: str | None
    links: str


Cookie = str | WithLinks  # usually the session's secret alone


class Ask(NamedTuple):
    """What a request asks of the gate: a canonical path or a handle's key, with its credentials."""

    door: str
    path: str | None = None
    handle_key: str | None = None
    bearer: str | None = None
    cookie: Cookie | None = None
    address: Address | None = None
    right: str = "R"
    service: str = WEB_SERVICE
    link: str | None = None  # from a signed URL; with one, no token or cookie counts


_Sender = tuple[str | None, Cookie | None, Address | None]


class _Hop(NamedTuple):
    address: Address
    as_proxy: Address
    alone: Address  # what counts when it reports no client
    is_listed: bool


class RequestReader:
    def __init__(self, settings: Settings) -> None:
        self._proxies = settings.server.trusted_proxies
        self._hop = lru_cache(10_000)(self._read_hop)
        self._read_again = lru_cache(RECENT_VISITORS)(self._read)
        self._quiet_until = 0.0
        name = settings.cookie_name(SESSION_COOKIE)
        self._find_cookie = re.compile(f"(?:^|;) *{name}=([A-Za-z0-9_-]+)").search
        self._links_name = name = settings.cookie_name(LINKS_COOKIE)
        self._find_links = re.compile(f"(?:^|;) *{name}=([A-Za-z0-9_-]{{43}})").search

    def ask(self, route: str, headers: Headers, peer: str | None, query: bytes = b"") -> Ask:
        """`route` is decoded, and begins with /r/ or /hdl/."""
        bearer, cookie, address = self.sender(headers, peer)
        if route.startswith("/r/"):
            link = split_query(query.decode("latin-1"))[0] if query else None
            if link is not None:
                return Ask("link", parse_path(route[2:]), address=address, link=link)
            return Ask("file", parse_path(route[2:]), None, bearer, cookie, address)
        handle = parse_handle(route.removeprefix("/hdl/"))
        return Ask("handle", None, handle.key, bearer, cookie, address)

    def sender(self, headers: Headers, peer: str | None) -> _Sender:
        """What `secrets` and `address` give. It is the same for all of one visitor's requests."""
        get = headers.get
        values = authorization, cookie, forwarded = (
            get(_RELEVANT_HEADERS[0]),
            get(_RELEVANT_HEADERS[1]),
            get(_RELEVANT_HEADERS[2]),
        )
        size = len(authorization or "") + len(cookie or "") + len(forwarded or "")
        return (self._read_again if size <= USUAL_BYTES else self._read)(values, peer)

    def _read(self, values: tuple[str | None, ...], peer: str | None) -> _Sender:
        headers = {
            name: value
            for name, value in zip(_RELEVANT_HEADERS, values, strict=True)
            if value is not None
        }
        return *self.secrets(headers), self.address(headers, peer)

    def secrets(self, headers: Headers) -> tuple[str | None, Cookie | None]:
        """The bearer token and the session cookie."""
        if "authorization" in headers:
            scheme, _, token = headers["authorization"].partition(" ")
            if scheme.lower() == "bearer":
                return token.strip(), None
        cookies = headers.get("cookie", "")
        session = found[1] if (found := self._find_cookie(cookies)) else None
        if self._links_name in cookies and (links := self._find_links(cookies)):
            return None, WithLinks(session, links[1])
        return None, session

    def is_proxy(self, peer: str | None) -> bool:
        return peer is not None and peer != "" and self._hop(peer).is_listed

    def address(self, headers: Headers, peer: str | None) -> Address | None:
        """X-Forwarded-For is read from the right, and only as far as trusted proxies wrote it.

        Where that leaves the client unknown, the answer is a `ProxyAddress`.
        """
        if not peer:
            return None
        if "x-forwarded-for" not in headers:
            return self._hop(peer).alone
        hop = self._hop(peer)
        for text in reversed(headers["x-forwarded-for"].split(",")):
            if not hop.is_listed:
                self._warn_of(hop.address)
                return hop.as_proxy
            try:
                hop = self._hop(text.strip())
            except NotationError as error:
                raise InputError(f"X-Forwarded-For: {error}") from None
        return hop.address

    def _read_hop(self, text: str) -> _Hop:
        address = parse_address(text)
        proxy, is_listed = as_proxy(address), any(address in each for each in self._proxies)
        return _Hop(address, proxy, proxy if is_listed else address, is_listed)

    def _warn_of(self, address: Address) -> None:
        if (now := time.monotonic()) >= self._quiet_until:
            self._quiet_until = now + WARNING_SECONDS
            log.warning(
                "%s sent X-Forwarded-For, so no grant to a network counts for it. "
                "If it is your proxy, add it to server.trusted_proxies",
                address,
            )
