"""Status, headers and byte range of a reply (RFC 9110, sections 13 and 14)."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC
from email.utils import parsedate_to_datetime
from functools import cache
from typing import NamedTuple

from gateway.base.filenames import disposition
from gateway.base.mediatypes import media_type

HeaderList = list[tuple[str, str]]

CONDITIONS = ("if-range", "if-match", "if-none-match", "if-modified-since", "if-unmodified-since")
asks_for_all = frozenset((*CONDITIONS, "range")).isdisjoint

_ONE_RANGE = re.compile(r"bytes=[ \t,]*([0-9]{0,100})-([0-9]{0,100})[ \t,]*", re.IGNORECASE)
_TAG = re.compile(r'(?:W/)?"[^"]*"|[^ \t,]+')  # a tag may have a comma in it
_ONE_DATE = re.compile(r"[A-Za-z]+,? [^,]+")
# Browsers show these with viewers of their own, which run none of the file's script on our
# origin, and which a sandbox would break.
_PASSIVE = re.compile(r"audio/|video/|image/(png|jpeg|gif|webp)$|application/pdf$|text/plain$")
_SANDBOX = "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:"


class ReadyHeaders(list[tuple[str, str]]):
    """Headers that will be sent again and again, and never changed."""

    def __init__(self, headers: Sequence[tuple[str, str]]) -> None:
        super().__init__(headers)
        self.encoded = encoded(headers)


def encoded(headers: Iterable[tuple[str, str]]) -> list[tuple[bytes, bytes]]:
    return [(name.encode("latin-1"), value.encode("latin-1")) for name, value in headers]


class FileVersion(NamedTuple):
    """A file's size and HTTP validators."""

    size: int
    etag: str | None
    last_modified: str | None


class ReplyPlan(NamedTuple):
    """A reply's status and headers, and the bytes to send. A `length` of None means all."""

    status: int
    headers: Sequence[tuple[str, str]]
    start: int = 0
    length: int | None = 0


def plan_reply(name: str, version: FileVersion, asked: Mapping[str, str]) -> ReplyPlan:
    """`asked` holds the request's headers, by lower-case name."""
    whole = plan_whole(name, version)
    if asks_for_all(asked):
        return whole
    size, headers = version.size, list(whole.headers[:-1])
    if unmet := plan_unmet(headers, version, asked):
        return unmet
    span = requested_span(asked["range"], size) if "range" in asked else None
    if span is None or not _is_same(version, asked.get("if-range")):
        return whole
    if not span:
        headers += [("content-range", f"bytes */{size}"), ("content-length", "0")]
        return ReplyPlan(416, headers)
    headers.append(("content-range", f"bytes {span.start}-{span.stop - 1}/{size}"))
    return ReplyPlan(206, [*headers, ("content-length", str(len(span)))], span.start, len(span))


def plan_unmet(
    headers: HeaderList, version: FileVersion, asked: Mapping[str, str]
) -> ReplyPlan | None:
    """The reply if a condition is not met. The first header is the content type."""
    if _has_changed(version, asked):
        return ReplyPlan(412, [*headers, ("content-length", "0")])
    # A cache would replace its own content type, and so lose the charset.
    return ReplyPlan(304, headers[1:]) if _is_cached(version, asked) else None


def without_range(asked: Mapping[str, str]) -> dict[str, str]:
    """For HEAD, since ranges are defined for GET alone, and to ask an upstream for everything."""
    return {name: value for name, value in asked.items() if name not in ("range", "if-range")}


def plan_whole(name: str, version: FileVersion) -> ReplyPlan:
    """The last header is the length."""
    headers = [*describe(name), ("accept-ranges", "bytes")]
    if version.etag:
        headers.append(("etag", version.etag))
    if version.last_modified:
        headers.append(("last-modified", version.last_modified))
    headers.append(("content-length", str(version.size)))
    return ReplyPlan(200, headers, 0, version.size)


def requested_span(header: str, size: int) -> range | None:
    """None if the header is to be ignored, as several ranges are; empty if it cannot be met."""
    found = _ONE_RANGE.fullmatch(header)
    if not found or not (found[1] or found[2]):
        return None
    if not found[1]:  # the end of an empty file can be asked for, but no 206 could describe it
        return range(max(0, size - int(found[2])), size) if size or not int(found[2]) else None
    if found[2] and int(found[2]) < int(found[1]):
        return None
    return range(int(found[1]), min(size, int(found[2]) + 1) if found[2] else size)


def describe(name: str) -> tuple[tuple[str, str], ...]:
    return (*_for_type(media_type(name)), ("content-disposition", disposition("inline", name)))


@cache
def _for_type(kind: str) -> tuple[tuple[str, str], ...]:
    """Even an open resource is `private`: a shared cache would outlive a withdrawal."""
    headers = [
        ("content-type", kind),
        ("cache-control", "private, no-cache"),
        ("x-content-type-options", "nosniff"),
    ]
    if not _PASSIVE.match(kind):
        headers.append(("content-security-policy", _SANDBOX))
    return tuple(headers)


def _has_changed(version: FileVersion, asked: Mapping[str, str]) -> bool:
    if (tags := asked.get("if-match")) is not None:
        return not any(tag == "*" or _is_same(version, tag) for tag in _TAG.findall(tags))
    return _is_newer(version, asked.get("if-unmodified-since")) is True


def _is_cached(version: FileVersion, asked: Mapping[str, str]) -> bool:
    if (tags := asked.get("if-none-match")) is not None:
        ours = ("*", (version.etag or "*").removeprefix("W/"))
        return any(tag.removeprefix("W/") in ours for tag in _TAG.findall(tags))
    return _is_newer(version, asked.get("if-modified-since")) is False


def _is_same(version: FileVersion, validator: str | None) -> bool:
    if validator is None:
        return True
    return validator in (version.etag, version.last_modified) and not validator.startswith("W/")


def _is_newer(version: FileVersion, since: str | None) -> bool | None:
    if since is None or version.last_modified is None or not _ONE_DATE.fullmatch(since):
        return None
    try:
        ours, theirs = map(parsedate_to_datetime, (version.last_modified, since))
        return ours.replace(tzinfo=ours.tzinfo or UTC) > theirs.replace(tzinfo=theirs.tzinfo or UTC)
    except (ValueError, OverflowError):
        return None
