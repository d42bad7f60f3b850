"""One HTTP exchange, as ASGI presents it."""

import asyncio
from collections.abc import AsyncGenerator, Awaitable, Callable, Iterable
from contextlib import aclosing
from typing import Any

from gateway import counters

Message = dict[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]


class ClientStalledError(Exception):
    """Only an error makes Granian drop a reply, so that it cannot pass for a whole one."""


class Exchange:
    __slots__ = ("_send", "_stall_seconds", "headers", "receive", "scope")

    def __init__(self, scope: Message, receive: Receive, send: Send, stall_seconds: float) -> None:
        self.scope, self.receive = scope, receive
        self._send, self._stall_seconds = send, stall_seconds
        self.headers: dict[str, str] = {}
        for raw_name, raw_value in scope["headers"]:
            name, value = raw_name.decode("latin-1"), raw_value.decode("latin-1")
            if name in self.headers:
                value = self.headers[name] + ("; " if name == "cookie" else ", ") + value
            self.headers[name] = value

    @property
    def peer(self) -> str | None:
        client = self.scope.get("client")
        return client[0] if client else None

    async def reply(self, status: int, headers: Iterable[tuple[str, str]], body: bytes) -> None:
        await self._send(_start(status, headers))
        counters.row[counters.SENT_BYTES] += len(body)
        await self._send({"type": "http.response.body", "body": body})

    async def stream(
        self,
        status: int,
        headers: Iterable[tuple[str, str]],
        chunks: AsyncGenerator[bytes, None],
        uploaded: asyncio.Event | None = None,
    ) -> None:
        """Send as fast as the client reads. An error in `chunks` drops the connection.

        Until `uploaded` is set, somebody else is reading the request's body.
        """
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
            await self._send({"type": "http.response.body"})
        finally:
            counters.row[counters.STREAMS] -= 1
            gone.cancel()

    async def _until_disconnected(self, uploaded: asyncio.Event | None) -> None:
        if uploaded:
            await uploaded.wait()
        while (await self.receive())["type"] != "http.disconnect":
            pass


def _start(status: int, headers: Iterable[tuple[str, str]]) -> Message:
    counters.row[status] += 1
    encoded = [(name.encode("latin-1"), value.encode("latin-1")) for name, value in headers]
    return {"type": "http.response.start", "status": status, "headers": encoded}
