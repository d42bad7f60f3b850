"""What a CMDI record's components say, by concept links or else by each element's context."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from catalogue import aspects
from catalogue.cmdi import people
from catalogue.cmdi.names import (
    ACCESS,
    AGENTS,
    LANGUAGE,
    LANGUAGE_CODE,
    LANGUAGE_NAME,
    NAME,
    PERSONAL,
    Meaning,
    Scope,
    field_of_concept,
    meaning,
)
from catalogue.cmdi.profiles import ConceptLinks
from catalogue.record import Kind, Language, Record, Term, distinct
from catalogue.vocabulary import DCMI_TYPES, distinct_languages, language, stated
from catalogue.xmlinput import Element, attribute, child, children, local_name, text

_LANGUAGES = (LANGUAGE, LANGUAGE_CODE, LANGUAGE_NAME, aspects.WORKING_LANGUAGE)
_PLACES = (*aspects.PLACES, "temporal")
# In a component that we do not know, these could be about anything.
_ONLY_IF_GENERAL = (NAME, "description", "identifier", "type", "alternative")
_ABOUT_ACCESS = ("license", "rights", "publisher", aspects.OWNER)
# The names of the element that holds the value, in a component such as `Subject` or `Project`.
_VALUES = ("label", "name", "preflabel", "value", "item", "term", "code", "title")
_DATE_VALUES = ("date", "year", "start", "label", "preflabel")
_LINK_VALUES = ("url", "uri", "identifier")
# The activities in the provenance of CLARIN's core components.
_ACTIVITIES = {"creation": "created", "collection": "created", "publication": "issued"}
_CONTINENTS = {"AF": "Africa", "AN": "Antarctica", "AS": "Asia", "EU": "Europe"}
_CONTINENTS |= {"NA": "North-America", "OC": "Oceania", "SA": "South-America"}
_CITABLE = re.compile(r"doi:|urn:|https?://(?:(?:dx\.)?doi\.org/|urn\.fi/)", re.IGNORECASE)


class _Context(NamedTuple):
    path: tuple[str, ...]
    scope: Scope = Scope.GENERAL
    topic: str = ""  # the field that the enclosing component is named for


class _Value(NamedTuple):
    rank: tuple[bool, bool, int]  # by concept link before by name, and the outermost first
    field: str
    element: Element


class Description:
    """Of one thing: the record's subject, or one of its files."""

    def __init__(self, components: Iterable[Element], links: ConceptLinks) -> None:
        self.understood: list[Element] = []  # the fields from which `record` is made
        self._links = links
        self._values: list[_Value] = []
        self._people: list[Term] = []
        self._languages: dict[tuple[Element | None, bool], list[_Value]] = defaultdict(list)
        for component in components:
            path = path_of(component)
            if len(component):
                self._read_children(component, _Context(path))
            else:
                self._read(component, _Context(path[:-1]))
        self.record = self._record()

    def _read_children(self, component: Element, context: _Context) -> None:
        for each in children(component):
            self._read(each, context, may_refer=True)

    def _read(self, element: Element, context: _Context, may_refer: bool = False) -> None:
        said = meaning(str(element.tag))
        path = (*context.path, local_name(element))
        linked = field_of_concept(self._links.get(path, "")) if self._links else ""
        field = linked or said.field
        if len(path) == 2 and not linked:
            if said.key == "label" and not len(element):  # the only title in some profiles
                said = said._replace(field="title", is_guess=True)
            elif child(element, "namePart") is not None:  # MODS calls a person a `name`
                field = "contributor"
        if field == PERSONAL:
            return
        if field in AGENTS:
            if not context.topic and (context.scope is not Scope.ACCESS or field in _ABOUT_ACCESS):
                for term, elements in people.named_in(element, field, said.role):
                    self._people.append(term)
                    self.understood += elements
        elif may_refer and _is_about_a_file(element, said):
            return
        elif len(element):
            if inner := _inside(element, said, field, context._replace(path=path)):
                self._read_children(element, inner)
        elif field := _field_of(said, linked, context):
            is_guess = said.is_guess or context.scope is Scope.UNKNOWN
            value = _Value((not linked, is_guess, len(path)), field, element)
            if field in _LANGUAGES:
                around = _language_around(element)
                is_working = aspects.WORKING_LANGUAGE in (field, context.topic)
                is_working |= text(around, "Use").lower().startswith("working")  # as ELDP says it
                self._languages[around, is_working].append(value)
            elif stated(text(element)):
                self._values.append(value)

    def _record(self) -> Record:
        terms: dict[str, list[Term]] = defaultdict(list)
        values = sorted(self._values, key=lambda value: value.rank)
        titles = [value for value in values if value.field in ("title", NAME)]
        if any(not value.rank[1] for value in titles):
            # Then a title deep in an unknown component is that of something else.
            values = [v for v in values if v.field != "title" or not all(v.rank[:2])]
        for _, field, element in values:
            if value := _value_of(element, field):
                terms[field].append(Term(field, value, attribute(element, "lang")))
                self.understood.append(element)
        names, titled = terms.pop(NAME, []), terms.pop("title", [])
        descriptions = terms.pop("description", [])
        others = (term._replace(name="alternative") for term in names[1:] if term.lang)
        working = (
            Term(aspects.WORKING_LANGUAGE, each.name, code=each.code)
            for each in self._languages_that(are_working=True)
        )
        rest = (term for same in terms.values() for term in same)
        return Record(
            Kind.RESOURCE,
            name=names[0].value if names else "",
            title=next((term.value for term in titled + names), ""),
            description=descriptions[0].value if descriptions else "",
            languages=self._languages_that(are_working=False),
            terms=distinct(
                [*titled[1:], *others, *descriptions[1:], *self._people, *rest, *working]
            ),
        )

    def _languages_that(self, *, are_working: bool) -> tuple[Language, ...]:
        found: list[Language | None] = []
        for (_, is_working), values in self._languages.items():
            if is_working == are_working:
                found += _paired(values)
                self.understood += (value.element for value in values)
        return distinct_languages(found)


