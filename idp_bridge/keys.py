"""Our own key pairs, and other parties' certificates, which travel as DER bytes."""

import base64
import re
import warnings
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property, lru_cache

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.utils import CryptographyDeprecationWarning
from cryptography.x509.oid import NameOID

from idp_bridge.errors import Problem, SamlError
from idp_bridge.xmldoc import Element, decode_base64, element

PublicKey = rsa.RSAPublicKey | ec.EllipticCurvePublicKey

MIN_RSA_BITS = 2048

_PEM_CERTIFICATE = re.compile(r"-----BEGIN CERTIFICATE-----([^-]+)-----END CERTIFICATE-----")


@dataclass(frozen=True, eq=False)
class KeyPair:
    private_key: rsa.RSAPrivateKey = field(repr=False)
    certificate: x509.Certificate

    @classmethod
    def generate(
        cls, common_name: str, now: datetime, *, bits: int = 3072, days: int = 5 * 365
    ) -> "KeyPair":
        """A self-signed pair of the size and lifetime that CLARIN asks for."""
        key = rsa.generate_private_key(public_exponent=65537, key_size=bits)
        short_name = common_name.encode()[:64].decode(errors="ignore")
        name = x509.Name([x509.NameAttribute(NameOID.COMMON_NAME, short_name)])
        certificate = (
            x509.CertificateBuilder()
            .subject_name(name)
            .issuer_name(name)
            .public_key(key.public_key())
            .serial_number(x509.random_serial_number())
            .not_valid_before(now - timedelta(hours=1))
            .not_valid_after(now + timedelta(days=days))
            .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), False)
            .sign(key, hashes.SHA256())
        )
        return cls(key, certificate)

    @classmethod
    def from_pem(cls, pem: bytes) -> "KeyPair":
        """Read an unencrypted private key and its certificate, in either order."""
        try:
            # The skipped check takes 0.2 s a key, and is needed only for keys from strangers.
            key = serialization.load_pem_private_key(
                pem, password=None, unsafe_skip_rsa_key_validation=True
            )
        except (ValueError, TypeError, UnsupportedAlgorithm) as error:
            raise SamlError(Problem.BAD_KEY, "found no unencrypted PEM private key") from error
        if not isinstance(key, rsa.RSAPrivateKey) or key.key_size < MIN_RSA_BITS:
            raise SamlError(Problem.BAD_KEY, f"the key must be RSA of {MIN_RSA_BITS} bits or more")
        certificate = load_certificate(read_certificates(pem)[0])
        if certificate.public_key() != key.public_key():
            raise SamlError(Problem.BAD_KEY, "the certificate belongs to another key")
        return cls(key, certificate)

    @cached_property
    def private_pem(self) -> bytes:
        return self.private_key.private_bytes(
            serialization.Encoding.PEM,
            serialization.PrivateFormat.PKCS8,
            serialization.NoEncryption(),
        )

    @cached_property
    def certificate_pem(self) -> bytes:
        return self.certificate.public_bytes(serialization.Encoding.PEM)

    @cached_property
    def certificate_der(self) -> bytes:
        return self.certificate.public_bytes(serialization.Encoding.DER)

    def to_pem(self) -> bytes:
        return self.private_pem + self.certificate_pem


def read_certificates(data: bytes) -> tuple[bytes, ...]:
    """The certificates in a PEM or DER file."""
    blocks = _PEM_CERTIFICATE.findall(data.replace(b"\0", b"").decode("ascii", "ignore"))
    found = tuple(decode_base64(block, "the certificate") for block in blocks) or (data,)
    for der in found:
        public_key(der)
    return found


@lru_cache(maxsize=512)
def load_certificate(der: bytes) -> x509.Certificate:
    try:
        with warnings.catch_warnings():
            # In metadata a certificate only carries a key; an odd serial number does not matter.
            warnings.simplefilter("ignore", CryptographyDeprecationWarning)
            return x509.load_der_x509_certificate(der)
    except (ValueError, x509.InvalidVersion) as error:
        raise SamlError(Problem.BAD_KEY, "not an X.509 certificate in PEM or DER") from error


def public_key(der: bytes) -> PublicKey:
    try:
        key = load_certificate(der).public_key()
    except (ValueError, UnsupportedAlgorithm) as error:
        raise SamlError(Problem.BAD_KEY, "the certificate's key cannot be read") from error
    if not isinstance(key, PublicKey):
        raise SamlError(Problem.BAD_KEY, "the certificate's key is neither RSA nor EC")
    return key


def key_info(der: bytes) -> Element:
    encoded = base64.b64encode(der).decode()
    return element("ds:KeyInfo", element("ds:X509Data", element("ds:X509Certificate", encoded)))
