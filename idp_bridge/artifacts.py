"""Artifacts: types 1 and 2 belong to SAML 1.1, type 4 to SAML 2.0."""

import base64
import hashlib
import secrets
from dataclasses import dataclass

from idp_bridge.errors import Problem, SamlError
from idp_bridge.xmldoc import decode_base64

MAX_ARTIFACT_LENGTH = 2048


def source_id(entity_id: str) -> bytes:
    return hashlib.sha1(entity_id.encode(), usedforsecurity=False).digest()


@dataclass(frozen=True)
class Artifact:
    type_code: int
    handle: bytes
    source: bytes = b""  # types 1 and 4
    location: str = ""  # type 2
    endpoint_index: int = 0  # type 4

    @classmethod
    def new_saml1(cls, entity_id: str) -> "Artifact":
        return cls(1, secrets.token_bytes(20), source_id(entity_id))

    @classmethod
    def new_saml2(cls, entity_id: str, endpoint_index: int) -> "Artifact":
        return cls(4, secrets.token_bytes(20), source_id(entity_id), endpoint_index=endpoint_index)

    @classmethod
    def parse(cls, value: str) -> "Artifact":
        if len(value) > MAX_ARTIFACT_LENGTH:
            raise SamlError(Problem.TOO_LARGE, "the artifact is too long")
        # A sender that does not escape "+" in the URL makes it arrive as a space.
        raw = decode_base64(value.strip("\r\n").replace(" ", "+"), "the artifact")
        type_code, rest = int.from_bytes(raw[:2]), raw[2:]
        if type_code == 1 and len(rest) == 40:
            return cls(1, rest[20:], rest[:20])
        if type_code == 2 and len(rest) > 20 and rest[20:].isascii():
            return cls(2, rest[:20], location=rest[20:].decode())
        if type_code == 4 and len(rest) == 42:
            return cls(4, rest[22:], rest[2:22], endpoint_index=int.from_bytes(rest[:2]))
        raise SamlError(Problem.MALFORMED, "the artifact is not of type 1, 2 or 4")

    def __str__(self) -> str:
        index = self.endpoint_index.to_bytes(2) if self.type_code == 4 else b""
        raw = self.type_code.to_bytes(2) + index + self.source + self.handle
        return base64.b64encode(raw + self.location.encode()).decode()
