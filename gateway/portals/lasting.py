"""Checking again that a WebSocket or an event stream may stay open."""

from gateway.access.entries import Outcome
from gateway.access.gate import Gate
from gateway.base.errors import DamlrError
from gateway.delivery.errors import RevokedError
from gateway.delivery.stopping_downloads import Permit
from gateway.portals.forwarding import PortalRequest
from gateway.portals.identity import IdentityHeaders
from gateway.tree.store.mounts import mount_over


class LastingPermit(Permit):
    """A download may outlast its session, since it will end. These need not end.

    So they stay open only while the same request would be allowed anew, and would reach the same
    portal in the same name.
    """

    def __init__(
        self, gate: Gate, identity: IdentityHeaders, request: PortalRequest, outcome: Outcome
    ) -> None:
        self._gate, self._identity, self._request = gate, identity, request
        self._download = gate.permit_deepest(outcome.caller, *request.question)
        self._user = self._user_in(outcome)

    def needs_check(self) -> bool:
        return self._download.needs_check()

    def check(self) -> None:
        gate, request = self._gate, self._request
        try:
            self._download.check()
            outcome = gate.check_deepest(*request.question, record=False)
            holds = mount_over(gate.mounts(), request.ask.path or "") == request.mount
        except (DamlrError, RevokedError):
            holds = False
        if not holds or self._user_in(outcome) != self._user:
            raise RevokedError("a connection to a portal was closed: it is no longer allowed")

    def _user_in(self, outcome: Outcome) -> str | None:
        """The name that the portal would be given. None if the request is refused."""
        if outcome.found is None or not outcome.found[1].allowed:
            return None
        mount, right = self._request.mount, self._request.ask.right
        told = self._identity.headers(mount, outcome.caller, outcome.found[0], right)
        return dict(told)["x-damlr-user"]
