"""Gathering a schema with all that it includes, so that validating needs no other file."""

import posixpath
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from lxml import etree

from catalogue.encodings import as_utf8
from catalogue.errors import CatalogueError, place
from catalogue.vocabulary import file_name
from catalogue.xmlinput import Element, local_name, namespace

MAX_FILES = 200
MAX_BYTES = 16 * 1024 * 1024  # of all its files
MAIN = "0"

XSD = "http://www.w3.org/2001/XMLSchema"
RELAX_NG = "http://relaxng.org/ns/structure/1.0"
SCHEMATRON = ("http://purl.oclc.org/dsdl/schematron", "http://www.ascc.net/xml/schematron")

_XML = "http://www.w3.org/XML/1998/namespace"
# Nearly every XSD imports the attributes of XML itself from the web.
_XML_ATTRIBUTES = f"""<schema xmlns="{XSD}" targetNamespace="{_XML}">
<attribute name="lang" type="string"/><attribute name="space" type="NCName"/>
<attribute name="base" type="anyURI"/><attribute name="id" type="ID"/>
<attributeGroup name="specialAttrs"><attribute ref="xml:lang"/><attribute ref="xml:space"/>
<attribute ref="xml:base"/><attribute ref="xml:id"/></attributeGroup></schema>"""
_NOT_RELATIVE = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:|/")
_DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]*\?>")
_DTD_BASE = "schema:///" + "_/" * 20  # deep enough for links that lead upward

Read = Callable[[str], bytes | None]  # by a path that is relative to the schema's folder


class Language(StrEnum):
    XSD = "XSD"
    DTD = "DTD"
    RELAX_NG = "RELAX NG"
    SCHEMATRON = "Schematron"


_LANGUAGES = {
    XSD: Language.XSD,
    RELAX_NG: Language.RELAX_NG,
    **dict.fromkeys(SCHEMATRON, Language.SCHEMATRON),
}
_LINKS = {
    Language.XSD: ("schemaLocation", ("import", "include", "redefine", "override")),
    Language.RELAX_NG: ("href", ("include", "externalRef")),
    Language.SCHEMATRON: ("href", ("include", "extends")),
}


@dataclass(frozen=True, eq=False)
class Schema:
    """Its files link only to each other. The first is `MAIN`."""

    name: str
    language: Language
    files: Mapping[str, str]


def from_file(file: Path) -> Schema:
    def read(name: str) -> bytes | None:
        try:
            if not (file.parent / name).is_file():
                return None
            with (file.parent / name).open("rb") as stream:
                return stream.read(MAX_BYTES + 1)
        except OSError as error:
            raise CatalogueError(f"{name} cannot be read: {error.strerror}") from None

    return gather(file.name, read)


def gather(name: str, read: Read) -> Schema:
    if name.lower().endswith(".rnc"):
        raise CatalogueError("this is the compact syntax: give the schema as XML (.rng)")
    source = _Source(read)
    if (text := source.text(name)) is None:
        raise CatalogueError("there is no such file")
    if name.lower().endswith(".dtd"):
        files = {MAIN: text}

        def remember(link: str) -> str:
            # A link that starts with the base was relative, and libxml2 has resolved it.
            is_near = link.startswith("schema:///_/")
            near = posixpath.relpath(link[9:], _DTD_BASE[9:]) if is_near else link
            files[link] = source.linked(near, name, None)[1]
            return files[link]

        load_dtd(text, remember)
        return Schema(name, Language.DTD, files)
    root = _parsed(text)
    if (language := _LANGUAGES.get(namespace(root))) is None:
        raise CatalogueError(
            "this is not a RELAX NG schema, an XSD or Schematron. A DTD's name ends in .dtd"
        )
    return Schema(name, language, _with_linked(name, root, language, source))


