"""Beginning a sign-in, and completing it in any of the four profiles."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from idp_bridge import bindings, messages, names, signature, timing, xmldoc
from idp_bridge.artifacts import Artifact, source_id
from idp_bridge.assertion import Attributes, NameId, Response, merge_attributes
from idp_bridge.backchannel import BackChannel
from idp_bridge.errors import Problem, SamlError, quoted
from idp_bridge.metadata.model import with_binding
from idp_bridge.names import Profile
from idp_bridge.sp import checks, saml1
from idp_bridge.sp.identity import Identity, identify
from idp_bridge.sp.service import Service
from idp_bridge.sp.trust import TrustedIdp
from idp_bridge.sp.verifier import MAX_SAML1_ASSERTIONS, Verifier


@dataclass(frozen=True)
class Attempt:
    """What to remember, tied to the browser, while the user is away at their IdP."""

    idp_entity_id: str
    profile: Profile
    request_id: str
    began_at: datetime
    is_forced: bool = False
    form: bindings.Onward | None = None  # the request, for an IdP that takes it only by POST


@dataclass(frozen=True)
class SignIn:
    identity: Identity
    idp_entity_id: str
    profile: Profile
    name_id: NameId | None
    session_index: str | None
    session_ends_at: datetime | None
    clock_offset: timedelta  # the IdP's clock minus ours, including network delay
    # What the IdP vouches for, whatever was asked. The caller decides whether it is enough.
    context: str | None = None
    authenticated_at: datetime | None = None


@dataclass(frozen=True)
class ServiceProvider:
    service: Service
    channel: BackChannel
    first_use: timing.FirstUse

    def begin(
        self,
        idp: TrustedIdp,
        relay_state: str,
        now: datetime,
        *,
        contexts: Sequence[str] = (),
        force: bool = False,
    ) -> tuple[str, Attempt]:
        """Where to send the browser. `relay_state` comes back as RelayState or TARGET.

        `contexts` asks for any one of these authentication contexts, the first by preference.
        `force` asks the IdP to authenticate the user again even if they have a session there.
        If the attempt has a `form`, the browser must post that instead of following the URL.
        """
        profile, endpoint = idp.choose_profile()
        location, consumer_url = endpoint.location, self.service.consumer_url(profile)
        if not profile.is_saml2:
            if contexts or force:
                raise SamlError(
                    Problem.NO_AUTHN_CONTEXT, "SAML 1.1 cannot ask how a user is authenticated"
                )
            query = {
                "providerId": self.service.entity_id,
                "shire": consumer_url,
                "target": relay_state,
                "time": str(int(now.timestamp())),
            }
            return bindings.with_query(location, query), Attempt(idp.entity_id, profile, "", now)
        request = messages.authn_request(
            self.service.entity_id,
            location,
            now,
            consumer_url=consumer_url,
            binding=profile.binding,
            contexts=contexts,
            force=force,
            name_id_format=names.NAMEID_PERSISTENT if idp.demand_persistent_id else None,
        )
        # The metadata of the Shibboleth SP that we replace may have promised signed requests.
        must_sign = idp.role.wants_signed_requests or self.service.shibboleth_origin
        key = self.service.signing_key if must_sign else None
        onward = bindings.carry(endpoint.binding, location, request, key, relay_state)
        request_id, form = xmldoc.attribute(request, "ID"), onward if onward.fields else None
        attempt = Attempt(idp.entity_id, profile, request_id, now, force, form)
        return onward.url, attempt

    def complete_post(
        self, idp: TrustedIdp, attempt: Attempt, saml_response: str, now: datetime
    ) -> SignIn:
        _check_attempt(idp, attempt, by_artifact=False)
        node = bindings.read_post({"SAMLResponse": saml_response}).unverified
        verifier = self._verifier(idp, idp.role.signing_certificates)
        if attempt.profile.is_saml2:
            return self._accept(idp, attempt, verifier.saml2_response(node, covered=False), now)
        return self._accept(idp, attempt, verifier.saml1_posted_response(node), now)

    def complete_artifact(
        self, idp: TrustedIdp, attempt: Attempt, artifacts: Sequence[str], now: datetime
    ) -> SignIn:
        _check_attempt(idp, attempt, by_artifact=True)
        if not 1 <= len(artifacts) <= (1 if attempt.profile.is_saml2 else MAX_SAML1_ASSERTIONS):
            raise SamlError(Problem.MALFORMED, f"{len(artifacts)} artifacts arrived")
        parsed = [Artifact.parse(each) for each in artifacts]
        url, *others = {_resolver(idp, attempt.profile, each) for each in parsed}
        if others:
            raise SamlError(Problem.MALFORMED, "the artifacts name different resolvers")
        for artifact in parsed:
            timing.use_once(self.first_use, idp.entity_id, str(artifact), now)
        certificates = idp.role.signing_certificates
        if attempt.profile.is_saml2:
            response = self._resolve_saml2(idp, url, parsed[0], now)
        else:
            request = saml1.artifact_request(map(str, parsed), now)
            response = self._ask_saml1(idp, url, request, certificates)
        return self._accept(idp, attempt, response, now)

    def _accept(
        self, idp: TrustedIdp, attempt: Attempt, response: Response, now: datetime
    ) -> SignIn:
        profile, url = attempt.profile, self.service.consumer_url(attempt.profile)
        assertion, authentication = checks.authentication_of(response)
        self._check_assertions(idp, response, now)
        checks.check_recipient(response, profile, url)
        checks.check_confirmation(response, profile, url, now)
        checks.check_request(response, profile, url, attempt.request_id, attempt.began_at)
        if attempt.is_forced:
            checks.check_forced(authentication, attempt.began_at)
        timing.use_once(self.first_use, idp.entity_id, assertion.id, assertion.issued_at)
        attributes = response.attributes
        if not attributes and not profile.is_saml2 and assertion.subject:
            attributes = self._query_attributes(idp, assertion.subject, now)
        return SignIn(
            identity=identify(idp, self.service.entity_id, assertion.subject, attributes),
            idp_entity_id=idp.entity_id,
            profile=profile,
            name_id=assertion.subject,
            session_index=authentication.session_index,
            session_ends_at=authentication.session_ends_at,
            clock_offset=assertion.issued_at - now,
            context=authentication.context,
            authenticated_at=authentication.authenticated_at,
        )

    def _check_assertions(self, idp: TrustedIdp, response: Response, now: datetime) -> None:
        checks.check_issuer(response, idp.entity_id)
        checks.check_audience(response, self.service.entity_id)
        checks.check_time(response, now)

    def _query_attributes(self, idp: TrustedIdp, subject: NameId, now: datetime) -> Attributes:
        services = with_binding(idp.role.attribute_services, names.BINDING_SAML1_SOAP)
        if not services:
            return merge_attributes([])
        query = saml1.attribute_query(subject, self.service.entity_id, now)
        certificates = idp.role.attribute_certificates or idp.role.signing_certificates
        response = self._ask_saml1(idp, services[0].location, query, certificates)
        self._check_assertions(idp, response, now)
        if any(assertion.subject != subject for assertion in response.assertions):
            raise SamlError(Problem.WRONG_SUBJECT, "the attributes are about someone else")
        return response.attributes

    def _ask_saml1(
        self, idp: TrustedIdp, url: str, request: xmldoc.Element, certificates: Sequence[bytes]
    ) -> Response:
        signed = signature.sign(request, self.service.signing_key)
        reply = self.channel.call(url, signed, certificates)
        verifier = self._verifier(idp, certificates)
        response = verifier.saml1_response(reply.message, covered=reply.pinned)
        checks.check_answers(response.in_response_to, xmldoc.attribute(request, "RequestID"))
        return response

    def _resolve_saml2(
        self, idp: TrustedIdp, url: str, artifact: Artifact, now: datetime
    ) -> Response:
        certificates = idp.role.signing_certificates
        request = messages.artifact_resolve(
            self.service.entity_id, url, now, artifact=str(artifact)
        )
        signed = signature.sign(request, self.service.signing_key)
        reply = self.channel.call(url, signed, certificates)
        verifier = self._verifier(idp, certificates)
        response = verifier.saml2_artifact_response(reply.message, covered=reply.pinned)
        checks.check_answers(reply.message.get("InResponseTo"), xmldoc.attribute(request, "ID"))
        return response

    def _verifier(self, idp: TrustedIdp, certificates: Sequence[bytes]) -> Verifier:
        return Verifier(certificates, self.service.decryption_keys, idp.allow_sha1)


def _check_attempt(idp: TrustedIdp, attempt: Attempt, *, by_artifact: bool) -> None:
    if attempt.idp_entity_id != idp.entity_id:
        raise SamlError(Problem.WRONG_ISSUER, f"this sign-in began at {attempt.idp_entity_id}")
    if attempt.profile.uses_artifact != by_artifact:
        raise SamlError(Problem.WRONG_REQUEST, f"this sign-in began as {attempt.profile}")


def _resolver(idp: TrustedIdp, profile: Profile, artifact: Artifact) -> str:
    """Always an address from the metadata, whatever the artifact suggests."""
    if (artifact.type_code == 4) != profile.is_saml2:
        raise SamlError(Problem.MALFORMED, f"{profile} has no type {artifact.type_code} artifacts")
    if artifact.type_code != 2 and artifact.source != source_id(idp.entity_id):
        raise SamlError(Problem.WRONG_ISSUER, f"the artifact is not from {idp.entity_id}")
    for endpoint in idp.role.resolvers(profile):
        if (
            artifact.type_code == 1
            or (artifact.type_code == 2 and endpoint.location == artifact.location)
            or (artifact.type_code == 4 and endpoint.index == artifact.endpoint_index)
        ):
            return endpoint.location
    wanted = artifact.location or artifact.endpoint_index
    raise SamlError(
        Problem.WRONG_ISSUER, f"the artifact's resolver, {quoted(wanted)}, is not in the metadata"
    )
