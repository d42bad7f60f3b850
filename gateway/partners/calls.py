"""Authenticated calls between archives.

The caller signs a short-lived token that names the receiver, method, target and body.
"""

import hashlib
import json
import secrets
import ssl
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from datetime import timedelta
from functools import lru_cache
from pathlib import Path
from typing import Any, Self
from urllib.parse import quote, urlencode, urlsplit

import httpx

from gateway.archive import Archive, outgoing_tls
from gateway.base import call_limits
from gateway.base.errors import DamlrError, InputError, UnavailableError
from gateway.keys import keyring
from gateway.partners.store import partners
from gateway.partners.store.partners import Partner
from handles import HandleError
from handles.client import UnreachableError, cause_of, read_within
from handles.signing import PublicKey, SigningKey
from handles.statements import CLOCK_SKEW

SCHEME = "Partner"
MAX_REPLY_BYTES = 64_000_000
REPLY_SECONDS = 30

_CONDITIONAL = (304, 412, 416)  # answers to a reader's own range or condition
_KIND = "damlr-call+jwt"


class UnknownPartnerError(DamlrError):
    status = 401
    reason = "unknown-partner"


class PartnerRefusedError(DamlrError):
    """A partner refused our call, or gave an answer that cannot be trusted."""

    status = 502
    reason = "partner-refused"


@contextmanager
def as_partner_errors(partner: Partner) -> Iterator[None]:
    """Report a bad answer as the partner's fault (502 or 503), and not as our user's bad input."""
    try:
        yield
    except UnreachableError as error:
        raise UnavailableError(str(error)) from None
    except (HandleError, InputError) as error:
        raise PartnerRefusedError(f"{partner.id} is not believed: {error}") from None


def signing_key(archive: Archive) -> SigningKey:
    """The key with which this archive signs statements and calls. Made at its first use."""
    file = keyring.file_of(archive, "partner")
    try:
        return _loaded(file.read_bytes())
    except HandleError as error:
        raise UnavailableError(f"{file}: {error}") from None


_loaded = lru_cache(16)(SigningKey)


def key_of(partner: Partner) -> PublicKey:
    if partner.key is None:
        raise PartnerRefusedError(f"{partner.id} is a bare Handle server, and has no key")
    return PublicKey(partner.key)


def authorization(
    archive: Archive, partner: Partner, method: str, target: str, body: bytes = b""
) -> str:
    """The header for one call. `target` is the route, not percent-encoded, and its query."""
    claims = {
        "iss": archive.settings.id,
        "aud": partner.id,
        "iat": int(archive.clock().timestamp()),
        "jti": secrets.token_urlsafe(16),
        "call": _digest(method, target, body),
    }
    return f"{SCHEME} {archive.settings.id} {signing_key(archive).sign(_KIND, claims)}"


def authenticate(archive: Archive, header: str, method: str, target: str, body: bytes) -> Partner:
    """The partner that signed exactly this call. Never call it inside `Archive.write`."""
    words = header.split()
    if len(words) != 3 or words[0] != SCHEME or len(header) > 2000 or not header.isascii():
        raise UnknownPartnerError("this is for partner archives, and the call is not signed")
    with archive.read() as tx:
        partner = partners.by_id(tx, words[1])
    if partner is None or partner.key is None:
        raise UnknownPartnerError(f"{words[1][:20]!r} is not a partner of {archive.settings.id}")
    try:
        claims = key_of(partner).verify(_KIND, words[2])
    except HandleError as error:
        raise UnknownPartnerError(f"the call from {partner.id} is refused: {error}") from None
    expected = (partner.id, archive.settings.id, _digest(method, target, body))
    if (claims.get("iss"), claims.get("aud"), claims.get("call")) != expected:
        raise UnknownPartnerError("the signature was made for another call or another archive")
    issued, now, skew = claims.get("iat"), tx.now.timestamp(), CLOCK_SKEW.total_seconds()
    if not isinstance(issued, int) or not now - skew <= issued <= now + skew:
        raise UnknownPartnerError("the call is too old, or our clocks differ by over 5 minutes")
    once = f"{partner.id} {claims.get('jti')}"
    lifetime = 2 * CLOCK_SKEW + timedelta(seconds=1)
    if method not in ("GET", "HEAD") and not archive.short_lived.claim("call", once, lifetime):
        raise UnknownPartnerError("this call has been made before")
    return partner


