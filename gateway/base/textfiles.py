"""Reading and decoding the text files that users supply."""

import codecs
import re
from pathlib import Path

from gateway.base.errors import InputError
from gateway.base.i18n import _

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OFFICE_FILES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"{\\rtf")


def read_bytes(file: Path, limit: int) -> bytes:
    try:
        with file.open("rb") as stream:
            data = stream.read(limit + 1)
    except OSError as error:
        raise InputError(f"{file}: {error.strerror}") from None
    if len(data) > limit:
        raise InputError(
            _(
                "%(file)s is larger than the limit of %(limit)s bytes",
                file=file,
                limit=format(limit, ","),
            )
        )
    return data


def read_text(file: Path, limit: int, encoding: str | None = None) -> str:
    return decode(read_bytes(file, limit), str(file), encoding)


def decode(data: bytes, source: str, encoding: str | None = None) -> str:
    """Return the text with `\\n` line ends. A legacy code page is named, never guessed."""
    if data.startswith(_OFFICE_FILES):
        raise InputError(
            _("%(source)s is a workbook or a document: save it as CSV or plain text", source=source)
        )
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    chosen = marked or encoding or _unmarked_encoding(data)
    try:
        text = data.decode(chosen)
    except LookupError:
        raise InputError(
            _("%(encoding)s is not an encoding; try cp1252 or utf-8", encoding=repr(encoding))
        ) from None
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(chosen, "replace").count("\n") + 1
        raise InputError(
            _(
                "%(source)s, line %(line)s: this is not %(value)s text. Save the file as "
                "UTF-8, or name its encoding (such as cp1252) where that is offered",
                source=source,
                line=line,
                value=chosen.removesuffix("-sig").upper(),
            )
        ) from None
    # Marks turn up in mid-file when files are joined, and Ctrl-Z at the end of old DOS files.
    text = re.sub(r"\r*\n|\r", "\n", text.replace("\ufeff", "").rstrip("\x1a\x00"))
    if "\x00" in text:
        raise InputError(_("%(source)s is not a text file: it contains zero bytes", source=source))
    return text


def _unmarked_encoding(data: bytes) -> str:
    even, odd = data[0:200:2], data[1:200:2]
    if odd.count(0) > len(odd) / 2 and 0 not in even:
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and 0 not in odd:
        return "utf-16-be"
    return "utf-8"


def read_secret(file: Path) -> str:
    """A password kept in a file of its own, without the line end that editors add."""
    secret = read_text(file, 4096).strip("\r\n")
    if not secret:
        raise InputError(_("%(file)s should hold a password, but is empty", file=file))
    return secret
