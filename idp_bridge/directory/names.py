"""Comparing distinguished names, which directories spell in many ways."""

import re

DnKey = tuple[tuple[str, str], ...]

_ESCAPE = re.compile(rb"\\([0-9a-fA-F]{2}|.)", re.DOTALL)


def dn_key(dn: str) -> DnKey:
    """Equal for names that differ only in case, spacing or escapes. Raises ValueError."""
    # Every command reads the settings, and few archives have a directory: ldap3 is slow to import.
    from ldap3.core.exceptions import LDAPInvalidDnError
    from ldap3.utils.dn import parse_dn

    try:
        parts = parse_dn(dn, escape=True, strip=True)
    except LDAPInvalidDnError as error:
        raise ValueError(f"{dn!r} is not a distinguished name: {error}") from error
    return tuple((kind.lower(), _unescape(value).lower()) for kind, value, _ in parts)


def is_within(dn: DnKey, base: DnKey) -> bool:
    return dn[-len(base) :] == base


def _unescape(value: str) -> str:
    def character(match: re.Match[bytes]) -> bytes:
        return bytes.fromhex(match[1].decode()) if len(match[1]) == 2 else match[1]

    return _ESCAPE.sub(character, value.encode()).decode(errors="replace")
