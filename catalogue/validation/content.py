"""What a file is by its first bytes, and whether its name says the same."""

import codecs
import re
from typing import NamedTuple

import filetype

HEAD_BYTES = 8192

TEXT, XML, EMPTY, UNKNOWN = "txt", "xml", "empty", "unknown"
# The XML formats, by their root element. Each is also `xml`.
XML_FORMATS = {
    "ANNOTATION_DOCUMENT": "eaf",
    "METATRANSCRIPT": "imdi",
    "CMD": "cmdi",
    "TEI": "tei",
    "TEI.2": "tei",
    "teiCorpus": "tei",
    "TEXT": "lacito",
    "WORDLIST": "lacito",
    "basic-transcription": "exb",
    "Trans": "trs",
    "document": "flextext",
    "lift": "lift",
    "svg": "svg",
}
XML_EXTENSIONS = frozenset(
    {XML, "olac", "pfsx", "exs", "xsd", "rng", "sch", *XML_FORMATS.values()} - {"lacito"}
)
_ALIASES = {
    "wave": "wav",
    "bwf": "wav",
    "aif": "aiff",
    "aifc": "aiff",
    "jpeg": "jpg",
    "tiff": "tif",
    "mpeg": "mpg",
    "oga": "ogg",
    "ogv": "ogg",
    "opus": "ogg",
    "m2ts": "mts",
    "jp2": "jpx",
    "wma": "wmv",
    "mid": "midi",
    "text": TEXT,
    "elan": "eaf",
    "pangloss": "lacito",
}
# What archives hold and the library does not know.
_SIGNATURES = {
    "wav": re.compile(rb"(?:RF64|BW64|RIFX)....WAVE", re.DOTALL),
    "aiff": re.compile(rb"FORM....AIFC", re.DOTALL),
    "sph": re.compile(rb"NIST_1A\n"),
    "mxf": re.compile(rb"\x06\x0e\x2b\x34\x02\x05\x01\x01"),
    "mp4": re.compile(rb"....ftyp", re.DOTALL),
    "mov": re.compile(rb"\0...(?:moov|mdat|wide|free)", re.DOTALL),
    "mts": re.compile(rb"(?:....)?G(?:.{187}G.{187}G|.{191}G.{191}G)", re.DOTALL),
    "mp3": re.compile(rb"\0*\xff[\xe2\xe3\xf2\xf3\xfa\xfb]"),
    "pdf": re.compile(rb".{0,1024}%PDF-[12]\.", re.DOTALL),
}
# One container under several names, which the first bytes do not always tell apart.
_FAMILIES = (
    {"mp4", "m4a", "m4v", "mov", "3gp"},
    {"mkv", "webm"},
    {"zip", "docx", "xlsx", "pptx", "odt", "ods", "odp", "epub"},
    {"doc", "xls", "ppt"},
    {"mp3", "aac"},
    {"mpg", "mts"},
    {"png", "apng"},
    {"tif", "cr2"},
)
_SIGNED = frozenset(
    """wav aiff flac mp3 ogg sph amr mp4 m4a m4v mov 3gp mkv webm avi mpg mts mxf wmv flv jpg png
    gif tif bmp webp jpx heic pdf zip docx xlsx pptx odt ods odp epub gz""".split()  # noqa: SIM905
)
# Plain text has no signature, so these are told by their extension. Each is also `txt`.
_TEXT_FORMATS = frozenset(
    "txt csv tsv md cha srt vtt conll conllu json html tex".split()  # noqa: SIM905
)
_TEXT_SIGNATURES = {
    "pdf": re.compile(r"%PDF-"),
    "rtf": re.compile(r"\{\\rtf"),
    "sph": re.compile(r"NIST_1A\n"),
    "textgrid": re.compile(r'File type = "ooTextFile'),
    "html": re.compile(r"(?i)<!doctype html|<html"),
    XML: re.compile(r"<\?xml\s"),
}
_WIDE_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x14\x16-\x19\x1c-\x1f]")  # CHAT marks times with \x15

NAMES = frozenset(
    {each.extension for each in filetype.types}
    | {XML, "textgrid", *XML_FORMATS.values(), *_SIGNED, *_TEXT_FORMATS}
)


class Content(NamedTuple):
    format: str
    is_text: bool = False

    def __str__(self) -> str:
        described = {TEXT: "plain text", EMPTY: "empty", UNKNOWN: "of no known format"}
        return described.get(self.format, self.format.upper())

    @property
    def formats(self) -> set[str]:
        """Under which a collection may accept it."""
        if self.format in XML_FORMATS.values():
            return {self.format, XML}
        return {self.format, TEXT} if self.format in _TEXT_FORMATS - {"html"} else {self.format}


def format_named(name: str) -> str:
    """One name for each format, given that or an extension."""
    name = name.lower().lstrip(".")
    return _ALIASES.get(name, name)


def identify(head: bytes, extension: str) -> Content:
    """The extension only chooses among formats that begin alike."""
    if not head:
        return Content(EMPTY)
    # First, since a text may well begin with a short signature such as "BM" or "ID3".
    if (text := _as_text(head)) is not None:
        text = text.lstrip("\ufeff \t\r\n")
        signed = (name for name, pattern in _TEXT_SIGNATURES.items() if pattern.match(text))
        found = next(signed, extension if extension in _TEXT_FORMATS else TEXT)
        if found == TEXT and extension in XML_EXTENSIONS and text.startswith("<"):
            found = XML
        return Content(found, is_text=found not in _SIGNED)
    found = format_named(filetype.guess_extension(head) or "") or next(
        (name for name, pattern in _SIGNATURES.items() if pattern.match(head)), UNKNOWN
    )
    if found == "mp3" and head.startswith(b"ID3") and extension == "flac":
        found = extension  # the tag hides what follows it
    is_kin = any(found in family and extension in family for family in _FAMILIES)
    return Content(extension if is_kin else found)


def belies(content: Content, extension: str) -> bool:
    """Whether a file with this extension cannot have this content."""
    if extension in _SIGNED:
        return content.format != extension
    is_for_text = extension in _TEXT_FORMATS or extension in XML_EXTENSIONS
    return is_for_text and not content.is_text and content.format not in (UNKNOWN, EMPTY)


def decoded(data: bytes) -> str:
    """Well enough to find digits and line ends, whatever the encoding."""
    marked = (name for mark, name in _WIDE_MARKS.items() if data.startswith(mark))
    encoding = next(marked, None)
    if encoding is None and len(data) > 3 and data[:4].count(0) == 2:
        odd, even = data[1:64:2], data[0:64:2]  # UTF-16 without its mark
        encoding = "utf-16-le" if not any(odd) else "utf-16-be" if not any(even) else None
    return data.decode(encoding or "utf-8", "replace")


def _as_text(head: bytes) -> str | None:
    text = decoded(head)
    # Now and then a text has a stray control character, but other files are full of them.
    is_binary = "\0" in text or len(_CONTROLS.findall(text, 0, 1000)) > len(text[:1000]) // 50
    return None if is_binary else text
