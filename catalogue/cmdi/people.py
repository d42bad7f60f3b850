"""The people and organisations that CMDI components name."""

from collections import defaultdict
from collections.abc import Iterator

from catalogue.cmdi.names import AGENTS, PARTICIPANT, meaning
from catalogue.record import Term
from catalogue.vocabulary import contributor, stated
from catalogue.xmlinput import Element, attribute, children, text

_PARTS = {
    key: part
    for part, keys in {
        "name": "name label preflabel displayname namepart persname person",
        "full": "fullname",
        "family": "surname lastname familyname",
        "given": "givenname firstname forename",
        "organisation": "organizationname organisationname orgname organisation organization",
        "role": "role roleterm resp",
        "anonymised": "anonymized anonymised anonymous",
    }.items()
    for key in keys.split()
}
# What a name may be wrapped in. An affiliation, for one, is somebody else.
_WRAPPERS = frozenset(
    """agent agentinfo person personinfo organisationinfo organizationinfo name persname role
    actorinfo actorpersonal personal personaldata""".split()  # noqa: SIM905
)
_SIGNS_OF_A_PERSON = frozenset(
    """sex gender age birthdate birthyear dateofbirth yearofbirth surname lastname familyname
    firstname givenname fullname email anonymized anonymised""".split()  # noqa: SIM905
)


def is_about_a_person(component: Element) -> bool:
    """Whatever the component is called."""
    return any(meaning(str(each.tag)).key in _SIGNS_OF_A_PERSON for each in children(component))


def named_in(element: Element, field: str, role: str) -> Iterator[tuple[Term, list[Element]]]:
    """Each with the elements that say so. `element` is one of them, or a list of them."""
    parts: dict[str, list[Element]] = defaultdict(list)
    _gather(element, field, parts)
    if {text(each).lower() for each in parts["anonymised"]} - {"false", "0", "no"}:
        return
    listed = [each for each in children(element) if _is_listed(each, element)]
    for each in listed:
        yield from named_in(each, field, meaning(str(each.tag)).role or role)
    if listed:
        return
    used = _name_in(parts, field) if len(element) else [element]
    name = ", ".join(filter(None, (stated(text(each)) for each in used)))
    role = text(parts["role"][0]) if parts["role"] else attribute(element, "role") or role
    if not name or "@" in name or "contact" in role.lower():
        return
    if field in ("contributor", PARTICIPANT):
        yield contributor(name, role), [*used, *parts["role"][:1]]
    else:
        yield Term(field, name), used


def _is_listed(inner: Element, outer: Element) -> bool:
    said, around = meaning(str(inner.tag)), meaning(str(outer.tag))
    if said.key == around.key or f"{said.key}s" == around.key:
        return True
    is_list = around.key.endswith(("s", "list"))
    return is_list and (said.field in AGENTS or said.key in ("person", "organisation"))


def _gather(component: Element, field: str, parts: dict[str, list[Element]]) -> None:
    for each in children(component):
        said = meaning(str(each.tag))
        # `CreatorFamilyName` is a family name.
        key = said.key.removeprefix(said.role or field)
        if len(each):
            # Some profiles name a creator only in its contact. A speaker's is somebody else.
            is_wrapper = key in _WRAPPERS or (key == "contact" and field == "creator")
            if is_wrapper and not _is_listed(each, component):
                _gather(each, field, parts)
        elif key in _PARTS and stated(text(each)):
            parts[_PARTS[key]].append(each)


def _name_in(parts: dict[str, list[Element]], field: str) -> list[Element]:
    full = parts["full"][:1] or [*parts["family"][:1], *parts["given"][:1]]
    if field == PARTICIPANT:
        # As in IMDI, a full name is published only where the record says that it may be.
        return (full if parts["anonymised"] else []) or parts["name"][:1]
    return full or parts["name"][:1] or parts["organisation"][:1]
