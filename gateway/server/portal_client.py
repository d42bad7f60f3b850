"""Sending requests to portals, over connections that are kept for the next request.

A general HTTP client takes three to eight times as much processor time for each request.
"""

import asyncio
import ssl
from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property, lru_cache
from urllib.parse import urlsplit

from gateway.server.portal_connection import NoReplyError, PortalConnection

KEPT_SECONDS = 15
MAX_KEPT = 256  # for each mount's URL
TICK_SECONDS = 0.25  # how late a time-out may be


class PortalClient:
    """One timer watches all connections, since one for each request would cost more."""

    def __init__(self, timeout: float) -> None:
        self._timeout = timeout
        self._kept: dict[str, list[PortalConnection]] = defaultdict(list)
        self._open: set[PortalConnection] = set()
        self._timer: asyncio.TimerHandle | None = None

    async def ask(self, url: str, head: bytes, *, is_head_request: bool) -> PortalConnection:
        """For a request that has no body and is safe to repeat. `release` the result.

        Only these take a kept connection, which the portal may be closing at that very moment.
        """
        kept = self._kept[url]
        while kept and not kept[-1].is_reusable:
            self._open.discard(kept.pop())
        if kept:
            try:
                connection = await self._ask(kept.pop(), url, head, is_head_request)
            except NoReplyError:
                pass
            else:
                if connection.status != 408:  # which some servers send as they close an idle one
                    return connection
                connection.is_reusable = False
                self.release(url, connection)
        return await self._ask(await self.connect(url), url, head, is_head_request)

    async def connect(self, url: str) -> PortalConnection:
        """A new connection. `release` it."""
        parts, loop = urlsplit(url), asyncio.get_running_loop()
        tls = self._tls if parts.scheme == "https" else None
        async with asyncio.timeout(self._timeout):
            _transport, connection = await loop.create_connection(
                PortalConnection, parts.hostname or "", parts.port or (443 if tls else 80), ssl=tls
            )
        self._open.add(connection)
        self._timer = self._timer or loop.call_later(TICK_SECONDS, self._tick)
        return connection

    def release(self, url: str, connection: PortalConnection) -> None:
        kept = self._kept[url]
        connection.is_reusable &= len(kept) < MAX_KEPT
        if connection.rest():
            connection.allow(KEPT_SECONDS)
            kept.append(connection)
        else:
            self._open.discard(connection)

    def close(self) -> None:
        for connection in self._open:
            connection.fail(ConnectionAbortedError("the server is stopping"))

    async def _ask(
        self, connection: PortalConnection, url: str, head: bytes, is_head_request: bool
    ) -> PortalConnection:
        try:
            connection.begin(head, is_head_request=is_head_request)
            connection.allow(self._timeout)
            await connection.head()
        except BaseException:
            self.release(url, connection)
            raise
        return connection

    @cached_property
    def _tls(self) -> ssl.SSLContext:
        return ssl.create_default_context()

    def _tick(self) -> None:
        loop = asyncio.get_running_loop()
        now = loop.time()
        for connection in [each for each in self._open if each.deadline <= now]:
            connection.time_out()
        for kept in self._kept.values():
            self._open.difference_update(each for each in kept if not each.is_reusable)
            kept[:] = [each for each in kept if each.is_reusable]
        self._timer = loop.call_later(TICK_SECONDS, self._tick) if self._open else None


def head_of(method: str, url: str, rest: str, headers: Mapping[str, str]) -> bytes:
    """The request line and the headers. `rest` is the target below the portal's URL."""
    fields = "".join([f"{name}: {value}\r\n" for name, value in headers.items()])
    head = f"{method} {_path_of(url)}{rest} HTTP/1.1\r\n{fields}\r\n"
    if not head.count("\n") == head.count("\r") == len(headers) + 2:
        raise ValueError("a header has a line break in it")
    return head.encode("latin-1")


@lru_cache(1000)
def _path_of(url: str) -> str:
    return urlsplit(url).path
