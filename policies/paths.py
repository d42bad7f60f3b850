"""Paths in the archive's tree. Each node has exactly one spelling."""

import re
import unicodedata
from collections.abc import Collection

from policies.errors import NotationError, shown

ROOT = "/"
MAX_BYTES = 2000
MAX_DEPTH = 64

# Controls, line separators, lone surrogates (undecodable file names) and the two non-characters.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
# Most paths are like this, and are canonical as they stand: ASCII, and no name begins with a dot.
_is_plain = re.compile(f"(?:/[ -\\-0-~][ -.0-~]*+){{1,{MAX_DEPTH}}}").fullmatch


def parse_path(text: str) -> str:
    """Return the canonical spelling. Dot segments are refused, never resolved."""
    if len(text) <= MAX_BYTES and _is_plain(text):
        return text
    if not text.startswith("/"):
        raise NotationError(f"the path {shown(text)} must begin with /")
    if text == ROOT:
        return ROOT
    if _UNPRINTABLE.search(text):
        raise NotationError(f"the path {shown(text)} has a control character or is not UTF-8")
    path = unicodedata.normalize("NFC", text.removesuffix("/"))
    names = path.split("/")[1:]
    if len(names) > MAX_DEPTH or len(path.encode()) > MAX_BYTES:
        raise NotationError(
            f"the path {shown(text)} is over {MAX_BYTES} bytes long or {MAX_DEPTH} levels deep"
        )
    if any(name in ("", ".", "..") for name in names):
        raise NotationError(f"the path {shown(text)} has an empty, . or .. segment")
    return path


def join(parent: str, name: str) -> str:
    return f"{parent.rstrip('/')}/{name}"


def parent_of(path: str) -> str:
    return path.rpartition("/")[0] or ROOT


def name_of(path: str) -> str:
    return path.rpartition("/")[2]


def lineage(path: str) -> tuple[str, ...]:
    """The path and its ancestors, nearest first."""
    paths = [path]
    while path != ROOT:
        paths.append(path := path.rpartition("/")[0] or ROOT)
    return tuple(paths)


def outermost(paths: Collection[str]) -> list[str]:
    """Those of the paths that are not below another of them, sorted."""
    return sorted(path for path in paths if not any(step in paths for step in lineage(path)[1:]))


def is_within(path: str, ancestor: str) -> bool:
    return path == ancestor or path.startswith(join(ancestor, ""))
