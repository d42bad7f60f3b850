"""The ways in which people and programs write a handle."""

import re
import string
from dataclasses import dataclass
from urllib.parse import quote, unquote

MAX_LENGTH = 1000

_PREFIX = re.compile(r"[0-9][0-9A-Za-z]*(?:\.[0-9A-Za-z_-]+)*")
_SCHEME = re.compile(r"(?:info:hdl/|urn:hdl:|hdl:(?://)?)\s*", re.IGNORECASE)
_PROXY = re.compile(r"(?:https?://[^/?#]+|hdl\.handle\.net)/(?:hdl/|api/handles/)?", re.IGNORECASE)
# The Handle System ignores the case of ASCII letters, and of no others.
_ASCII_UPPER = str.maketrans(string.ascii_lowercase, string.ascii_uppercase)


class HandleError(ValueError):
    """Text that is not a handle."""


@dataclass(frozen=True, slots=True, eq=False)
class Handle:
    """Equal handles name the same thing, whatever their letter case or `@part`."""

    prefix: str
    suffix: str
    part: str | None = None

    def __str__(self) -> str:
        return f"{self.prefix}/{self.suffix}"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Handle) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    @property
    def key(self) -> str:
        return fold(str(self))

    @property
    def quoted(self) -> str:
        """The handle as the path of a URL."""
        # Clients and proxies would rewrite an empty or dot segment, and ask for something else.
        plain = {"", ".", ".."}.isdisjoint(self.suffix.split("/"))
        return quote(str(self), safe="/" if plain else "")


def fold(text: str) -> str:
    """The spelling under which two handles, prefixes or value types compare."""
    return text.upper() if text.isascii() else text.translate(_ASCII_UPPER)


def parse_prefix(text: str) -> str:
    if len(text) > 100 or not _PREFIX.fullmatch(text):
        raise HandleError(f"{text[:80]!r} is not a handle prefix, such as 1839 or 21.T12345")
    return text


def parse_handle(text: str) -> Handle:
    """Read a bare handle, an `hdl:` URI or a proxy's URL, each with an optional `@part`."""
    if len(text) > MAX_LENGTH:
        raise HandleError(f"a handle has at most {MAX_LENGTH} characters")
    name = text.strip()
    if proxy := _PROXY.match(name):
        name = _decode(re.split("[?#]", name[proxy.end() :])[0])
    elif "/" not in name:
        name = _decode(name)
    if scheme := _SCHEME.match(name):
        name = name[scheme.end() :]
    name, at, part = name.partition("@")
    prefix, _, suffix = name.partition("/")
    if not suffix or not suffix.isprintable() or suffix != suffix.strip():
        raise HandleError(f"{text[:80]!r} is not a handle: write it as PREFIX/NAME")
    return Handle(parse_prefix(prefix), suffix, part if at else None)


def _decode(text: str) -> str:
    try:
        return unquote(text, errors="strict")
    except UnicodeError:
        raise HandleError(f"{text[:80]!r} is not a handle: its escapes are not UTF-8") from None
