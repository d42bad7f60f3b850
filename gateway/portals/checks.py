"""What `damlr doctor` says of the proxy in front of the archive."""

from collections.abc import Iterator

import httpx

from gateway.archive import Archive, outgoing_tls
from gateway.base.findings import Finding, Severity
from handles.client import cause_of, read_within

SECONDS = 5
MAX_BYTES = 100_000

_SUBJECT = "public address"
# With no token and no URI to decide on, each of these gives a refusal that only we would word so.
_INNER_ROUTES = {"/auth": b"X-Forwarded-Uri", "/metrics": b"server.metrics_token_file"}


def public_address(archive: Archive) -> Iterator[Finding]:
    """Ask as a visitor would, since only the proxy can keep these routes from the public."""
    settings = archive.settings
    if not settings.server.trusted_proxies:
        return
    try:
        with httpx.Client(verify=outgoing_tls.context(archive), trust_env=False) as client:
            is_ours = _body_at(client, settings.link("/healthz")) == b"ok\n"
            exposed = [
                url
                for route, words in _INNER_ROUTES.items()
                if words in _body_at(client, url := settings.link(route))
            ]
    except httpx.HTTPError as error:
        text = f"{settings.url} was not tested for /auth and /metrics: {cause_of(error)}"
        yield Finding(Severity.WARNING, _SUBJECT, text)
        return
    if exposed:
        text = (
            f"the public can reach {' and '.join(exposed)}: have the proxy add the header "
            "X-Damlr-Public: 1 to each request that it passes on from a visitor"
        )
        # With a certificate of its own, damlr may be meant to face the public itself.
        is_direct = settings.server.tls_certificate is not None
        yield Finding(Severity.WARNING if is_direct else Severity.FAILURE, _SUBJECT, text)
    elif is_ours:
        yield Finding(Severity.OK, _SUBJECT, "/auth and /metrics are closed to the public")
    else:
        text = f"{settings.url} was not tested for /auth and /metrics: damlr does not answer there"
        yield Finding(Severity.WARNING, _SUBJECT, text)


def _body_at(client: httpx.Client, url: str) -> bytes:
    headers = {"accept-encoding": "identity"}
    with client.stream("GET", url, headers=headers, timeout=SECONDS) as reply:
        return read_within(reply, MAX_BYTES, SECONDS)


CHECKS = [public_address]
