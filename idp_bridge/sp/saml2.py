"""The syntax of SAML 2.0 responses."""

from collections.abc import Iterator, Sequence

from idp_bridge import encryption, names, xmldoc
from idp_bridge.assertion import (
    Assertion,
    Authentication,
    Confirmation,
    NameId,
    merge_attributes,
    read_value,
)
from idp_bridge.errors import Problem, SamlError, quoted
from idp_bridge.keys import KeyPair
from idp_bridge.xmldoc import Element, attribute, children, one, optional, tag, text

MAX_ENCRYPTED_PARTS = 200  # each costs a use of our private key

# SAML lets a reader pass over Advice. Every other part may say something about the person.
_PARTS = (
    "saml:Issuer",
    "ds:Signature",
    "saml:Subject",
    "saml:Conditions",
    "saml:Advice",
    "saml:AuthnStatement",
    "saml:AttributeStatement",
)
_KNOWN_CONDITIONS = {
    tag("saml:AudienceRestriction"),
    tag("saml:OneTimeUse"),
    tag("saml:ProxyRestriction"),
}
_FAILURES: dict[str | None, Problem] = {names.STATUS_NO_AUTHN_CONTEXT: Problem.NO_AUTHN_CONTEXT}


def check_status(response: Element) -> None:
    status = one(response, "samlp:Status")
    if attribute(one(status, "samlp:StatusCode"), "Value") != names.STATUS_SUCCESS:
        codes = [code.get("Value") for code in children(status, ".//samlp:StatusCode")]
        said = [text(message) for message in children(status, "samlp:StatusMessage")]
        problem = next((_FAILURES[c] for c in codes if c in _FAILURES), Problem.REFUSED_BY_IDP)
        raise SamlError(problem, f"the IdP answered {quoted(codes + said, 400)}")


def read_assertion(node: Element, keys: Sequence[KeyPair]) -> Assertion:
    if node.get("Version") != "2.0":
        raise SamlError(Problem.MALFORMED, "the assertion's Version is not 2.0")
    conditions, subject = one(node, "saml:Conditions"), one(node, "saml:Subject")
    for condition in children(conditions, "*"):
        if condition.tag not in _KNOWN_CONDITIONS:
            raise SamlError(Problem.UNSUPPORTED, f"unknown condition {quoted(condition.tag)}")
    xmldoc.require_only(node, *_PARTS)
    xmldoc.require_only(subject, "saml:NameID", "saml:EncryptedID", "saml:SubjectConfirmation")
    if len(children(node, ".//xenc:EncryptedData")) > MAX_ENCRYPTED_PARTS:
        raise SamlError(Problem.TOO_LARGE, f"more than {MAX_ENCRYPTED_PARTS} encrypted parts")
    statements = children(node, "saml:AuthnStatement")
    return Assertion(
        id=attribute(node, "ID"),
        issuer=text(one(node, "saml:Issuer")),
        issued_at=xmldoc.parse_instant(attribute(node, "IssueInstant")),
        not_before=xmldoc.optional_instant(conditions, "NotBefore"),
        not_on_or_after=xmldoc.optional_instant(conditions, "NotOnOrAfter"),
        audience_restrictions=tuple(
            tuple(text(audience) for audience in children(restriction, "saml:Audience"))
            for restriction in children(conditions, "saml:AudienceRestriction")
        ),
        subject=NameId.find(subject, keys),
        authentication=_authentication(statements, subject) if statements else None,
        attributes=merge_attributes(
            (attribute(each, "Name"), [read_value(value, keys) for value in children(each, "*")])
            for each in _attributes(node, keys)
        ),
    )


def _authentication(statements: list[Element], subject: Element) -> Authentication:
    ends = (xmldoc.optional_instant(each, "SessionNotOnOrAfter") for each in statements)
    instants = [xmldoc.optional_instant(each, "AuthnInstant") for each in statements]
    classes = (optional(each, "saml:AuthnContext/saml:AuthnContextClassRef") for each in statements)
    contexts = {None if each is None else text(each) or None for each in classes}
    return Authentication(
        confirmations=tuple(map(_confirmation, children(subject, "saml:SubjectConfirmation"))),
        session_index=statements[0].get("SessionIndex"),
        session_ends_at=min(filter(None, ends), default=None),
        # Statements that differ must not add up to a sign-in that is both strong and recent.
        context=contexts.pop() if len(contexts) == 1 else None,
        authenticated_at=min(filter(None, instants)) if all(instants) else None,
    )


def _confirmation(node: Element) -> Confirmation:
    data = optional(node, "saml:SubjectConfirmationData")
    if data is None:
        return Confirmation(attribute(node, "Method"))
    return Confirmation(
        method=attribute(node, "Method"),
        recipient=data.get("Recipient"),
        in_response_to=data.get("InResponseTo"),
        not_before=xmldoc.optional_instant(data, "NotBefore"),
        not_on_or_after=xmldoc.optional_instant(data, "NotOnOrAfter"),
    )


def _attributes(assertion: Element, keys: Sequence[KeyPair]) -> Iterator[Element]:
    for statement in children(assertion, "saml:AttributeStatement"):
        xmldoc.require_only(statement, "saml:Attribute", "saml:EncryptedAttribute")
        for node in children(statement, "*"):
            plain = node if node.tag == tag("saml:Attribute") else encryption.decrypt(node, keys)
            xmldoc.require_only(xmldoc.expect(plain, "saml:Attribute"), "saml:AttributeValue")
            yield plain
