"""/auth on the event loop. It answers what is allowed, and leaves all else to Flask."""

from gateway.access.gate import Gate, Outcome
from gateway.portals.forward_auth import ForwardAuth
from gateway.server.asgi import Exchange
from gateway.server.batched_lookups import BatchedLookups
from gateway.tree.store.mounts import Mount, mount_over

_EMPTY = [("cache-control", "no-store"), ("content-length", "0")]


class ForwardAuthDoor:
    def __init__(self, gate: Gate, look_ups: BatchedLookups, auth: ForwardAuth) -> None:
        self._gate, self._look_ups, self._auth = gate, look_ups, auth

    async def serve(
        self, exchange: Exchange, at: str | None, mounts: tuple[Mount, ...]
    ) -> Outcome | bool:
        """True once it has answered. Otherwise False, or the refusal if it has recorded one."""
        gate, asked = self._gate, exchange.headers
        forwarded = self._auth.read(at, asked, asked)
        mount = mount_over(mounts, forwarded.path) if mounts else None
        if mount and not gate.is_surely_public(mount.path):
            return False  # a hidden mount's options must not give it away
        mount = mount or Mount(forwarded.top)
        ask = self._auth.ask(forwarded, mount, asked, exchange.peer)
        outcome = gate.check_deepest_from_memory(ask, forwarded.names)
        outcome = outcome or await self._look_ups.check_deepest(ask, forwarded.names)
        if not (outcome.found and outcome.found[1].allowed and forwarded.reaches(outcome.found[0])):
            return outcome
        headers = self._auth.headers(mount, outcome.caller, outcome.found[0], ask, asked)
        await exchange.reply(200, [*headers.items(), *_EMPTY], b"")
        return True
