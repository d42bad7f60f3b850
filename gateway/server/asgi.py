"""One HTTP exchange, as ASGI presents it."""

import asyncio
import logging
from collections.abc import AsyncGenerator, Awaitable, Callable, Sequence
from contextlib import aclosing
from typing import Any

from gateway.base import counters
from gateway.delivery import stopping_downloads
from gateway.delivery.errors import CutShortError, RevokedError
from gateway.delivery.files import CHUNK
from gateway.delivery.replies import ReadyHeaders, encoded
from gateway.delivery.stopping_downloads import Permit

Message = dict[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]
Headers = Sequence[tuple[str, str]]

FEW_STREAMS = 16
SMALL_CHUNK = 16 * 1024
ALL_CHUNKS = 32 * CHUNK
CHECK_PATIENCE = 30  # seconds

log = logging.getLogger(__name__)


def chunk_size(sent: int) -> int:
    """Large chunks are fast, but a client that stalls keeps about eight of them in memory.

    So when there are many streams, chunks start small and grow with what the client has read.
    """
    streams = counters.row[counters.STREAMS]
    if streams <= FEW_STREAMS:
        return CHUNK
    return max(SMALL_CHUNK, min(CHUNK, sent // 16, ALL_CHUNKS // streams))


class ClientStalledError(Exception):
    """Makes Granian drop the connection, so that a partial reply cannot look complete."""


class Exchange:
    __slots__ = (
        "_send",
        "_stall_seconds",
        "headers",
        "on_leaving",
        "peer",
        "permit",
        "receive",
        "scope",
    )

    def __init__(self, scope: Message, receive: Receive, send: Send, stall_seconds: float) -> None:
        self.scope, self.receive = scope, receive
        self._send, self._stall_seconds = send, stall_seconds
        self.peer: str | None = client[0] if (client := scope.get("client")) else None
        self.permit: Callable[[], Permit] | None = None  # called only if the reply is streamed
        self.on_leaving: Callable[[], None] | None = None  # if the client leaves in mid-stream
        headers: dict[str, str] = {}
        for raw_name, raw_value in scope["headers"]:
            name, value = raw_name.decode("latin-1"), raw_value.decode("latin-1")
            if name in headers:
                value = headers[name] + ("; " if name == "cookie" else ", ") + value
            headers[name] = value
        self.headers = headers

    async def reply(self, status: int, headers: Headers, body: bytes) -> None:
        await self._send(_start(status, headers))
        counters.row[counters.SENT_BYTES] += len(body)
        await self._send({"type": "http.response.body", "body": body})

    async def reply_raw(self, status: int, headers: list[tuple[bytes, bytes]], body: bytes) -> None:
        """Like `reply`, for headers that were never decoded."""
        counters.row[status] += 1
        counters.row[counters.SENT_BYTES] += len(body)
        await self._send({"type": "http.response.start", "status": status, "headers": headers})
        await self._send({"type": "http.response.body", "body": body})

    async def stream(
        self,
        status: int,
        headers: Headers,
        chunks: AsyncGenerator[bytes, None],
        uploaded: asyncio.Event | None = None,
    ) -> None:
        """Send as fast as the client reads. An error in `chunks` drops the connection.

        Until `uploaded` is set, somebody else is reading the request's body.
        """
        if self.permit is None:
            return await self._stream(status, headers, chunks, uploaded)
        try:
            # The time-out is what interrupts a wait for a stalled client or a silent upstream.
            async with asyncio.timeout(None) as stop:
                watching = asyncio.create_task(_watch(self.permit(), stop))
                try:
                    await self._stream(status, headers, chunks, uploaded)
                finally:
                    watching.cancel()
        except TimeoutError:
            if stop.expired():
                raise RevokedError("a download was stopped") from None
            raise

    async def _stream(
        self,
        status: int,
        headers: Headers,
        chunks: AsyncGenerator[bytes, None],
        uploaded: asyncio.Event | None,
    ) -> None:
        gone = asyncio.ensure_future(self._until_disconnected(uploaded))
        counters.row[counters.STREAMS] += 1
        try:
            async with aclosing(chunks):
                await self._send(_start(status, headers))
                async for chunk in chunks:
                    if gone.done():
                        return
                    message = {"type": "http.response.body", "body": chunk, "more_body": True}
                    try:
                        async with asyncio.timeout(self._stall_seconds):
                            await self._send(message)
                    except TimeoutError:
                        raise ClientStalledError from None
                    counters.row[counters.SENT_BYTES] += len(chunk)
            if not gone.done():
                await self._send({"type": "http.response.body"})
        except CutShortError as error:
            level = logging.INFO if isinstance(error, RevokedError) else logging.ERROR
            log.log(level, "a reply was cut short: %s", error)
            raise
        finally:
            counters.row[counters.STREAMS] -= 1
            gone.cancel()

    async def _until_disconnected(self, uploaded: asyncio.Event | None) -> None:
        if uploaded:
            await uploaded.wait()
        while (await self.receive())["type"] != "http.disconnect":
            pass
        if self.on_leaving:
            self.on_leaving()


async def _watch(permit: Permit, stop: asyncio.Timeout) -> None:
    await until_revoked(permit)
    stop.reschedule(0)


async def until_revoked(permit: Permit) -> None:
    """A check that fails or hangs stops the download too."""
    try:
        while True:
            await asyncio.sleep(stopping_downloads.CHECK_SECONDS)
            if permit.needs_check():
                await asyncio.wait_for(asyncio.to_thread(permit.check), CHECK_PATIENCE)
    except RevokedError as error:
        log.info("%s", error)
    except Exception:
        log.exception("a download was stopped, since its rights could not be checked")


def _start(status: int, headers: Headers) -> Message:
    counters.row[status] += 1
    pairs = headers.encoded if type(headers) is ReadyHeaders else encoded(headers)
    return {"type": "http.response.start", "status": status, "headers": pairs}