def path_of(element: Element) -> tuple[str, ...]:
    """The names that lead to it from the profile's root."""
    names = [local_name(each) for each in (element, *element.iterancestors())][::-1]
    return tuple(names[names.index("Components") + 1 :])


def _is_about_a_file(element: Element, said: Meaning) -> bool:
    """Some profiles tie even the general description, or a language, to the files."""
    is_shared = len(element) and (said.scope is Scope.GENERAL or said.field == LANGUAGE)
    return not is_shared and bool(attribute(element, "ref"))


def _inside(component: Element, said: Meaning, field: str, context: _Context) -> _Context | None:
    """None if the component is about something else."""
    if context.path[-2:-1] == ("ProvenanceInfo",) and said.key in _ACTIVITIES:
        return context._replace(topic=_ACTIVITIES[said.key])
    if context.topic in aspects.DATES:
        is_time = said.key in ("activityinfo", "when", "timespan")
        return context if is_time else None
    if (said.scope is Scope.ASIDE and not field) or people.is_about_a_person(component):
        return None
    if Scope.ACCESS in (context.scope, said.scope):
        return context._replace(scope=Scope.ACCESS, topic=field if field == "license" else "")
    if context.topic == aspects.WORKING_LANGUAGE:
        return context
    if context.topic and not (context.topic in _PLACES and field in _PLACES):
        # The place of a project, or the language of a keyword, is not the record's.
        is_same = field == context.topic or (field in _LANGUAGES and context.topic in _LANGUAGES)
        return context if is_same or said.key in ("list", "concept", "place") else None
    if field and field not in ("title", "description"):
        return context._replace(topic=LANGUAGE if field in _LANGUAGES[:3] else field)
    return context._replace(scope=said.scope) if context.scope is Scope.GENERAL else context


def _field_of(said: Meaning, linked: str, context: _Context) -> str:
    """Of an element that holds a value."""
    field, topic = linked or said.field, context.topic
    if topic in _LANGUAGES:
        if field in _LANGUAGES:
            return field
        if said.key in ("id", "code", "identifier"):
            return LANGUAGE_CODE
        return LANGUAGE_NAME if said.key in _VALUES else ""
    if topic in aspects.DATES:
        return topic if field == topic or said.key in _DATE_VALUES else ""
    if topic:
        if field == topic or (topic in _PLACES and field in _PLACES):
            return field
        is_value = said.key in _VALUES or (topic == "license" and said.key in _LINK_VALUES)
        return topic if is_value else ""
    if context.scope is Scope.ACCESS:
        return field if field in _ABOUT_ACCESS else ""
    if field == "created" and context.path[-1:] == ("publicationStmt",):
        return "issued"
    if field in _ONLY_IF_GENERAL and context.scope is not Scope.GENERAL and not linked:
        return ""
    return "" if field == ACCESS else field


def _value_of(element: Element, field: str) -> str:
    value = text(element)
    if field == "identifier":
        return value if _CITABLE.match(value) else ""
    if field == "type":  # ours are in `Record.type` and `Record.kind`
        return "" if value.lower() in (*DCMI_TYPES, "collection") else value
    if field == aspects.PROJECT and path_of(element)[-2:] == ("Project", "Title"):
        return "" if stated(text(element.getparent(), "Name")) else value  # one name for each
    if field in (aspects.COUNTRY, aspects.CONTINENT) and len(value) == 2:
        if field == aspects.CONTINENT:
            return _CONTINENTS.get(value, value)
        import pycountry  # slow to load, and seldom needed

        country = pycountry.countries.get(alpha_2=value)
        return getattr(country, "common_name", country.name) if country else value
    return value


def _language_around(element: Element) -> Element | None:
    parent = element.getparent()
    is_wrapped = parent is not None and meaning(str(parent.tag)).key == "iso639"
    return parent.getparent() if parent is not None and is_wrapped else parent


def _paired(values: list[_Value]) -> Iterator[Language | None]:
    """The codes and names that stand side by side in one component."""
    codes, names = list[str](), list[str]()
    for _, field, element in values:
        key = meaning(str(element.tag)).key
        if field == LANGUAGE_CODE or key.endswith(("languageid", "languagecode")):
            codes += filter(stated, map(str.strip, text(element).split(",")))
        elif field == LANGUAGE_NAME or key.endswith("languagename"):
            names += filter(stated, [text(element)])
        elif code := attribute(element, "ident") or attribute(element, "olac-language"):
            yield language(code, text(element))
        else:
            yield language(text(element))
    if len(codes) == len(names) or (len(codes) == 1 and names):
        yield from map(language, codes, names)
    elif codes and len(names) == 1:
        yield language(codes[0], names[0])  # the others are its codes in other standards
    else:
        yield from map(language, codes or names)
