"""Single logout, begun here or at the IdP. Our own session always ends first."""

from datetime import timedelta

from gateway.accounts.sessions_and_tokens import digest_of
from gateway.accounts.store import credentials
from gateway.archive import Archive
from gateway.keys import sp_metadata
from gateway.signin import finding_idps
from gateway.signin.openid import logout as openid_logout
from gateway.signin.store import signins
from idp_bridge import bindings, logout, messages
from idp_bridge.assertion import NameId
from idp_bridge.bindings import Onward
from idp_bridge.errors import Problem, SamlError
from idp_bridge.names import Profile
from idp_bridge.oidc.client import PROFILE as OPENID_PROFILE
from idp_bridge.sp.trust import TrustedIdp
from idp_bridge.xmldoc import attribute

ANSWER_LIFETIME = timedelta(minutes=30)


def sign_out(archive: Archive, secret: str) -> Onward | None:
    """End the session. Returns the request for its IdP, if that offers single logout."""
    with archive.write() as tx:
        session = credentials.by_digest(tx, digest_of(secret))
        if session is None:
            return None
        origin = next(iter(signins.origins(tx, credential_id=session.id)), None)
        credentials.remove(tx, session.id)
    if origin and origin.profile == OPENID_PROFILE:
        url = openid_logout.url_for(archive, origin)
        return Onward(url) if url else None
    if origin is None or origin.subject is None or not Profile(origin.profile).is_saml2:
        return None
    provider = finding_idps.known(archive, origin.idp)
    endpoint = logout.service_among(provider.idp.role.logout_services) if provider else None
    if endpoint is None:
        return None
    request = messages.logout_request(
        sp_metadata.entity_id(archive.settings),
        endpoint.location,
        archive.clock(),
        name_id=NameId(origin.subject, *origin.qualifiers),
        session_index=origin.session_index,
    )
    archive.short_lived.put("sign-out", attribute(request, "ID"), origin.idp, ANSWER_LIFETIME)
    key = sp_metadata.service(archive).signing_key
    return bindings.carry(endpoint.binding, endpoint.location, request, key, None)


def is_confirmed(archive: Archive, received: bindings.Received, binding: str) -> bool:
    """Whether the IdP's answer to our request says that every session has ended."""
    idp = finding_idps.require(archive, logout.claimed_issuer(received)).idp
    url = sp_metadata.service(archive).logout_url(binding)
    answer = logout.read_response(received, _sender(idp), destination=url, now=archive.clock())
    if archive.short_lived.take("sign-out", answer.in_response_to) != idp.entity_id:
        raise SamlError(Problem.WRONG_REQUEST, "the LogoutResponse answers no request of ours")
    return answer.is_complete


def handle_idp_request(
    archive: Archive, received: bindings.Received, binding: str
) -> Onward | None:
    """End the sessions that an IdP's request names. It needs no cookie, so it works in a frame."""
    idp, service = (
        finding_idps.require(archive, logout.claimed_issuer(received)).idp,
        sp_metadata.service(archive),
    )
    request = logout.read_request(
        received,
        _sender(idp),
        destination=service.logout_url(binding),
        keys=service.decryption_keys,
        now=archive.clock(),
        first_use=sp_metadata.first_use(archive),
    )
    with archive.write() as tx:
        for origin in signins.origins(tx, idp=idp.entity_id, subject=request.name_id.value):
            indexes = request.session_indexes
            if not indexes or origin.session_index in (None, *indexes):
                credentials.remove(tx, origin.credential_id)
    endpoint = logout.service_among(idp.role.logout_services)
    if endpoint is None:
        return None
    url = endpoint.response_location or endpoint.location
    answer = messages.logout_response(
        service.entity_id, url, archive.clock(), in_response_to=request.id
    )
    return bindings.carry(endpoint.binding, url, answer, service.signing_key, received.relay_state)


def _sender(idp: TrustedIdp) -> logout.Sender:
    return logout.Sender(idp.entity_id, idp.role.signing_certificates, idp.allow_sha1)
