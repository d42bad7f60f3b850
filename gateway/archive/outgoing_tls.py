"""TLS for our calls to other servers, as the `[outgoing]` settings have it."""

import ssl
from functools import lru_cache
from pathlib import Path

from gateway.archive import Archive
from gateway.base.errors import UnavailableError
from idp_bridge.errors import SamlError
from idp_bridge.tls import Tls


def tls(
    archive: Archive, *, authority: Path | None = None, usual_certificate: Path | None = None
) -> Tls:
    """The TLS configuration for a call.

    With an `authority`, only that CA is trusted. `usual_certificate` is the client certificate to
    present if the settings name none.
    """
    settings, home = archive.settings.outgoing, archive.home
    bundle = authority or (settings.ca_file and home / settings.ca_file)
    client = (
        home / settings.client_certificate if settings.client_certificate else usual_certificate
    )
    versions = tuple(file.stat().st_mtime_ns for file in (bundle, client) if file and file.exists())
    return _tls(bundle, settings.system_roots and not authority, client, versions)


def context(archive: Archive, authority: Path | None = None) -> ssl.SSLContext:
    try:
        return tls(archive, authority=authority).verifying_context
    except SamlError as error:
        raise UnavailableError(f"a certificate or key is unusable: {error}") from None


@lru_cache(64)
def _tls(bundle: Path | None, roots: bool, client: Path | None, _versions: object) -> Tls:
    return Tls(bundle, roots, client)
