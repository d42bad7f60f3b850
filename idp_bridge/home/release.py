"""Which of a person's details a service provider is told, and under which names."""

import re
from collections.abc import Collection
from enum import StrEnum

from idp_bridge.person import Person

Attributes = dict[str, list[str]]

_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


class Detail(StrEnum):
    """The eight DAM-LR attributes."""

    USER_ID = "user_id"
    FIRST_NAME = "first_name"
    LAST_NAME = "last_name"
    AFFILIATION = "affiliation"
    HOSTING_INSTITUTE = "hosting_institute"
    EMAIL = "email"
    STATUS = "status"
    CLASSES = "classes"


def released(
    person: Person, details: Collection[Detail], federation_id: str, scope: str | None
) -> Attributes:
    """Attributes by their names in `names.ATTRIBUTES`. A guest has neither scope nor status."""
    statuses = () if person.is_guest else person.statuses

    def scoped(*values: str) -> list[str]:
        return [f"{value}@{scope}" for value in values if scope and not person.is_guest]

    offered = (
        (Detail.USER_ID, "damlrUserID", [f"{federation_id}:{person.identifier}"]),
        (Detail.USER_ID, "eduPersonPrincipalName", scoped(person.identifier)),
        (Detail.FIRST_NAME, "givenName", [person.first_name]),
        (Detail.LAST_NAME, "sn", [person.last_name]),
        (Detail.AFFILIATION, "o", [person.affiliation]),
        (
            Detail.HOSTING_INSTITUTE,
            "damlrHostingInstitute",
            [person.hosting_institute or federation_id],
        ),
        (Detail.EMAIL, "mail", person.emails),
        (Detail.STATUS, "eduPersonAffiliation", statuses),
        (Detail.STATUS, "eduPersonScopedAffiliation", scoped(*statuses)),
        (Detail.CLASSES, "damlrClass", person.classes),
    )
    return {
        name: [_NOT_XML.sub(" ", value) for value in values if value]
        for detail, name, values in offered
        if detail in details and any(values)
    }
