"""From metadata XML to entities. `feed` decides whether to trust the document."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import islice
from typing import TypeVar

from idp_bridge import names, xmldoc
from idp_bridge.errors import Problem, SamlError, quoted
from idp_bridge.metadata.model import Contact, Endpoint, Entity, IdpRole, Scope, SpRole
from idp_bridge.urls import is_web_url
from idp_bridge.xmldoc import Element, tag, text

MAX_METADATA_BYTES = 256 * 1024 * 1024
MAX_ENTITY_ID_LENGTH = 1024

_ENTITY = tag("md:EntityDescriptor")
_GROUP = tag("md:EntitiesDescriptor")
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}
_EMAIL = re.compile(r"[^\s@?&<>]+@[^\s@?&<>]+")
_WEB_PAGE = re.compile(rb"<(!doctype\s+html|html|head|body|title|h1)[\s>]", re.IGNORECASE)

T = TypeVar("T")


@dataclass(frozen=True)
class Skipped:
    """An entity that could not be read. It does not spoil the others."""

    entity_id: str
    reason: str


def parse_document(data: bytes) -> Element:
    """An error page or a proxy's sign-in form often arrives in place of metadata."""
    try:
        root = xmldoc.parse(data, max_bytes=MAX_METADATA_BYTES)
        if root.tag not in (_ENTITY, _GROUP):
            raise SamlError(Problem.MALFORMED, f"not SAML metadata: it begins {quoted(root.tag)}")
    except SamlError as error:
        start = data[:4096].replace(b"\0", b"")  # so that UTF-16 is recognised too
        if _WEB_PAGE.search(start) and not re.search(rb"Entit(y|ies)Descriptor", start):
            raise SamlError(
                Problem.MALFORMED,
                "it is a web page (HTML), not SAML metadata: open it in a browser to see why",
            ) from error
        raise
    return root


def parse_entities(data: bytes) -> list[Entity]:
    """Every entity in a file that the caller trusts as it is. A broken one is an error."""
    entities = []
    for item in read_entities(parse_document(data)):
        if isinstance(item, Skipped):
            raise SamlError(Problem.MALFORMED, f"{quoted(item.entity_id)}: {item.reason}")
        entities.append(item)
    return entities


def read_entities(
    node: Element, until: datetime | None = None, cached: timedelta | None = None
) -> Iterator[Entity | Skipped]:
    """`node` comes from `parse_document`. The limits are those of the groups around it."""
    try:
        until, cached = _earliest(until, [node]), _shortest(cached, [node])
        if node.tag == _ENTITY:
            yield _entity(node, until, cached)
            return
    except SamlError as error:
        yield Skipped(node.get("entityID") or f"line {node.sourceline}", error.message)
        return
    for child in node.iterchildren(_ENTITY, _GROUP):
        yield from read_entities(child, until, cached)


def _entity(node: Element, until: datetime | None, cached: timedelta | None) -> Entity:
    entity_id = xmldoc.attribute(node, "entityID").strip()
    if not 0 < len(entity_id) <= MAX_ENTITY_ID_LENGTH or not entity_id.isprintable():
        raise SamlError(Problem.MALFORMED, "the entityID is too long or is not plain text")
    idps, sps = _roles(node, "md:IDPSSODescriptor"), _roles(node, "md:SPSSODescriptor")
    authorities = _roles(node, "md:AttributeAuthorityDescriptor")
    shown = idps or sps
    return Entity(
        entity_id=entity_id,
        names=_by_language(_each(shown, "md:Extensions/mdui:UIInfo/mdui:DisplayName"))
        or _by_language(_each([node], "md:Organization/md:OrganizationDisplayName"))
        or _by_language(_each([node], "md:Organization/md:OrganizationName")),
        keywords=_texts(shown, "md:Extensions/mdui:UIInfo/mdui:Keywords")
        + _texts(shown, "md:Extensions/mdui:DiscoHints/mdui:DomainHint"),
        contacts=tuple(_contacts(_each([node, *shown], "md:ContactPerson"))),
        categories=_texts(
            [node],
            "md:Extensions/mdattr:EntityAttributes"
            f"/saml:Attribute[@Name='{names.ENTITY_CATEGORY}']/saml:AttributeValue",
        ),
        valid_until=_earliest(until, idps + sps + authorities),
        idp=_idp(node, idps, authorities) if idps else None,
        sp=_sp(sps) if sps else None,
        cache_duration=_shortest(cached, idps + authorities),
    )


