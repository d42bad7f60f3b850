"""The URIs that SAML 1.1, SAML 2.0 and Shibboleth use as names."""

from enum import StrEnum

NS = {
    "alg": "urn:oasis:names:tc:SAML:metadata:algsupport",
    "ds": "http://www.w3.org/2000/09/xmldsig#",
    "idpdisc": "urn:oasis:names:tc:SAML:profiles:SSO:idp-discovery-protocol",
    "init": "urn:oasis:names:tc:SAML:profiles:SSO:request-init",
    "md": "urn:oasis:names:tc:SAML:2.0:metadata",
    "mdattr": "urn:oasis:names:tc:SAML:metadata:attribute",
    "mdui": "urn:oasis:names:tc:SAML:metadata:ui",
    "remd": "http://refeds.org/metadata",
    "saml": "urn:oasis:names:tc:SAML:2.0:assertion",
    "saml1": "urn:oasis:names:tc:SAML:1.0:assertion",
    "saml1p": "urn:oasis:names:tc:SAML:1.0:protocol",
    "samlp": "urn:oasis:names:tc:SAML:2.0:protocol",
    "shibmd": "urn:mace:shibboleth:metadata:1.0",
    "soap": "http://schemas.xmlsoap.org/soap/envelope/",
    "xenc": "http://www.w3.org/2001/04/xmlenc#",
    "xenc11": "http://www.w3.org/2009/xmlenc11#",
    "xml": "http://www.w3.org/XML/1998/namespace",
    "xsi": "http://www.w3.org/2001/XMLSchema-instance",
}

PROTOCOL_SAML1 = "urn:oasis:names:tc:SAML:1.1:protocol"
PROTOCOL_SAML2 = "urn:oasis:names:tc:SAML:2.0:protocol"
PROTOCOL_SHIBBOLETH = "urn:mace:shibboleth:1.0"

SHIBBOLETH_HANDLER = "/Shibboleth.sso"  # where a Shibboleth SP has its endpoints

BINDING_REDIRECT = "urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Redirect"
BINDING_POST = "urn:oasis:names:tc:SAML:2.0:bindings:HTTP-POST"
BINDING_ARTIFACT = "urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Artifact"
BINDING_SOAP = "urn:oasis:names:tc:SAML:2.0:bindings:SOAP"
BINDING_SAML1_REQUEST = "urn:mace:shibboleth:1.0:profiles:AuthnRequest"
BINDING_SAML1_POST = "urn:oasis:names:tc:SAML:1.0:profiles:browser-post"
BINDING_SAML1_ARTIFACT = "urn:oasis:names:tc:SAML:1.0:profiles:artifact-01"
BINDING_SAML1_SOAP = "urn:oasis:names:tc:SAML:1.0:bindings:SOAP-binding"

CONFIRM_BEARER = "urn:oasis:names:tc:SAML:2.0:cm:bearer"
CONFIRM_SAML1_BEARER = "urn:oasis:names:tc:SAML:1.0:cm:bearer"
CONFIRM_SAML1_ARTIFACT = "urn:oasis:names:tc:SAML:1.0:cm:artifact"

NAMEID_ENTITY = "urn:oasis:names:tc:SAML:2.0:nameid-format:entity"
NAMEID_PERSISTENT = "urn:oasis:names:tc:SAML:2.0:nameid-format:persistent"
NAMEID_TRANSIENT = "urn:oasis:names:tc:SAML:2.0:nameid-format:transient"
NAMEID_SHIBBOLETH = "urn:mace:shibboleth:1.0:nameIdentifier"

STATUS_SUCCESS = "urn:oasis:names:tc:SAML:2.0:status:Success"
STATUS_REQUESTER = "urn:oasis:names:tc:SAML:2.0:status:Requester"
STATUS_RESPONDER = "urn:oasis:names:tc:SAML:2.0:status:Responder"
STATUS_PARTIAL_LOGOUT = "urn:oasis:names:tc:SAML:2.0:status:PartialLogout"
STATUS_NO_AUTHN_CONTEXT = "urn:oasis:names:tc:SAML:2.0:status:NoAuthnContext"

CONTEXT_REFEDS_MFA = "https://refeds.org/profile/mfa"

ATTRIBUTE_FORMAT_URI = "urn:oasis:names:tc:SAML:2.0:attrname-format:uri"
ATTRIBUTE_NAMESPACE_SAML1 = "urn:mace:shibboleth:1.0:attributeNamespace:uri"

