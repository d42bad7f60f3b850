"""Parsing untrusted XML, and looking into it by local names, since files differ in namespaces."""

import re
import unicodedata
from collections.abc import Iterator
from typing import TypeAlias
from urllib.parse import unquote

from lxml import etree

from transcripts.errors import TranscriptError

Element: TypeAlias = etree._Element

MAX_NESTING = 100

_NO_ENTITIES = "the document declares entities, which are never expanded: write their text out"
_CONTROLS = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")  # which XML forbids, and old editors wrote
_TOO_DEEP = etree.XPath("/*" * (MAX_NESTING + 1))


def parse(source: str) -> Element:
    """No entity is expanded, and nothing is fetched."""
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
    )
    # The declaration's work is done, and it would be a fault after an empty first line.
    source = re.sub(r"\A\s*<\?xml\s[^>]*\?>", lambda m: "\n" * m[0].count("\n"), source)
    source = _CONTROLS.sub("", source)
    try:
        root = etree.fromstring(source.encode(errors="replace"), parser)
    except etree.XMLSyntaxError as error:
        if "amplification" in error.msg:
            raise TranscriptError(_NO_ENTITIES, 1) from None
        fault = re.split(r",? line \d+, column|, use XML_PARSE", error.msg)[0].strip()
        raise TranscriptError(f"not well-formed XML: {fault}", error.lineno or 1) from None
    declarations = root.getroottree().docinfo.internalDTD
    if declarations is not None and declarations.entities():
        raise TranscriptError(_NO_ENTITIES, 1)
    for entity in root.iter(etree.Entity):
        raise TranscriptError(f"{entity.text} is never expanded: write it out", entity.sourceline)
    for element in _TOO_DEEP(root):
        raise TranscriptError(f"elements nest over {MAX_NESTING} deep", element.sourceline)
    return root


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def children(element: Element | None, name: str = "*") -> Iterator[Element]:
    return iter(()) if element is None else element.iterchildren(f"{{*}}{name}")


def child(element: Element | None, *path: str) -> Element | None:
    for name in path:
        element = next(children(element, name), None)
    return element


def descendants(element: Element | None, *names: str) -> Iterator[Element]:
    return iter(()) if element is None else element.iterdescendants(*(f"{{*}}{n}" for n in names))


def text(element: Element | None) -> str:
    return "" if element is None else one_line("".join(element.itertext()))


def attribute(element: Element | None, name: str) -> str:
    items = () if element is None else element.items()
    values = (value for key, value in items if key.rpartition("}")[2] == name)
    return one_line(next(values, ""))


def file_name(link: str) -> str:
    """Of the recording that a URL or a path, from Windows too, leads to."""
    if re.match(r"https?://[^/\s]", link, re.IGNORECASE):
        link = re.split("[?#]", link)[0]
    return unquote(link.replace("\\", "/").rstrip("/").rpartition("/")[2])


def one_line(value: str) -> str:
    return unicodedata.normalize("NFC", " ".join(value.split()))
