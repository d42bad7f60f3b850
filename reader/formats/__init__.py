"""Recognising a text's format. No entity is expanded, and nothing is fetched."""

import re

from markupsafe import Markup

from catalogue import CatalogueError
from catalogue.encodings import as_utf8
from catalogue.xmlinput import local_name, parse
from reader.documents import Document, Line, Role, Sentence
from reader.errors import UnknownFormatError, UnreadableError
from reader.formats import elan, pangloss, tei

_READERS = {
    "TEXT": pangloss.read,
    "WORDLIST": pangloss.read,
    "ANNOTATION_DOCUMENT": elan.read,
    "TEI": tei.read,
    "TEI.2": tei.read,
    "teiCorpus": tei.read,
}
_CHUNK = 64 * 1024


def read(content: bytes, name: str, media_type: str | None) -> Document:
    try:
        if media_type == "text/plain":
            return _plain(content)
        root = parse(content[at : at + _CHUNK] for at in range(0, len(content), _CHUNK))
        if local_name(root) not in _READERS:
            raise UnknownFormatError(f"{name} is not Pangloss, ELAN, TEI or plain text.")
        return _READERS[local_name(root)](root)
    except CatalogueError as error:
        raise UnreadableError(error.located(name)) from None


def _plain(content: bytes) -> Document:
    try:
        text = b"".join(as_utf8(iter([content]))[0]).decode(errors="replace")
    except CatalogueError as error:
        raise CatalogueError("this is not UTF-8 or UTF-16 text", error.line) from None
    paragraphs = [each.strip() for each in re.split(r"\n\s*\n", "\n".join(text.splitlines()))]
    numbered = list(enumerate(filter(None, paragraphs), 1))
    block = Markup('<div class="p lines" id="s{}" dir="auto">{}</div>')
    return Document(
        sentences=[Sentence([Line(Role.TRANSCRIPTION, "", each)]) for _, each in numbered],
        page=Markup().join(block.format(*each) for each in numbered),
    )
