"""The redactions, applied in place to IMDI or CMDI."""

import re
import unicodedata
from collections.abc import Collection

from catalogue.redaction import fields, prose
from catalogue.redaction.fields import Withheld
from catalogue.statements import found_in
from catalogue.vocabulary import stated
from catalogue.xmlinput import Element, attribute, children, local_name, text
from catalogue.xmloutput import remove

UNSPECIFIED = "Unspecified"

# Their values come from lists, in which a person's name is only a coincidence.
_VOCABULARIES = frozenset(
    """Role Type SubType Format Genre SubGenre Continent Country Region Id LanguageId LanguageName
    Sex FamilySocialRole""".split()  # noqa: SIM905
)
_DAYS_OF_AGE = re.compile(r"(;\d+)\.\d+")
_KEYWORD = re.compile(r"[!-~]+")


def redact(
    root: Element, statements: Collection[str], names: Collection[str], files: Collection[str]
) -> None:
    """`statements` are the public ones about access. `names` and `files` are withheld anywhere."""
    for element, statement in found_in(root):
        # A keyword, such as a licence's, holds no details, and a schema may demand it.
        if (
            statement not in statements
            and not len(element)
            and not _KEYWORD.fullmatch(text(element))
        ):
            element.text = None
    for element in list(root.iter()):
        _redact_field(element)
    secrets = frozenset([*names, *files])
    for element in root.iter():
        parent = element.getparent()
        is_listed = local_name(element) in _VOCABULARIES or (
            parent is not None and local_name(element) == "Name" and _is_a_language(parent)
        )
        if element.text:
            element.text = _redacted(element.text, files if is_listed else secrets)
        if element.tail and not element.tail.isspace():
            element.tail = _redacted(element.tail, secrets)
        for name, value in element.items():
            element.set(name, _redacted(value, secrets))


def _redacted(value: str, secrets: Collection[str]) -> str:
    composed = unicodedata.normalize("NFC", value)
    public = prose.redacted(composed, secrets)
    return value if public == composed else public


def _is_a_language(element: Element) -> bool:
    return local_name(element).endswith("Language")


def _redact_field(element: Element) -> None:
    name, parent = local_name(element), element.getparent()
    is_key = name.lower() == "key"
    own_name = (attribute(element, "Name") or text(element, "Name")) if is_key else name
    kind = fields.withheld_as(own_name)
    if parent is None:
        return
    if kind is Withheld.SENSITIVE:
        remove(element)  # that the field is there at all may say enough
    elif name == "downloadLocation" or _is_only_a_contact(element):
        remove(element)
    elif kind is Withheld.BIRTH and not is_key:
        if name != "BirthDate" or not any(True for _ in children(parent, "Anonymized")):
            remove(element)  # a date that is empty is no date to a schema
        elif stated(text(element)):
            element.text = UNSPECIFIED
    elif kind or (name in ("persName", "name") and _is_within(element, "particDesc")):
        _empty(element, keeps_name=is_key or local_name(parent).lower() == "creator")
    elif name == "Age" and element.text:
        # With the date of the recording, an age in days is a birth date.
        element.text = _DAYS_OF_AGE.sub(r"\1", element.text)
    elif name == "days" and _is_within(element, "Age"):
        remove(element)
    elif len(element):
        _redact_names(element)


def _is_only_a_contact(element: Element) -> bool:
    """DataCite lists whom to write to among the contributors."""
    return local_name(element) == "Contributor" and text(element, "role") == "ContactPerson"


def _redact_names(person: Element) -> None:
    is_anonymised = fields.is_anonymised(person)
    if is_anonymised:
        for name in children(person, "Name"):
            if not fields.is_pseudonym(text(name), person):
                name.text = None
    if is_anonymised or (is_anonymised is None and local_name(person).lower() == "actor"):
        for name in fields.real_names(person):
            _empty(name)


def _empty(element: Element, keeps_name: bool = False) -> None:
    """Its elements stay, since a schema may demand them."""
    for each in element.iter():
        is_name = each is not element and local_name(each) in ("Name", "Person", "Organisation")
        if stated(text(each)) and not (keeps_name and is_name):
            each.text = None
        if each is not element:
            each.tail = None
        for name in each.keys():  # noqa: SIM118
            if name.rpartition("}")[2] not in ("Name", "Type", "ComponentId", "ref", "lang"):
                del each.attrib[name]


def _is_within(element: Element, name: str) -> bool:
    return next(element.iterancestors(f"{{*}}{name}"), None) is not None
