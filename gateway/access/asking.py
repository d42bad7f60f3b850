"""Reading the question out of an HTTP request, for the front and for Flask alike."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from gateway.access.links import split_query
from gateway.errors import InputError
from gateway.settings import Settings
from handles import parse_handle
from policies import NotationError
from policies.decision import WEB_SERVICE
from policies.paths import parse_path
from policies.principals import Address, parse_address

Headers = Mapping[str, str]  # by lower-case name

SESSION_COOKIE = "session"

_address = lru_cache(10_000)(parse_address)


class Ask(NamedTuple):
    """A canonical path or a handle's key, and the secrets that came with the request."""

    door: str
    path: str | None = None
    handle_key: str | None = None
    bearer: str | None = None
    cookie: str | None = None
    address: Address | None = None
    right: str = "R"
    service: str = WEB_SERVICE
    link: str | None = None  # from a signed URL; with one, no token or cookie counts


class RequestReader:
    def __init__(self, settings: Settings) -> None:
        self._proxies = settings.server.trusted_proxies
        self._cookie = re.compile(rf"(?:^|;) *{settings.cookie_name(SESSION_COOKIE)}=([\w-]+)")

    def ask(self, route: str, headers: Headers, peer: str | None, query: bytes = b"") -> Ask:
        """`route` is decoded, and begins with /r/ or /hdl/."""
        bearer, cookie = self.secrets(headers)
        address = self.address(headers, peer)
        if route.startswith("/r/"):
            link = split_query(query.decode("latin-1"))[0] if query else None
            if link is not None:
                return Ask("link", parse_path(route[2:]), address=address, link=link)
            return Ask("file", parse_path(route[2:]), None, bearer, cookie, address)
        handle = parse_handle(route.removeprefix("/hdl/"))
        return Ask("handle", None, handle.key, bearer, cookie, address)

    def secrets(self, headers: Headers) -> tuple[str | None, str | None]:
        """The bearer token and the session cookie."""
        if "authorization" in headers:
            scheme, _, token = headers["authorization"].partition(" ")
            if scheme.lower() == "bearer":
                return token.strip(), None
        cookie = self._cookie.search(headers.get("cookie", ""))
        return None, cookie[1] if cookie else None

    def is_proxy(self, peer: str | None) -> bool:
        return bool(peer) and any(_address(peer) in network for network in self._proxies)

    def address(self, headers: Headers, peer: str | None) -> Address | None:
        """X-Forwarded-For is read from the right, and only as far as trusted proxies wrote it."""
        if not peer:
            return None
        address = _address(peer)
        if self._proxies and (forwarded := headers.get("x-forwarded-for")):
            for hop in reversed(forwarded.split(",")):
                if not any(address in network for network in self._proxies):
                    break
                try:
                    address = _address(hop.strip())
                except NotationError as error:
                    raise InputError(f"X-Forwarded-For: {error}") from None
        return address
