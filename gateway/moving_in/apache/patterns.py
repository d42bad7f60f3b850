"""How Apache matches paths and names. Like Apache, these compare bytes."""

import os
import re
import warnings
from collections.abc import Callable

Matcher = Callable[[str], bool]

# What PCRE and Python both accept, but read differently.
_OTHER_MEANING = re.compile(r"\[[:.=].*?[:.=]\]|\\[Zv]|\{,")
_WILDCARD = re.compile(rb"\\(.)|(\*+)|(\?)|\[([!^]?+)(\]?+[^\]/]*+)\]|(.)", re.DOTALL)


def regex(pattern: str) -> Matcher:
    """Raises ValueError unless the pattern surely means here what it means to Apache."""
    if _OTHER_MEANING.search(pattern):
        raise ValueError("it uses a feature that only Apache's regular expressions have")
    return _matcher(os.fsencode(re.sub(r"(?<!\\)\(\?<(?=[A-Za-z_])", "(?P<", pattern)))


def has_wildcard(pattern: str) -> bool:
    return any(each[2] or each[3] or each[5] for each in _WILDCARD.finditer(os.fsencode(pattern)))


def wildcard(pattern: str) -> Matcher:
    """The whole text must match, and no wildcard matches a slash."""
    if not has_wildcard(pattern):
        return pattern.__eq__
    return _matcher(rb"\A" + _WILDCARD.sub(_translated, os.fsencode(pattern)) + rb"\Z")


def url_prefix(prefix: str) -> Matcher:
    """/a matches /a and /a/b, but not /ab."""
    folder = prefix.removesuffix("/") + "/"
    return lambda url: url == prefix or url.startswith(folder)


def _translated(part: re.Match[bytes]) -> bytes:
    escaped, stars, one, negated, choices, plain = part.groups()
    if stars or one:
        return b"[^/]*" if stars else b"[^/]"
    if choices:
        return b"(?!/)[" + b"^" * bool(negated) + choices + b"]"
    return re.escape(escaped or plain or part[0])


def _matcher(pattern: bytes) -> Matcher:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            compiled = re.compile(pattern, re.DOTALL)
    except (re.error, Warning, OverflowError, RecursionError) as error:
        raise ValueError(f"its pattern cannot be read: {error}") from None
    return lambda text: compiled.search(os.fsencode(text)) is not None
