"""An archive's key, and the JSON that it signs: compact JWS with Ed25519."""

import json
from collections.abc import Mapping
from typing import Any

from joserfc import jws
from joserfc.errors import JoseError
from joserfc.jwk import OKPKey

from handles.syntax import HandleError

ALGORITHM = "Ed25519"
MAX_SIGNED_BYTES = 64_000_000


class SignatureError(HandleError):
    """Signed text that cannot be trusted."""


class _Registry(jws.JWSRegistry):
    max_payload_length = MAX_SIGNED_BYTES


_REGISTRY = _Registry(algorithms=[ALGORITHM])


class PublicKey:
    def __init__(self, jwk: Mapping[str, Any]) -> None:
        if (jwk.get("kty"), jwk.get("crv")) != ("OKP", ALGORITHM) or "d" in jwk:
            raise SignatureError(f"the key must be a public {ALGORITHM} key")
        self.jwk: dict[str, Any] = {"kty": "OKP", "crv": ALGORITHM, "x": jwk.get("x")}
        try:
            self._key = OKPKey.import_key(self.jwk)
        except (JoseError, ValueError, TypeError, AttributeError):
            raise SignatureError("the key is malformed") from None

    @property
    def fingerprint(self) -> str:
        """The JWK thumbprint of RFC 7638."""
        return self._key.thumbprint()

    def verify(self, kind: str, signed: str) -> dict[str, Any]:
        """The claims, if this key signed them as this kind of message."""
        try:
            message = jws.deserialize_compact(signed, self._key, registry=_REGISTRY)
            claims = json.loads(message.payload)
        except (JoseError, ValueError, TypeError, RecursionError):
            raise SignatureError(
                f"the signature is not a valid one by the key {self.fingerprint}"
            ) from None
        if message.headers().get("typ") != kind or not isinstance(claims, dict):
            raise SignatureError(f"what was signed is not a {kind}")
        return claims


class SigningKey:
    def __init__(self, pem: bytes) -> None:
        try:
            self._key = OKPKey.import_key(pem)
        except (JoseError, ValueError, TypeError):
            raise SignatureError(f"this is not an {ALGORITHM} key in PEM") from None
        if not self._key.is_private:
            raise SignatureError("this is a public key, which cannot sign")
        self.public = PublicKey(self._key.as_dict(private=False))
        self._fingerprint = self.public.fingerprint

    @staticmethod
    def generate_pem() -> bytes:
        return OKPKey.generate_key("Ed25519").as_pem(private=True)

    def sign(self, kind: str, claims: Mapping[str, Any]) -> str:
        """`kind` keeps a message that was signed for one purpose from serving another."""
        header = {"alg": ALGORITHM, "typ": kind, "kid": self._fingerprint}
        payload = json.dumps(claims, separators=(",", ":"))
        return jws.serialize_compact(header, payload, self._key, registry=_REGISTRY)
