"""The SAML 1.1 messages that the home IdP sends."""

from collections.abc import Sequence
from datetime import datetime

from idp_bridge import names, signature
from idp_bridge.home.model import ASSERTION_LIFETIME, HomeIdp
from idp_bridge.home.release import Attributes
from idp_bridge.xmldoc import Element, element, instant, new_id

_VERSION = {"MajorVersion": "1", "MinorVersion": "1"}


def subject(idp: HomeIdp, name_id: str, confirmation: str | None = None) -> Element:
    node = element(
        "saml1:Subject",
        element(
            "saml1:NameIdentifier",
            name_id,
            Format=names.NAMEID_SHIBBOLETH,
            NameQualifier=idp.entity_id,
        ),
    )
    if confirmation:
        method = element("saml1:ConfirmationMethod", confirmation)
        node.append(element("saml1:SubjectConfirmation", method))
    return node


def authentication_statement(about: Element, authenticated_at: datetime) -> Element:
    return element(
        "saml1:AuthenticationStatement",
        about,
        AuthenticationInstant=instant(authenticated_at),
        AuthenticationMethod="urn:oasis:names:tc:SAML:1.0:am:password",
    )


def attribute_statement(about: Element, attributes: Attributes) -> Element:
    return element(
        "saml1:AttributeStatement",
        about,
        *(
            element(
                "saml1:Attribute",
                *(_value(name, value) for value in values),
                AttributeName=names.SAML1_ATTRIBUTES[name],
                AttributeNamespace=names.ATTRIBUTE_NAMESPACE_SAML1,
            )
            for name, values in attributes.items()
        ),
    )


def assertion(idp: HomeIdp, audience: str, statements: Sequence[Element], now: datetime) -> Element:
    return element(
        "saml1:Assertion",
        element(
            "saml1:Conditions",
            element("saml1:AudienceRestrictionCondition", element("saml1:Audience", audience)),
            NotBefore=instant(now),
            NotOnOrAfter=instant(now + ASSERTION_LIFETIME),
        ),
        *statements,
        attrib=_VERSION,
        AssertionID=new_id(),
        IssueInstant=instant(now),
        Issuer=idp.entity_id,
    )


def response(
    idp: HomeIdp,
    assertions: Sequence[Element],
    now: datetime,
    *,
    in_response_to: str | None = None,
    recipient: str | None = None,
) -> Element:
    node = element(
        "saml1p:Response",
        element("saml1p:Status", element("saml1p:StatusCode", Value="saml1p:Success")),
        *assertions,
        attrib=_VERSION,
        ResponseID=new_id(),
        IssueInstant=instant(now),
        InResponseTo=in_response_to,
        Recipient=recipient,
    )
    return signature.sign(node, idp.key)


def denial(now: datetime, in_response_to: str | None) -> Element:
    """Unsigned, so that strangers cannot make us spend time on signing."""
    code = element(
        "saml1p:StatusCode",
        element("saml1p:StatusCode", Value="saml1p:RequestDenied"),
        Value="saml1p:Requester",
    )
    return element(
        "saml1p:Response",
        element("saml1p:Status", code),
        attrib=_VERSION,
        ResponseID=new_id(),
        IssueInstant=instant(now),
        InResponseTo=in_response_to,
    )


def _value(name: str, value: str) -> Element:
    if name in names.SAML1_SCOPED_ATTRIBUTES:
        local, _, scope = value.rpartition("@")
        return element("saml1:AttributeValue", local, Scope=scope)
    return element("saml1:AttributeValue", value)
