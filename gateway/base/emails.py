"""E-mail addresses."""

import re
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from gateway.base.errors import InputError
from gateway.base.i18n import _

MAX_LENGTH = 254

_ATOM = r"[A-Za-z0-9!#$%&'*+/=?^_`{|}~-]+"
_LABEL = r"[a-z0-9](?:[a-z0-9-]*[a-z0-9])?"
_ADDRESS = re.compile(rf"{_ATOM}(?:\.{_ATOM})*@{_LABEL}(?:\.{_LABEL})*")


def parse_email(text: str) -> str:
    """One bare address, safe in a header and an envelope. Its domain is lower-case ASCII."""
    local, _at, domain = text.strip()[: MAX_LENGTH + 1].rpartition("@")
    try:
        address = f"{local}@{domain.encode('idna').decode().lower()}"
    except UnicodeError:
        address = ""
    longest = max(len(address), len(text.strip()))
    # A mail library would decode "=?…?=" into some other address.
    if longest > MAX_LENGTH or "=?" in address or not _ADDRESS.fullmatch(address):
        raise ValueError("write one e-mail address, like name@example.org")
    return address


def first_usable(values: Iterable[str]) -> str | None:
    """The first address among an IdP's values, which can be lists, placeholders or `Name <a@x>`."""
    for part in (part for value in values for part in value[:2000].split(";")):
        # In "doe,john@x" the comma is a slip, and john@x may be somebody else.
        is_list = all("@" in each for each in part.split(","))
        for text in part.split(",") if is_list else [part]:
            bracketed = re.fullmatch(r"[^<>]*<([^<>]*)>\s*", text)
            with suppress(ValueError):
                bare = bracketed[1] if bracketed else text
                return parse_email(bare.strip().removeprefix("mailto:"))
    return None


def email_in(text: str, field: str = "email") -> str:
    """`parse_email`, for what somebody typed into `field`."""
    try:
        return parse_email(text)
    except ValueError:
        advice = _("write one e-mail address, like name@example.org")
        raise InputError(f"{field}: {advice}") from None


class Recipient(NamedTuple):
    address: str
    language: str | None = None  # where it is not known, the archive's own
