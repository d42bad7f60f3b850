"""The home IdP's own metadata."""

from lxml import etree

from idp_bridge import names
from idp_bridge.home.answers import SAML2_RESOLVER_INDEX
from idp_bridge.home.model import HomeIdp
from idp_bridge.keys import key_info
from idp_bridge.xmldoc import Element, element

_ENGLISH = {"xml:lang": "en"}


def describe(idp: HomeIdp) -> bytes:
    entity = element(
        "md:EntityDescriptor",
        _sign_on_role(idp),
        element(
            "md:AttributeAuthorityDescriptor",
            element("md:Extensions", _scope(idp)) if idp.scope else None,
            *_keys(idp),
            _service("md:AttributeService", names.BINDING_SAML1_SOAP, idp, "saml1/attributes"),
            element("md:NameIDFormat", names.NAMEID_SHIBBOLETH),
            protocolSupportEnumeration=names.PROTOCOL_SAML1,
        ),
        element(
            "md:Organization",
            element("md:OrganizationName", idp.name, attrib=_ENGLISH),
            element("md:OrganizationDisplayName", idp.name, attrib=_ENGLISH),
            element("md:OrganizationURL", idp.endpoint(""), attrib=_ENGLISH),
        ),
        entityID=idp.entity_id,
    )
    if idp.support_email:
        address = element("md:EmailAddress", f"mailto:{idp.support_email}")
        entity.append(element("md:ContactPerson", address, contactType="support"))
    return etree.tostring(entity, encoding="utf-8", xml_declaration=True, pretty_print=True)


def _sign_on_role(idp: HomeIdp) -> Element:
    resolver = "md:ArtifactResolutionService"
    front_channel = (names.BINDING_REDIRECT, names.BINDING_POST)
    return element(
        "md:IDPSSODescriptor",
        element(
            "md:Extensions",
            _scope(idp) if idp.scope else None,
            element("mdui:UIInfo", element("mdui:DisplayName", idp.name, attrib=_ENGLISH)),
        ),
        *_keys(idp),
        _service(resolver, names.BINDING_SAML1_SOAP, idp, "saml1/artifact", "1"),
        _service(resolver, names.BINDING_SOAP, idp, "saml2/artifact", str(SAML2_RESOLVER_INDEX)),
        *(_service("md:SingleLogoutService", each, idp, "saml2/logout") for each in front_channel),
        element("md:NameIDFormat", names.NAMEID_TRANSIENT),
        element("md:NameIDFormat", names.NAMEID_SHIBBOLETH),
        _service("md:SingleSignOnService", names.BINDING_SAML1_REQUEST, idp, "saml1/sso"),
        *(_service("md:SingleSignOnService", each, idp, "saml2/sso") for each in front_channel),
        protocolSupportEnumeration=" ".join(
            (names.PROTOCOL_SAML2, names.PROTOCOL_SAML1, names.PROTOCOL_SHIBBOLETH)
        ),
    )


def _scope(idp: HomeIdp) -> Element:
    return element("shibmd:Scope", idp.scope, regexp="false")


def _keys(idp: HomeIdp) -> list[Element]:
    return [
        element("md:KeyDescriptor", key_info(key.certificate_der), use="signing")
        for key in (idp.key, *idp.other_keys)
    ]


def _service(name: str, binding: str, idp: HomeIdp, path: str, index: str | None = None) -> Element:
    return element(name, Binding=binding, Location=idp.endpoint(path), index=index)
