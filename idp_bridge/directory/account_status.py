"""How directories say that an account is disabled, or when it ends.

A lock-out after wrong passwords is left out: anybody can cause one.
"""

import re
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta

from idp_bridge.directory.connection import Entry
from idp_bridge.directory.errors import UnusableEntryError

ACCOUNT_CONTROL = "userAccountControl"  # Active Directory

_MISBEHAVIOUR = "damlrMisbehaviour"
_DISABLING_FLAGS = ("msDS-UserAccountDisabled", "nsAccountLock")  # AD LDS; 389 and FreeIPA
_LOCKED_TIME = "pwdAccountLockedTime"  # OpenLDAP's password policy
_END_TIMES = ("damlrAccountEnd", "pwdEndTime", "krbPrincipalExpiration")
_EXPIRES, _SHADOW_EXPIRE = "accountExpires", "shadowExpire"

ATTRIBUTES = (
    ACCOUNT_CONTROL,
    _MISBEHAVIOUR,
    _LOCKED_TIME,
    _EXPIRES,
    _SHADOW_EXPIRE,
    *_DISABLING_FLAGS,
    *_END_TIMES,
)

_ACCOUNT_DISABLE = 0x2
_FOR_GOOD = "00000101"  # how the time of an administrator's lock begins
_GENERALIZED_TIME = re.compile(r"(\d{8})(\d\d(?:\d\d){0,2})(?:[.,]\d+)?(Z|[+-]\d\d(?:\d\d)?)")


def is_flagged(entry: Entry) -> bool:
    return _is_set(entry, _MISBEHAVIOUR)


def is_disabled(entry: Entry) -> bool:
    return (
        any(flags & _ACCOUNT_DISABLE for flags in _numbers(entry, ACCOUNT_CONTROL))
        or any(_is_set(entry, name) for name in _DISABLING_FLAGS)
        or any(text.startswith(_FOR_GOOD) for text in entry.values(_LOCKED_TIME))
    )


def ends(entry: Entry) -> Iterator[datetime]:
    for name in _END_TIMES:
        yield from (_time(entry, name, text) for text in entry.values(name))
    # In tenths of a microsecond. Both 0 and the largest number mean never.
    for ticks in filter(None, _numbers(entry, _EXPIRES)):
        yield from _after(1601, max(ticks, 0) // 10**7)
    # The first day on which the account cannot be used. -1 means never.
    for days in _numbers(entry, _SHADOW_EXPIRE):
        yield from _after(1970, days * 86_400) if days >= 0 else ()


def _is_set(entry: Entry, name: str) -> bool:
    return any(value.upper() != "FALSE" for value in entry.values(name))


def _numbers(entry: Entry, name: str) -> list[int]:
    try:
        return [int(text) for text in entry.values(name)]
    except ValueError as error:
        raise UnusableEntryError(f"{entry.dn}: {name} is not a number") from error


def _after(year: int, seconds: int) -> list[datetime]:
    """Nothing, if that is beyond the calendar."""
    try:
        return [datetime(year, 1, 1, tzinfo=UTC) + timedelta(seconds=seconds)]
    except OverflowError:
        return []


def _time(entry: Entry, name: str, text: str) -> datetime:
    match = _GENERALIZED_TIME.fullmatch(text)
    try:
        return datetime.fromisoformat(f"{match[1]}T{match[2]}{match[3]}" if match else "")
    except ValueError as error:
        raise UnusableEntryError(f"{entry.dn}: {name} {text!r} is not a time") from error
