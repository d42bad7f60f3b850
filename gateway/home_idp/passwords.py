"""Choosing, hashing and checking passwords."""

import secrets
import threading
import unicodedata
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from gateway.base.errors import InputError
from gateway.base.i18n import _
from gateway.base.settings import Settings
from idp_bridge.person import MAX_PASSWORD_LENGTH, Person

_MIN_DISTINCT = 4
_hasher = PasswordHasher()
_at_once = threading.BoundedSemaphore(2)  # each hash takes 64 MiB


def require_acceptable(settings: Settings, password: str, person: Person) -> None:
    least = settings.home.min_password_length
    if not least <= len(password) <= MAX_PASSWORD_LENGTH:
        advice = _("choose a password of %(least)d to %(most)d characters")
        raise InputError(advice % {"least": least, "most": MAX_PASSWORD_LENGTH})
    if any(unicodedata.category(each) in ("Cc", "Cs") for each in password):
        raise InputError(_("a password cannot contain control characters"))
    known = {each.casefold() for each in (person.identifier, person.name, *person.emails)}
    if password.casefold() in known or len(set(password)) < _MIN_DISTINCT:
        raise InputError(_("this password is too easy to guess: choose another"))


def hashed(password: str) -> str:
    with _at_once:
        return _hasher.hash(_as_bytes(password))


def matches(password_hash: str | None, password: str) -> bool:
    """Takes as long without a hash, so that the time does not tell which names exist."""
    against = password_hash or _decoy()
    try:
        with _at_once:
            return _hasher.verify(against, _as_bytes(password))
    except (VerificationError, InvalidHashError):
        return False


def is_outdated(password_hash: str) -> bool:
    return _hasher.check_needs_rehash(password_hash)


def _as_bytes(password: str) -> bytes:
    """Normalised, since keyboards differ in how they compose accents."""
    return unicodedata.normalize("NFKC", password).encode(errors="replace")


@cache
def _decoy() -> str:
    return hashed(secrets.token_urlsafe(32))
