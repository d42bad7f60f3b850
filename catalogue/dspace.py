"""An item in DSpace's simple archive format: dublin_core.xml, `contents`, and the files."""

import re

from catalogue import aspects
from catalogue.drafts import Draft
from catalogue.errors import CatalogueError, place
from catalogue.folders import Entry, Folder, Package, Paths, inside
from catalogue.plaintext import decoded, lines_of
from catalogue.record import Kind, Original, Record, distinct
from catalogue.statements import is_about_access
from catalogue.xmlinput import Element, attribute, children, local_name, parse, text

DUBLIN_CORE, CONTENTS = "dublin_core.xml", "contents"

_OTHER_SCHEMA = re.compile(r"metadata_.+\.xml", re.IGNORECASE)
_OWN_FILE = re.compile(r"(?:metadata_.+|dublin_core)\.xml|contents|handle|collections", re.I)
# By element and qualifier, or else by element. Provenance names the submitter, with an address.
_TERMS = {
    "title": "title",
    "alternative": "alternative",
    "description": "description",
    "description.provenance": "",
    "abstract": "description",
    "subject": aspects.SUBJECT,
    "language": "language",
    "publisher": "publisher",
    "date": "date",
    "date.created": "created",
    "date.issued": "issued",
    "date.accessioned": "",
    "date.available": "",
    "created": "created",
    "issued": "issued",
    "coverage": "coverage",
    "coverage.spatial": "spatial",
    "coverage.temporal": "temporal",
    "spatial": "spatial",
    "identifier": "identifier",
    "identifier.citation": "bibliographicCitation",
    "type": "type",
    "relation": "relation",
    "source": "source",
    "format": "format",
    "format.extent": "extent",
    "rights": "license",
    "rights.holder": aspects.OWNER,
    "rightsholder": aspects.OWNER,
    "rights.label": "access",
    "rights.accessrights": "access",
    "accessrights": "access",
    "license": "license",
}
_REGISTERED = re.compile(r"-r\s+-s\s+\d+\s+-f\s+")
_READERS = re.compile(r"-r\s+'?(.*?)'?")
_INTERNAL_BUNDLES = ("LICENSE", "METADATA", "SWORD")


def read(folder: Folder) -> Package | None:
    if not (main := folder.named(DUBLIN_CORE)):
        return None
    item, draft = Package("a DSpace item", folder.address), Draft()
    for name in (main, *filter(_OTHER_SCHEMA.fullmatch, folder.names())):
        with item.reading(folder, name):
            root = parse([folder.read(name)])
            if local_name(root) == "dublin_core":
                draft.is_personal = False
                _add_values(draft, root)
                item.add_document(folder.at(name), closed=draft.is_personal)
            elif name == main:
                return None
    if listing := folder.named(CONTENTS):
        with item.reading(folder, listing):
            _add_files(item, folder, listing, draft.record(Kind.COLLECTION))
    if "handle" in folder.files:
        with item.reading(folder, "handle"):
            handle = decoded(folder.read("handle")).strip()
            draft.add("identifier", handle and f"hdl:{handle}")
    item.close_consent_forms(folder)
    if not item.unreadable:
        original = Original("dspace", folder.read(main), name=main)
        item.add(folder.address, Entry(draft.record(Kind.COLLECTION, original), opens=False))
    return item


def _add_values(draft: Draft, root: Element) -> None:
    schema = attribute(root, "schema") or "dc"
    for field in sorted(children(root), key=lambda each: _qualifier(each) not in ("", "abstract")):
        if local_name(field) != "dcvalue" or not attribute(field, "element"):
            raise CatalogueError("this is not a <dcvalue> with an element", field.sourceline)
        element, qualifier, value = (
            attribute(field, "element").lower(),
            _qualifier(field),
            text(field),
        )
        name = f"{element}.{qualifier}".rstrip(".")
        is_general = element == "rights" or not is_about_access(qualifier)
        term = _TERMS.get(name, _TERMS.get(element) if is_general else "")
        if schema not in ("dc", "dcterms"):
            draft.add_other(f"{schema}.{name}", value)
        elif element in ("creator", "contributor"):
            is_creator = element == "creator" or qualifier == "author"
            draft.add_person(value, "creator" if is_creator else qualifier)
        elif term:
            draft.add(term, value, attribute(field, "language").replace("_", "-").strip("*"))
        else:
            draft.add_other(name, value)


def _qualifier(field: Element) -> str:
    qualifier = attribute(field, "qualifier").lower()
    return "" if qualifier == "none" else qualifier


def _add_files(item: Package, folder: Folder, listing: str, whole: Record) -> None:
    paths, document = Paths(folder), folder.files[listing]
    lines = lines_of(decoded(folder.read(listing)))
    if not lines and not all(map(_OWN_FILE.fullmatch, folder.names())):
        raise CatalogueError("it is empty, though the item has files")
    for number, line in lines:
        # An editor may have turned the tabs into spaces.
        written, *options = re.split(
            r"\s*\t\s*|\s+(?=(?:bundle|permissions|description):)", line.strip()
        )
        if _REGISTERED.match(written):
            item.notes.append(
                f"{place(document, number)}: a file in DSpace's own store is left out"
            )
            continue
        draft, is_internal = Draft(), False
        for option in options:
            key, _, value = (part.strip() for part in option.partition(":"))
            if key == "description":
                draft.add("description", value)
            elif key == "permissions" and not value.startswith("-w"):
                group = _READERS.fullmatch(value)
                draft.add("access", f"permissions: {group[1] if group else value}")
            elif key == "bundle":
                is_internal = value.upper() in _INTERNAL_BUNDLES
            elif key != "permissions":
                draft.add_other(key, value)
        own = draft.record(Kind.RESOURCE)
        record = own._replace(
            access=distinct(own.access + whole.access),
            private_access=distinct(own.private_access + whole.private_access),
        )
        if (path := inside(written.replace("\\", "/"))) is None:
            item.add_way_out(document, number, written)
        elif found := [each for each in paths.find(path) if each in paths.files]:
            for each in found:
                item.add(folder.at(each), Entry(record, opens=not is_internal))
        else:
            item.notes.append(f"{place(document, number)}: {written}: no such file")
            if own.statements:
                item.add_unmatched(folder.address, listing)
    _restrict_derived(item, folder)


def _restrict_derived(item: Package, folder: Folder) -> None:
    """DSpace exports the text and the thumbnail of a.pdf as a.pdf.txt and a.pdf.jpg."""
    for name in folder.files:
        source = item.entries.get(folder.at(name.rpartition(".")[0] or name))
        if source and source.record.statements and name.endswith((".txt", ".jpg")):
            item.add(
                folder.at(name),
                Entry(
                    Record(
                        Kind.RESOURCE,
                        access=source.record.access,
                        private_access=source.record.private_access,
                    )
                ),
            )
