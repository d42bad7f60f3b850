"""Parsing userIDs, names, domains, types and dates."""

import re
import unicodedata
from datetime import date

from policies.errors import NotationError, shown

RESOURCE_TYPES = ("audio", "video", "image", "annotation", "lexicon", "document", "other")

_FEDERATION_ID = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{5}")
# ASCII alone, so that ignoring case can never make two people one.
_IDENTIFIER = re.compile(r"[A-Za-z0-9._@+=~%'-]{1,400}")
_NAME = re.compile(r"\w[\w.+-]{0,99}")
_DOMAIN = re.compile(r"[A-Za-z0-9][A-Za-z0-9.-]{0,252}")
_ISO_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")


def parse_federation_id(text: str) -> str:
    if not _FEDERATION_ID.fullmatch(text):
        raise NotationError(
            f"{shown(text)} is not a federation ID: use six letters, digits, _ or -, like INL_LA"
        )
    return text.upper()


def parse_user_id(text: str, home: str) -> str:
    """Return `FEDID:identifier`. A bare identifier belongs to the federation ID `home`."""
    federation_id, colon, identifier = text.partition(":")
    if not colon:
        federation_id, identifier = home, text
    if not _IDENTIFIER.fullmatch(identifier):
        raise NotationError(
            f"{shown(text)} is not a userID: write it like INL_LA:name, "
            "in ASCII letters, digits and . _ @ + = ~ % ' -"
        )
    return f"{parse_federation_id(federation_id)}:{identifier}"


def parse_name(text: str, what: str) -> str:
    """The name of a group, layer, service or agreement."""
    name = unicodedata.normalize("NFC", text)
    if not _NAME.fullmatch(name):
        raise NotationError(
            f"{shown(text)} is not a {what} name: use up to 100 letters, digits and _ . + -"
        )
    return name


def parse_caseless_name(text: str, what: str) -> str:
    """A letter such as the Turkish İ keeps its case: folded, it would not read back as a name."""
    letters = parse_name(text, what)
    folded = (each.casefold() if each.casefold().isalnum() else each for each in letters)
    return parse_name("".join(folded), what)


def parse_domain(text: str) -> str:
    if not _DOMAIN.fullmatch(text):
        raise NotationError(f"{shown(text)} is not a domain, such as mpi.nl")
    return text.lower()


def parse_type(text: str) -> str:
    if text.lower() not in RESOURCE_TYPES:
        raise NotationError(f"{shown(text)} is not a type: use {', '.join(RESOURCE_TYPES)}")
    return text.lower()


def parse_date(text: str) -> date:
    if not _ISO_DATE.fullmatch(text):
        raise NotationError(
            f"the date {shown(text)} is ambiguous or not ISO: write YYYY-MM-DD, like 2027-06-30"
        )
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise NotationError(f"there is no such date as {shown(text)}") from None
    # Callers add a day to the last day of a right, which must not overflow.
    return min(day, date(9999, 12, 30))
