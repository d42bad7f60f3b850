"""The TLS settings for calls to other servers: trusted authorities, and our own certificate."""

import ssl
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from idp_bridge.errors import Problem, SamlError


@dataclass(frozen=True)
class Tls:
    """`client_certificate` is a PEM file with its key, shown to servers that ask for one."""

    ca_file: Path | None = None
    system_roots: bool = True
    client_certificate: Path | None = None

    @cached_property
    def verifying_context(self) -> ssl.SSLContext:
        context = self._context()
        if self.system_roots:
            context.load_default_certs()
        if self.ca_file:
            try:
                context.load_verify_locations(self.ca_file)
            except OSError as error:
                raise SamlError(Problem.BAD_KEY, f"{self.ca_file}: {error}") from error
        return context

    @cached_property
    def pinning_context(self) -> ssl.SSLContext:
        """Leaves the check of the server to its caller."""
        context = self._context()
        context.check_hostname = False
        context.verify_mode = ssl.CERT_NONE
        return context

    def _context(self) -> ssl.SSLContext:
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        context.post_handshake_auth = True
        if self.client_certificate:
            try:
                context.load_cert_chain(self.client_certificate, password=b"")
            except OSError as error:
                raise SamlError(Problem.BAD_KEY, f"{self.client_certificate}: {error}") from error
        return context
