"""The proxy on the event loop. Bodies stream both ways; only idleness times out."""

import asyncio
from collections.abc import AsyncGenerator
from functools import partial

from gateway.access.entries import Outcome
from gateway.access.gate import Gate
from gateway.base.errors import DamlrError
from gateway.base.settings import ServerSettings
from gateway.delivery.errors import broken_off, failure_at
from gateway.portals.forwarding import Forwarder, PortalRequest
from gateway.portals.header_filtering import is_event_stream
from gateway.portals.lasting import LastingPermit
from gateway.server.asgi import Exchange, chunk_size
from gateway.server.batched_lookups import BatchedLookups
from gateway.server.handshakes import Handshake
from gateway.server.portal_client import PortalClient, head_of
from gateway.server.portal_connection import PortalConnection
from gateway.server.websockets import WebSocketProxy
from gateway.tree.store.mounts import Mount
from gateway.tree.store.nodes import Location, LocationKind

_REPEATABLE = ("GET", "HEAD", "OPTIONS")
_PER_REQUEST_SCHEMES = ("basic ", "bearer ")


class Proxy:
    def __init__(
        self, gate: Gate, look_ups: BatchedLookups, forwarder: Forwarder, limits: ServerSettings
    ) -> None:
        self._look_ups = look_ups
        self._gate, self._forwarder, self._limits = gate, forwarder, limits
        self._client = PortalClient(limits.upstream_timeout_seconds)
        self._websockets = WebSocketProxy(forwarder, limits)

    async def serve(self, exchange: Exchange, mount: Mount, raw_route: bytes) -> Outcome | None:
        """None once the portal's answer is sent. A `DamlrError` means that nothing was."""
        method, asked = exchange.scope["method"], exchange.headers
        target = (raw_route[2:] + b"?" + exchange.scope["query_string"]).decode("latin-1")
        request = self._forwarder.read(mount, method, target, asked, exchange.peer)
        outcome = await self._look_ups.check_deepest(request.ask, request.names)
        if not (outcome.found and outcome.found[1].allowed and request.rest):
            return outcome
        headers = self._forwarder.to_portal(request, asked, outcome.caller, outcome.found[0])
        if type(exchange) is Handshake:
            permit = LastingPermit(self._gate, self._forwarder.identity, request, outcome)
            await self._websockets.serve(exchange, request, headers, permit)
        elif method in _REPEATABLE and _body_length(exchange) == 0 and _may_share(headers):
            await self._fetch(exchange, request, headers, outcome)
        else:
            await self._send(exchange, request, headers, outcome)
        return None

    async def close(self) -> None:
        self._client.close()
        await self._websockets.close()

    async def _fetch(
        self, exchange: Exchange, request: PortalRequest, headers: dict[str, str], outcome: Outcome
    ) -> None:
        method, url = exchange.scope["method"], request.mount.url or ""
        head = head_of(method, url, request.rest + request.query, headers)
        try:
            connection = await self._client.ask(url, head, is_head_request=method == "HEAD")
        except OSError as error:
            raise _failure(request, error) from None
        try:
            await self._relay(exchange, request, outcome, connection, None)
        finally:
            self._client.release(url, connection)

    async def _send(
        self, exchange: Exchange, request: PortalRequest, headers: dict[str, str], outcome: Outcome
    ) -> None:
        """A portal may answer before it has read all, so the body is sent by a task of its own."""
        method, url = exchange.scope["method"], request.mount.url or ""
        length = _body_length(exchange)
        headers.pop("content-length", None)
        if length is None:
            headers["transfer-encoding"] = "chunked"
        else:
            headers["content-length"] = str(length)
        headers["connection"] = "close"  # what a portal leaves unread must not precede a request
        head = head_of(method, url, request.rest + request.query, headers)
        try:
            connection = await self._client.connect(url)
        except OSError as error:
            raise _failure(request, error) from None
        connection.is_reusable, uploaded = False, asyncio.Event()
        connection.begin(head, is_head_request=method == "HEAD")
        uploading = asyncio.create_task(self._upload(exchange, connection, length, uploaded))
        try:
            try:
                await connection.head()
            except OSError as error:
                raise _failure(request, error) from None
            await self._relay(exchange, request, outcome, connection, uploaded)
        finally:
            uploading.cancel()
            self._client.release(url, connection)

    async def _upload(
        self,
        exchange: Exchange,
        connection: PortalConnection,
        length: int | None,
        done: asyncio.Event,
    ) -> None:
        def allow(seconds: float) -> None:
            if not connection.status:  # from then on, the reply's time-out applies
                connection.allow(seconds)

        sent, more = 0, length != 0
        allow(self._limits.upstream_timeout_seconds)
        while more:
            allow(self._limits.stalled_client_seconds)
            message = await exchange.receive()
            data, more = message.get("body", b""), message.get("more_body", False)
            sent += len(data)
            is_amiss = length is not None and (sent > length or (sent < length and not more))
            if is_amiss or message["type"] == "http.disconnect":
                connection.fail(ConnectionResetError("the client left in mid-upload"))
                break
            if length is None:
                data = (data and b"%x\r\n%b\r\n" % (len(data), data)) + b"0\r\n\r\n" * (not more)
            allow(self._limits.upstream_timeout_seconds)
            try:
                await connection.write(data)
            except BrokenPipeError:  # the reply, or its absence, says why
                break
        done.set()

    async def _relay(
        self,
        exchange: Exchange,
        request: PortalRequest,
        outcome: Outcome,
        connection: PortalConnection,
        uploaded: asyncio.Event | None,
    ) -> None:
        if connection.is_complete:
            raw = self._forwarder.to_client_raw(request.mount, connection.headers)
            await exchange.reply_raw(connection.status, raw, connection.whole_body())
            return
        headers = self._forwarder.to_client(request.mount, connection.headers)
        if is_event_stream(headers):
            idle_seconds, identity = self._limits.stream_idle_seconds, self._forwarder.identity
            exchange.permit = partial(LastingPermit, self._gate, identity, request, outcome)
        else:
            idle_seconds, question = self._limits.upstream_timeout_seconds, request.question
            exchange.permit = partial(self._gate.permit_deepest, outcome.caller, *question)
        exchange.on_leaving = partial(connection.fail, _ClientLeftError())
        chunks = _chunks_of(request, connection, idle_seconds)
        await exchange.stream(connection.status, headers, chunks, uploaded)


