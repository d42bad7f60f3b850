"""SAML 2.0 single logout: the browser visits each service provider of the session in turn."""

import json
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from datetime import datetime

from idp_bridge import bindings, logout, messages, names, xmldoc
from idp_bridge.assertion import NameId
from idp_bridge.bindings import Onward, Received
from idp_bridge.home.model import FindProvider, HomeIdp, Ledger, trusted
from idp_bridge.home.pending import PendingValue
from idp_bridge.home.requests import checked_relay_state
from idp_bridge.metadata.model import Endpoint


@dataclass(frozen=True)
class Participant:
    """A service provider that a session signed in to. SAML 1.1 has no logout."""

    provider_id: str
    name_id: str
    is_saml2: bool


@dataclass(frozen=True)
class Finished:
    """Nobody is waiting for an answer. If `is_partial`, some provider may still have a session."""

    is_partial: bool


@dataclass(frozen=True)
class _LogoutState:
    remaining: Sequence[Participant]
    is_partial: bool = False
    asker_id: str | None = None
    request_id: str = ""
    relay_state: str | None = None

    @classmethod
    def from_json(cls, content: str) -> "_LogoutState":
        fields = json.loads(content)
        return cls([Participant(**each) for each in fields.pop("remaining")], **fields)


@dataclass(frozen=True)
class SingleLogout:
    """`end_session(provider_id, name_id)` ends that session and returns its participants."""

    idp: HomeIdp
    find: FindProvider
    ledger: Ledger
    now: datetime
    end_session: Callable[[str, str], Sequence[Participant]]

    def begin(self, participants: Sequence[Participant]) -> Onward | Finished:
        """For a session that was ended here."""
        return self._next(_LogoutState(participants))

    def receive(self, received: Received) -> Onward | Finished:
        provider = trusted(self.find, logout.claimed_issuer(received))
        sender = logout.Sender(
            provider.entity_id, provider.role.signing_certificates, provider.allow_sha1
        )
        here = self.idp.endpoint("saml2/logout")
        if not logout.is_request(received):
            response = logout.read_response(received, sender, destination=here, now=self.now)
            waiting = PendingValue(self.ledger, "logout", response.in_response_to)
            state = _LogoutState.from_json(waiting.take(provider.entity_id))
            return self._next(state if response.is_complete else replace(state, is_partial=True))

        relay_state = checked_relay_state(received.relay_state)
        request = logout.read_request(
            received,
            sender,
            destination=here,
            keys=(self.idp.key, *self.idp.other_keys),
            now=self.now,
            first_use=self.ledger.first_use,
        )
        participants = self.end_session(provider.entity_id, request.name_id.value)
        others = [each for each in participants if each.name_id != request.name_id.value]
        # If we no longer know the session, we cannot say that it has ended everywhere.
        is_partial = not participants
        return self._next(
            _LogoutState(others, is_partial, provider.entity_id, request.id, relay_state)
        )

    def _next(self, state: _LogoutState) -> Onward | Finished:
        for position, participant in enumerate(state.remaining, 1):
            if participant.is_saml2 and (service := self._service(participant.provider_id)):
                rest = replace(state, remaining=state.remaining[position:])
                return self._ask(participant, service, rest)
            state = replace(state, is_partial=True)
        service = self._service(state.asker_id) if state.asker_id else None
        if service is None:
            return Finished(state.is_partial)
        url = service.response_location or service.location
        response = messages.logout_response(
            self.idp.entity_id,
            url,
            self.now,
            in_response_to=state.request_id,
            partial=state.is_partial,
        )
        return bindings.carry(service.binding, url, response, self.idp.key, state.relay_state)

    def _ask(self, participant: Participant, service: Endpoint, rest: _LogoutState) -> Onward:
        name_id = NameId(
            participant.name_id, names.NAMEID_TRANSIENT, self.idp.entity_id, participant.provider_id
        )
        request = messages.logout_request(
            self.idp.entity_id,
            service.location,
            self.now,
            name_id=name_id,
            session_index=participant.name_id,
        )
        waiting = PendingValue(self.ledger, "logout", xmldoc.attribute(request, "ID"))
        waiting.put(participant.provider_id, json.dumps(asdict(rest)), self.now)
        return bindings.carry(service.binding, service.location, request, self.idp.key, None)

    def _service(self, provider_id: str) -> Endpoint | None:
        provider = self.find(provider_id)
        return logout.service_among(provider.role.logout_services if provider else ())
