"""Recognising a transcript's format by what the file holds."""

import posixpath
from collections.abc import Mapping

from transcripts import elan, elements, pangloss, plain, tei
from transcripts.corrections import Corrections
from transcripts.decoding import decode
from transcripts.documents import Document
from transcripts.errors import TranscriptError, UnknownFormatError

MAX_BYTES = 32 * 1024 * 1024

_XML = (".eaf", ".exb", ".flextext", ".tei", ".trs", ".xml")
_PLAIN = (".txt", ".text")
_OTHER = (".cha", ".sfm", ".sht", ".srt", ".tbt", ".textgrid", ".vtt")


def may_be_transcript(name: str) -> bool:
    """By the name alone. Only `read` can tell for certain."""
    return _suffix(name) in (*_XML, *_PLAIN, *_OTHER)


def read(
    content: bytes,
    name: str,
    *,
    encoding: str | None = None,
    roles: Mapping[str, str] | None = None,
    media_type: str | None = None,
) -> Document:
    """Raises `TranscriptError`, or its kind `UnknownFormatError` for a file of another sort.

    `encoding` is the one that the catalogue records. `roles` maps tiers' names, or patterns with
    `*` and `?`, to values of `TierRole`. The media type `text/plain` counts like the suffix `.txt`.
    """
    corrections = Corrections(roles or {})
    suffix = _suffix(name)
    if media_type == "text/plain" and not may_be_transcript(name):
        suffix = ".txt"
    try:
        if len(content) > MAX_BYTES:
            raise TranscriptError(f"a transcript may have at most {MAX_BYTES:,} bytes")
        document = _read(decode(content, encoding), suffix, corrections)
    except TranscriptError as error:
        error.name = name
        raise
    return document


def _read(text: str, suffix: str, corrections: Corrections) -> Document:
    if suffix in _PLAIN:
        return plain.read(text)
    if suffix in _XML or text.lstrip().startswith("<"):
        root = elements.parse(text)
        match elements.local_name(root):
            case "TEXT" | "WORDLIST":
                return corrections.applied(pangloss.read(root))
            case "ANNOTATION_DOCUMENT":
                return corrections.applied(elan.read(root))
            case "TEI" | "TEI.2" | "teiCorpus":
                return tei.read(root)
    raise UnknownFormatError("this is not a transcript in a known format")


def _suffix(name: str) -> str:
    return posixpath.splitext(name)[1].lower()
