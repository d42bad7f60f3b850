"""Between LDAP entries and people."""

import re
from dataclasses import replace
from datetime import datetime

from idp_bridge.directory.connection import Entry
from idp_bridge.directory.errors import UnusableEntryError
from idp_bridge.directory.settings import AttributeSources
from idp_bridge.person import Person, is_identifier

PERSON_CLASSES = ("inetOrgPerson", "damlrPerson")

_ACCOUNT_END = "damlrAccountEnd"
_MISBEHAVIOUR = "damlrMisbehaviour"
_GENERALIZED_TIME = re.compile(r"(\d{8})(\d\d(?:\d\d){0,2})(?:[.,]\d+)?(Z|[+-]\d\d(?:\d\d)?)")


def attributes_to_read(sources: AttributeSources) -> list[str]:
    return [*(name for _, names in sources for name in names), _ACCOUNT_END, _MISBEHAVIOUR]


def identifier_of(entry: Entry, attribute: str) -> str:
    values = entry.values(attribute)
    if len(values) != 1 or not is_identifier(values[0].lower()) or not values[0].isascii():
        raise UnusableEntryError(
            f"{entry.dn}: {attribute} must have one value, of at most 64 ASCII letters, digits, "
            f"dots, hyphens and underscores; it has {list(values)}"
        )
    return values[0].lower()


def overlaid(person: Person, entry: Entry, sources: AttributeSources) -> Person:
    """The entry's values replace the person's, but it can only shorten or suspend an account."""

    def first(names: tuple[str, ...]) -> str:
        return next(iter(entry.values(*names)), "")

    ends = [_time(entry, text) for text in entry.values(_ACCOUNT_END)]
    return replace(
        person,
        first_name=first(sources.first_name) or person.first_name,
        last_name=first(sources.last_name) or person.last_name,
        affiliation=first(sources.affiliation) or person.affiliation,
        hosting_institute=first(sources.hosting_institute) or person.hosting_institute,
        emails=entry.values(*sources.email) or person.emails,
        statuses=() if person.is_guest else entry.values(*sources.status) or person.statuses,
        classes=entry.values(*sources.classes) or person.classes,
        ends_at=min(filter(None, [person.ends_at, *ends]), default=None),
        suspended=person.suspended
        or any(value.upper() != "FALSE" for value in entry.values(_MISBEHAVIOUR)),
    )


def guest_attributes(person: Person, host: str) -> dict[str, tuple[str, ...]]:
    return {
        "uid": (person.identifier,),
        "cn": (person.name,),
        "givenName": (person.first_name,),
        # The schema demands a surname, which not everyone has.
        "sn": (person.last_name or person.first_name,),
        "o": (person.affiliation,),
        "mail": person.emails,
        "damlrHostingInstitute": (person.hosting_institute,),
        "damlrHost": (host,),
    }


def _time(entry: Entry, text: str) -> datetime:
    match = _GENERALIZED_TIME.fullmatch(text)
    try:
        return datetime.fromisoformat(f"{match[1]}T{match[2]}{match[3]}" if match else "")
    except ValueError as error:
        raise UnusableEntryError(f"{entry.dn}: {_ACCOUNT_END} {text!r} is not a time") from error
