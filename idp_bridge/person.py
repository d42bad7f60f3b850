"""Someone whose home is this archive, wherever their account is kept."""

import re
import secrets
import unicodedata
from dataclasses import dataclass
from datetime import datetime

GUEST_PREFIX = "guest-"
MAX_NAME_LENGTH = 254
MAX_PASSWORD_LENGTH = 1024

_IDENTIFIER = re.compile(r"[a-z0-9][a-z0-9._-]{0,63}")
# Without the letters that are misread as digits.
_GUEST_ALPHABET = "0123456789abcdefghjkmnpqrstvwxyz"


@dataclass(frozen=True)
class Person:
    """`identifier` is the part of the userID after the colon."""

    identifier: str
    first_name: str = ""
    last_name: str = ""
    affiliation: str = ""
    hosting_institute: str = ""
    emails: tuple[str, ...] = ()
    statuses: tuple[str, ...] = ()
    classes: tuple[str, ...] = ()
    ends_at: datetime | None = None
    suspended: bool = False
    disabled: bool = False  # suspended because their directory has disabled the account

    @property
    def is_guest(self) -> bool:
        return self.identifier.startswith(GUEST_PREFIX)

    @property
    def name(self) -> str:
        return f"{self.first_name} {self.last_name}".strip()

    def has_ended(self, now: datetime) -> bool:
        return self.ends_at is not None and self.ends_at <= now


def is_identifier(text: str) -> bool:
    """Whether the text is safe in a userID, before the "@" of an eppn, and in a DN."""
    return _IDENTIFIER.fullmatch(text) is not None


def new_guest_identifier() -> str:
    return GUEST_PREFIX + "".join(secrets.choice(_GUEST_ALPHABET) for _ in range(12))


def fold_name(name: str) -> str:
    """One spelling of a sign-in name, so that its variants share an account and a throttle."""
    return unicodedata.normalize("NFKC", name).strip().lower()
