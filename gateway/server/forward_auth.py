"""/auth on the event loop. It answers what is allowed, and leaves all else to Flask."""

import asyncio

from gateway.access.gate import Gate
from gateway.portals.forward_auth import ForwardAuth
from gateway.resources.pages.serving import OUTCOME
from gateway.server.asgi import Exchange
from gateway.server.batched_lookups import BatchedLookups
from gateway.tree.store.mounts import Mount, mount_over

_EMPTY = [(b"cache-control", b"no-store"), (b"content-length", b"0")]


class ForwardAuthDoor:
    def __init__(self, gate: Gate, look_ups: BatchedLookups, auth: ForwardAuth) -> None:
        self._gate, self._look_ups, self._auth = gate, look_ups, auth

    async def serve(self, exchange: Exchange, at: str | None) -> dict[str, object] | None:
        """Answer and return None, or return what Flask needs to answer instead."""
        gate, asked = self._gate, exchange.headers
        if (mounts := gate.mounts_from_memory()) is None:
            mounts = await asyncio.to_thread(gate.mounts)
        forwarded = self._auth.read(at, asked, asked)
        mount = mount_over(mounts, forwarded.path) if mounts else None
        if mount and not gate.is_surely_public(mount.path):
            return {}  # a hidden mount's options must not give it away
        mount = mount or Mount(forwarded.top)
        ask = self._auth.ask(forwarded, mount, asked, exchange.peer)
        outcome = await self._look_ups.check_deepest(ask, forwarded.names)
        if not (outcome.found and outcome.found[1].allowed and forwarded.reaches(outcome.found[0])):
            return {OUTCOME: outcome}
        headers = self._auth.headers(mount, outcome.caller, outcome.found[0], ask, asked)
        await exchange.reply_raw(200, headers + _EMPTY, b"")
        return None
