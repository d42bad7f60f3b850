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
from idp_bridge.sp import structure
from idp_bridge.xmldoc import Element, attribute, children, one, optional, tag, text

MAX_ENCRYPTED_PARTS = 200  # each costs a use of our private key

_FAILURES: dict[str | None, Problem] = {names.STATUS_NO_AUTHN_CONTEXT: Problem.NO_AUTHN_CONTEXT}


def check_status(response: Element) -> None:
    status = one(response, "samlp:Status")
    if attribute(one(status, "samlp:StatusCode"), "Value") != names.STATUS_SUCCESS:
        codes = [code.get("Value") for code in children(status, ".//samlp:StatusCode")]
        said = [text(message) for message in children(status, "samlp:StatusMessage")]
        problem = next((_FAILURES[c] for c in codes if c in _FAILURES), Problem.REFUSED_BY_IDP)
        raise SamlError(problem, f"the IdP answered {quoted(codes + said, 400)}")


def check_header(node: Element) -> None:
    """Of a response or an assertion: its structure, its version, and how it names its issuer."""
    if structure.check(node).get("Version") != "2.0":
        raise SamlError(Problem.MALFORMED, f"the {xmldoc.local_name(node)}'s Version is not 2.0")
    for issuer in map(NameId.read, children(node, "saml:Issuer")):
        qualifiers = {issuer.name_qualifier, issuer.sp_name_qualifier} - {None, issuer.value}
        if qualifiers or issuer.format not in (None, names.NAMEID_ENTITY):
            raise SamlError(Problem.WRONG_ISSUER, f"the issuer is no entityID: {quoted(issuer)}")


def read_assertion(node: Element, keys: Sequence[KeyPair]) -> Assertion:
    check_header(node)
    conditions, subject = one(node, "saml:Conditions"), one(node, "saml:Subject")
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
    instants = (xmldoc.parse_instant(attribute(each, "AuthnInstant")) for each in statements)
    contexts = {_context(one(each, "saml:AuthnContext")) for each in statements}
    return Authentication(
        confirmations=tuple(map(_confirmation, children(subject, "saml:SubjectConfirmation"))),
        session_index=statements[0].get("SessionIndex"),
        session_ends_at=min(filter(None, ends), default=None),
        # Statements that differ must not add up to a sign-in that is both strong and recent.
        context=contexts.pop() if len(contexts) == 1 else None,
        authenticated_at=min(instants),
    )


def _context(node: Element) -> str | None:
    declared = children(node, "saml:AuthnContextDecl") + children(node, "saml:AuthnContextDeclRef")
    reference = optional(node, "saml:AuthnContextClassRef")
    if len(declared) > 1 or (reference is None and not declared):
        raise SamlError(Problem.MALFORMED, "the AuthnContext needs a class or one declaration")
    return None if reference is None else text(reference)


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
        for node in statement:
            if node.tag == tag("saml:Attribute"):
                yield node
            else:
                plain = encryption.decrypt(node, keys)
                yield structure.check(xmldoc.expect(plain, "saml:Attribute"))
