"""The home IdP's SAML, joined to the archive's store and clock."""

import hashlib
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from datetime import UTC, datetime, timedelta
from functools import partial

from itsdangerous import BadData, URLSafeSerializer

from gateway.archive import Archive
from gateway.home_idp import identity_provider, service_providers, sessions
from gateway.home_idp.sessions import SignedIn
from gateway.keys.keyring import SECRET_FILE
from idp_bridge.bindings import Onward, Received
from idp_bridge.errors import Problem, SamlError
from idp_bridge.home import answers, requests
from idp_bridge.home.back_channel import BackChannel
from idp_bridge.home.logout import SingleLogout
from idp_bridge.home.model import ServiceProvider, trusted
from idp_bridge.home.requests import SignInRequest
from idp_bridge.names import Profile

TICKET_LIFETIME = timedelta(hours=1)
_KIND = "home-idp"


@dataclass(frozen=True)
class CheckedRequest:
    request: SignInRequest
    provider: ServiceProvider
    came_at: datetime


class IdpProtocol:
    """Made for one HTTP request. Raises NotFoundError while the IdP is off."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._idp = identity_provider.home_idp(archive)
        self._find = partial(service_providers.find, archive)
        self._ledger = _Ledger(archive)

    def read_saml1(self, query: Mapping[str, str]) -> SignInRequest:
        return requests.read_saml1_request(query, self._find)

    def read_saml2(self, received: Received) -> SignInRequest:
        return requests.read_saml2_request(self._idp, received, self._find, self._archive.clock())

    def ticket_for(self, request: SignInRequest) -> str:
        """Sign a checked request for the browser to carry, so strangers make us store nothing."""
        ends = self._archive.clock() + TICKET_LIFETIME
        return self._signer().dumps([ends.timestamp(), asdict(request)])

    def redeem(self, ticket: str) -> CheckedRequest:
        try:
            ends, fields = self._signer().loads(ticket)
        except BadData:
            raise SamlError(Problem.MALFORMED, "the sign-in ticket is not ours") from None
        if ends <= self._archive.clock().timestamp():
            raise SamlError(Problem.EXPIRED, "the sign-in ticket has expired")
        request = SignInRequest(**fields | {"profile": Profile(fields["profile"])})
        provider = trusted(self._find, request.provider_id)
        if request.consumer_url not in [e.location for e in provider.role.assertion_consumers]:
            raise SamlError(Problem.WRONG_RECIPIENT, "the provider's address has changed")
        return CheckedRequest(
            request, provider, datetime.fromtimestamp(ends, UTC) - TICKET_LIFETIME
        )

    def answer(self, asked: CheckedRequest, signed_in: SignedIn) -> Onward:
        request, session = asked.request, signed_in.session
        name_id = sessions.name_id_for(
            self._archive, session, request.provider_id, request.profile.is_saml2
        )
        subject = answers.Subject(
            signed_in.found.person, name_id, session.authenticated_at, session.second_factor
        )
        now = self._archive.clock()
        return answers.answer(self._idp, asked.provider, request, subject, self._ledger, now)

    def decline(self, asked: CheckedRequest, status: str) -> Onward:
        now = self._archive.clock()
        return answers.decline(self._idp, asked.request, status, self._ledger, now)

    def back_channel(self) -> BackChannel:
        return BackChannel(self._idp, self._find, self._ledger, self._archive.clock())

    def logout(self) -> SingleLogout:
        end = partial(sessions.end_for, self._archive)
        return SingleLogout(self._idp, self._find, self._ledger, self._archive.clock(), end)

    def _signer(self) -> URLSafeSerializer:
        secret = (self._archive.keys / SECRET_FILE).read_bytes()
        options = {"digest_method": hashlib.sha256, "key_derivation": "hmac"}
        return URLSafeSerializer(secret, salt=_KIND, signer_kwargs=options)


class _Ledger:
    def __init__(self, archive: Archive) -> None:
        self._store, self._clock = archive.short_lived, archive.clock

    def put(self, key: str, value: str, expires_at: datetime) -> None:
        self._store.put(_KIND, key, value, expires_at - self._clock())

    def get(self, key: str) -> str | None:
        value: str | None = self._store.get(_KIND, key)
        return value

    def take(self, key: str) -> str | None:
        value: str | None = self._store.take(_KIND, key)
        return value

    def first_use(self, key: str, until: datetime, /) -> bool:
        return self._store.claim(f"{_KIND}-seen", key, until - self._clock())
