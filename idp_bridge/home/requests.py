"""Requests to sign someone in. An answer only ever goes to an address in trusted metadata."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime

from idp_bridge import names, xmldoc
from idp_bridge.bindings import Received
from idp_bridge.errors import Problem, SamlError, quoted
from idp_bridge.home.model import (
    FindProvider,
    HomeIdp,
    ServiceProvider,
    check_destination,
    check_fresh,
    trusted,
)
from idp_bridge.metadata.model import Endpoint
from idp_bridge.names import Profile
from idp_bridge.urls import is_secure_url
from idp_bridge.xmldoc import Element

MAX_RELAY_STATE_LENGTH = 2048

_CONTEXTS = "urn:oasis:names:tc:SAML:2.0:ac:classes:"
PASSWORD_OVER_TLS = _CONTEXTS + "PasswordProtectedTransport"
_PASSWORD_CONTEXTS = (PASSWORD_OVER_TLS, _CONTEXTS + "Password", _CONTEXTS + "unspecified")
_NAME_FORMATS = (names.NAMEID_TRANSIENT, "urn:oasis:names:tc:SAML:1.1:nameid-format:unspecified")
_PROFILES = {profile.binding: profile for profile in Profile}
_REQUEST_ID = re.compile(r"[\w.:-]{1,256}", re.ASCII)


@dataclass(frozen=True)
class SignInRequest:
    provider_id: str
    profile: Profile
    consumer_url: str
    relay_state: str | None = None
    request_id: str | None = None
    is_forced: bool = False
    is_passive: bool = False
    # What to assert after a password alone. None if the provider wants more than that.
    context: str | None = PASSWORD_OVER_TLS
    # The SAML 2.0 status, such as "NoAuthnContext", if what is asked for cannot be given.
    obstacle: str | None = None
    # Whether the provider may be told of a second factor. Not if it named only other contexts.
    accepts_second_factor: bool = True

    @property
    def needs_second_factor(self) -> bool:
        return self.context is None and self.accepts_second_factor

    def context_for(self, *, second_factor: bool) -> str | None:
        """The context to assert of a sign-in, or None if it is not what was asked for."""
        if second_factor and self.accepts_second_factor:
            return names.CONTEXT_REFEDS_MFA
        return self.context


def read_saml1_request(query: Mapping[str, str], find: FindProvider) -> SignInRequest:
    """Shibboleth's `?providerId=&shire=&target=`. The shire's binding chooses the profile."""
    for name in ("providerId", "shire", "target"):
        if not query.get(name):
            raise SamlError(Problem.MALFORMED, f"the request has no {name}")
    provider = trusted(find, query["providerId"])
    consumers = [each for each in _consumers(provider, False) if each.location == query["shire"]]
    consumer = _first(consumers, provider, query["shire"])
    return SignInRequest(
        provider.entity_id,
        _PROFILES[consumer.binding],
        consumer.location,
        checked_relay_state(query["target"]),
    )


def read_saml2_request(
    idp: HomeIdp, received: Received, find: FindProvider, now: datetime
) -> SignInRequest:
    request = xmldoc.expect(received.unverified, "samlp:AuthnRequest")
    provider = trusted(find, xmldoc.text(xmldoc.one(request, "saml:Issuer")))
    if received.is_signed or provider.role.signs_requests:
        request = received.verify(
            provider.role.signing_certificates, allow_sha1=provider.allow_sha1
        )
    if request.get("Version") != "2.0" or not _REQUEST_ID.fullmatch(request.get("ID", "")):
        raise SamlError(Problem.MALFORMED, "the AuthnRequest needs Version 2.0 and a plain ID")
    check_destination(request, idp.endpoint("saml2/sso"))
    check_fresh(request, now)
    consumer = _saml2_consumer(request, provider)
    context, accepts_second_factor = _password_context(request), _accepts_second_factor(request)
    can_be_met = context or (accepts_second_factor and idp.offers_second_factor)
    return SignInRequest(
        provider.entity_id,
        _PROFILES[consumer.binding],
        consumer.location,
        checked_relay_state(received.relay_state),
        request_id=request.get("ID"),
        is_forced=request.get("ForceAuthn") in ("true", "1"),
        is_passive=request.get("IsPassive") in ("true", "1"),
        context=context,
        obstacle=_obstacle(request) if can_be_met else "NoAuthnContext",
        accepts_second_factor=accepts_second_factor,
    )


def _consumers(provider: ServiceProvider, saml2: bool) -> list[Endpoint]:
    usable = [
        each
        for each in provider.role.assertion_consumers
        if each.binding in _PROFILES
        and _PROFILES[each.binding].is_saml2 == saml2
        and is_secure_url(each.location)
    ]
    return sorted(usable, key=lambda each: (True, None, False).index(each.is_default))


def _saml2_consumer(request: Element, provider: ServiceProvider) -> Endpoint:
    url, binding = request.get("AssertionConsumerServiceURL"), request.get("ProtocolBinding")
    index = request.get("AssertionConsumerServiceIndex")
    consumers = [
        each
        for each in _consumers(provider, True)
        if url in (None, each.location)
        and binding in (None, each.binding)
        and index in (None, str(each.index))
    ]
    return _first(consumers, provider, [asked for asked in (url, binding, index) if asked])


def _first(consumers: list[Endpoint], provider: ServiceProvider, asked: object) -> Endpoint:
    if not consumers:
        raise SamlError(
            Problem.WRONG_RECIPIENT,
            f"the metadata of {provider.entity_id} has no HTTPS assertion consumer"
            f" that fits {quoted(asked)}",
        )
    return consumers[0]


def checked_relay_state(value: str | None) -> str | None:
    if value and len(value) > MAX_RELAY_STATE_LENGTH:
        raise SamlError(
            Problem.TOO_LARGE, f"the relay state is over {MAX_RELAY_STATE_LENGTH} characters"
        )
    return value


def _requested_contexts(request: Element) -> tuple[str, list[str]]:
    """The comparison and the classes. A request that names none takes a password or better."""
    asked = xmldoc.optional(request, "samlp:RequestedAuthnContext")
    if asked is None:
        return "minimum", [PASSWORD_OVER_TLS]
    classes = xmldoc.children(asked, "saml:AuthnContextClassRef")
    return asked.get("Comparison", "exact"), [xmldoc.text(each) for each in classes]


def _password_context(request: Element) -> str | None:
    comparison, classes = _requested_contexts(request)
    if comparison == "better":
        return PASSWORD_OVER_TLS if set(classes) & set(_PASSWORD_CONTEXTS[1:]) else None
    return next((each for each in classes if each in _PASSWORD_CONTEXTS), None)


def _accepts_second_factor(request: Element) -> bool:
    comparison, classes = _requested_contexts(request)
    if comparison in ("minimum", "better") and set(classes) & set(_PASSWORD_CONTEXTS):
        return True
    return comparison != "better" and names.CONTEXT_REFEDS_MFA in classes


def _obstacle(request: Element) -> str | None:
    policy = xmldoc.optional(request, "samlp:NameIDPolicy")
    if policy is not None and policy.get("Format", names.NAMEID_TRANSIENT) not in _NAME_FORMATS:
        return "InvalidNameIDPolicy"
    if xmldoc.optional(request, "saml:Subject") is not None:
        return "RequestUnsupported"
    return None
