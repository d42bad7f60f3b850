"""The SAML 2.0 messages that the home IdP sends."""

from datetime import datetime

from idp_bridge import encryption, names, signature
from idp_bridge.home.model import ASSERTION_LIFETIME, HomeIdp, ServiceProvider
from idp_bridge.home.release import Attributes
from idp_bridge.home.requests import SignInRequest
from idp_bridge.xmldoc import Element, element, instant, new_id

_STATUS = "urn:oasis:names:tc:SAML:2.0:status:"


def assertion(
    idp: HomeIdp,
    request: SignInRequest,
    name_id: str,
    attributes: Attributes,
    context: str,
    authenticated_at: datetime,
    now: datetime,
) -> Element:
    expiry = instant(now + ASSERTION_LIFETIME)
    confirmation = element(
        "saml:SubjectConfirmationData",
        NotOnOrAfter=expiry,
        Recipient=request.consumer_url,
        InResponseTo=request.request_id,
    )
    node = element(
        "saml:Assertion",
        element("saml:Issuer", idp.entity_id),
        element(
            "saml:Subject",
            element(
                "saml:NameID",
                name_id,
                Format=names.NAMEID_TRANSIENT,
                NameQualifier=idp.entity_id,
                SPNameQualifier=request.provider_id,
            ),
            element("saml:SubjectConfirmation", confirmation, Method=names.CONFIRM_BEARER),
        ),
        element(
            "saml:Conditions",
            element("saml:AudienceRestriction", element("saml:Audience", request.provider_id)),
            NotBefore=instant(now),
            NotOnOrAfter=expiry,
        ),
        element(
            "saml:AuthnStatement",
            element("saml:AuthnContext", element("saml:AuthnContextClassRef", context)),
            AuthnInstant=instant(authenticated_at),
            # The name is used for one session at one provider, so it identifies the session too.
            SessionIndex=name_id,
        ),
        _attribute_statement(attributes) if attributes else None,
        ID=new_id(),
        Version="2.0",
        IssueInstant=instant(now),
    )
    return signature.sign(node, idp.key)


def encrypted_for(provider: ServiceProvider, signed_assertion: Element) -> Element:
    certificates = provider.role.encryption_certificates
    if not (provider.encrypt and certificates):
        return signed_assertion
    # A provider that names no cipher may predate GCM, and every one can read CBC.
    named = (each for each in encryption.CIPHERS if each in provider.role.encryption_methods)
    return encryption.encrypt(
        signed_assertion, certificates[0], cipher=next(named, encryption.AES128_CBC)
    )


def status_response(
    name: str,
    idp: HomeIdp,
    content: Element | None,
    now: datetime,
    *,
    in_response_to: str | None,
    destination: str | None = None,
    failure: str | None = None,
) -> Element:
    """An unsigned `name`. `failure` is a second-level status, such as "NoPassive"."""
    code = element("samlp:StatusCode", Value=names.STATUS_SUCCESS)
    if failure:
        blamed = names.STATUS_RESPONDER if failure == "NoPassive" else names.STATUS_REQUESTER
        detail = element("samlp:StatusCode", Value=_STATUS + failure)
        code = element("samlp:StatusCode", detail, Value=blamed)
    return element(
        name,
        element("saml:Issuer", idp.entity_id),
        element("samlp:Status", code),
        content,
        ID=new_id(),
        Version="2.0",
        IssueInstant=instant(now),
        InResponseTo=in_response_to,
        Destination=destination,
    )


def _attribute_statement(attributes: Attributes) -> Element:
    return element(
        "saml:AttributeStatement",
        *(
            element(
                "saml:Attribute",
                *(element("saml:AttributeValue", value) for value in values),
                Name=names.ATTRIBUTES[name],
                NameFormat=names.ATTRIBUTE_FORMAT_URI,
                FriendlyName=name,
            )
            for name, values in attributes.items()
        ),
    )
