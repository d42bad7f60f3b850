"""From a file's bytes to its transcript. No entity is expanded, and nothing is fetched."""

from catalogue import CatalogueError
from catalogue.encodings import as_utf8
from catalogue.errors import place
from catalogue.tei import record_from
from catalogue.xmlinput import Element, parse
from reader.errors import UnknownFormatError, UnreadableError
from transcripts import formats, plain, tei
from transcripts.documents import Document
from transcripts.errors import TranscriptError

_CHUNK = 64 * 1024


def read(content: bytes, name: str, media_type: str | None) -> Document:
    try:
        if media_type == "text/plain":
            return plain.read(_decoded(content))
        root = parse(content[at : at + _CHUNK] for at in range(0, len(content), _CHUNK))
        document = formats.read(root, _tei_header)
    except (CatalogueError, TranscriptError) as error:
        raise UnreadableError(f"{place(name, error.line)}: {error}") from None
    if document is None:
        raise UnknownFormatError(f"{name} is not Pangloss, ELAN, TEI or plain text.")
    return document


def _decoded(content: bytes) -> str:
    try:
        return b"".join(as_utf8(iter([content]))[0]).decode(errors="replace")
    except CatalogueError as error:
        raise CatalogueError("this is not UTF-8 or UTF-16 text", error.line) from None


def _tei_header(element: Element | None) -> tei.Header:
    record = record_from(element)
    return tei.Header(
        record.title,
        [term.value for term in record.terms if term.name == "creator"],
        next((each.code for each in record.languages), ""),
    )
