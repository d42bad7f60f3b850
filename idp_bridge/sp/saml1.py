"""The syntax of SAML 1.1, as Shibboleth speaks it."""

from collections.abc import Iterable
from datetime import datetime

from idp_bridge import names, xmldoc
from idp_bridge.assertion import (
    Assertion,
    Authentication,
    Confirmation,
    NameId,
    merge_attributes,
    read_value,
)
from idp_bridge.errors import Problem, SamlError, quoted
from idp_bridge.sp import structure
from idp_bridge.xmldoc import Element, attribute, children, element, one, optional, text


def artifact_request(artifacts: Iterable[str], now: datetime) -> Element:
    return _request(now, *(element("saml1p:AssertionArtifact", each) for each in artifacts))


def attribute_query(subject: NameId, resource: str, now: datetime) -> Element:
    name = element(
        "saml1:NameIdentifier",
        subject.value,
        Format=subject.format,
        NameQualifier=subject.name_qualifier,
    )
    query = element("saml1p:AttributeQuery", element("saml1:Subject", name), Resource=resource)
    return _request(now, query)


def check_status(response: Element) -> None:
    status = one(response, "saml1p:Status")
    code = one(status, "saml1p:StatusCode")
    prefix, _, name = attribute(code, "Value").rpartition(":")
    if name != "Success" or code.nsmap.get(prefix or None) != names.NS["saml1p"]:
        codes = [each.get("Value") for each in children(status, ".//saml1p:StatusCode")]
        said = [text(message) for message in children(status, "saml1p:StatusMessage")]
        raise SamlError(Problem.REFUSED_BY_IDP, f"the IdP answered {quoted(codes + said, 400)}")


def check_header(node: Element) -> None:
    """Of a response or an assertion: its structure and its version."""
    structure.check(node)
    if node.get("MajorVersion") != "1" or node.get("MinorVersion") not in ("0", "1"):
        raise SamlError(Problem.MALFORMED, f"the {xmldoc.local_name(node)} is not SAML 1.0 or 1.1")


def read_assertion(node: Element) -> Assertion:
    check_header(node)
    conditions = one(node, "saml1:Conditions")
    statement = optional(node, "saml1:AuthenticationStatement")
    if statement is not None and not {"NotBefore", "NotOnOrAfter"} <= set(conditions.attrib):
        raise SamlError(Problem.MALFORMED, "the Conditions need both NotBefore and NotOnOrAfter")
    return Assertion(
        id=attribute(node, "AssertionID"),
        issuer=attribute(node, "Issuer"),
        issued_at=xmldoc.parse_instant(attribute(node, "IssueInstant")),
        not_before=xmldoc.optional_instant(conditions, "NotBefore"),
        not_on_or_after=xmldoc.optional_instant(conditions, "NotOnOrAfter"),
        audience_restrictions=tuple(
            tuple(text(audience) for audience in children(restriction, "saml1:Audience"))
            for restriction in children(conditions, "saml1:AudienceRestrictionCondition")
        ),
        subject=_subject(node),
        authentication=None if statement is None else _authentication(statement),
        attributes=merge_attributes(
            (attribute(each, "AttributeName"), [read_value(v, ()) for v in children(each, "*")])
            for each in children(node, "saml1:AttributeStatement/saml1:Attribute")
        ),
        attribute_confirmations=tuple(
            map(_confirmations, children(node, "saml1:AttributeStatement"))
        ),
    )


def _request(now: datetime, *content: Element) -> Element:
    return element(
        "saml1p:Request",
        *content,
        RequestID=xmldoc.new_id(),
        IssueInstant=xmldoc.instant(now),
        MajorVersion="1",
        MinorVersion="1",
    )


def _subject(assertion: Element) -> NameId | None:
    """Each statement names its own subject. They must agree."""
    statements = children(assertion, "saml1:AuthenticationStatement")
    statements += children(assertion, "saml1:AttributeStatement")
    found = [optional(each, "saml1:Subject/saml1:NameIdentifier") for each in statements]
    subjects = {None if name is None else NameId.read(name) for name in found}
    if len(subjects) > 1:
        raise SamlError(Problem.WRONG_SUBJECT, "the statements are about different people")
    return next(iter(subjects), None)


def _confirmations(statement: Element) -> tuple[Confirmation, ...]:
    path = "saml1:Subject/saml1:SubjectConfirmation/saml1:ConfirmationMethod"
    return tuple(Confirmation(text(method)) for method in children(statement, path))


def _authentication(statement: Element) -> Authentication:
    return Authentication(
        _confirmations(statement),
        context=statement.get("AuthenticationMethod"),
        authenticated_at=xmldoc.optional_instant(statement, "AuthenticationInstant"),
    )
