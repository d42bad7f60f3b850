"""Why a captured response would or would not be accepted. Nothing is sent or used up."""

import codecs
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from urllib.parse import unquote

from idp_bridge import encryption, names, soap, xmldoc
from idp_bridge.assertion import NameId, Response
from idp_bridge.errors import Problem, SamlError, UnreadableAssertionError, quoted
from idp_bridge.names import Profile
from idp_bridge.sp import checks, saml1
from idp_bridge.sp.identity import directory_name, identify
from idp_bridge.sp.service import Service
from idp_bridge.sp.trust import TrustedIdp
from idp_bridge.sp.verifier import Verifier
from idp_bridge.xmldoc import Element, children, tag

_FORM_FIELD = re.compile(r"(?:^|[?&\s])SAMLResponse[=:]\s*([^&]+)")


@dataclass
class Report:
    """Attributes are listed only if a valid signature covers them."""

    signature_valid: bool = False
    issuer: str | None = None
    attributes: dict[str, list[str]] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    identifiers: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    @contextmanager
    def noting_problems(self) -> Iterator[None]:
        try:
            yield
        except SamlError as error:
            self.signature_valid |= isinstance(error, UnreadableAssertionError)
            if (line := f"{error.problem}: {error}") not in self.problems:
                self.problems.append(line)


def read_capture(data: bytes) -> Element:
    """XML, base64, or a form's SAMLResponse field, however an editor saved it."""
    if len(data) > 4 * xmldoc.MAX_MESSAGE_BYTES:
        raise SamlError(Problem.TOO_LARGE, "this is too large to be a SAML response")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        decoded = data.decode("utf-16", "replace")
        data = re.sub(r"\A\s*<\?xml[^>]*\?>", "", decoded).encode()
    data = data.removeprefix(codecs.BOM_UTF8).strip()
    if not data:
        raise SamlError(Problem.MALFORMED, "the file is empty")
    if not data.startswith(b"<"):
        text = data.decode("latin-1")
        posted = _FORM_FIELD.search(text)
        data = xmldoc.decode_base64(unquote(posted[1] if posted else text), "it is not XML, and")
    return xmldoc.parse(data)


def inspect(
    capture: Element,
    find_idp: Callable[[str], TrustedIdp | None],
    service: Service | None,
    now: datetime,
) -> Report:
    """Without a `service`, what depends on who we are is left unchecked, and the report says so."""
    report = Report()
    with report.noting_problems():
        by_soap = capture.tag == tag("soap:Envelope")
        message = soap.body_of(capture) if by_soap else capture
        report.issuer = _claimed_issuer(message, service)
        idp = find_idp(report.issuer)
        if idp is None:
            raise SamlError(
                Problem.WRONG_ISSUER, f"the metadata has no IdP {quoted(report.issuer)}"
            )
        profile, response = _verify(message, by_soap, idp, service)
        report.signature_valid = True
        for name, values in response.attributes.items():
            shown = (v.value if isinstance(v, NameId) else v for v in values)
            report.attributes.setdefault(directory_name(name), []).extend(shown)
        _run_checks(report, response, profile, idp, service, now)
    report.notes.append("not checked: the request that it answers, the browser, and one use only")
    return report


def _claimed_issuer(message: Element, service: Service | None) -> str:
    if message.tag == tag("saml1:Assertion"):
        return xmldoc.attribute(message, "Issuer")
    for assertion in children(message, "saml1:Assertion"):
        return xmldoc.attribute(assertion, "Issuer")
    for issuer in children(message, ".//saml:Issuer"):
        return xmldoc.text(issuer)
    for sealed in children(message, ".//saml:EncryptedAssertion"):
        keys = service.decryption_keys if service else ()
        return xmldoc.text(xmldoc.one(encryption.decrypt(sealed, keys), "saml:Issuer"))
    if message.tag == tag("saml1p:Response"):
        saml1.check_status(message)
    name = xmldoc.local_name(message)
    if name in ("EntityDescriptor", "EntitiesDescriptor"):
        raise SamlError(Problem.MALFORMED, "this is metadata, not a response")
    raise SamlError(Problem.MALFORMED, f"the {name} names no issuer")


def _verify(
    message: Element, by_soap: bool, idp: TrustedIdp, service: Service | None
) -> tuple[Profile, Response]:
    certificates = idp.role.signing_certificates
    verifier = Verifier(certificates, service.decryption_keys if service else (), idp.allow_sha1)
    if message.tag == tag("samlp:ArtifactResponse"):
        return Profile.SAML2_ARTIFACT, verifier.saml2_artifact_response(message, covered=False)
    if message.tag == tag("saml1p:Response"):
        if by_soap:
            return Profile.SAML1_ARTIFACT, verifier.saml1_response(message, covered=False)
        return Profile.SAML1_POST, verifier.saml1_posted_response(message)
    if message.tag == tag("saml1:Assertion"):
        assertion = verifier.saml1_assertion(message, covered=False)
        methods = assertion.authentication.confirmations if assertion.authentication else ()
        posted = any(each.method == names.CONFIRM_SAML1_BEARER for each in methods)
        profile = Profile.SAML1_POST if posted else Profile.SAML1_ARTIFACT
        return profile, Response(False, (assertion,))
    if message.tag in (tag("saml:Assertion"), tag("saml:EncryptedAssertion")):
        assertion = verifier.saml2_assertion(message, covered=False)
        return Profile.SAML2_POST, Response(True, (assertion,))
    return Profile.SAML2_POST, verifier.saml2_response(message, covered=False)


def _run_checks(
    report: Report,
    response: Response,
    profile: Profile,
    idp: TrustedIdp,
    service: Service | None,
    now: datetime,
) -> None:
    url = service.consumer_url(profile) if service else ""
    with report.noting_problems():
        checks.check_issuer(response, idp.entity_id)
    with report.noting_problems():
        checks.check_time(response, now)
    with report.noting_problems():
        checks.check_confirmation(response, profile, url, now)
    if service:
        with report.noting_problems():
            checks.check_audience(response, service.entity_id)
        with report.noting_problems():
            checks.check_recipient(response, profile, url)
    else:
        report.notes.append("not checked without an archive: the audience and the recipient")
    assertion = checks.authentication_of(response)[0]
    addressee = next((a for each in assertion.audience_restrictions for a in each), "")
    audience = service.entity_id if service else addressee
    identity = identify(idp, audience, assertion.subject, response.attributes)
    report.identifiers = list(dict.fromkeys(each.user_id for each in identity.identifiers))
    report.notes += [f"ignored: {cause}" for cause in identity.ignored]
