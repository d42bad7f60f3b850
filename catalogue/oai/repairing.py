"""Saving what can be saved of an OAI-PMH reply that is not well-formed."""

import re
from collections.abc import Iterator
from html.entities import html5
from typing import NamedTuple

from catalogue.encodings import as_utf8
from catalogue.errors import CatalogueError
from catalogue.xmlinput import Element, child, children, parse

_PREFIX = r"(?:[\w.-]{1,40}:)?"
# Tags in character data and comments are only text. MARC's `record` has no `header`.
_LANDMARK = re.compile(
    r"<!\[CDATA\[.*?(?:\]\]>|\Z)|<!--.*?(?:-->|\Z)"
    rf"|(?P<start><{_PREFIX}record(?:\s[^<>]*)?>\s*<{_PREFIX}header[\s>])"
    rf"|(?P<end></{_PREFIX}record\s*>)",
    re.DOTALL,
)
_IDENTIFIER = re.compile(rf"<{_PREFIX}identifier\s*>([^<]{{1,600}})<")
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_MARKUP = re.compile(
    r"(?P<verbatim><!\[CDATA\[.*?(?:\]\]>|\Z))|<\?xml\s[^<>]*>"
    r"|&(?:#(?P<decimal>[0-9]{1,8});|#x(?P<hex>[0-9a-fA-F]{1,8});|(?P<name>\w{1,40};))?",
    re.DOTALL,
)
_DECLARATION = re.compile(r"\A\ufeff?\s*<\?xml\s[^<>]*>")
_XML_ENTITIES = ("amp;", "lt;", "gt;", "quot;", "apos;")
_MAX_FRAME = 100_000  # characters around the records, which are parsed again with each


class Salvage(NamedTuple):
    reply: Element  # with the records that could be read
    repaired: list[str]  # a sentence for each record
    skipped: list[CatalogueError]


def salvage(data: bytes) -> Salvage:
    """Each record is read by itself, so that its fault cannot change another.

    Raises if what surrounds the records is broken too: then the list may be incomplete.
    """
    page = _DECLARATION.sub("", _decoded(data))
    spans = list(_records_in(page))
    head, tail = (page[: spans[0][0]], page[spans[-1][1] :]) if spans else (page, "")
    head, tail = _repaired(head), _repaired(tail)
    found = Salvage(parse([(head + tail).encode()]), [], [])
    listed = child(found.reply, "ListRecords")
    if spans and (listed is None or len(head + tail) > _MAX_FRAME or _has_records(listed)):
        raise CatalogueError("its records cannot be told apart")

    def read(record: str) -> list[Element]:
        alone = parse([(head + record + tail).encode(errors="surrogateescape")])
        return list(children(child(alone, "ListRecords"), "record"))

    for number, (start, end) in enumerate(spans, 1):
        record, records = page[start:end], []
        try:
            records = read(record)
        except CatalogueError as error:
            named = _IDENTIFIER.search(record)
            name = _repaired(named[1]).strip() if named else f"number {number} on its page"
            try:
                records = read(_repaired(record))
                found.repaired.append(f"the record {name} was repaired: {_fault(error)}")
            except CatalogueError as lasting:
                found.skipped.append(
                    CatalogueError(f"the record {name} was skipped: {_fault(lasting)}")
                )
        if listed is not None:
            listed.extend(records)
    return found


def _has_records(listed: Element) -> bool:
    return child(listed, "record") is not None


def _fault(error: CatalogueError) -> str:
    return "it is not UTF-8 text" if "Save the file" in str(error) else str(error)


def _decoded(data: bytes) -> str:
    """OAI-PMH requires UTF-8. Bytes that are not stay as surrogates, to be found in the record."""
    try:
        return b"".join(as_utf8(iter([data]))[0]).decode()
    except (CatalogueError, UnicodeError):
        return data.decode(errors="surrogateescape")


def _records_in(page: str) -> Iterator[tuple[int, int]]:
    """Each reaches to the next, and the last to the last end tag."""
    start, end = None, 0
    for mark in _LANDMARK.finditer(page):
        if mark["start"]:
            if start is not None:
                yield start, mark.start()
            start = mark.start()
        elif mark["end"]:
            end = mark.end()
    if start is not None:
        if end < start:
            raise CatalogueError("its last record has no end")
        yield start, end


def _repaired(text: str) -> str:
    """Only characters are changed. Guessing at elements could lose a statement about access."""
    return _MARKUP.sub(_markup, _NOT_XML.sub(lambda found: _instead_of(found[0]), text))


def _instead_of(character: str) -> str:
    return " " if character.isspace() else "" if character < " " else "\ufffd"


def _markup(found: re.Match[str]) -> str:
    if found["verbatim"] or found["name"] in _XML_ENTITIES:
        return found[0]
    if found[0].startswith("<"):
        return ""  # Dataverse used to begin each record with an XML declaration
    if found["decimal"] or found["hex"]:
        number = int(found["decimal"]) if found["decimal"] else int(found["hex"], 16)
        character = chr(number) if number <= 0x10FFFF else "\uffff"
        return _instead_of(character) if _NOT_XML.match(character) else found[0]
    if found["name"] in html5:
        return "".join(f"&#{ord(each)};" for each in html5[found["name"]])
    return "&amp;" + found[0][1:]
