"""Reading SAML 2.0 logout messages, at either end. `messages` builds them."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from idp_bridge import names, timing, xmldoc
from idp_bridge.assertion import NameId
from idp_bridge.bindings import Received
from idp_bridge.errors import Problem, SamlError, quoted
from idp_bridge.keys import KeyPair
from idp_bridge.metadata.model import Endpoint, with_binding
from idp_bridge.urls import is_secure_url
from idp_bridge.xmldoc import Element, attribute, children, one, text


@dataclass(frozen=True)
class Sender:
    entity_id: str
    certificates: Sequence[bytes]
    allow_sha1: bool = False


@dataclass(frozen=True)
class LogoutRequest:
    id: str
    name_id: NameId
    session_indexes: tuple[str, ...]  # none means all of this subject's sessions


@dataclass(frozen=True)
class LogoutResponse:
    in_response_to: str
    is_complete: bool


def service_among(endpoints: Sequence[Endpoint]) -> Endpoint | None:
    """The best of a party's logout services that a browser can be sent to."""
    for binding in (names.BINDING_REDIRECT, names.BINDING_POST):
        for each in with_binding(endpoints, binding):
            if all(map(is_secure_url, (each.location, each.response_location or each.location))):
                return each
    return None


def claimed_issuer(received: Received) -> str:
    """Whose metadata to look up. Nothing is verified yet."""
    return text(one(received.unverified, "saml:Issuer"))


def is_request(received: Received) -> bool:
    return received.unverified.tag == xmldoc.tag("samlp:LogoutRequest")


def read_request(
    received: Received,
    sender: Sender,
    *,
    destination: str,
    keys: Sequence[KeyPair],
    now: datetime,
    first_use: timing.FirstUse,
) -> LogoutRequest:
    message = _authentic(received, "samlp:LogoutRequest", sender, destination, now)
    timing.check_window("the request", None, xmldoc.optional_instant(message, "NotOnOrAfter"), now)
    name_id = NameId.find(message, keys)
    if name_id is None or not name_id.value:
        raise SamlError(Problem.MALFORMED, "the LogoutRequest names nobody")
    timing.use_once(first_use, sender.entity_id, attribute(message, "ID"), _issued_at(message))
    indexes = tuple(text(index) for index in children(message, "samlp:SessionIndex"))
    return LogoutRequest(attribute(message, "ID"), name_id, indexes)


def read_response(
    received: Received, sender: Sender, *, destination: str, now: datetime
) -> LogoutResponse:
    """The caller must match `in_response_to` with a request that it sent to this sender."""
    message = _authentic(received, "samlp:LogoutResponse", sender, destination, now)
    codes = [code.get("Value") for code in children(message, "samlp:Status//samlp:StatusCode")]
    return LogoutResponse(attribute(message, "InResponseTo"), codes == [names.STATUS_SUCCESS])


def _authentic(
    received: Received, name: str, sender: Sender, destination: str, now: datetime
) -> Element:
    xmldoc.expect(received.unverified, name)
    message = received.verify(sender.certificates, allow_sha1=sender.allow_sha1)
    if (issuer := text(one(message, "saml:Issuer"))) != sender.entity_id:
        raise SamlError(Problem.WRONG_ISSUER, f"the message comes from {quoted(issuer)}")
    if message.get("Destination") != destination:
        raise SamlError(
            Problem.WRONG_RECIPIENT,
            f"the message is addressed to {quoted(message.get('Destination'))}, not {destination}",
        )
    timing.check_fresh("the message", _issued_at(message), now)
    return message


def _issued_at(message: Element) -> datetime:
    return xmldoc.parse_instant(attribute(message, "IssueInstant"))
