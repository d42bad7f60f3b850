"""Fetching documents, from the hosts that the operator named and no others."""

import ssl
import time
from collections.abc import Callable, Iterable, Iterator
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import Self

import httpx

from catalogue.errors import AbsentError, CatalogueError, RefusedError

IDLE_SECONDS = 60.0
DOCUMENT_SECONDS = 900.0
MAX_DOCUMENT_BYTES = 1024**3
MAX_ERROR_BYTES = 100_000
MAX_REDIRECTS = 5
MAX_RETRIES = 5
MAX_RETRY_SECONDS = 600.0

_BUSY = (429, 502, 503, 504)


class Hosts:
    """Each is written `host`, `host:port` or as a URL. Without a port, the web's two are meant."""

    def __init__(self, names: Iterable[str]) -> None:
        self._named = set()
        for name in names:
            url = _parse(name if "://" in name else f"https://{name}")
            if url is None:
                raise CatalogueError(f"{name!r} is not a host, such as archive.example.org:8080")
            self._named.add((url.raw_host, url.port))

    def __contains__(self, address: str) -> bool:
        url = _parse(address)
        return url is not None and (url.raw_host, url.port) in self._named


class Fetcher:
    def __init__(
        self,
        hosts: Hosts,
        sleep: Callable[[float], None] = time.sleep,
        tls: ssl.SSLContext | None = None,
    ) -> None:
        self.hosts = hosts
        self._sleep = sleep
        self._tls = tls
        self._client: httpx.Client | None = None

    def open(
        self, url: str, is_answer: Callable[[bytes], bool] | None = None
    ) -> tuple[str, Iterator[bytes]]:
        """The address after redirects, against which links are resolved, and the body.

        `is_answer` may accept a short body that came with a status from 400 to 499.
        """
        redirects = retries = 0
        while True:
            response = self._send(url)
            if response.status_code == 200:
                return url, _body(response)
            if is_answer and response.is_client_error and response.status_code not in _BUSY:
                said = at_most(_body(response), MAX_ERROR_BYTES)
                if said and is_answer(said):
                    return url, iter([said])
            response.close()
            if response.next_request and redirects < MAX_REDIRECTS:
                redirects += 1
                if response.url.scheme == "https" and response.next_request.url.scheme != "https":
                    raise RefusedError("it redirects from HTTPS to plain HTTP")
                url = str(response.next_request.url)
            elif response.status_code in _BUSY and retries < MAX_RETRIES:
                self._sleep(_pause(response.headers.get("Retry-After", ""), retries))
                retries += 1
            else:
                kind = AbsentError if response.status_code in (404, 410) else CatalogueError
                raise kind(f"the server answered {response.status_code}")

    def _send(self, url: str) -> httpx.Response:
        if url not in self.hosts:
            raise RefusedError(f"{url} is not on a host that was named")
        # Made when first needed: loading the trusted certificates takes a while.
        self._client = self._client or httpx.Client(
            verify=self._tls or True,
            timeout=IDLE_SECONDS,
            headers={"User-Agent": "damlr", "Accept-Encoding": "gzip"},
        )
        try:
            return self._client.send(self._client.build_request("GET", url), stream=True)
        except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
            raise CatalogueError(f"it cannot be fetched: {error}") from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._client:
            self._client.close()


def at_most(chunks: Iterable[bytes], size: int) -> bytes | None:
    """All of them, or None if they are more."""
    data = bytearray()
    for chunk in chunks:
        data += chunk
        if len(data) > size:
            return None
    return bytes(data)


def _parse(address: str) -> httpx.URL | None:
    """By the parser that makes the request, so that the host checked is the host reached."""
    try:
        url = httpx.URL(address)
    except (httpx.InvalidURL, UnicodeError):
        return None
    # Other parsers, which may later be given the same address, read a backslash as a slash.
    is_plain = not url.userinfo and "\\" not in address
    return url if url.scheme in ("http", "https") and url.raw_host and is_plain else None


def _body(response: httpx.Response) -> Iterator[bytes]:
    size, deadline = 0, time.monotonic() + DOCUMENT_SECONDS
    try:
        for chunk in response.iter_bytes():
            size += len(chunk)
            if size > MAX_DOCUMENT_BYTES:
                raise CatalogueError(f"the document is larger than {MAX_DOCUMENT_BYTES:,} bytes")
            if time.monotonic() > deadline:
                raise CatalogueError(f"the download took more than {DOCUMENT_SECONDS:.0f} seconds")
            yield chunk
    except httpx.HTTPError as error:
        raise CatalogueError(f"the download broke off: {error}") from None
    finally:
        response.close()


def _pause(retry_after: str, retries: int) -> float:
    try:
        if retry_after.isdecimal():
            seconds = float(retry_after)
        else:
            seconds = (parsedate_to_datetime(retry_after) - datetime.now(UTC)).total_seconds()
    except (ValueError, TypeError, OverflowError):
        return 2.0**retries
    if seconds > MAX_RETRY_SECONDS:
        raise CatalogueError(f"the server is busy, and asks us to wait {seconds:.0f} seconds")
    return max(seconds, 0)
