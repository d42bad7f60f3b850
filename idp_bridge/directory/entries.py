"""Between LDAP entries and people."""

from dataclasses import replace

from idp_bridge.directory import account_status
from idp_bridge.directory.connection import Entry
from idp_bridge.directory.errors import UnusableEntryError
from idp_bridge.directory.settings import AttributeSources
from idp_bridge.person import Person, is_identifier

PERSON_CLASSES = ("inetOrgPerson", "damlrPerson")


def attributes_to_read(sources: AttributeSources) -> list[str]:
    return [*(name for _, names in sources for name in names), *account_status.ATTRIBUTES]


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

    is_disabled = person.disabled or account_status.is_disabled(entry)
    return replace(
        person,
        first_name=first(sources.first_name) or person.first_name,
        last_name=first(sources.last_name) or person.last_name,
        affiliation=first(sources.affiliation) or person.affiliation,
        hosting_institute=first(sources.hosting_institute) or person.hosting_institute,
        emails=entry.values(*sources.email) or person.emails,
        statuses=() if person.is_guest else entry.values(*sources.status) or person.statuses,
        classes=entry.values(*sources.classes) or person.classes,
        ends_at=min(filter(None, [person.ends_at, *account_status.ends(entry)]), default=None),
        suspended=person.suspended or is_disabled or account_status.is_flagged(entry),
        disabled=is_disabled,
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
