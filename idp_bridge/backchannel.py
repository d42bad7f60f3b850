"""SOAP calls from our server to an identity provider's."""

import http.client
import socket
import ssl
import threading
import time
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from urllib.parse import urlsplit

from idp_bridge import soap
from idp_bridge.errors import Problem, SamlError, quoted
from idp_bridge.keys import public_key
from idp_bridge.tls import Tls
from idp_bridge.urls import is_secure_url
from idp_bridge.xmldoc import MAX_MESSAGE_BYTES, Element


@dataclass(frozen=True)
class Reply:
    message: Element
    # The server proved that it holds a key from its metadata, which is as good as a signature.
    pinned: bool


@dataclass(frozen=True)
class BackChannel:
    tls: Tls
    timeout: float = 10.0

    def call(self, url: str, message: Element, certificates: Sequence[bytes]) -> Reply:
        """Send a SOAP message. Nothing is sent until the server has been authenticated."""
        if not is_secure_url(url):
            raise SamlError(
                Problem.UNTRUSTED_CHANNEL, f"{quoted(url)}: plain HTTP is for loopback only"
            )
        try:
            connection, pinned = self._connect(url, certificates)
            with closing(connection):
                status, body = self._exchange(connection, url, soap.wrap(message))
        except ssl.SSLCertVerificationError as error:
            raise SamlError(
                Problem.UNTRUSTED_CHANNEL,
                f"{url}: the TLS certificate is neither in the metadata nor from a trusted"
                f" authority ({error.verify_message})",
            ) from error
        except http.client.BadStatusLine:  # which quotes the line, and that may be an assertion
            raise SamlError(Problem.UNREACHABLE, f"{url} sent no HTTP reply") from None
        except (OSError, UnicodeError, http.client.HTTPException) as error:
            raise SamlError(Problem.UNREACHABLE, f"{url}: {quoted(error)}") from error
        if len(body) > MAX_MESSAGE_BYTES:
            raise SamlError(Problem.TOO_LARGE, f"{url} sent over {MAX_MESSAGE_BYTES:,} bytes")
        if status != 200 and b"Fault" not in body:
            raise SamlError(Problem.UNREACHABLE, f"{url} answered with status {status}")
        return Reply(soap.unwrap(body), pinned)

    def _connect(
        self, url: str, certificates: Sequence[bytes]
    ) -> tuple[http.client.HTTPConnection, bool]:
        parts = urlsplit(url)
        host = parts.hostname or ""
        if parts.scheme == "http":
            return self._open(host, parts.port or 80, None), False
        connection = self._open(host, parts.port or 443, self.tls.pinning_context)
        if _holds_one_of(connection.sock, certificates):
            return connection, True
        connection.close()
        return self._open(host, parts.port or 443, self.tls.verifying_context), False

    def _open(
        self, host: str, port: int, context: ssl.SSLContext | None
    ) -> http.client.HTTPConnection:
        connection = (
            http.client.HTTPSConnection(host, port, timeout=self.timeout, context=context)
            if context
            else http.client.HTTPConnection(host, port, timeout=self.timeout)
        )
        connection.connect()
        # Otherwise http.client could reconnect silently, to a server that we have not checked.
        connection.auto_open = 0
        return connection

    def _exchange(
        self, connection: http.client.HTTPConnection, url: str, body: bytes
    ) -> tuple[int, bytes]:
        parts = urlsplit(url)
        target = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
        headers = {"Content-Type": soap.CONTENT_TYPE, "SOAPAction": soap.ACTION}
        # A socket's time-out applies to each read, so a slow sender could otherwise go on for ever.
        began = time.monotonic()
        deadline = threading.Timer(self.timeout, _hang_up, [connection.sock])
        deadline.start()
        try:
            connection.request("POST", target, body, headers)
            with connection.getresponse() as response:
                return response.status, response.read(MAX_MESSAGE_BYTES + 1)
        finally:
            deadline.cancel()
            # Whichever error our closing the socket caused.
            if time.monotonic() - began >= self.timeout:
                raise TimeoutError("timed out")


def _hang_up(connection: socket.socket) -> None:
    with suppress(OSError):
        socket.socket.shutdown(connection, socket.SHUT_RDWR)


def _holds_one_of(server: socket.socket, certificates: Sequence[bytes]) -> bool:
    presented = server.getpeercert(binary_form=True) if isinstance(server, ssl.SSLSocket) else None
    for listed in certificates:
        with suppress(SamlError):
            if presented and public_key(presented) == public_key(listed):
                return True
    return False
