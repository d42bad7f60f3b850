"""One HTTP/1.1 connection to a portal, which carries one request at a time.

httptools (llhttp) parses the replies. No error quotes a reply, since that may echo the request.
"""

import asyncio
import math
from collections import deque
from typing import cast

from httptools import HttpParserError, HttpParserUpgrade, HttpResponseParser

from gateway.delivery.files import CHUNK
from gateway.portals.header_filtering import MAX_REPLY_HEAD

# A reply that ends this soon after its head is sent on in one piece, which costs far less.
GATHERING_SECONDS = 0.02
MAX_BUFFERED = CHUNK // 2  # and one more read; the kernel reads ahead for us


class BadReplyError(OSError):
    """The portal's reply is not one that we can pass on."""


class NoReplyError(BadReplyError):
    """The portal closed the connection before the first byte of a reply."""


class PortalConnection(asyncio.Protocol):
    """Its owner calls `time_out` once `deadline` has passed. The `on_` methods are the parser's."""

    def __init__(self) -> None:
        self._loop = asyncio.get_running_loop()
        self._parser = HttpResponseParser(self)
        # Browsers accept these slips of old CGI programs. We frame the body anew in any case.
        self._parser.set_dangerous_leniencies(
            lenient_optional_cr_before_lf=True, lenient_spaces_after_chunk_size=True
        )
        self.deadline = math.inf
        self.status = 0  # until the head has come
        self.headers: list[tuple[bytes, bytes]] = []
        self.is_complete = True
        self.is_reusable = True
        self._chunks: deque[bytes] = deque()
        self._buffered = self._since_progress = 0
        self._is_head_request = self._has_heard = self._is_gathering = self._is_paused = False
        self._error: OSError | None = None
        self._waiter: asyncio.Future[None] | None = None
        self._gathering: asyncio.TimerHandle | None = None
        self._drained: asyncio.Future[None] | None = None

    def begin(self, head: bytes, *, is_head_request: bool) -> None:
        self.status, self.headers, self._since_progress = 0, [], 0
        self.is_complete = self._has_heard = False
        self._is_head_request, self._is_gathering = is_head_request, True
        if not self._transport.is_closing():
            self._transport.write(head)

    async def write(self, data: bytes) -> None:
        if self._transport.is_closing():
            raise BrokenPipeError("the portal has closed the connection")
        self._transport.write(data)
        if self._drained:
            await self._drained

    def allow(self, seconds: float) -> None:
        self.deadline = self._loop.time() + seconds

    async def head(self) -> None:
        """Wait for the status and the headers, and a moment longer for the body."""
        if not (self.status or self._error):
            self._waiter = self._loop.create_future()
            await self._waiter
        self.deadline, self._is_gathering = math.inf, False
        if self._gathering:
            self._gathering.cancel()
            self._gathering = None
        if self._error and not self.status:
            raise self._error

    def whole_body(self) -> bytes:
        """Once `is_complete`."""
        body, self._buffered = b"".join(self._chunks), 0
        self._chunks.clear()
        return body

    async def read(self, most: int, idle_seconds: float) -> bytes:
        """Empty at the end."""
        chunks = self._chunks
        while not (chunks or self.is_complete):
            if self._error:
                raise self._error
            self._resume()
            self.allow(idle_seconds)
            self._waiter = self._loop.create_future()
            await self._waiter
            self.deadline = math.inf
        taken, room = [], most
        while chunks and len(chunks[0]) <= room:
            taken.append(chunks.popleft())
            room -= len(taken[-1])
        if chunks and not taken:
            taken, chunks[0], room = [chunks[0][:most]], chunks[0][most:], 0
        self._buffered -= most - room
        return b"".join(taken)

    def rest(self) -> bool:
        """After a request. Whether the connection can carry another; if not, it is closed."""
        if self.is_reusable and self.is_complete and not self._chunks:
            self._resume()
            return True
        self.fail(ConnectionAbortedError("the request was given up"))
        return False

    def time_out(self) -> None:
        self.fail(TimeoutError("it was silent for too long"))

    def fail(self, error: OSError) -> None:
        self._error, self.is_reusable, self.deadline = self._error or error, False, math.inf
        self._transport.abort()
        self._wake()
        self.resume_writing()

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)

    def connection_lost(self, exc: Exception | None) -> None:
        if self.status and not (exc or self._error or self._announces_its_end()):
            self.is_complete = True
        if self._has_heard:
            self.fail(BadReplyError("the reply is cut short"))
        else:
            self.fail(NoReplyError("the connection was closed without a reply"))

    def pause_writing(self) -> None:
        self._drained = self._loop.create_future()

    def resume_writing(self) -> None:
        drained, self._drained = self._drained, None
        if drained and not drained.done():
            drained.set_result(None)

    def data_received(self, data: bytes) -> None:
        self._has_heard = True
        self._since_progress += len(data)
        try:
            self._parser.feed_data(data)
        except (HttpParserError, HttpParserUpgrade):
            self.fail(BadReplyError("the reply is not HTTP"))
        if self._since_progress > MAX_REPLY_HEAD:
            self._refuse_head()
        if self._buffered >= MAX_BUFFERED and not self._is_paused and not self._error:
            self._is_paused = True
            self._transport.pause_reading()
        if self.is_complete or self._is_paused or not self._is_gathering:
            self._wake()
        elif self.status and self._gathering is None:
            self._gathering = self._loop.call_later(GATHERING_SECONDS, self._wake)

    def on_message_begin(self) -> None:
        if self.is_complete:  # it must never be taken for the answer to another visitor
            raise BadReplyError("nothing was asked")

    def on_header(self, name: bytes, value: bytes) -> None:
        if not self.status:  # trailers are dropped
            self.headers.append((name, value))

    def on_headers_complete(self) -> None:
        status = self._parser.get_status_code()
        if status < 100 or status == 101:
            raise BadReplyError("no final reply can follow")
        if status < 200:
            self.headers = []
        elif self._since_progress > MAX_REPLY_HEAD and self._head_size() > MAX_REPLY_HEAD:
            self._refuse_head()
            raise BadReplyError("the rest is not to be read")
        else:
            self.status, self._since_progress = status, 0
            self.is_reusable &= self._parser.should_keep_alive()
            if self._is_head_request:  # the parser still expects a body
                self.is_complete, self.is_reusable = True, False

    def on_body(self, chunk: bytes) -> None:
        if not self.status:
            raise BadReplyError("an interim reply has no body")
        if not self.is_complete:
            self._chunks.append(chunk)
            self._buffered += len(chunk)
            self._since_progress = 0

    def on_message_complete(self) -> None:
        self.is_complete = bool(self.status)

    def _announces_its_end(self) -> bool:
        names = (name.lower() for name, _value in self.headers)
        return not {b"content-length", b"transfer-encoding"}.isdisjoint(names)

    def _head_size(self) -> int:
        return sum(len(name) + len(value) + 4 for name, value in self.headers)

    def _refuse_head(self) -> None:
        self.fail(BadReplyError(f"the reply's headers are over {MAX_REPLY_HEAD:,} bytes"))

    def _resume(self) -> None:
        if self._is_paused and not self._error:
            self._is_paused = False
            self._transport.resume_reading()

    def _wake(self) -> None:
        if self._waiter and not self._waiter.done():
            self._waiter.set_result(None)
