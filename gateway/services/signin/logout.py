"""Single logout, begun here or at the IdP. Our own session always ends first."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import timedelta

from gateway.archive import Archive
from gateway.services.credentials import digest_of
from gateway.services.signin import own, trust
from gateway.store import credentials, signins
from idp_bridge import bindings, logout, messages, names, signature
from idp_bridge.assertion import NameId
from idp_bridge.errors import Problem, SamlError
from idp_bridge.metadata.model import Endpoint, with_binding
from idp_bridge.names import Profile
from idp_bridge.sp.trust import TrustedIdp
from idp_bridge.urls import is_secure_url
from idp_bridge.xmldoc import Element, attribute

ANSWER_LIFETIME = timedelta(minutes=30)


@dataclass(frozen=True)
class Message:
    """For the browser to carry: by following `url`, or by posting `fields` to it."""

    url: str
    fields: Mapping[str, str] | None = None


def sign_out(archive: Archive, secret: str) -> Message | None:
    """End the session. Returns the request for its IdP, if that offers single logout."""
    with archive.write() as tx:
        session = credentials.by_digest(tx, digest_of(secret))
        if session is None:
            return None
        origin = next(iter(signins.origins(tx, credential_id=session.id)), None)
        credentials.remove(tx, session.id)
    if origin is None or origin.subject is None or not Profile(origin.profile).is_saml2:
        return None
    provider = trust.known(archive, origin.idp)
    endpoint = _endpoint(provider.idp) if provider else None
    if endpoint is None:
        return None
    request = messages.logout_request(
        own.entity_id(archive.settings),
        endpoint.location,
        archive.clock(),
        name_id=NameId(origin.subject, *origin.qualifiers),
        session_index=origin.session_index,
    )
    archive.short_lived.put("sign-out", attribute(request, "ID"), origin.idp, ANSWER_LIFETIME)
    return _signed(archive, endpoint, request, None)


def is_confirmed(archive: Archive, received: bindings.Received, binding: str) -> bool:
    """Whether the IdP's answer to our request says that every session has ended."""
    idp = trust.require(archive, logout.claimed_issuer(received)).idp
    url = own.service(archive).logout_url(binding)
    answer = logout.read_response(received, _sender(idp), destination=url, now=archive.clock())
    if archive.short_lived.take("sign-out", answer.in_response_to) != idp.entity_id:
        raise SamlError(Problem.WRONG_REQUEST, "the LogoutResponse answers no request of ours")
    return answer.is_complete


def obey(archive: Archive, received: bindings.Received, binding: str) -> Message | None:
    """End the sessions that an IdP's request names. It needs no cookie, so it works in a frame."""
    idp, service = trust.require(archive, logout.claimed_issuer(received)).idp, own.service(archive)
    request = logout.read_request(
        received,
        _sender(idp),
        destination=service.logout_url(binding),
        keys=service.decryption_keys,
        now=archive.clock(),
        first_use=own.first_use(archive),
    )
    with archive.write() as tx:
        for origin in signins.origins(tx, idp=idp.entity_id, subject=request.name_id.value):
            indexes = request.session_indexes
            if not indexes or origin.session_index in (None, *indexes):
                credentials.remove(tx, origin.credential_id)
    endpoint = _endpoint(idp)
    if endpoint is None:
        return None
    url = endpoint.response_location or endpoint.location
    answer = messages.logout_response(
        service.entity_id, url, archive.clock(), in_response_to=request.id
    )
    return _signed(archive, Endpoint(endpoint.binding, url), answer, received.relay_state)


def _sender(idp: TrustedIdp) -> logout.Sender:
    return logout.Sender(idp.entity_id, idp.role.signing_certificates, idp.allow_sha1)


def _endpoint(idp: TrustedIdp) -> Endpoint | None:
    for binding in (names.BINDING_REDIRECT, names.BINDING_POST):
        for endpoint in with_binding(idp.role.logout_services, binding):
            if all(
                map(is_secure_url, filter(None, [endpoint.location, endpoint.response_location]))
            ):
                return endpoint
    return None


def _signed(archive: Archive, to: Endpoint, message: Element, relay_state: str | None) -> Message:
    key = own.service(archive).signing_key
    if to.binding == names.BINDING_REDIRECT:
        return Message(
            bindings.redirect_url(to.location, message, relay_state=relay_state, key=key)
        )
    fields = bindings.post_fields(signature.sign(message, key), relay_state=relay_state)
    return Message(to.location, fields)
