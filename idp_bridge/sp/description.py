"""Our own metadata, and what SAML2int and CLARIN would find lacking in it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta

from lxml import etree

from idp_bridge import encryption, names
from idp_bridge.keys import key_info
from idp_bridge.metadata.model import Contact
from idp_bridge.names import NS, Profile
from idp_bridge.sp.service import Service
from idp_bridge.xmldoc import Element, element

RESEARCH_AND_SCHOLARSHIP = "http://refeds.org/category/research-and-scholarship"
CODE_OF_CONDUCT_V1 = "http://www.geant.net/uri/dataprotection-code-of-conduct/v1"
CERTIFICATE_NOTICE = timedelta(days=30)

_FRIENDLY_NAMES = {uri: name for name, uri in names.ATTRIBUTES.items()}
_ENGLISH = {"xml:lang": "en"}


@dataclass(frozen=True)
class Description:
    """What only the operator can say. Categories and Sirtfi are promises, so none is a default."""

    name: str
    description: str = ""
    information_url: str = ""
    privacy_url: str = ""
    logo_url: str = ""
    logo_width: int = 80
    logo_height: int = 60
    organization: str = ""
    organization_url: str = ""
    contacts: tuple[Contact, ...] = ()
    categories: tuple[str, ...] = ()
    sirtfi: bool = False
    # By directory name, such as `mail`, or by URI.
    required_attributes: tuple[str, ...] = names.REQUIRED_ATTRIBUTES
    optional_attributes: tuple[str, ...] = names.OPTIONAL_ATTRIBUTES
    subject_id: str = "any"
    prefer_persistent_id: bool = True

    @property
    def requested(self) -> dict[str, bool]:
        """Each attribute's URI, and whether it is required."""
        required = [names.ATTRIBUTES.get(name, name) for name in self.required_attributes]
        optional = [names.ATTRIBUTES.get(name, name) for name in self.optional_attributes]
        return {uri: uri in required for uri in required + optional}


def metadata(service: Service, about: Description) -> bytes:
    root = element(
        "md:EntityDescriptor",
        element("md:Extensions", _entity_attributes(about)),
        _role(service, about),
        _organization(about),
        *map(_contact, about.contacts),
        entityID=service.entity_id,
    )
    prefixes = ("md", "ds", "mdattr", "mdui", "saml", "idpdisc", "init", "remd")
    etree.cleanup_namespaces(root, top_nsmap={prefix: NS[prefix] for prefix in prefixes})
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def shortcomings(service: Service, about: Description) -> Iterator[str]:
    """Each names the field of `Description` to fill in, where there is one."""
    if not service.base_url.startswith("https://"):
        yield "the archive's address is not https"
    if len(service.entity_id) > 256:
        yield "entity_id is longer than 256 characters"
    for name, least, most in (("name", 5, 33), ("description", 20, 100)):
        if not least <= len(getattr(about, name)) <= most:
            yield f"{name} needs {least} to {most} characters of English"
    for name in ("information_url", "privacy_url", "organization", "organization_url"):
        if not getattr(about, name):
            yield f"{name} is missing"
    if not about.logo_url.startswith("https://"):
        yield "logo_url needs an https address"
    complete = {c.kind for c in about.contacts if c.given_name and c.surname}
    for kind in ("administrative", "technical", "support", *["security"] * about.sirtfi):
        if kind not in complete:
            yield f"contacts lacks one of kind {kind}, with given_name, surname and email"
    for category in (RESEARCH_AND_SCHOLARSHIP, CODE_OF_CONDUCT_V1):
        if category not in about.categories:
            yield f"categories lacks {category}, which CLARIN expects"
    if not about.requested:
        yield "required_attributes and optional_attributes are both empty"
    for uri in about.requested:
        if not uri.startswith("urn:oid:"):
            yield f"the requested attribute {uri} has no urn:oid: name, which CLARIN expects"
    if any(key.private_key.key_size < 3072 for key in service.published_keys):
        yield "a key has fewer than the 3072 bits that CLARIN requires"


