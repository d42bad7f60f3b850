"""Trusting exactly one certificate. A Handle.Net server's own names no host and has no issuer."""

import ssl
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding

MAX_BYTES = 100_000


def pinned_context(file: Path) -> ssl.SSLContext:
    """Raises OSError or ValueError unless the file holds one certificate, as PEM or DER."""
    pinned = _certificate_in(file)

    # OpenSSL alone would also accept whatever the pinned certificate's key has signed.
    def require_pinned(connection: ssl.SSLSocket | ssl.SSLObject) -> None:
        if connection.getpeercert(binary_form=True) != pinned:
            raise ssl.SSLCertVerificationError(1, f"its certificate is not the one in {file}")

    class PinnedSocket(ssl.SSLSocket):
        def do_handshake(self, block: bool = False) -> None:
            super().do_handshake(block)
            require_pinned(self)

    class PinnedTunnel(ssl.SSLObject):  # used through an HTTPS proxy
        def do_handshake(self) -> None:
            super().do_handshake()
            require_pinned(self)

    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    context.check_hostname = False
    context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN
    context.load_verify_locations(cadata=pinned)
    context.sslsocket_class, context.sslobject_class = PinnedSocket, PinnedTunnel
    return context


def _certificate_in(file: Path) -> bytes:
    with file.open("rb") as stream:
        data = stream.read(MAX_BYTES)
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        data = data.decode("utf-16").encode()
    if b"-----BEGIN" not in data:
        return data
    found = x509.load_pem_x509_certificates(data)
    if len(found) != 1:
        raise ValueError(f"{file} must hold the server's own certificate, and no other")
    return found[0].public_bytes(Encoding.DER)
