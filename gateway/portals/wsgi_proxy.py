"""The proxy for a plain WSGI server. Under `damlr serve`, `gateway.server.proxying` does this."""

from collections.abc import Generator, Iterable, Mapping
from typing import cast

import httpx

from gateway.delivery.errors import broken_off, failure_at
from gateway.portals.header_filtering import is_event_stream
from gateway.tree.store.nodes import Location, LocationKind


def relay(
    method: str,
    url: str,
    headers: Mapping[str, str],
    body: Iterable[bytes] | None,
    timeout: float,
    event_timeout: float | None = None,
) -> tuple[httpx.Response, Generator[bytes, None, None]]:
    """The answer and its body. Close the body, whether or not it was read."""
    encoded = [(name.encode(), value.encode("latin-1")) for name, value in headers.items()]
    target = "/" + url.split("/", 3)[3]
    # httpx would tidy the path; `target` sends the one that was decided on.
    options = {"target": target.encode(), "timeout": httpx.Timeout(timeout).as_dict()}
    request = httpx.Request(method, url, headers=encoded, content=body, extensions=options)
    steps = _steps(request, event_timeout or timeout)
    try:
        return cast(httpx.Response, next(steps)), cast(Generator[bytes, None, None], steps)
    except httpx.HTTPError as error:
        location = Location(0, LocationKind.UPSTREAM, url)
        raise failure_at(location, error, isinstance(error, httpx.TimeoutException)) from None


def _steps(
    request: httpx.Request, event_timeout: float
) -> Generator[httpx.Response | bytes, None, None]:
    with httpx.HTTPTransport(verify=request.url.scheme == "https") as transport:
        answer = transport.handle_request(request)
        if is_event_stream(answer.headers.multi_items()):
            request.extensions["timeout"]["read"] = event_timeout  # read when the body begins
        yield answer
        try:
            yield from answer.iter_raw()
        except httpx.HTTPError as error:
            raise broken_off(error) from None
