"""The syntax of SAML 1.1, as Shibboleth speaks it."""

from collections.abc import Iterable
from datetime import datetime

from idp_bridge import xmldoc
from idp_bridge.assertion import Assertion, Authentication, Confirmation, NameId, merge_attributes
from idp_bridge.errors import Problem, SamlError, quoted
from idp_bridge.xmldoc import Element, attribute, children, element, one, optional, tag, text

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
            (attribute(each, "AttributeName"), map(_value, children(each, "saml1:AttributeValue")))
            for each in children(node, "saml1:AttributeStatement/saml1:Attribute")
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
    return Authentication(tuple(Confirmation(text(method)) for method in children(statement, path)))


def _value(node: Element) -> str | NameId:
    if (name_id := optional(node, "saml:NameID")) is not None:
        return NameId.read(name_id)
    scope = node.get("Scope")
    return f"{text(node)}@{scope}" if scope else text(node)
