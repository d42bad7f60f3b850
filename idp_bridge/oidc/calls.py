"""Calls from our server to an OpenID provider's."""

import json
import time
from collections.abc import Mapping
from typing import Any, NamedTuple

import httpx

from idp_bridge.errors import Problem, SamlError, quoted
from idp_bridge.tls import Tls
from idp_bridge.urls import is_secure_url

MAX_REPLY_BYTES = 1_000_000
SECONDS = 10.0


class Reply(NamedTuple):
    url: str
    status: int
    media_type: str
    body: bytes

    def require_success(self) -> None:
        if self.status != 200:
            raise SamlError(Problem.UNREACHABLE, f"{self.url} answered with status {self.status}")

    def json(self) -> dict[str, Any]:
        try:
            value = json.loads(self.body)
        except (ValueError, RecursionError):
            value = None
        if not isinstance(value, dict):
            what = "a web page" if self.media_type == "text/html" else "something else"
            raise SamlError(Problem.MALFORMED, f"{self.url} should send JSON, but sent {what}")
        return value


def call(
    url: str,
    tls: Tls,
    headers: Mapping[str, str] | None = None,
    form: Mapping[str, str] | None = None,
) -> Reply:
    """GET, or POST a form. Redirects are not followed, since they would pass our secrets on."""
    if not is_secure_url(url):
        raise SamlError(
            Problem.UNTRUSTED_CHANNEL, f"{quoted(url)}: plain HTTP is for loopback only"
        )
    sent = {"Accept": "application/json", "Accept-Encoding": "identity", **(headers or {})}
    deadline, body = time.monotonic() + SECONDS, bytearray()
    try:
        with (
            httpx.Client(verify=tls.verifying_context, timeout=SECONDS) as client,
            client.stream("POST" if form else "GET", url, headers=sent, data=form) as response,
        ):
            for chunk in response.iter_raw():
                body += chunk
                if len(body) > MAX_REPLY_BYTES:
                    raise SamlError(Problem.TOO_LARGE, f"{url} sent over {MAX_REPLY_BYTES:,} bytes")
                if time.monotonic() > deadline:
                    raise SamlError(Problem.UNREACHABLE, f"{url} takes too long to answer")
    except httpx.ProtocolError:  # which quotes what was sent, and that may be a token
        raise SamlError(Problem.UNREACHABLE, f"{url} sent no HTTP reply") from None
    except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
        raise SamlError(Problem.UNREACHABLE, f"{url}: {quoted(error)}") from error
    media_type = response.headers.get("Content-Type", "").partition(";")[0].strip().lower()
    return Reply(url, response.status_code, media_type, bytes(body))
