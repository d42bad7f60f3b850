"""Finding the deepest known node on a path that another server is going to read in its own way.

That server may decode twice, ignore case, take a backslash or %2F for a slash, merge slashes, or
drop `;parameters` and trailing dots. A path passes only if none of this could lead to another node.
"""

import re
import unicodedata
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from typing import TypeVar
from urllib.parse import unquote

from gateway.base.errors import InputError
from gateway.base.mediatypes import resource_type
from policies.paths import ROOT, join

T = TypeVar("T")
Stems = Mapping[str, str]  # the names that have each stem, joined by slashes to save memory

MAX_LENGTH = 8000
MAX_SEGMENTS = 200
MAX_DECODINGS = 4

_ENCODED = re.compile(r"(?:[!\"$&-~]|%[0-9A-Fa-f]{2})*")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f]")
_SLASH = re.compile(r"[/\\]")
_SUFFIX = re.compile("[;?#]|::")
_DOTS = re.compile(r"\s*\.[\s.]*")
# Most names are like this, and no server reads more into them than letter case and trailing dots.
_PLAIN = "[A-Za-z0-9_~-][A-Za-z0-9_~.-]*+"
_is_plain_name = re.compile(_PLAIN).fullmatch
_is_plain_path = re.compile(f"(?:/{_PLAIN})+/?|/").fullmatch


class AmbiguousPathError(InputError):
    reason = "ambiguous-path"

    def __init__(self, why: str) -> None:
        super().__init__(f"this path could be read in more than one way: {why}")


def names_in(raw: str) -> tuple[str, ...]:
    """The decoded segments of a percent-encoded path, which begins with a slash."""
    if len(raw) > MAX_LENGTH or raw.count("/") > MAX_SEGMENTS:
        raise InputError(f"a path has at most {MAX_LENGTH} characters and {MAX_SEGMENTS} segments")
    if _is_plain_path(raw):
        return tuple(raw[1:].split("/"))
    if not raw.startswith("/") or not _ENCODED.fullmatch(raw):
        raise AmbiguousPathError("it is not a percent-encoded path")
    try:
        names = tuple(unquote(each, errors="strict") for each in raw[1:].split("/"))
    except UnicodeError:
        raise AmbiguousPathError("it is not UTF-8") from None
    for name in names:
        loose = _loosened(name)
        if _CONTROL.search(loose) or _loosened(loose) != loose:
            raise AmbiguousPathError("it has a control character, or is encoded again and again")
        if any(_DOTS.fullmatch(piece) for piece in _pieces(loose)):
            raise AmbiguousPathError("it has a . or .. segment")
    return names


def require_one_slash(names: Sequence[str]) -> None:
    """What begins a path with two slashes can be taken for a host, and skipped."""
    if not (names and _is_plain_name(names[0])) and _SLASH.match(_loosened("/".join(names))):
        raise AmbiguousPathError("it begins with two slashes")


def stem_of(name: str) -> str:
    """Two names that any server could confuse have the same stem."""
    stems = _stems(name)
    return stems[0] if stems else ""


def loose_names(names: Sequence[str]) -> tuple[str, ...]:
    """The segments as the most lenient server would read them."""
    pieces = (piece for name in names for piece in _pieces(_loosened(name)))
    return tuple(piece for piece in pieces if stem_of(piece))


def by_stem(names: Iterable[str]) -> Stems:
    found: dict[str, str] = {}
    for name in names:
        stem = stem_of(name)
        found[name if name == stem else stem] = f"{found[stem]}/{name}" if stem in found else name
    return found


def types_in(names: Sequence[str]) -> list[str]:
    """The types that the files on this path would have, were they in the tree."""
    return sorted({resource_type(stem) for name in names for stem in _stems(name) if "." in stem})


def exact_path(names: Sequence[str]) -> str | None:
    """The path of the node that these names would spell exactly. If there is one, it decides."""
    path = "/" + "/".join(names)
    return path if all(names) and path.count("/") == len(names) else None


def deepest_known_node(
    names: Sequence[str],
    node_at: Callable[[str], T | None],
    stems_in: Callable[[str], Container[str] | None],
) -> tuple[T, Sequence[str]] | None:
    """The deepest known node on a path, and the names below it.

    `stems_in` gives the stems of a node's children. The result is None if either function returns
    None, which happens when a name resembles a known one without being equal to it.
    """
    path, node = ROOT, node_at(ROOT)
    for depth, name in enumerate(names):
        stems = stems_in(path)
        if node is None or stems is None:
            return None
        stem = stem_of(name)
        first_real = stem or next(filter(None, map(stem_of, names[depth:])), "")
        if not (name and stem in stems) and not (first_real and first_real in stems):
            return node, names[depth:]
        if not name or "/" in name:
            return None
        path = join(path, unicodedata.normalize("NFC", name))
        node = node_at(path)
    return None if node is None else (node, ())


def _loosened(name: str) -> str:
    for _ in range(MAX_DECODINGS):
        if name.isascii() and "%" not in name:
            break
        name = unicodedata.normalize("NFKC", unquote(name))
    return name


def _pieces(loose: str) -> list[str]:
    return [_SUFFIX.split(piece, maxsplit=1)[0] for piece in _SLASH.split(loose)]


def _stems(name: str) -> list[str]:
    if _is_plain_name(name):
        return [name.lower().rstrip(".")]
    # Upper case first, which is how Windows makes one letter of i and the dotless i.
    pieces = _pieces(_loosened(name).replace("+", " "))
    return list(filter(None, (piece.upper().casefold().strip().rstrip(". ") for piece in pieces)))
