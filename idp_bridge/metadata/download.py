"""Fetching metadata over HTTP: whole feeds, and single entities by MDQ."""

import time
from dataclasses import dataclass
from urllib.parse import quote

import httpx

from idp_bridge.errors import Problem, SamlError, quoted
from idp_bridge.metadata.reader import MAX_METADATA_BYTES
from idp_bridge.tls import Tls
from idp_bridge.urls import is_secure_url, is_web_url
from idp_bridge.xmldoc import MAX_MESSAGE_BYTES

MAX_REDIRECTS = 5
IDLE_SECONDS = 30.0


@dataclass(frozen=True)
class Version:
    """What a conditional request needs in order to name the copy that we hold."""

    etag: str | None = None
    last_modified: str | None = None


@dataclass(frozen=True)
class Download:
    data: bytes | None  # None when the copy that we hold is current
    version: Version


class NotFoundError(SamlError):
    pass


def download(
    url: str,
    tls: Tls,
    held: Version | None = None,
    *,
    max_bytes: int = MAX_METADATA_BYTES,
    seconds: float = 600.0,
) -> Download:
    if not is_web_url(url):
        raise SamlError(Problem.MALFORMED, f"{quoted(url)} is not an http or https address")
    held = held or Version()
    conditions = {"If-None-Match": held.etag, "If-Modified-Since": held.last_modified}
    headers = {name: value for name, value in conditions.items() if value}
    deadline = time.monotonic() + seconds

    def keep_secure(request: httpx.Request) -> None:
        if is_secure_url(url) and not is_secure_url(str(request.url)):
            raise SamlError(Problem.UNTRUSTED_CHANNEL, f"{url} redirects to plain HTTP")

    try:
        with (
            httpx.Client(
                verify=tls.verifying_context,
                timeout=min(IDLE_SECONDS, seconds),
                follow_redirects=True,
                max_redirects=MAX_REDIRECTS,
                event_hooks={"request": [keep_secure]},
                headers={
                    "Accept": "application/samlmetadata+xml, application/xml;q=0.9, */*;q=0.1"
                },
            ) as client,
            client.stream("GET", url, headers=headers) as response,
        ):
            if response.status_code == 304 and headers:
                return Download(None, held)
            if response.status_code != 200:
                kind = NotFoundError if response.status_code == 404 else SamlError
                raise kind(Problem.UNREACHABLE, f"the server answered {response.status_code}")
            return Download(_body(response, max_bytes, deadline), _version(response))
    except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
        raise SamlError(Problem.UNREACHABLE, f"it cannot be fetched: {quoted(error)}") from error


def query_mdq(base_url: str, entity_id: str, tls: Tls, held: Version | None = None) -> Download:
    """A user may be waiting for this one, so its limits are tight."""
    # Escaping dots too keeps an "entityID" of .. from leaving the path.
    name = quote(entity_id, safe="") if entity_id.strip(".") else "%2E" * len(entity_id)
    url = f"{base_url.rstrip('/')}/entities/{name}"
    return download(url, tls, held, max_bytes=MAX_MESSAGE_BYTES, seconds=10.0)


def _body(response: httpx.Response, max_bytes: int, deadline: float) -> bytes:
    too_large = SamlError(Problem.TOO_LARGE, f"the metadata is larger than {max_bytes:,} bytes")
    announced = response.headers.get("Content-Length", "")
    if announced.isdecimal() and int(announced) > max_bytes:
        raise too_large
    body = bytearray()
    for chunk in response.iter_bytes():
        body += chunk
        if len(body) > max_bytes:
            raise too_large
        if time.monotonic() > deadline:
            raise SamlError(Problem.UNREACHABLE, "the download takes too long")
    return bytes(body)


def _version(response: httpx.Response) -> Version:
    etag, modified = (response.headers.get(name, "") for name in ("ETag", "Last-Modified"))
    return Version(*(v if v and v.isascii() and len(v) <= 256 else None for v in (etag, modified)))
