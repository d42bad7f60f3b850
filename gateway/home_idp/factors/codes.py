"""Codes that are typed: from an authenticator app (TOTP, RFC 6238), and recovery codes."""

import hmac
import secrets
import unicodedata
from datetime import datetime

import pyotp

from gateway.accounts.sessions_and_tokens import digest_of
from gateway.archive import Archive, rate_limits
from gateway.base.errors import ForbiddenError
from gateway.base.i18n import _
from gateway.database import Transaction
from gateway.home_idp.store import home_factors
from gateway.home_idp.store.home_factors import Factor, Kind

RECOVERY_CODES = 10
_STEP_SECONDS = 30
_MAX_TYPED = 100
# 16 of these 32 signs are 80 bits, which is too many to find from a plain digest.
_SIGNS, _LENGTH = "0123456789abcdefghjkmnpqrstvwxyz", 16
_LOOKALIKES = str.maketrans("oil", "011")
_LIMITS = (rate_limits.CODES_OF_PERSON, rate_limits.CODES_OF_PERSON_IN_A_DAY)


class WrongCodeError(ForbiddenError):
    reason = "wrong-code"

    def __init__(self) -> None:
        super().__init__(_("This code is wrong, or has been used. Please try the next one."))


def new_secret() -> str:
    return pyotp.random_base32()


def provisioning_uri(secret: str, issuer: str, name: str) -> str:
    """What the QR code holds. A colon would end the issuer's name early."""
    return pyotp.TOTP(secret).provisioning_uri(name, issuer_name=issuer.replace(":", " "))


def step_of(secret: str, typed: str, now: datetime) -> int | None:
    """The time step whose code this is. A phone's clock may be one step off."""
    code, present = _plain(typed).encode(), int(now.timestamp()) // _STEP_SECONDS
    for step in (present + 1, present, present - 1):
        if hmac.compare_digest(pyotp.HOTP(secret).at(step).encode(), code):
            return step
    return None


def replace_recovery_codes(
    tx: Transaction, identifier: str, count: int = RECOVERY_CODES
) -> list[str]:
    home_factors.remove_all(tx, identifier, Kind.RECOVERY_CODE)
    codes = ["".join(secrets.choice(_SIGNS) for _sign in range(_LENGTH)) for _code in range(count)]
    for code in codes:
        home_factors.add(tx, identifier, Kind.RECOVERY_CODE, digest_of(code))
    return ["-".join(code[at : at + 4] for at in range(0, _LENGTH, 4)) for code in codes]


def count_try(archive: Archive, identifier: str) -> None:
    """Called before the check, so that guesses sent in parallel cannot exceed the limits."""
    for limit in _LIMITS:
        limit.spend(archive, identifier)


def forget_tries(archive: Archive, identifier: str) -> None:
    for limit in _LIMITS:
        limit.clear(archive, identifier)


def spend(tx: Transaction, identifier: str, typed: str) -> Factor:
    """Accept a code of either kind, once.

    A used recovery code stays on record. Otherwise using the last would turn the second step off.
    """
    digest = digest_of(_plain(typed).translate(_LOOKALIKES))
    for factor in home_factors.of_person(tx, identifier):
        if factor.kind == Kind.TOTP:
            step = step_of(factor.verifier, typed, tx.now)
            if step is not None and step > factor.counter:
                home_factors.mark_used(tx, factor, step)
                return factor
        elif factor.kind == Kind.RECOVERY_CODE and not factor.used_at and factor.verifier == digest:
            home_factors.mark_used(tx, factor)
            return factor
    raise WrongCodeError


def _plain(typed: str) -> str:
    """Without spaces and dashes, and with the digits of any script as ASCII."""
    signs = unicodedata.normalize("NFKC", typed[:_MAX_TYPED]).lower()
    return "".join(str(unicodedata.decimal(each, each)) for each in signs if each.isalnum())
