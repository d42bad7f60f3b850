"""Answering a request to sign in, in each of the four profiles."""

import json
from dataclasses import dataclass
from datetime import datetime

from idp_bridge import bindings, names, signature, xmldoc
from idp_bridge.artifacts import Artifact
from idp_bridge.bindings import Onward
from idp_bridge.home import saml1, saml2
from idp_bridge.home.model import HomeIdp, Ledger, ServiceProvider
from idp_bridge.home.pending import PendingValue
from idp_bridge.home.release import Attributes, released
from idp_bridge.home.requests import SignInRequest
from idp_bridge.person import Person
from idp_bridge.xmldoc import Element

SAML2_RESOLVER_INDEX = 2


@dataclass(frozen=True)
class Subject:
    """`name_id` is a random name for one session at one service provider."""

    person: Person
    name_id: str
    authenticated_at: datetime
    used_second_factor: bool = False


def answer(
    idp: HomeIdp,
    provider: ServiceProvider,
    request: SignInRequest,
    subject: Subject,
    ledger: Ledger,
    now: datetime,
) -> Onward:
    """Vouch for the subject to the provider that asked."""
    context = request.context_for(second_factor=subject.used_second_factor)
    if request.obstacle or context is None:
        return decline(idp, request, request.obstacle or "NoAuthnContext", ledger, now)
    attributes = released(subject.person, provider.release, idp.federation_id, idp.scope)
    if not request.profile.is_saml2:
        return _answer_saml1(idp, provider, request, subject, attributes, ledger, now)
    assertion = saml2.assertion(
        idp, request, subject.name_id, attributes, context, subject.authenticated_at, now
    )
    return _send_saml2(idp, request, saml2.encrypted_for(provider, assertion), None, ledger, now)


def decline(
    idp: HomeIdp, request: SignInRequest, status: str, ledger: Ledger, now: datetime
) -> Onward:
    """Tell a SAML 2.0 provider why nobody was signed in."""
    return _send_saml2(idp, request, None, status, ledger, now)


def _send_saml2(
    idp: HomeIdp,
    request: SignInRequest,
    assertion: Element | None,
    failure: str | None,
    ledger: Ledger,
    now: datetime,
) -> Onward:
    response = saml2.status_response(
        "samlp:Response",
        idp,
        assertion,
        now,
        in_response_to=request.request_id,
        destination=request.consumer_url,
        failure=failure,
    )
    response = signature.sign(response, idp.key)
    if not request.profile.uses_artifact:
        fields = bindings.post_fields(response, relay_state=request.relay_state)
        return Onward(request.consumer_url, fields)
    artifact = Artifact.new_saml2(idp.entity_id, SAML2_RESOLVER_INDEX)
    state = {"RelayState": request.relay_state} if request.relay_state else {}
    return _send_artifact(artifact, response, request, state, ledger, now)


def _answer_saml1(
    idp: HomeIdp,
    provider: ServiceProvider,
    request: SignInRequest,
    subject: Subject,
    attributes: Attributes,
    ledger: Ledger,
    now: datetime,
) -> Onward:
    by_artifact = request.profile.uses_artifact

    def about() -> Element:
        method = names.CONFIRM_SAML1_ARTIFACT if by_artifact else names.CONFIRM_SAML1_BEARER
        return saml1.subject(idp, subject.name_id, method)

    statements = [saml1.authentication_statement(about(), subject.authenticated_at)]
    if attributes and not provider.attribute_query:
        statements.append(saml1.attribute_statement(about(), attributes))
    # Some providers ask even when the assertion had attributes.
    PendingValue(ledger, "subject", subject.name_id).put(
        provider.entity_id, json.dumps(attributes), now
    )

    assertion = saml1.assertion(idp, provider.entity_id, statements, now)
    target = {"TARGET": request.relay_state or ""}
    if by_artifact:
        artifact = Artifact.new_saml1(idp.entity_id)
        return _send_artifact(artifact, assertion, request, target, ledger, now)
    response = saml1.response(idp, [assertion], now, recipient=request.consumer_url)
    return Onward(request.consumer_url, bindings.post_fields(response) | target)


def _send_artifact(
    artifact: Artifact,
    message: Element,
    request: SignInRequest,
    state: dict[str, str],
    ledger: Ledger,
    now: datetime,
) -> Onward:
    content = xmldoc.serialize(message).decode()
    PendingValue(ledger, "artifact", str(artifact)).put(request.provider_id, content, now)
    return Onward(bindings.with_query(request.consumer_url, state | {"SAMLart": str(artifact)}))
