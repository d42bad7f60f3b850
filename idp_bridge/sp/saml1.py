"""The syntax of SAML 1.1, as Shibboleth speaks it."""

from collections.abc import Iterable, Iterator
from datetime import datetime

from idp_bridge import xmldoc
from idp_bridge.assertion import (
    Assertion,
    Authentication,
    Confirmation,
    NameId,
    merge_attributes,
    read_value,
)
from idp_bridge.errors import Problem, SamlError, quoted
from idp_bridge.xmldoc import Element, attribute, children, element, one, optional, tag, text

_PARTS = (
    "saml1:Conditions",
    "saml1:Advice",
    "saml1:AuthenticationStatement",
    "saml1:AttributeStatement",
    "ds:Signature",
)
_KNOWN_CONDITIONS = {tag("saml1:AudienceRestrictionCondition"), tag("saml1:DoNotCacheCondition")}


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
    if attribute(one(status, "saml1p:StatusCode"), "Value").rpartition(":")[2] != "Success":
        codes = [code.get("Value") for code in children(status, ".//saml1p:StatusCode")]
        said = [text(message) for message in children(status, "saml1p:StatusMessage")]
        raise SamlError(Problem.REFUSED_BY_IDP, f"the IdP answered {quoted(codes + said, 400)}")


def read_assertion(node: Element) -> Assertion:
    if node.get("MajorVersion") != "1":
        raise SamlError(Problem.MALFORMED, "the assertion's MajorVersion is not 1")
    conditions = one(node, "saml1:Conditions")
    for condition in children(conditions, "*"):
        if condition.tag not in _KNOWN_CONDITIONS:
            raise SamlError(Problem.UNSUPPORTED, f"unknown condition {quoted(condition.tag)}")
    xmldoc.require_only(node, *_PARTS)
    statement = optional(node, "saml1:AuthenticationStatement")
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
            for each in _attributes(node)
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


def _authentication(statement: Element) -> Authentication:
    path = "saml1:Subject/saml1:SubjectConfirmation/saml1:ConfirmationMethod"
    return Authentication(
        tuple(Confirmation(text(method)) for method in children(statement, path)),
        context=statement.get("AuthenticationMethod"),
        authenticated_at=xmldoc.optional_instant(statement, "AuthenticationInstant"),
    )


def _attributes(assertion: Element) -> Iterator[Element]:
    for statement in children(assertion, "saml1:AttributeStatement"):
        xmldoc.require_only(statement, "saml1:Subject", "saml1:Attribute")
        for node in children(statement, "saml1:Attribute"):
            xmldoc.require_only(node, "saml1:AttributeValue")
            yield node
