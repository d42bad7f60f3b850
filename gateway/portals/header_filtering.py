"""Which headers pass between a client and a portal, and in what form."""

import re
from collections.abc import Iterable, Mapping
from urllib.parse import urlsplit

from gateway.access.signed_urls import PARAMETER
from gateway.delivery.replies import HeaderList
from gateway.portals import credentials
from gateway.portals.identity import HEADER_STEM
from gateway.tree.store.mounts import Mount

RawHeaders = list[tuple[bytes, bytes]]

MAX_REPLY_HEAD = 64 * 1024
METHOD_OVERRIDES = frozenset({"x-http-method-override", "x-http-method", "x-method-override"})
# Some frameworks route by these rather than by the path.
PATH_OVERRIDES = frozenset({"x-original-url", "x-rewrite-url"})
# A portal that used to stand behind another sign-in may still believe these.
USER_NAMES = frozenset({"remote-user", "x-remote-user"})

_HOP_BY_HOP = frozenset(
    {"connection", "keep-alive", "te", "trailer", "transfer-encoding", "upgrade"}
    | {"proxy-authenticate", "proxy-authorization", "proxy-connection"}
)
_NOT_TO_PORTALS = frozenset(
    {"host", "expect", "cookie", "authorization", "proxy", "forwarded", "x-real-ip"}
    | {"x-sendfile-type", "x-accel-mapping"}
    | USER_NAMES
    | _HOP_BY_HOP
    | PATH_OVERRIDES
)
_NOT_TO_CLIENTS = frozenset(
    {"date", "server", "alt-svc", "clear-site-data", "service-worker-allowed", "x-sendfile"}
    | {"surrogate-control", "cdn-cache-control", "strict-transport-security"}
    | _HOP_BY_HOP
)
_REWRITTEN = {"cache-control", "location", "content-location", "set-cookie"}
_NOT_AS_THEY_ARE = frozenset(name.encode() for name in _NOT_TO_CLIENTS | _REWRITTEN)
_OURS_TO_SET = (HEADER_STEM, "x-forwarded-", "x-original-")
_NOT_PLAIN = re.compile("[^a-z0-9-]")
_SHAREABLE = re.compile(rb"public|private|s-maxage\b.*|private=.*", re.IGNORECASE)


def plain_name(name: str) -> str:
    """CGI and similar interfaces cannot tell X_Damlr.User from X-Damlr-User."""
    return _NOT_PLAIN.sub("-", name.lower())


def plain_names(names: Iterable[str]) -> list[str]:
    """`plain_name` for many. Usually all are plain already, which one search can tell."""
    listed = list(names)
    return list(map(plain_name, listed)) if _NOT_PLAIN.search("".join(listed)) else listed


def to_portal(mount: Mount, asked: Mapping[str, str]) -> dict[str, str]:
    dropped = _NOT_TO_PORTALS
    if asked.get("connection", "keep-alive") != "keep-alive":
        dropped |= _named_in(asked["connection"]) - {"content-length"}
    passed = {
        name: value
        for plain, (name, value) in zip(plain_names(asked), asked.items(), strict=True)
        if plain not in dropped and not plain.startswith(_OURS_TO_SET)
    }
    if PARAMETER in passed.get("referer", ""):
        del passed["referer"]
    for name, value in credentials.for_portal(mount, asked).items():
        if value:
            passed[name] = value
    return passed


def to_client(answered: Iterable[tuple[bytes, bytes]], inner: str, outer: str) -> RawHeaders:
    """The portal is at the URL `inner`, and in public at `outer`. Neither ends in a slash."""
    passed, caching, hop_by_hop = [], [], set()
    for written, raw in answered:
        name = written.lower()
        if name not in _NOT_AS_THEY_ARE:
            if not name.startswith(b"x-accel-"):
                passed.append((name, raw))
        elif name == b"connection":
            if raw != b"keep-alive":
                hop_by_hop |= _named_in(raw.decode("latin-1"))
        elif name == b"cache-control":
            caching += [word.strip() for word in raw.split(b",")]
        elif name in (b"location", b"content-location"):
            passed.append((name, _relocated(raw.decode("latin-1"), inner, outer).encode("latin-1")))
        elif name == b"set-cookie" and not credentials.OUR_COOKIE.match(raw.decode("latin-1")):
            cookie = _rescoped(raw.decode("latin-1"), urlsplit(inner).path, urlsplit(outer).path)
            passed.append((name, cookie.encode("latin-1")))
    if hop_by_hop:
        passed = [each for each in passed if each[0].decode("latin-1") not in hop_by_hop]
    # A shared cache would give the answer to people whose rights were never checked.
    kept = caching and [word for word in caching if word and not _SHAREABLE.fullmatch(word)]
    passed.append((b"cache-control", b"private, " + (b", ".join(kept) or b"no-cache")))
    return passed


def is_event_stream(headers: HeaderList) -> bool:
    types = (value.partition(";")[0] for name, value in headers if name == "content-type")
    return any(each.strip().lower() == "text/event-stream" for each in types)


def _named_in(connection: str) -> set[str]:
    return {plain_name(word.strip()) for word in connection.split(",")}


def _below(url: str, base: str) -> str | None:
    rest = url[len(base) :]
    return rest if url[: len(base)].lower() == base.lower() and rest[:1] in "/?#" else None


def _relocated(url: str, inner: str, outer: str) -> str:
    inside, outside = urlsplit(inner), urlsplit(outer)
    if (rest := _below(url, inner)) is not None:
        return outer + rest
    # A portal that knows our host, or sends a relative URL, still uses its own paths.
    origins = (f"{scheme}://{outside.netloc}" for scheme in ("http", "https"))
    path = next(filter(None, (_below(url, origin) for origin in origins)), url)
    if not path.startswith("/") or path.startswith("//"):
        return url
    if outside.path and _below(path, outside.path) is not None:
        return f"{outside.scheme}://{outside.netloc}{path}"
    rest = _below(path, inside.path)
    return url if rest is None else outer + rest


def _rescoped(cookie: str, inner_path: str, outer_path: str) -> str:
    first, *attributes = cookie.split(";")
    kept = [first]
    for attribute in attributes:
        name, _, value = attribute.strip().partition("=")
        rest = _below(value, inner_path) if name.lower() == "path" else None
        is_public = bool(outer_path) and _below(value, outer_path) is not None
        if rest is not None and not is_public and not first.startswith("__Host-"):
            kept.append(f" Path={(outer_path + rest).rstrip('/') or '/'}")
        elif name.lower() != "domain":
            kept.append(attribute)
    return ";".join(kept)
