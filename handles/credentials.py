"""How to reach a Handle server, read from the JSON file that pyhandle uses."""

import json
import ssl
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from handles.pinning import pinned_context
from handles.records import Reference, parse_reference
from handles.syntax import HandleError
from handles.urls import is_secure_url

API_PATH = "/api/handles/"


@dataclass(frozen=True, slots=True)
class Credentials:
    url: str
    username: Reference | None = None
    password: str | None = field(default=None, repr=False)
    certificate: Path | None = None
    private_key: Path | None = None
    verify: bool | Path = True  # or a file with the certificates to trust
    owner: Reference | None = None
    api_path: str = API_PATH
    server_certificate: Path | None = None  # if given, this one is trusted and no other

    @property
    def verified_tls(self) -> bool:
        is_checked = self.verify is not False or self.server_certificate is not None
        return urlsplit(self.url).scheme == "https" and is_checked

    def tls_context(self) -> ssl.SSLContext:
        if self.verify is True and not self.certificate and not self.server_certificate:
            return _usual_context()
        try:
            context = self._checking_context()
            if self.certificate:
                context.load_cert_chain(self.certificate, self.private_key, password="")
        except (OSError, ValueError) as error:
            raise HandleError(f"a certificate or key for {self.url} is unusable: {error}") from None
        if self.certificate:
            # Handle.Net asks for the certificate only once it has seen the request. In TLS 1.2 it
            # renegotiates for that, and gets no certificate if the session has a ticket.
            context.options = context.options & ~ssl.OP_NO_RENEGOTIATION | ssl.OP_NO_TICKET
            context.post_handshake_auth = True  # how a server asks that late in TLS 1.3
        return context

    def _checking_context(self) -> ssl.SSLContext:
        if self.server_certificate:
            return pinned_context(self.server_certificate)
        trusted = self.verify if isinstance(self.verify, Path) else None
        context = ssl.create_default_context(cafile=trusted)
        if self.verify is False:
            context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
        return context


# Loading the system's certificates takes longer than a call.
_usual_context = cache(ssl.create_default_context)


def parse_credentials(text: str, file: Path) -> Credentials:
    """`file` is named in errors, and paths in the text are relative to its folder."""
    try:
        given = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise HandleError(f"{file} is not valid JSON: {error}") from None
    try:
        if not isinstance(given, dict):
            raise HandleError("it must hold one JSON object")
        return _credentials(given, file.parent)
    except HandleError as error:
        raise HandleError(f"{file}: {error}") from None


def _credentials(given: dict[str, Any], folder: Path) -> Credentials:
    def text(name: str) -> str | None:
        if not isinstance(given.get(name), str | None):
            raise HandleError(f"{name} must be text, in quotes")
        return given.get(name) or None

    def path(name: str) -> Path | None:
        named = text(name)
        if named and not (folder / named).is_file():
            raise HandleError(f"{name}: there is no file {folder / named}")
        return folder / named if named else None

    def reference(name: str) -> Reference | None:
        named = text(name)
        return parse_reference(named.strip()) if named else None

    url = (text("handle_server_url") or "").strip().rstrip("/")
    if not is_secure_url(url):
        raise HandleError("handle_server_url must be an https:// address")
    verify: bool | Path | None = {"true": True, "none": True, "false": False}.get(
        str(given.get("HTTPS_verify")).lower()
    )
    credentials = Credentials(
        url,
        reference("username"),
        text("password"),
        path("certificate_and_key") or path("certificate_only"),
        path("private_key"),
        (path("HTTPS_verify") or True) if verify is None else verify,
        reference("handleowner"),
        f"/{(text('REST_API_url_extension') or API_PATH).strip('/')}/",
        path("server_certificate"),
    )
    if not credentials.certificate and not (credentials.username and credentials.password):
        raise HandleError(
            "give username and password, certificate_and_key, or certificate_only and private_key"
        )
    return credentials