def _idp(entity: Element, roles: list[Element], authorities: list[Element]) -> IdpRole:
    scopes = _each([entity, *roles, *authorities], "md:Extensions/shibmd:Scope")
    error_url = roles[0].get("errorURL", "")
    return IdpRole(
        signing_certificates=_certificates(roles, "signing"),
        sso_services=_endpoints(roles, "md:SingleSignOnService"),
        artifact_services=_endpoints(roles, "md:ArtifactResolutionService"),
        logout_services=_endpoints(roles, "md:SingleLogoutService"),
        attribute_services=_endpoints(authorities, "md:AttributeService"),
        attribute_certificates=_certificates(authorities, "signing"),
        scopes=_unique(Scope(text(s), _flag([s], "regexp")) for s in scopes if text(s)),
        wants_signed_requests=_flag(roles, "WantAuthnRequestsSigned"),
        error_url=error_url if is_web_url(error_url) else None,
    )


def _sp(roles: list[Element]) -> SpRole:
    methods = _each(roles, "md:KeyDescriptor/md:EncryptionMethod")
    return SpRole(
        signing_certificates=_certificates(roles, "signing"),
        encryption_certificates=_certificates(roles, "encryption"),
        encryption_methods=_unique(method.get("Algorithm", "") for method in methods),
        assertion_consumers=_endpoints(roles, "md:AssertionConsumerService"),
        logout_services=_endpoints(roles, "md:SingleLogoutService"),
        signs_requests=_flag(roles, "AuthnRequestsSigned"),
    )


def _roles(entity: Element, path: str) -> list[Element]:
    spoken = {names.PROTOCOL_SAML1, names.PROTOCOL_SAML2}
    return [
        role
        for role in _each([entity], path)
        if spoken.intersection(role.get("protocolSupportEnumeration", "").split())
    ]


def _certificates(roles: list[Element], use: str) -> tuple[bytes, ...]:
    # Any further certificates in a KeyInfo belong to the first one's issuers, not to the entity.
    return _unique(
        xmldoc.decode_base64(text(certificate), "a certificate")
        for key in _each(roles, "md:KeyDescriptor")
        if key.get("use", use) == use
        for certificate in islice(_each([key], "ds:KeyInfo/ds:X509Data/ds:X509Certificate"), 1)
    )


def _endpoints(roles: list[Element], path: str) -> tuple[Endpoint, ...]:
    endpoints = []
    for node in _each(roles, path):
        location, index = node.get("Location", "").strip(), node.get("index", "").strip()
        response_location = node.get("ResponseLocation", "").strip()
        if is_web_url(location):
            endpoints.append(
                Endpoint(
                    binding=node.get("Binding", "").strip(),
                    location=location,
                    response_location=response_location if is_web_url(response_location) else None,
                    index=int(index) if index.isdecimal() and len(index) <= 5 else None,
                    is_default=_BOOLEANS.get(node.get("isDefault", "")),
                )
            )
    return _unique(endpoints)


def _contacts(people: Iterable[Element]) -> Iterator[Contact]:
    for person in people:
        for address in _texts([person], "md:EmailAddress")[:1]:
            if _EMAIL.fullmatch(email := address.removeprefix("mailto:")):
                yield Contact(
                    person.get("contactType", "other"),
                    email,
                    " ".join(_texts([person], "md:GivenName")),
                    " ".join(_texts([person], "md:SurName")),
                )


def _by_language(nodes: Iterable[Element]) -> dict[str, str]:
    language = tag("xml:lang")
    return {n.get(language, "en"): " ".join(text(n).split())[:256] for n in nodes if text(n)}


def _earliest(until: datetime | None, nodes: list[Element]) -> datetime | None:
    limits = [until, *(xmldoc.optional_instant(node, "validUntil") for node in nodes)]
    return min((limit for limit in limits if limit), default=None)


def _shortest(cached: timedelta | None, nodes: list[Element]) -> timedelta | None:
    """An unreadable cacheDuration is passed over: it is advice, and validUntil still holds."""
    limits = [cached, *(xmldoc.parse_duration(node.get("cacheDuration", "")) for node in nodes)]
    return min((limit for limit in limits if limit is not None), default=None)


def _flag(nodes: list[Element], name: str) -> bool:
    return any(_BOOLEANS.get(node.get(name, "").strip()) for node in nodes)


def _each(nodes: list[Element], path: str) -> Iterator[Element]:
    for node in nodes:
        yield from xmldoc.children(node, path)


def _texts(nodes: list[Element], path: str) -> tuple[str, ...]:
    return _unique(text(found) for found in _each(nodes, path))


def _unique(items: Iterable[T]) -> tuple[T, ...]:
    return tuple(dict.fromkeys(items))
