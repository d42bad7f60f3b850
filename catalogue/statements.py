"""Finding statements about access, wherever a document of any format has put them.

A format's reader publishes the statements in that format's usual fields. Those found here are for
managers only, since such text often has contact details.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from catalogue.record import Record, distinct
from catalogue.vocabulary import stated
from catalogue.wording import has_passed, is_date, restricts_nobody
from catalogue.xmlinput import Element, attribute, local_name, text, tidy

# These match names in lower case and without punctuation.
_ACCESS = re.compile(
    r"""access(?!ion|or|ed)|availability|rights(?!ide)|copyright|licen[cs]|restrict|embargo
    |permission|consent|confidential|(?<!case)(?<!microphone)sensitiv|privacy|distributiontype
    |(?:terms|conditions?)(?:of|for)(?:re)?(?:use|usage|service)|us(?:e|age)(?:terms|condition)
    |termsandconditions|^visibility$|^(?:is)?(?:public|private|secret|sacred)$|^ipr$
    |toegang|zugang|zugriff|lizenz|nutzungsbeding|acceso|accès|权限|授权|许可|限制|保密""",
    re.VERBOSE,
)
_OPENING_DATE = re.compile(
    r"(?:date)?available(?:from|date)?|availability(?:start)?date|releasedate|notbefore"
    r"|.*embargo(?:ed)?(?:end|until|lift)?(?:date)?"
)
_WHO_OR_WHERE = re.compile(
    r"""(?:holder|owner|licensor|contact|publisher|person|organi[sz]ation|e?mail|address|phone
    |medium|(?:download|execution)location|access(?:url|uri|tool|copy)|cataloguelink|scheme
    |attributiontext|version|copyright(?:year|date)|^cgnavailability)s?(?:info|name)?$""",
    re.VERBOSE,
)
_RESTRICTS_IF_TRUE = re.compile(
    r"(?<!un)restrict|embargo|require|only|confidential|sensitiv|private|secret|sacred"
)
_PERMITS_IF_TRUE = re.compile(r"consent|permission|open|public|available|unrestricted")
_TRUE, _FALSE = ("true", "yes"), ("false", "no", "none")
# The vocabularies of OpenAIRE, COAR and the Eprints profile, which turn up in any field.
_CODED = re.compile(
    r"info:eu-repo/(?:semantics/(?:closed|restricted|embargoed)access|date/embargoend/(\S*))"
    r"|purl\.org/coar/access_right/|purl\.org/eprint/accessrights/(?!open)",
    re.IGNORECASE,
)

_KEYS = frozenset({"key", "field", "property", "attribute", "meta", "param", "feature"})
_NAMING_ATTRIBUTES = frozenset({"type", "datetype", "descriptiontype", "qualifier"})
_POINTING_ATTRIBUTES = frozenset({"target", "resource", "href", "uri", "url"})
_STATING_ATTRIBUTES = frozenset({"status", "level", "value", "code", "until", "notafter", "to"})
_CLOSED_TYPES = ("restricted", "closed", "embargoed", "private")


class FoundStatement(NamedTuple):
    element: Element
    text: str


class IndirectStatement(NamedTuple):
    """A statement about something else, such as the tape that a file was copied from.

    Its label keeps it apart in the operator's table, so that it never opens the file.
    """

    label: str
    text: str


class _Topic(Enum):
    OTHER = auto()
    ACCESS = auto()
    OPENING_DATE = auto()
    WHO_OR_WHERE = auto()


# Looking a member up in its enum is slow, and these are asked for at every element.
_OTHER, _ABOUT_ACCESS, _ABOUT_OPENING = _Topic.OTHER, _Topic.ACCESS, _Topic.OPENING_DATE
_STATING_TOPICS = (_Topic.ACCESS, _Topic.OPENING_DATE)


def found_in(
    parent: Element | None, skip: Callable[[Element], bool] | None = None
) -> list[FoundStatement]:
    """All that may restrict, at any depth below `parent`."""
    found: list[FoundStatement] = []
    if parent is not None:
        _visit_children(parent, False, skip, found)
    return found


def _visit_children(
    parent: Element,
    is_below: bool,
    skip: Callable[[Element], bool] | None,
    found: list[FoundStatement],
) -> None:
    """`is_below` says that the parent is about access."""
    for element in parent:
        if not isinstance(tag := element.tag, str) or (skip and skip(element)):
            continue
        name, plain, topic = _named(tag)
        attributes = element.items()
        is_general = topic is _OTHER and (plain in _KEYS or bool(attributes))
        if own_name := is_general and _own_name(element, plain):
            name, plain, topic = _named(own_name)
        is_inside = topic is _ABOUT_ACCESS or (is_below and topic is not _Topic.WHO_OR_WHERE)
        is_stating = is_inside or topic is _ABOUT_OPENING
        said = list(_in_attributes(element, is_inside)) if attributes else []
        if value := is_stating and _value(element):
            said.append(_statement(name, value, labelled=bool(own_name)))
        elif not is_stating and (raw := element.text) and "/" in raw:
            said.append(_coded(raw))
        for each in said:
            if each:
                found.append(FoundStatement(element, each))
        if len(element):
            _visit_children(element, is_stating and not value, skip, found)


def in_field(name: str, value: str) -> str:
    """The statement that a field outside XML makes, if it may restrict."""
    return _statement(name, value, labelled=True) if is_about_access(name) else _coded(value)


def is_about_access(name: str) -> bool:
    return _named(name)[2] in _STATING_TOPICS


def with_statements(record: Record, found: Iterable[str | IndirectStatement]) -> Record:
    """The record with those of the statements that it lacks.

    A file's own level overrides its collection's, so a file that has statements also gets those of
    the record that holds it.
    """
    found = list(found)
    if record.parts and (found or record.statements):
        above = [*record.statements, *found]
        parts = (with_statements(p, above) if p.statements else p for p in record.parts)
        record = record._replace(parts=tuple(parts))
    if not found:
        return record

    def is_known(each: IndirectStatement) -> bool:
        if each.text in record.statements:
            return True
        holds_only_files = bool(record.parts) and not record.children
        return holds_only_files and all(each.text in part.statements for part in record.parts)

    texts = (
        each if isinstance(each, str) else "" if is_known(each) else f"{each.label}: {each.text}"
        for each in found
    )
    new = (each for each in texts if each not in record.access)
    return record._replace(private_access=distinct([*record.private_access, *new]))


@lru_cache(4096)
def _named(tag: str) -> tuple[str, str, _Topic]:
    name = tag.rpartition("}")[2]
    plain = re.sub(r"[\W_]", "", name).lower()
    for pattern, topic in (
        (_WHO_OR_WHERE.search, _Topic.WHO_OR_WHERE),
        (_OPENING_DATE.fullmatch, _Topic.OPENING_DATE),
        (_ACCESS.search, _Topic.ACCESS),
    ):
        if pattern(plain[-100:]):
            return name, plain, topic
    return name, plain, _Topic.OTHER


def _own_name(element: Element, plain: str) -> str:
    """Of a general element, such as `<Key Name="Access">` or `<note type="access">`."""
    is_key = plain in _KEYS
    for key, value in element.items():
        kind = _named(key)[1]
        if is_key and kind in ("name", "key"):
            return tidy(value)
        if kind in _NAMING_ATTRIBUTES and _named(value)[2] in _STATING_TOPICS:
            return tidy(value)
    return (text(element, "Name") or text(element, "name")) if is_key else ""


def _value(element: Element) -> str:
    """Prose is taken whole, with its inline elements. A mere container has no value."""
    if not len(element):
        return text(element) or attribute(element, "when")
    if tidy("".join([element.text or "", *(inner.tail or "" for inner in element)])):
        return text(element)
    return text(element, "Value") or text(element, "value") if _is_key(element) else ""


def _is_key(element: Element) -> bool:
    return local_name(element).lower() in _KEYS


def _in_attributes(element: Element, is_inside: bool) -> Iterator[str]:
    for key, value in element.items():
        name, plain, topic = _named(key)
        if plain in ("notbefore", "from"):  # TEI dates all sorts of things with these
            yield _statement("notBefore", tidy(value)) if is_inside else ""
        elif topic in _STATING_TOPICS or (is_inside and plain in _POINTING_ATTRIBUTES):
            yield _statement(name, tidy(value))
        elif is_inside and (
            plain in _STATING_ATTRIBUTES or (plain == "type" and value.lower() in _CLOSED_TYPES)
        ):
            yield _statement(name, tidy(value), labelled=True)
        elif is_inside and plain == "link" and local_name(element) == "Description":
            # IMDI lets a description be a link to a document.
            yield "" if text(element) else _statement(name, tidy(value), labelled=True)
        elif "/" in value:
            yield _coded(value)


def _statement(name: str, value: str, labelled: bool = False) -> str:
    """A date or a yes or no means nothing without the name of its field."""
    if not stated(value) or restricts_nobody(value):
        return ""
    _, plain, topic = _named(name)
    answer = {"1": "true", "0": "false"}.get(value, value.lower())
    if answer in _TRUE + _FALSE:
        if _RESTRICTS_IF_TRUE.search(plain):
            is_harmless = answer in _FALSE
        else:
            is_harmless = answer in _TRUE and bool(_PERMITS_IF_TRUE.search(plain))
        return "" if is_harmless else f"{name}: {value}"
    if plain in ("date", "year") or topic is _Topic.OPENING_DATE:
        return "" if has_passed(value) else f"{name}: {value}"
    return f"{name}: {value}" if labelled or is_date(value) else value


def _coded(value: str) -> str:
    code = _CODED.search(value)
    if not code or (code[1] and has_passed(code[1])) or restricts_nobody(tidy(value)):
        return ""
    return tidy(value)