ENTITY_CATEGORY = "http://macedir.org/entity-category"
HIDE_FROM_DISCOVERY = "http://refeds.org/category/hide-from-discovery"

# DAM-LR registered no names for its own attributes, so they are under this project's OID.
_DAMLR_ARC = "urn:oid:2.25.32349901446640634269892411820033350688"

# Each attribute's SAML 2.0 name, by the name that it has in a directory.
ATTRIBUTES = {
    "cn": "urn:oid:2.5.4.3",
    "displayName": "urn:oid:2.16.840.1.113730.3.1.241",
    "eduPersonAffiliation": "urn:oid:1.3.6.1.4.1.5923.1.1.1.1",
    "eduPersonAssurance": "urn:oid:1.3.6.1.4.1.5923.1.1.1.11",
    "eduPersonEntitlement": "urn:oid:1.3.6.1.4.1.5923.1.1.1.7",
    "eduPersonPrimaryAffiliation": "urn:oid:1.3.6.1.4.1.5923.1.1.1.5",
    "eduPersonPrincipalName": "urn:oid:1.3.6.1.4.1.5923.1.1.1.6",
    "eduPersonScopedAffiliation": "urn:oid:1.3.6.1.4.1.5923.1.1.1.9",
    "eduPersonTargetedID": "urn:oid:1.3.6.1.4.1.5923.1.1.1.10",
    "givenName": "urn:oid:2.5.4.42",
    "isMemberOf": "urn:oid:1.3.6.1.4.1.5923.1.5.1.1",
    "mail": "urn:oid:0.9.2342.19200300.100.1.3",
    "o": "urn:oid:2.5.4.10",
    "pairwise-id": "urn:oasis:names:tc:SAML:attribute:pairwise-id",
    "schacHomeOrganization": "urn:oid:1.3.6.1.4.1.25178.1.2.9",
    "sn": "urn:oid:2.5.4.4",
    "subject-id": "urn:oasis:names:tc:SAML:attribute:subject-id",
    "uid": "urn:oid:0.9.2342.19200300.100.1.1",
    "damlrUserID": f"{_DAMLR_ARC}.1.1",
    "damlrHostingInstitute": f"{_DAMLR_ARC}.1.2",
    "damlrClass": f"{_DAMLR_ARC}.1.3",
}
SAML1_ATTRIBUTES = {
    name: uri if name.startswith("damlr") or "-" in name else f"urn:mace:dir:attribute-def:{name}"
    for name, uri in ATTRIBUTES.items()
} | {"schacHomeOrganization": "urn:mace:terena.org:attribute-def:schacHomeOrganization"}
# SAML 1.1 sends these as <AttributeValue Scope="scope">value</AttributeValue>.
SAML1_SCOPED_ATTRIBUTES = frozenset({"eduPersonPrincipalName", "eduPersonScopedAffiliation"})

# What our metadata asks for by default. Some federations release only what is required.
REQUIRED_ATTRIBUTES = ("eduPersonPrincipalName", "mail", "eduPersonScopedAffiliation")
OPTIONAL_ATTRIBUTES = (
    "eduPersonTargetedID",
    "givenName",
    "sn",
    "displayName",
    "o",
    "schacHomeOrganization",
    "eduPersonEntitlement",
    "isMemberOf",
)


class Profile(StrEnum):
    """A way to sign in, in the order that is preferred when an IdP offers several."""

    SAML2_POST = "saml2-post"
    SAML2_ARTIFACT = "saml2-artifact"
    SAML1_ARTIFACT = "saml1-artifact"
    SAML1_POST = "saml1-post"

    @property
    def is_saml2(self) -> bool:
        return self in (Profile.SAML2_POST, Profile.SAML2_ARTIFACT)

    @property
    def uses_artifact(self) -> bool:
        return self in (Profile.SAML1_ARTIFACT, Profile.SAML2_ARTIFACT)

    @property
    def binding(self) -> str:
        """The binding by which the answer reaches the service provider."""
        return {
            Profile.SAML2_POST: BINDING_POST,
            Profile.SAML2_ARTIFACT: BINDING_ARTIFACT,
            Profile.SAML1_ARTIFACT: BINDING_SAML1_ARTIFACT,
            Profile.SAML1_POST: BINDING_SAML1_POST,
        }[self]