def load_dtd(text: str, text_at: Callable[[str], str]) -> etree.DTD:
    """Every outside entity comes from `text_at`, and never from libxml2's own loader."""
    refusals: list[CatalogueError] = []

    class Resolver(etree.Resolver):
        def resolve(self, url: str, _public_id: str, context: Any) -> Any:  # type: ignore[override]
            try:
                found = text if url == _DTD_BASE + MAIN else text_at(url)
            except CatalogueError as error:
                refusals.append(error)
                found = ""
            return self.resolve_string(f"{found} ".encode(), context, base_url=url)

    parser = etree.XMLParser(load_dtd=True, resolve_entities=False, no_network=True)
    parser.resolvers.add(Resolver())
    try:
        root = etree.fromstring(f'<!DOCTYPE any SYSTEM "{_DTD_BASE}{MAIN}"><any/>', parser)
    except etree.XMLSyntaxError as error:
        refusals.append(CatalogueError(f"this is not a DTD: {error.msg}", error.lineno))
    if refusals:
        raise refusals[0]
    dtd = root.getroottree().docinfo.externalDTD
    if dtd is None or not dtd.elements():
        raise CatalogueError("this DTD declares no element")
    return dtd


class _Source:
    def __init__(self, read: Read) -> None:
        self._read = read
        self._texts: dict[str, str] = {}
        self._size = 0

    def text(self, name: str) -> str | None:
        if name not in self._texts and (content := self._read(name)) is not None:
            self._size += len(content)
            if self._size > MAX_BYTES or len(self._texts) >= MAX_FILES:
                raise CatalogueError(
                    f"a schema has at most {MAX_FILES} files, and {MAX_BYTES:,} bytes in all"
                )
            decoded = b"".join(as_utf8(iter([content]))[0]).decode(errors="replace")
            self._texts[name] = _DECLARATION.sub("", decoded)
        return self._texts.get(name)

    def linked(self, link: str, holder: str, line: int | None) -> tuple[str, str]:
        """For an address, a file of the same name beside the schema stands in."""
        is_relative = not _NOT_RELATIVE.match(link)
        path = unquote(link) if is_relative else posixpath.basename(file_name(link))
        name = posixpath.normpath(posixpath.join(posixpath.dirname(holder), path))
        if "\0" not in name and (text := self.text(name)) is not None:
            return name, text
        where = f"named in {place(holder, line)}"
        if is_relative:
            raise CatalogueError(f"there is no file {link} ({where})")
        raise CatalogueError(f"{link} is not fetched: save it beside the schema ({where})")


def _with_linked(name: str, root: Element, language: Language, source: _Source) -> dict[str, str]:
    keys, files, waiting = {name: MAIN}, {}, [(name, root)]
    while waiting:
        holder, root = waiting.pop()
        etree.strip_attributes(root, f"{{{_XML}}}base")  # it would redirect the links
        for element, attribute in _links_in(root, language):
            if language is Language.XSD and element.get("namespace") == _XML:
                element.set(attribute, "xml")
                files["xml"] = _XML_ATTRIBUTES
            elif (link := element.get(attribute)) is not None:
                link, mark, fragment = link.strip().partition("#")
                target, text = (
                    source.linked(link, holder, element.sourceline) if link else (holder, "")
                )
                if target not in keys:
                    keys[target] = str(len(keys))
                    waiting.append((target, _parsed(text, target)))
                part = (mark + fragment) * (language is Language.SCHEMATRON)
                element.set(attribute, keys[target] + part)
        files[keys[holder]] = etree.tostring(root, encoding="unicode")
    return files


def _links_in(root: Element, language: Language) -> Iterator[tuple[Element, str]]:
    attribute, names = _LINKS[language]
    for element in root.iter("*"):
        if local_name(element) in names and _LANGUAGES.get(namespace(element)) is language:
            # libxml2 also heeds an attribute of this name in another namespace.
            for key in [key for key in element.attrib if key.endswith(f"}}{attribute}")]:
                del element.attrib[key]
            yield element, attribute


def _parsed(text: str, name: str = "") -> Element:
    """Schemas often abbreviate with entities of their own. Outside ones are refused."""
    parser = etree.XMLParser(resolve_entities="internal", load_dtd=False, no_network=True)
    try:
        return etree.fromstring(text.encode(), parser)
    except etree.XMLSyntaxError as error:
        problem = f"{name} is " * bool(name) + f"not well-formed XML: {error.msg}"
        raise CatalogueError(problem, None if name else error.lineno) from None
