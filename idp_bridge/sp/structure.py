"""Which parts and attributes each element of a response may and must have, by SAML's schemas.

What we do not know is refused, since it may limit the assertion, or hold a value that a DENY
matches. The order of the parts is free, as it is for Shibboleth SP.
"""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from lxml import etree

from idp_bridge import xmldoc
from idp_bridge.errors import Problem, SamlError, quoted
from idp_bridge.names import NS
from idp_bridge.xmldoc import Element, local_name, tag

_XSI = f"{{{NS['xsi']}}}"
_COUNTS = {"?": (0, 1), "*": (0, None), "+": (1, None)}


class _Shape(NamedTuple):
    parts: Mapping[str, tuple[int, int | None]]  # by tag, how many at least and at most
    attributes: Mapping[str, bool]  # whether each is required
    needs_text: bool
    is_open: bool  # to further attributes


def _shape(parts: str = "", attributes: str = "", *, is_open: bool = False) -> _Shape:
    """As in a DTD, a name may be followed by `?`, `*` or `+`. `#text` stands for text."""
    named = [each for each in parts.split() if each != "#text"]
    return _Shape(
        {tag(each.rstrip("?*+")): _COUNTS.get(each[-1], (1, 1)) for each in named},
        {each.rstrip("?"): not each.endswith("?") for each in attributes.split()},
        "#text" in parts,
        is_open,
    )


_TEXT = _shape("#text")
_NAME = _shape("#text", "Format? NameQualifier? SPNameQualifier? SPProvidedID?")
_WINDOW = "NotBefore? NotOnOrAfter?"
_SAML1_HEADER = "IssueInstant MajorVersion MinorVersion"

# An element that has no entry here, such as Advice or a Signature, may hold anything.
_SAML2 = {
    "samlp:Response": _shape(
        "saml:Issuer? ds:Signature? samlp:Extensions? samlp:Status"
        " saml:Assertion* saml:EncryptedAssertion*",
        "ID Version IssueInstant InResponseTo? Destination? Consent?",
    ),
    "samlp:Status": _shape("samlp:StatusCode samlp:StatusMessage? samlp:StatusDetail?"),
    "samlp:StatusCode": _shape("samlp:StatusCode?", "Value"),
    "samlp:StatusMessage": _shape(),
    "saml:Issuer": _NAME,
    "saml:Assertion": _shape(
        "saml:Issuer ds:Signature? saml:Subject saml:Conditions saml:Advice?"
        " saml:AuthnStatement* saml:AttributeStatement*",
        "ID Version IssueInstant",
    ),
    "saml:Subject": _shape("saml:NameID? saml:EncryptedID? saml:SubjectConfirmation*"),
    "saml:NameID": _NAME,
    "saml:SubjectConfirmation": _shape(
        "saml:NameID? saml:EncryptedID? saml:SubjectConfirmationData?", "Method"
    ),
    "saml:Conditions": _shape(
        "saml:AudienceRestriction* saml:OneTimeUse? saml:ProxyRestriction?", _WINDOW
    ),
    "saml:AudienceRestriction": _shape("saml:Audience+"),
    "saml:Audience": _TEXT,
    "saml:AuthnStatement": _shape(
        "saml:SubjectLocality? saml:AuthnContext",
        "AuthnInstant SessionIndex? SessionNotOnOrAfter?",
    ),
    "saml:SubjectLocality": _shape("", "Address? DNSName?"),
    "saml:AuthnContext": _shape(
        "saml:AuthnContextClassRef? saml:AuthnContextDecl? saml:AuthnContextDeclRef?"
        " saml:AuthenticatingAuthority*"
    ),
    "saml:AuthnContextClassRef": _TEXT,
    "saml:AuthnContextDeclRef": _TEXT,
    "saml:AuthenticatingAuthority": _TEXT,
    "saml:AttributeStatement": _shape("saml:Attribute* saml:EncryptedAttribute*"),
    "saml:Attribute": _shape("saml:AttributeValue*", "Name", is_open=True),
}
_SAML1 = {
    "saml1p:Response": _shape(
        "ds:Signature? saml1p:Status saml1:Assertion*",
        f"ResponseID {_SAML1_HEADER} InResponseTo? Recipient?",
    ),
    "saml1p:Status": _shape("saml1p:StatusCode saml1p:StatusMessage? saml1p:StatusDetail?"),
    "saml1p:StatusCode": _shape("saml1p:StatusCode?", "Value"),
    "saml1p:StatusMessage": _shape(),
    "saml1:Assertion": _shape(
        "saml1:Conditions saml1:Advice? saml1:AuthenticationStatement?"
        " saml1:AttributeStatement* ds:Signature?",
        f"AssertionID Issuer {_SAML1_HEADER}",
    ),
    "saml1:Conditions": _shape(
        "saml1:AudienceRestrictionCondition* saml1:DoNotCacheCondition*", _WINDOW
    ),
    "saml1:AudienceRestrictionCondition": _shape("saml1:Audience+"),
    "saml1:Audience": _TEXT,
    "saml1:AuthenticationStatement": _shape(
        "saml1:Subject saml1:SubjectLocality? saml1:AuthorityBinding*",
        "AuthenticationMethod AuthenticationInstant",
    ),
    "saml1:SubjectLocality": _shape("", "IPAddress? DNSAddress?"),
    "saml1:Subject": _shape("saml1:NameIdentifier? saml1:SubjectConfirmation?"),
    "saml1:NameIdentifier": _shape("#text", "Format? NameQualifier?"),
    "saml1:SubjectConfirmation": _shape(
        "saml1:ConfirmationMethod+ saml1:SubjectConfirmationData? ds:KeyInfo?"
    ),
    "saml1:ConfirmationMethod": _TEXT,
    "saml1:AttributeStatement": _shape("saml1:Subject saml1:Attribute*"),
    "saml1:Attribute": _shape("saml1:AttributeValue*", "AttributeName AttributeNamespace"),
}
_SHAPES: dict[object, _Shape] = {tag(name): shape for name, shape in (_SAML2 | _SAML1).items()}
# Each of these is checked by its reader, once its signature is verified.
_ASSERTIONS = {tag("saml:Assertion"), tag("saml1:Assertion")}


