"""Reading untrusted XML: no entity is expanded and nothing is fetched."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from typing import Any, TypeAlias

from lxml import etree

from catalogue.encodings import as_utf8
from catalogue.errors import CatalogueError

Element: TypeAlias = etree._Element

MAX_RECORD_BYTES = 64 * 1024 * 1024
XML_LANG = "{http://www.w3.org/XML/1998/namespace}lang"

_POSITION = re.compile(r",? line \d+, column \d+.*", re.DOTALL)
_NO_ENTITIES = "the document declares entities, which are never expanded: write their text out"


def stream(chunks: Iterable[bytes], tags: Collection[str]) -> Iterator[Element]:
    """Each element with one of these tags as soon as it is complete, and the root last.

    `discard` those that are done with, and a document of any length is read in flat memory.
    Discard the root too: lxml's filter keeps the document until the cycle collector next runs.
    """
    data, parser = _begin(chunks, events=("end",) if tags else (), tag=list(tags))
    pending, checked = 0, False
    try:
        for chunk in data:
            pending += len(chunk)
            if pending > MAX_RECORD_BYTES:
                raise CatalogueError(f"a record is larger than {MAX_RECORD_BYTES:,} bytes")
            _feed(parser, chunk)
            for _, element in parser.read_events():
                checked = checked or _refuse_entities(element)
                if element.getparent() is not None:
                    pending = 0
                    yield element
        root = parser.close()
    except etree.XMLSyntaxError as error:
        raise _malformed(error.msg, error.lineno) from None
    _refuse_entities(root)
    yield root


def parse(chunks: Iterable[bytes]) -> Element:
    """The whole of a document that is one record."""
    return next(stream(chunks, ()))


def opening_tags(chunks: Iterable[bytes], count: int) -> list[str]:
    """The tags of the first elements. A fault after the root's start goes unnoticed."""
    data, parser = _begin(chunks, roughly=True, events=("start",))
    tags: list[str] = []
    try:
        for chunk in data:
            _feed(parser, chunk)
            tags += (element.tag for _, element in parser.read_events())
            if len(tags) >= count:
                return tags[:count]
        parser.close()
        tags += (element.tag for _, element in parser.read_events())  # of a very short document
    except etree.XMLSyntaxError as error:
        tags += (element.tag for _, element in parser.read_events())
        if not tags:
            raise _malformed(error.msg, error.lineno) from None
    return tags[:count]


def discard(element: Element) -> None:
    element.clear()
    parent = element.getparent()
    while parent is not None and element.getprevious() is not None:
        del parent[0]


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def namespace(element: Element) -> str:
    return str(element.tag).rpartition("}")[0][1:]


def children(element: Element | None, name: str = "*") -> Iterator[Element]:
    """By local name: real files put their elements in all sorts of namespaces, or none."""
    return iter(()) if element is None else element.iterchildren(f"{{*}}{name}")


def child(element: Element | None, *names: str) -> Element | None:
    for name in names:
        element = next(children(element, name), None)
    return element


def text(element: Element | None, *names: str) -> str:
    """The text at this path of children, on one line."""
    if names:
        element = child(element, *names)
    if element is None:
        return ""
    return tidy("".join(element.itertext()) if len(element) else element.text)


def attribute(element: Element | None, name: str) -> str:
    """By local name."""
    for key, value in () if element is None else element.items():
        if key.rpartition("}")[2] == name:
            return tidy(value)
    return ""


def tidy(value: str | None) -> str:
    return unicodedata.normalize("NFC", " ".join(value.split())) if value else ""


def _begin(
    chunks: Iterable[bytes], roughly: bool = False, **options: Any
) -> tuple[Iterator[bytes], Any]:
    data, is_utf8 = as_utf8(iter(chunks), roughly=roughly)
    # Do not add collect_ids=False: with it libxml2 loads outside DTDs whatever is said here.
    parser = etree.XMLPullParser(
        encoding="utf-8" if is_utf8 else None,
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
        **options,
    )
    return data, parser


def _feed(parser: Any, chunk: bytes) -> None:
    parser.feed(chunk)
    # With entities left alone, lxml passes over an undeclared one and starts a new document.
    for entry in parser.feed_error_log.filter_from_fatals():
        raise etree.XMLSyntaxError(entry.message, entry.type, entry.line, entry.column)


def _refuse_entities(element: Element) -> bool:
    declarations = element.getroottree().docinfo.internalDTD
    if declarations is not None and declarations.entities():
        raise CatalogueError(_NO_ENTITIES, 1)
    return True


def _malformed(message: str, line: int | None) -> CatalogueError:
    if "amplification" in message:
        return CatalogueError(_NO_ENTITIES, 1)
    if message.startswith("StartTag: invalid element name") and (line or 1) <= 3:
        return CatalogueError(
            "not well-formed XML: is this a web page, and not metadata?", line or 1
        )
    return CatalogueError(f"not well-formed XML: {_POSITION.sub('', message).strip()}", line or 1)
