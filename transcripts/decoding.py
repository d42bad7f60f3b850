"""From a file's bytes to its text."""

import codecs
import re

from transcripts.errors import TranscriptError

# UTF-32's little-endian mark begins with UTF-16's, so the order matters.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_UNMARKED = {
    rb"(?:[^\0]\0\0\0){2}": "utf-32-le",
    rb"(?:\0\0\0[^\0]){2}": "utf-32-be",
    rb"(?:[^\0]\0){2}": "utf-16-le",
    rb"(?:\0[^\0]){2}": "utf-16-be",
}
_DECLARATION = re.compile(rb"""\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"']{1,40})["']""")
# Text that is said to be in the older encoding is routinely in the one that extends it.
_SUPERSETS = {
    "ascii": "utf-8",
    "big5": "cp950",
    "euc_kr": "cp949",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "iso8859-1": "cp1252",
    "shift_jis": "cp932",
}
_NO_CHARACTER_SETS = ("idna", "punycode", "raw-unicode-escape", "unicode-escape", "undefined")
_DOUBLE_BYTE = ("cp932", "cp949", "cp950", "euc_jp", "gb18030")
_BYTES_PER_FAULT = 500
_CHANCE = 8  # so many bytes of a double-byte encoding may pass for UTF-8


def decode(content: bytes, recorded: str | None = None, usual: str = "utf-8") -> str:
    """With every line ended by a line feed. `usual` is for a file of which nothing is known."""
    encoding = _evident(content) or _named(content, recorded, usual)
    try:
        text = content.decode(encoding)
    except UnicodeError as error:
        if encoding == "utf-8" and (mended := _with_few_faults(content)):
            return _tidy(mended)
        before = content[: getattr(error, "start", 0)].decode(encoding, "replace")
        raise TranscriptError(
            f"this is not {encoding.upper()} text. Save the file as UTF-8, "
            "or record its encoding in its metadata",
            _with_line_feeds(before).count("\n") + 1,
        ) from None
    return _tidy(text)


def _with_few_faults(content: bytes) -> str | None:
    """Old editors left a stray byte here and there in XML. It is shown as U+FFFD."""
    text = content.decode(errors="replace")
    is_slight = text.count("\ufffd") * _BYTES_PER_FAULT <= len(content)
    return text if is_slight and _DECLARATION.match(content[:300]) else None


def _tidy(text: str) -> str:
    return _with_line_feeds(text).lstrip("\ufeff").rstrip("\x1a")


def _evident(content: bytes) -> str | None:
    marked = (name for mark, name in _MARKS.items() if content.startswith(mark))
    unmarked = (name for pattern, name in _UNMARKED.items() if re.match(pattern, content))
    return next(marked, None) or next(unmarked, None)


def _named(content: bytes, recorded: str | None, usual: str) -> str:
    """A label often outlives a conversion to UTF-8, so the bytes count for more."""
    declaration = _DECLARATION.match(content[:300])
    labels = [declaration[1].decode("latin-1") if declaration else "", recorded or ""]
    codec = next((c for c in map(_codec, labels) if c and not c.startswith("utf")), None)
    try:
        beyond_ascii = len(content) - len(content.decode().encode("ascii", "ignore"))
    except UnicodeDecodeError:
        if unknown := [each for each in labels if each and not codec and not _codec(each)]:
            raise TranscriptError(f"the encoding {unknown[0][:40]!r} is not known") from None
        return codec or usual
    is_doubtful = beyond_ascii <= (_CHANCE if codec in _DOUBLE_BYTE else 0)
    return codec if codec and is_doubtful and _fits(content, codec) else "utf-8"


def _fits(content: bytes, codec: str) -> bool:
    try:
        content.decode(codec)
    except UnicodeError:
        return False
    return True


def _codec(label: str) -> str | None:
    try:
        name = codecs.lookup(label.strip()).name
        if name in _NO_CHARACTER_SETS:
            return None
        "a".encode(name)  # refuses the codecs that are not for text, such as zlib
    except (LookupError, ValueError):
        return None
    return _SUPERSETS.get(name, name)


def _with_line_feeds(text: str) -> str:
    return re.sub(r"\r{1,2}\n|\r", "\n", text) if "\r" in text else text