def target_of(route: str, query: Mapping[str, object] | None) -> str:
    return f"{route}?{urlencode(query)}" if query else route


def tls_context(archive: Archive, partner: Partner | None) -> ssl.SSLContext:
    """A partner's own CA file takes the place of the archive's authorities."""
    return outgoing_tls.context(
        archive, Path(partner.ca_file) if partner and partner.ca_file else None
    )


def http_client(archive: Archive, partner: Partner, timeout: float) -> httpx.Client:
    connect = min(timeout, archive.settings.handles.timeout_seconds)
    return httpx.Client(
        timeout=httpx.Timeout(timeout, connect=connect),
        verify=tls_context(archive, partner),
        headers={
            "Accept": "application/json",
            "Accept-Encoding": "identity",
            "User-Agent": "damlr",
        },
    )


class PartnerClient:
    """Raises `UnavailableError` if the partner is down, and `PartnerRefusedError` if it refuses."""

    def __init__(self, archive: Archive, partner: Partner, timeout: float = REPLY_SECONDS) -> None:
        self.partner = partner
        self._archive = archive
        self._timeout = timeout
        self._http = http_client(archive, partner, timeout)

    def call(
        self, method: str, route: str, query: Mapping[str, object] | None = None, body: Any = None
    ) -> bytes:
        """`body` is sent as JSON."""
        with self.stream(method, route, query, body) as response:
            return read_within(response, MAX_REPLY_BYTES, self._timeout)

    @contextmanager
    def stream(
        self,
        method: str,
        route: str,
        query: Mapping[str, object] | None = None,
        body: Any = None,
        headers: Mapping[str, str] | None = None,
    ) -> Iterator[httpx.Response]:
        partner, data = self.partner, b"" if body is None else json.dumps(body).encode()
        sent = {**(headers or {}), **({"Content-Type": "application/json"} if data else {})}
        if partner.key:
            target = target_of(route, query)
            sent["Authorization"] = authorization(self._archive, partner, method, target, data)
        url = partner.url + target_of(quote(route), query)
        try:
            request = self._http.build_request(method, url, content=data, headers=sent)
            with call_limits.calling(partner.url):
                response = self._http.send(request, stream=True)
            with closing(response):
                if not response.is_success and response.status_code not in _CONDITIONAL:
                    raise _refusal(partner, response)
                yield response
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            raise UnavailableError(f"{partner.url} did not answer: {cause_of(error)}") from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._http.close()


def _digest(method: str, target: str, body: bytes) -> str:
    covered = json.dumps([method, target, hashlib.sha256(body).hexdigest()])
    return hashlib.sha256(covered.encode()).hexdigest()


def _refusal(partner: Partner, response: httpx.Response) -> DamlrError:
    said = ""
    with suppress(ValueError, LookupError, TypeError, RecursionError, httpx.HTTPError):
        detail = str(json.loads(read_within(response, 100_000, 5))["detail"])[:300]
        said = ": " + "".join(filter(str.isprintable, detail))
    text = f"{partner.url} answered HTTP {response.status_code}{said}"
    return UnavailableError(text) if response.status_code >= 500 else PartnerRefusedError(text)


def is_at(partner: Partner, url: str) -> bool:
    """Whether the URL is on the partner's own server."""
    theirs, given = urlsplit(partner.url), urlsplit(url)
    return (given.scheme, given.netloc.lower()) == (theirs.scheme, theirs.netloc.lower())
