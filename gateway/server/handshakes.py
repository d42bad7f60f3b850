"""A WebSocket's handshake, which is answered like any GET unless a portal accepts it."""

import asyncio
from collections.abc import AsyncGenerator
from contextlib import aclosing

from gateway.base import counters
from gateway.server.asgi import Exchange, Headers, Message, Receive, Send

MAX_BODY = 1_000_000


class Handshake(Exchange):
    __slots__ = ("receive_message", "send_message")

    def __init__(self, scope: Message, receive: Receive, send: Send, stall_seconds: float) -> None:
        async def no_body() -> Message:
            return {"type": "http.request"}

        async def decline(message: Message) -> None:
            await send(message | {"type": f"websocket.{message['type']}"})

        super().__init__(scope | {"method": "GET"}, no_body, decline, stall_seconds)
        self.receive_message, self.send_message = receive, send

    async def stream(
        self,
        status: int,
        headers: Headers,
        chunks: AsyncGenerator[bytes, None],
        uploaded: asyncio.Event | None = None,
    ) -> None:
        """Granian can decline a handshake only with a body that is in one piece."""
        body = bytearray()
        async with aclosing(chunks):
            async for chunk in chunks:
                body += chunk
                if len(body) > MAX_BODY:
                    text = b"There is no WebSocket at this address.\n"
                    await self.reply(400, [("content-type", "text/plain")], text)
                    return
        await self.reply(status, headers, bytes(body))

    async def accept(self, subprotocol: str | None) -> None:
        """Granian sends no headers of ours with it."""
        await self.receive_message()  # websocket.connect
        await self.send_message({"type": "websocket.accept", "subprotocol": subprotocol})
        counters.row[101] += 1
