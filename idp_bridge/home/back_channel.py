"""Artifact resolution and attribute queries. The requester proves who it is by signing."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime

from idp_bridge import names, signature, soap, xmldoc
from idp_bridge.artifacts import Artifact
from idp_bridge.errors import Problem, SamlError
from idp_bridge.home import saml1, saml2
from idp_bridge.home.model import (
    FindProvider,
    HomeIdp,
    Ledger,
    ServiceProvider,
    check_destination,
    check_fresh,
    trusted,
)
from idp_bridge.home.pending import PendingValue
from idp_bridge.xmldoc import Element, attribute, children, one, text

MAX_REQUEST_BYTES = 64 * 1024
MAX_ARTIFACTS = 4


@dataclass(frozen=True)
class SoapReply:
    """The requester learns only that it was refused; `refusal` is for the log."""

    body: bytes
    status: int = 200
    refusal: SamlError | None = None


@dataclass(frozen=True)
class BackChannel:
    idp: HomeIdp
    find: FindProvider
    ledger: Ledger
    now: datetime

    def resolve_saml1(self, envelope: bytes) -> SoapReply:
        return self._reply(envelope, "saml1p:Request", self._resolve_saml1, self._deny_saml1)

    def query_saml1(self, envelope: bytes) -> SoapReply:
        return self._reply(envelope, "saml1p:Request", self._query_saml1, self._deny_saml1)

    def resolve_saml2(self, envelope: bytes) -> SoapReply:
        return self._reply(envelope, "samlp:ArtifactResolve", self._resolve_saml2, self._deny_saml2)

    def _reply(
        self,
        envelope: bytes,
        expected: str,
        serve: Callable[[Element], Element],
        deny: Callable[[Element], Element],
    ) -> SoapReply:
        try:
            document = xmldoc.parse(envelope, max_bytes=MAX_REQUEST_BYTES)
            request = xmldoc.expect(soap.body_of(document), expected)
        except SamlError as error:
            return SoapReply(soap.fault(f"Expected a SOAP envelope with a {expected}"), 500, error)
        try:
            return SoapReply(soap.wrap(serve(request)))
        except SamlError as error:
            return SoapReply(soap.wrap(deny(request)), refusal=error)

    def _verified(self, request: Element, claimed: str) -> tuple[Element, ServiceProvider]:
        provider = trusted(self.find, claimed)
        try:
            request = signature.verify(
                request, provider.role.signing_certificates, allow_sha1=provider.allow_sha1
            )
        except SamlError as error:
            raise SamlError(error.problem, f"{provider.entity_id}: {error}") from error
        check_fresh(request, self.now)
        return request, provider

    def _artifact(self, node: Element, type_code: int) -> PendingValue:
        artifact = Artifact.parse(text(node))
        if artifact.type_code != type_code:
            raise SamlError(Problem.UNSUPPORTED, f"the artifact is not of type {type_code}")
        return PendingValue(self.ledger, "artifact", str(artifact))

    def _saml1_artifacts(self, request: Element) -> list[PendingValue]:
        nodes = children(request, "saml1p:AssertionArtifact")
        if not 1 <= len(nodes) <= MAX_ARTIFACTS:
            raise SamlError(Problem.MALFORMED, f"expected 1 to {MAX_ARTIFACTS} artifacts")
        return [self._artifact(node, 1) for node in nodes]

    def _resolve_saml1(self, unverified: Element) -> Element:
        # A SAML 1.1 request names no issuer, so verify it as from the provider that got the
        # artifact.
        claimed = self._saml1_artifacts(unverified)[0].addressee()
        request, provider = self._verified(unverified, claimed)
        request_id = attribute(request, "RequestID")
        assertions = [
            xmldoc.parse(artifact.take(provider.entity_id).encode())
            for artifact in self._saml1_artifacts(request)
        ]
        return saml1.response(self.idp, assertions, self.now, in_response_to=request_id)

    def _query_saml1(self, unverified: Element) -> Element:
        claimed = attribute(one(unverified, "saml1p:AttributeQuery"), "Resource")
        request, provider = self._verified(unverified, claimed)
        request_id, query = attribute(request, "RequestID"), one(request, "saml1p:AttributeQuery")
        name_id = text(one(query, "saml1:Subject/saml1:NameIdentifier"))
        held = json.loads(PendingValue(self.ledger, "subject", name_id).take(provider.entity_id))
        asked = {each.get("AttributeName") for each in children(query, "saml1:AttributeDesignator")}
        attributes = {
            name: values
            for name, values in held.items()
            if not asked or names.SAML1_ATTRIBUTES[name] in asked
        }
        assertions = []
        if attributes:
            statement = saml1.attribute_statement(saml1.subject(self.idp, name_id), attributes)
            assertions.append(saml1.assertion(self.idp, provider.entity_id, [statement], self.now))
        return saml1.response(self.idp, assertions, self.now, in_response_to=request_id)

    def _resolve_saml2(self, unverified: Element) -> Element:
        request, provider = self._verified(unverified, text(one(unverified, "saml:Issuer")))
        check_destination(request, self.idp.endpoint("saml2/artifact"))
        request_id = attribute(request, "ID")
        content = self._artifact(one(request, "samlp:Artifact"), 4).take(provider.entity_id)
        response = saml2.status_response(
            "samlp:ArtifactResponse",
            self.idp,
            xmldoc.parse(content.encode()),
            self.now,
            in_response_to=request_id,
        )
        return signature.sign(response, self.idp.key)

    def _deny_saml1(self, request: Element) -> Element:
        return saml1.denial(self.now, request.get("RequestID"))

    def _deny_saml2(self, request: Element) -> Element:
        return saml2.status_response(
            "samlp:ArtifactResponse",
            self.idp,
            None,
            self.now,
            in_response_to=request.get("ID"),
            failure="RequestDenied",
        )