class _ClientLeftError(ConnectionResetError):
    """It ends the wait for a silent portal."""


async def _chunks_of(
    request: PortalRequest, connection: PortalConnection, idle_seconds: float
) -> AsyncGenerator[bytes, None]:
    sent = 0
    try:
        while chunk := await connection.read(chunk_size(sent), idle_seconds):
            sent += len(chunk)
            yield chunk
    except _ClientLeftError:
        return
    except OSError as error:
        raise broken_off(error, request.url) from None


def _failure(request: PortalRequest, error: OSError) -> DamlrError:
    location = Location(0, LocationKind.UPSTREAM, request.url)
    return failure_at(location, error, isinstance(error, TimeoutError))


def _may_share(headers: dict[str, str]) -> bool:
    """NTLM and Negotiate sign in the connection, so the next visitor on it would be this one."""
    authorization = headers.get("authorization")
    return not authorization or authorization.lower().startswith(_PER_REQUEST_SCHEMES)


def _body_length(exchange: Exchange) -> int | None:
    """None if it is not known beforehand."""
    asked, scope = exchange.headers, exchange.scope
    if "transfer-encoding" in asked:
        return None
    if "content-length" in asked:
        return int(asked["content-length"].partition(",")[0])
    if scope["http_version"].startswith("1") or scope["method"] in ("GET", "HEAD"):
        return 0
    return None  # HTTP/2 need not announce a body
