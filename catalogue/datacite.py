"""DataCite's XML, in kernels 2 to 4, and OpenAIRE's profile of it."""

import re
from collections.abc import Iterator

from catalogue import aspects, originals
from catalogue.drafts import Draft, has_contact
from catalogue.errors import CatalogueError
from catalogue.folders import Folder, Package, head_of
from catalogue.record import Kind, Record, distinct
from catalogue.statements import found_in
from catalogue.wording import restricts_nobody
from catalogue.xmlinput import (
    Element,
    attribute,
    child,
    children,
    local_name,
    namespace,
    opening_tags,
    parse,
    text,
)

_NAMESPACES = ("datacite.org/schema/kernel", "namespace.openaire.eu/schema/oaire")
_WRAPPERS = ("oai_datacite", "payload", "resources")
_DATES = {"created": "created", "collected": "created", "issued": "issued", "updated": "modified"}
_DATES |= {"available": "available", "coverage": "temporal", "valid": "valid"}
_ACCESS_CODE = re.compile(r"info:eu-repo/semantics/|purl\.org/coar/access_right/", re.IGNORECASE)
_TERMS = {
    "title": "title",
    "description": "description",
    "subject": aspects.SUBJECT,
    "publisher": "publisher",
    "publicationYear": "issued",
    "language": "language",
    "alternateIdentifier": "identifier",
    "relatedIdentifier": "relation",
    "geoLocationPlace": "spatial",
    "awardTitle": aspects.PROJECT,
    "size": "extent",
    "format": "format",
}


def is_record(element: Element) -> bool:
    return local_name(element) == "resource" and _is_ours(namespace(element))


def holds_records(element: Element) -> bool:
    is_wrapper = local_name(element) in _WRAPPERS and any(
        map(is_record, element.iter("{*}resource"))
    )
    return is_wrapper or is_record(element)


def read(element: Element) -> Iterator[Record]:
    """A `resource`, or what wraps some. DataCite lists no files, so each is a collection."""
    for resource in filter(is_record, element.iter("{*}resource")):
        doi = _doi(resource)
        name = re.sub(r"^https://doi\.org/", "", doi).replace("/", "_")
        yield _record(resource)[0]._replace(name=name, identifier=doi, line=resource.sourceline)


def read_folder(folder: Folder) -> Package | None:
    if not (names := [name for name in folder.names(".xml") if is_document(folder.files[name])]):
        return None
    # Bags keep it in a folder of its own, beside what it describes.
    top = folder.parent if folder.parent and folder.name.lower() == "metadata" else folder
    package, described = Package("a DataCite record", top.address), {}
    for name in names:
        with package.reading(folder, name, top.address):
            found = list(filter(is_record, parse([folder.read(name)]).iter("{*}resource")))
            if len(found) != 1:
                raise CatalogueError(f"it holds {len(found)} DataCite records, and not one")
            described[name], is_personal = _record(found[0])
            package.add_document(folder.at(name), closed=is_personal)
    package.add_namesakes(top, described)
    package.close_consent_forms(top)
    return package


def is_document(file: str) -> bool:
    head = head_of(file, 16_384)
    if not _is_ours(head.replace(b"\0", b"").decode("latin-1")):
        return False
    try:
        tags = [tag.rpartition("}") for tag in opening_tags([head], 1)]
    except CatalogueError:
        return False
    return any(name in _WRAPPERS or (name == "resource" and _is_ours(ns)) for ns, _, name in tags)


def _is_ours(text_: str) -> bool:
    return any(part in text_ for part in _NAMESPACES)


def _doi(resource: Element) -> str:
    value = text(resource, "identifier")
    doi = re.fullmatch(r"(?:doi:|https?://(?:dx\.)?doi\.org/)?(10\.\d+/.+)", value, re.IGNORECASE)
    return f"https://doi.org/{doi[1]}" if doi else "" if value.startswith("(:") else value


def _record(resource: Element) -> tuple[Record, bool]:
    """And whether the document has personal details."""
    draft = Draft()
    draft.add("identifier", _doi(resource))
    # A related item has titles and creators of its own.
    groups = [each for each in children(resource) if local_name(each) != "relatedItems"]
    fields = [field for group in groups for field in group.iter("{*}*")]
    for field in sorted(fields, key=_is_secondary):
        name, value = local_name(field), _text(field)
        if name in _TERMS:
            draft.add(_TERMS[name], value, attribute(field, "lang"))
        elif name in ("creator", "contributor"):
            _add_person(draft, field)
        elif name == "date":
            draft.add(_DATES.get(attribute(field, "dateType").lower(), "date"), value)
        elif name == "resourceType":
            draft.add("type", value or attribute(field, "resourceTypeGeneral"))
        elif name == "funderName":
            draft.add_person(value, "sponsor")
        elif name in ("rights", "licenseCondition"):
            _add_rights(draft, field)
    others = found_in(resource, lambda each: local_name(each) in ("rights", "licenseCondition"))
    draft.add_statements(each.text for each in others)
    values = [each for field in resource.iter("{*}*") for each in (field.text, *field.values())]
    record = draft.record(Kind.COLLECTION, originals.of_element("datacite", resource))
    return record, draft.is_personal or any(map(has_contact, distinct(values)))


def _is_secondary(field: Element) -> bool:
    kind = attribute(field, "descriptionType")
    return bool(attribute(field, "titleType")) or kind not in ("", "Abstract")


def _text(field: Element) -> str:
    """A description may have <br/> in it. `(:unav)` and its like stand for no value."""
    value = " ".join(field.itertext()).strip() if local_name(field) in _TERMS else text(field)
    return "" if re.fullmatch(r"\(:\w+\).*", value) else value


def _add_person(draft: Draft, field: Element) -> None:
    kind = local_name(field)
    parts = distinct([text(field, "familyName"), text(field, "givenName")])
    named = child(field, f"{kind}Name")
    name = (_text(named) if named is not None else "") or ", ".join(parts)
    role = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", attribute(field, "contributorType")).lower()
    if role == "contact person":
        draft.add_private(role, name)
    elif role == "rights holder":
        draft.add(aspects.OWNER, name)
    else:
        draft.add_person(name, role or kind)


def _add_rights(draft: Draft, field: Element) -> None:
    """One statement for each: its code if it has one, and its words too if they say more."""
    uri = attribute(field, "rightsURI") or attribute(field, "uri")
    words = text(field) or attribute(field, "rightsIdentifier")
    if _ACCESS_CODE.search(uri):
        draft.add("access", uri)
        is_label = re.fullmatch(
            r"(?:open|closed|restricted|embargoed|metadata only) ?access", words, re.IGNORECASE
        )
        draft.add("access", "" if is_label else words)
    else:
        draft.add("access" if _ACCESS_CODE.search(words) else "license", words or uri)
        draft.add_statements(
            [uri] if words and restricts_nobody(words) and not restricts_nobody(uri) else []
        )
