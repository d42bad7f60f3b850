"""Recognising a document's format, and finding the records in it."""

from collections.abc import Callable, Iterable, Iterator

from catalogue import chinese, datacite, olac, tei
from catalogue.cmdi import reader as cmdi
from catalogue.cmdi.profiles import Profiles
from catalogue.errors import CatalogueError
from catalogue.imdi import reader as imdi
from catalogue.record import Kind, Record, distinct
from catalogue.redaction.fields import secret_names
from catalogue.redaction.records import without_names
from catalogue.vocabulary import local_part
from catalogue.xmlinput import (
    Element,
    attribute,
    child,
    children,
    discard,
    local_name,
    opening_tags,
    stream,
    text,
)

# By the local name of a record's element. A new XML format is one more line here.
READERS: dict[str, Callable[[Element], Iterable[Record]]] = {
    "METATRANSCRIPT": imdi.read,
    "CMD": cmdi.read,
    "olac": olac.read,
    "dc": olac.read,
    "item": olac.read,
    chinese.ROOT: chinese.read,
    **dict.fromkeys(tei.ROOTS, tei.read),
}
# Names that say nothing of the format by themselves.
_COMMON_NAMES = ("item", "dc")
_KNOWN_NAMESPACES = (
    "{http://www.openarchives.org/OAI/2.0/",
    "{http://crdo.risc.cnrs.fr/schemas/}",
    "{http://cocoon.huma-num.fr/schemas/}",
    f"{{{olac.DC}}}",
    f"{{{olac.DCTERMS}}}",
)


def is_metadata(chunks: Iterable[bytes]) -> bool:
    """Judged by the first elements alone. Raises if not even the root can be read."""
    tags = opening_tags(chunks, 3)
    names = [tag.rpartition("}")[2] for tag in tags]
    return (
        any(name in READERS and name not in _COMMON_NAMES for name in names[:2])
        or any(tag.startswith(_KNOWN_NAMESPACES) for tag in tags[:2])
        or ["record", "header"] in (names[:2], names[1:])
    )


def read_records(chunks: Iterable[bytes], profiles: Profiles | None = None) -> Iterator[Record]:
    """The records of one document: bare, in a list, or in OAI-PMH's envelopes.

    They come as they are read, so a fault may be raised after some have been given out.
    """
    found = False
    for element in stream(chunks, [f"{{*}}{name}" for name in ("record", *READERS)]):
        parent = element.getparent()
        if parent is not None and _is_inside_a_record(element):
            continue
        for record in _records_in(element, profiles):
            found = True
            yield record
        if parent is None and not found:
            raise CatalogueError(
                f"<{local_name(element)}> holds no IMDI, CMDI, OLAC or Dublin Core record",
                element.sourceline,
            )
        discard(element)


def read_envelope(envelope: Element, profiles: Profiles | None = None) -> Iterator[Record]:
    """An OAI-PMH `record`."""
    header = child(envelope, "header")
    identifier = text(header, "identifier")
    if attribute(header, "status") == "deleted":
        yield Record(Kind.RESOURCE, identifier=identifier, deleted=True, line=envelope.sourceline)
        return
    bodies = children(child(envelope, "metadata"))
    records = [record for body in bodies for record in _records_in(body, profiles)]
    if not records:
        raise CatalogueError(
            f"the record {identifier} holds no IMDI, CMDI, OLAC or Dublin Core", envelope.sourceline
        )
    for number, record in enumerate(records):
        yield record._replace(
            identifier=f"{identifier}#{number}" if identifier and number else identifier,
            aliases=distinct([record.identifier, *record.aliases]),
            name=record.name or local_part(identifier),
        )


def _records_in(element: Element, profiles: Profiles | None) -> Iterable[Record]:
    if local_name(element) == "record" and child(element, "header") is not None:
        return read_envelope(element, profiles)
    if local_name(element) == "CMD":
        records: Iterable[Record] = cmdi.read(element, profiles)
    elif datacite.holds_records(element):
        records = datacite.read(element)
    else:
        records = READERS.get(local_name(element), olac.read)(element)
    names = secret_names(element)
    return (without_names(record, names) for record in records) if names else records


def _is_inside_a_record(element: Element) -> bool:
    names = map(local_name, element.iterancestors())
    return any(name == "record" or name in READERS for name in names)
