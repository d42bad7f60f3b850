"""Turning an XML document's bytes into UTF-8, by its byte-order mark or its declaration."""

import codecs
import re
from collections.abc import Iterator
from itertools import chain

from catalogue.errors import CatalogueError

# UTF-32 first: its little-endian forms begin with UTF-16's.
_BEGINNINGS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (b"<\0\0\0", "utf-32-le"),
    (b"\0\0\0<", "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (b"<\0", "utf-16-le"),
    (b"\0<", "utf-16-be"),
)
_EBCDIC = "<?xm".encode("cp037")
_DECLARED = re.compile(r"""<\?xml\s[^>]*?encoding\s*=\s*["']([A-Za-z][\w.:-]{0,40})["']""")
# Files that declare the older encoding are routinely written in the one that extends it.
_EXTENDED = {"gb2312": "gb18030", "gbk": "gb18030", "euc_kr": "cp949", "ascii": "utf-8"}
_WESTERN = ("iso8859-1", "cp1252")
_WINDOWS_PUNCTUATION = {
    code: bytes([code]).decode("cp1252", "ignore") or chr(code) for code in range(0x80, 0xA0)
}
_NOT_CHARACTER_SETS = ("idna", "punycode", "raw-unicode-escape", "unicode-escape", "undefined")
_HEAD_BYTES = 256


def as_utf8(chunks: Iterator[bytes], *, roughly: bool = False) -> tuple[Iterator[bytes], bool]:
    """The document, and whether it is now UTF-8. What Python cannot decode is left to libxml2.

    `roughly` passes over faults, so that a faulty file can be recognised and then reported.
    """
    head = b""
    while len(head) < _HEAD_BYTES and (chunk := next(chunks, None)) is not None:
        head += chunk
    encoding = _encoding_of(head)
    if roughly:
        texts = codecs.iterdecode(chain([head], chunks), encoding or "latin-1", "replace")
        first = next(texts, "").lstrip()
        return (text.encode(errors="replace") for text in chain([first], texts)), True
    whole = chain([head], chunks)
    return (_recoded(whole, encoding), True) if encoding else (whole, False)


def _encoding_of(head: bytes) -> str | None:
    for beginning, encoding in _BEGINNINGS:
        if head.startswith(beginning):
            return encoding
    text = head[:_HEAD_BYTES].decode("cp037" if head.startswith(_EBCDIC) else "latin-1")
    if not (declared := _DECLARED.match(text)):
        return "utf-8"
    try:
        name = codecs.lookup(declared[1]).name
        if name in _NOT_CHARACTER_SETS:
            return None
        "<".encode(name)  # refuses the codecs that are not for text, such as zlib
    except LookupError:
        return None
    # The declaration was readable as single bytes, so it is left over from a conversion.
    return "utf-8" if name.startswith(("utf-16", "utf-32")) else _EXTENDED.get(name, name)


def _recoded(chunks: Iterator[bytes], encoding: str) -> Iterator[bytes]:
    western = encoding in _WESTERN
    decoder = codecs.getincrementaldecoder("latin-1" if western else encoding)()
    line, unproven = 1, western
    for chunk in chain(filter(None, chunks), [b""]):
        if unproven and not chunk.isascii():
            _refuse_if_utf8(chunk, encoding, line)
            unproven = False
        try:
            text = decoder.decode(chunk, final=not chunk)
            data = (text.translate(_WINDOWS_PUNCTUATION) if western else text).encode()
        except UnicodeError as error:
            if isinstance(error, UnicodeDecodeError):
                line += error.object[: error.start].decode(encoding, "replace").count("\n")
            raise CatalogueError(
                f"this is not {encoding.removesuffix('-sig').upper()} text. Save the file as "
                'UTF-8, or declare its encoding: <?xml version="1.0" encoding="windows-1252"?>',
                line,
            ) from None
        line += text.count("\n")
        yield data


def _refuse_if_utf8(chunk: bytes, declared: str, line: int) -> None:
    """Any bytes pass for Latin-1, but Western text is never valid UTF-8 by chance."""
    try:
        text = codecs.getincrementaldecoder("utf-8")().decode(chunk)
    except UnicodeDecodeError:
        return
    if first := re.search(r"[^\x00-\x7f]", text):
        raise CatalogueError(
            f'the file declares {declared.upper()} but is written in UTF-8: declare "UTF-8"',
            line + text.count("\n", 0, first.start()),
        )