def check(node: Element) -> Element:
    """Returns the element, which is a response, an assertion, or a part that was encrypted."""
    if next(node.iter(etree.PI), None) is not None:
        raise SamlError(Problem.MALFORMED, f"the {local_name(node)} has a processing instruction")
    _check(node, _SHAPES[node.tag])
    return node


def _check(node: Element, shape: _Shape) -> None:
    _check_attributes(node, shape)
    counts: Counter[object] = Counter()
    for child in node:
        if (name := child.tag) not in shape.parts:
            raise SamlError(
                Problem.UNSUPPORTED,
                f"the {local_name(node)} holds {quoted(local_name(child))}, which we cannot read",
            )
        counts[name] += 1
        if name in _SHAPES and name not in _ASSERTIONS:
            _check(child, _SHAPES[name])
    for part, (least, most) in shape.parts.items():
        if not least <= (count := counts.get(part, 0)) <= (most or count):
            how_many = "more than one" if count else "no"
            raise SamlError(
                Problem.MALFORMED,
                f"{local_name(node)} has {how_many} {etree.QName(part).localname}",
            )
    if shape.needs_text and not xmldoc.text(node):
        raise SamlError(Problem.MALFORMED, f"the {local_name(node)} is empty")


def _check_attributes(node: Element, shape: _Shape) -> None:
    for name in () if shape.is_open else map(str, node.attrib):
        if name not in shape.attributes and not name.startswith(_XSI):
            raise SamlError(
                Problem.UNSUPPORTED,
                f"the {local_name(node)} has the attribute {quoted(name)}, which we cannot read",
            )
    for name, is_required in shape.attributes.items():
        if is_required:
            xmldoc.attribute(node, name)