def _entity_attributes(about: Description) -> Element:
    values = {
        names.ENTITY_CATEGORY: about.categories,
        "urn:oasis:names:tc:SAML:profiles:subject-id:req": (about.subject_id,),
        "urn:oasis:names:tc:SAML:attribute:assurance-certification": (
            ("https://refeds.org/sirtfi",) if about.sirtfi else ()
        ),
    }
    attributes = (
        element(
            "saml:Attribute",
            *(element("saml:AttributeValue", value) for value in values[name]),
            Name=name,
            NameFormat=names.ATTRIBUTE_FORMAT_URI,
        )
        for name in values
        if values[name]
    )
    return element("mdattr:EntityAttributes", *attributes)


def _role(service: Service, about: Description) -> Element:
    methods = (*encryption.CIPHERS, encryption.RSA_OAEP_MGF1P, encryption.RSA_OAEP)
    keys = (
        element(
            "md:KeyDescriptor",
            key_info(key.certificate_der),
            *(element("md:EncryptionMethod", Algorithm=method) for method in methods),
        )
        for key in service.published_keys
    )
    logout_services = (
        element("md:SingleLogoutService", Binding=binding, Location=service.logout_url(binding))
        for binding in (names.BINDING_REDIRECT, names.BINDING_POST)
    )
    # An IdP takes the first that it can give. Without the second, some would send no NameID.
    formats = (names.NAMEID_PERSISTENT, names.NAMEID_TRANSIENT) * about.prefer_persistent_id
    consumers = (
        element(
            "md:AssertionConsumerService",
            Binding=profile.binding,
            Location=service.consumer_url(profile),
            index=str(index),
        )
        for index, profile in enumerate(Profile, 1)
    )
    return element(
        "md:SPSSODescriptor",
        _role_extensions(service, about),
        *keys,
        *logout_services,
        *(element("md:NameIDFormat", each) for each in formats),
        *consumers,
        _requested_attributes(about) if about.requested else None,
        protocolSupportEnumeration=f"{names.PROTOCOL_SAML2} {names.PROTOCOL_SAML1}",
    )


def _role_extensions(service: Service, about: Description) -> Element:
    logo = element(
        "mdui:Logo", about.logo_url, width=str(about.logo_width), height=str(about.logo_height)
    )
    return element(
        "md:Extensions",
        element("init:RequestInitiator", Binding=NS["init"], Location=service.login_url),
        element(
            "idpdisc:DiscoveryResponse",
            Binding=NS["idpdisc"],
            Location=service.discovery_url,
            index="1",
        ),
        element(
            "mdui:UIInfo",
            _english("mdui:DisplayName", about.name),
            _english("mdui:Description", about.description),
            _english("mdui:InformationURL", about.information_url),
            _english("mdui:PrivacyStatementURL", about.privacy_url),
            logo if about.logo_url else None,
        ),
    )


def _requested_attributes(about: Description) -> Element:
    requested = (
        element(
            "md:RequestedAttribute",
            FriendlyName=_FRIENDLY_NAMES.get(uri),
            Name=uri,
            NameFormat=names.ATTRIBUTE_FORMAT_URI,
            isRequired=str(required).lower(),
        )
        for uri, required in about.requested.items()
    )
    return element(
        "md:AttributeConsumingService",
        _english("md:ServiceName", about.name),
        _english("md:ServiceDescription", about.description),
        *requested,
        index="1",
    )


def _organization(about: Description) -> Element | None:
    if not (about.organization and about.organization_url):
        return None
    return element(
        "md:Organization",
        _english("md:OrganizationName", about.organization),
        _english("md:OrganizationDisplayName", about.organization),
        _english("md:OrganizationURL", about.organization_url),
    )


def _contact(contact: Contact) -> Element:
    kind = {"contactType": contact.kind}
    if contact.kind == "security":
        kind = {"contactType": "other", "remd:contactType": f"{NS['remd']}/contactType/security"}
    return element(
        "md:ContactPerson",
        element("md:GivenName", contact.given_name) if contact.given_name else None,
        element("md:SurName", contact.surname) if contact.surname else None,
        element("md:EmailAddress", f"mailto:{contact.email}"),
        attrib=kind,
    )


def _english(name: str, value: str) -> Element | None:
    return element(name, value, attrib=_ENGLISH) if value else None
