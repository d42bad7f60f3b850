"""A value that is kept in the ledger until one service provider comes back for it."""

import hashlib
import json
from dataclasses import dataclass
from datetime import datetime

from idp_bridge.errors import Problem, SamlError
from idp_bridge.home.model import ASSERTION_LIFETIME, Ledger


@dataclass(frozen=True)
class PendingValue:
    """`kind` is "artifact", "subject" or "logout". The ledger sees only a hash of the reference."""

    ledger: Ledger
    kind: str
    reference: str

    def put(self, provider_id: str, content: str, now: datetime) -> None:
        self.ledger.put(self._key, json.dumps([provider_id, content]), now + ASSERTION_LIFETIME)

    def addressee(self) -> str:
        return self._read(self.ledger.get(self._key))[0]

    def take(self, provider_id: str) -> str:
        """Hand the content over, once, and only to the provider that it was left for."""
        if self.addressee() != provider_id:
            raise SamlError(
                Problem.WRONG_AUDIENCE, f"the {self.kind} was not issued to {provider_id}"
            )
        return self._read(self.ledger.take(self._key))[1]

    @property
    def _key(self) -> str:
        return f"{self.kind}:{hashlib.sha256(self.reference.encode()).hexdigest()}"

    def _read(self, value: str | None) -> tuple[str, str]:
        if value is None:
            raise SamlError(Problem.EXPIRED, f"the {self.kind} is unknown, used or expired")
        provider_id, content = json.loads(value)
        return provider_id, content
