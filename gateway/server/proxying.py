"""The proxy on the event loop. Bodies stream both ways; only idleness times out."""

import asyncio
from collections.abc import AsyncGenerator, Mapping
from functools import partial

import aiohttp
from yarl import URL

from gateway.access.gate import Gate, Outcome
from gateway.base.settings import ServerSettings
from gateway.delivery.errors import failure_at
from gateway.portals.forwarding import Forwarder, PortalRequest
from gateway.server.asgi import Exchange
from gateway.server.sending import Sender, chunks_of
from gateway.tree.store.mounts import Mount
from gateway.tree.store.nodes import Location, LocationKind

_NEVER_ADDED = ("accept", "accept-encoding", "content-type", "user-agent")


class Proxy:
    def __init__(
        self, gate: Gate, forwarder: Forwarder, sender: Sender, limits: ServerSettings
    ) -> None:
        self._gate, self._forwarder, self._sender, self._limits = gate, forwarder, sender, limits

    async def serve(self, exchange: Exchange, mount: Mount, raw_route: bytes) -> Outcome | None:
        """None once the portal's answer is sent. A `DamlrError` means that nothing was."""
        method, asked = exchange.scope["method"], exchange.headers
        target = (raw_route[2:] + b"?" + exchange.scope["query_string"]).decode("latin-1")
        request = self._forwarder.read(mount, method, target, asked, exchange.peer)
        gate, question = self._gate, (request.ask, request.names)
        outcome = gate.check_deepest_from_memory(*question)
        outcome = outcome or await asyncio.to_thread(gate.check_deepest, *question)
        if not (outcome.found and outcome.found[1].allowed and request.rest):
            return outcome
        headers = self._forwarder.to_portal(request, asked, outcome.caller, outcome.found[0])
        uploaded = asyncio.Event()
        exchange.permit = partial(gate.permit_deepest, outcome.caller, *question)
        async with await self._send(exchange, request, headers, uploaded) as answer:
            headers_back = self._forwarder.to_client(mount, answer.raw_headers)
            if answer.content.is_eof():
                await exchange.reply(answer.status, headers_back, answer.content.read_nowait())
            else:
                chunks = chunks_of(answer, self._limits.upstream_timeout_seconds)
                await exchange.stream(answer.status, headers_back, chunks, uploaded)
        return None

    async def _send(
        self,
        exchange: Exchange,
        request: PortalRequest,
        headers: Mapping[str, str],
        done: asyncio.Event,
    ) -> aiohttp.ClientResponse:
        limits, waiting, is_waiting = self._limits, asyncio.timeout(None), True

        def allow(seconds: float) -> None:
            if is_waiting and not waiting.expired():  # a portal may answer before it has read all
                waiting.reschedule(asyncio.get_running_loop().time() + seconds)

        async def body() -> AsyncGenerator[bytes, None]:
            more = True
            while more:
                allow(limits.stalled_client_seconds)
                message = await exchange.receive()
                if message["type"] == "http.disconnect":
                    raise ConnectionResetError("the client left in mid-upload")
                allow(limits.upstream_timeout_seconds)  # aiohttp has no time-out for writing
                more = message.get("more_body", False)
                yield message.get("body", b"")
            done.set()

        if not (has_body := _has_body(exchange)):
            done.set()
        try:
            async with waiting:
                return await self._sender.client.request(
                    exchange.scope["method"],
                    URL(request.url, encoded=True),
                    headers={name: _as_text(value) for name, value in headers.items()},
                    data=body() if has_body else None,
                    skip_auto_headers=_NEVER_ADDED,
                    allow_redirects=False,
                )
        except (OSError, aiohttp.ClientError) as error:
            location = Location(0, LocationKind.UPSTREAM, request.url)
            raise failure_at(location, error, isinstance(error, TimeoutError)) from None
        finally:
            is_waiting = False


def _has_body(exchange: Exchange) -> bool:
    asked, scope = exchange.headers, exchange.scope
    if "content-length" in asked:
        return asked["content-length"] != "0"
    if scope["http_version"].startswith("1"):
        return "transfer-encoding" in asked
    return scope["method"] not in ("GET", "HEAD")  # HTTP/2 need not announce one


def _as_text(value: str) -> str:
    """aiohttp writes UTF-8, so this gives back the bytes that came."""
    return value if value.isascii() else value.encode("latin-1").decode(errors="replace")
