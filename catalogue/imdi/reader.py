"""IMDI corpora, sessions and catalogues. Most real files fail the schema, so it is not checked."""

from collections.abc import Iterator
from copy import deepcopy
from typing import TypeAlias

from catalogue import aspects, originals
from catalogue.record import Kind, Language, Link, Record, Term, distinct
from catalogue.redaction.fields import is_anonymised, is_pseudonym
from catalogue.statements import IndirectStatement, found_in, with_statements
from catalogue.vocabulary import (
    contributor,
    distinct_languages,
    file_name,
    language,
    resource_type,
    seconds_in,
    stated,
    working_language,
)
from catalogue.xmlinput import Element, attribute, child, children, local_name, text

# Keys with this prefix carry what IMDI has no element for.
KEY_PREFIX = "damlr."
# As the description of a session's language, which is how lameta marks it too.
WORKING_LANGUAGE = "Working Language"

BODIES = ("Corpus", "Session", "Catalogue")
_DEFAULT_TYPES = {
    "MediaFile": "",
    "WrittenResource": "",
    "LexiconResource": "lexicon",
    "LexiconComponent": "lexicon",
    "Anonyms": "document",
}
_STATEMENTS = ("Availability", "Description")
# These elements describe something other than the session, but may affect its files' access.
_OTHER_SUBJECTS = ("Resources", "Actors", "Project", "References")
# The term that each element becomes. An `Address` is left out, as it may be a speaker's home.
_Names: TypeAlias = "dict[str, str | _Names]"
_SHARED: _Names = {
    "Location": {
        "Continent": aspects.CONTINENT,
        "Country": aspects.COUNTRY,
        "Region": aspects.REGION,
    },
    "Project": {"Name": aspects.PROJECT},
}
_CONTENT: _Names = {"Genre": aspects.GENRE, "SubGenre": aspects.GENRE, "Subject": aspects.SUBJECT}
_TERMS: _Names = {
    **_SHARED,
    "Date": "created",
    "MDGroup": {**_SHARED, "Content": _CONTENT},
    "ContentType": aspects.GENRE,
    "Author": "creator",
    "Publisher": "publisher",
    "Access": {"Owner": aspects.OWNER},
}
_LANGUAGES = (("MDGroup", "Content", "Languages"), ("SubjectLanguages",), ("DocumentLanguages",))


def read(transcript: Element) -> Iterator[Record]:
    bodies = [each for each in children(transcript) if local_name(each) in BODIES]
    handle = attribute(transcript, "ArchiveHandle") if len(bodies) == 1 else ""
    for body in bodies:
        keys = _keys(child(body, "MDGroup"))
        record = _collection(body, handle)
        about_all = list(_about_all(body))
        if keys.get(f"{KEY_PREFIX}kind") == ["resource"] and len(record.parts) == 1:
            # IMDI has no document for a lone resource, so it was wrapped in a session.
            about_all += record.statements
            record = record.parts[0]._replace(languages=record.languages, terms=record.terms)
        own = transcript if len(bodies) == 1 else _alone(transcript, body)
        record = record._replace(original=originals.of_element("imdi", own))
        yield _with_keys(with_statements(record, about_all), keys)


def _alone(transcript: Element, body: Element) -> Element:
    """A document with only this one of several sessions."""
    own = transcript.makeelement(transcript.tag, transcript.attrib, transcript.nsmap)
    own.extend(map(deepcopy, [*children(transcript, "History"), body]))
    return own


def _about_all(body: Element) -> Iterator[str | IndirectStatement]:
    """The statements that belong to no one file."""
    files = {e for e in children(child(body, "Resources")) if local_name(e) in _DEFAULT_TYPES}
    for element, statement in found_in(body, skip=files.__contains__):
        path = [local_name(each) for each in (element, *element.iterancestors())]
        aside = next((at for at, name in enumerate(path) if at and name in _OTHER_SUBJECTS), None)
        if aside is None:
            yield statement
        else:
            is_list = path[aside] in ("Resources", "Actors")
            yield IndirectStatement(path[aside - is_list], statement)


def _collection(body: Element, handle: str) -> Record:
    name = text(body, "Name")
    descriptions = _descriptions(body) + _descriptions(child(body, "MDGroup", "Content"))
    actors = children(child(body, "MDGroup", "Actors"), "Actor")
    people = [term for actor in actors for term in _person(actor)]
    subjects, working = _languages(body)
    files = (_resource(each, subjects) for each in children(child(body, "Resources")))
    catalogue = attribute(body, "CatalogueLink"), attribute(body, "CatalogueHandle")
    return Record(
        Kind.COLLECTION,
        name=name,
        title=text(body, "Title") or name,
        description=descriptions[0].value if descriptions else "",
        handle=handle,
        languages=subjects,
        terms=distinct([*descriptions[1:], *_facts(body, _TERMS), *people, *working]),
        access=_access(child(body, "Access")),
        parts=tuple(filter(None, files)),
        children=tuple(map(_link, children(body, "CorpusLink"))),
        described_in=Link(distinct(catalogue[:1]), catalogue[1], line=body.sourceline)
        if any(catalogue)
        else None,
        line=body.sourceline,
    )


def _facts(parent: Element, names: _Names) -> Iterator[Term]:
    for field in parent:
        name = names.get(local_name(field))
        if isinstance(name, dict):
            yield from _facts(field, name)
        elif name and (value := text(field)):
            is_list = name != aspects.COUNTRY and field.get("Type", "").endswith("List")
            values = map(str.strip, value.split(",") if is_list else [value])
            yield from (Term(name, each) for each in values if stated(each))


def _resource(element: Element, subjects: tuple[Language, ...]) -> Record | None:
    """`subjects` are the languages that its session is about."""
    kind = local_name(element)
    if kind not in _DEFAULT_TYPES:
        return None
    fields = {local_name(field): field for field in element}
    link_field = fields.get("ResourceLink")
    link, handle = stated(text(link_field)), attribute(link_field, "ArchiveHandle")
    if kind == "Anonyms" and not link and not handle:
        return None  # editors put an empty one in every session
    descriptions = _descriptions(element) if "Description" in fields else []
    media_type = stated(text(fields.get("Format")))
    keys = _keys(element) if "Keys" in fields else {}
    used = text(fields.get("LanguageId"))
    languages = distinct_languages(map(language, used.split(","))) if used else ()
    others = [each for each in languages if subjects and not _is_among(each, subjects)]
    facts = (
        ("created", stated(text(fields.get("Date")))),
        (aspects.OWNER, stated(text(fields.get("Access"), "Owner"))),
        ("encoding", stated(text(fields.get("CharacterEncoding")))),
        (aspects.DURATION, _duration(fields.get("TimePosition"))),
    )
    record = Record(
        Kind.RESOURCE,
        name=file_name(link),
        title=keys.get("Title", [""])[0],
        description=descriptions[0].value if descriptions else "",
        handle=handle,
        languages=tuple(each for each in languages if each not in others),
        terms=(
            *descriptions[1:],
            *(Term(name, value) for name, value in facts if value),
            *map(working_language, others),
        ),
        access=_access(fields.get("Access")),
        closed=kind == "Anonyms",
        type=_DEFAULT_TYPES[kind] or resource_type([text(fields.get("Type"))], media_type),
        media_type=media_type if "/" in media_type else "",
        links=(link,) if link else (),
        goes_with=_recordings(stated(text(fields.get("MediaResourceLink")))),
        line=element.sourceline,
    )
    record = with_statements(record, (each.text for each in found_in(element)))
    return _with_keys(record, keys) if keys else record


def _is_among(one: Language, others: tuple[Language, ...]) -> bool:
    return any(one.code == each.code if one.code else one.name == each.name for each in others)


def _duration(position: Element | None) -> str:
    end = "" if position is None else seconds_in(text(position, "End"))
    length = end and float(end) - float(seconds_in(text(position, "Start")) or 0)
    return seconds_in(f"PT{length:.3f}S") if length else ""


def _recordings(links: str) -> tuple[str, ...]:
    """Several links are set apart by spaces, but a single one may also have spaces in it."""
    several = links.split()
    return tuple(several) if all("." in file_name(link) for link in several) else (links,)


def _with_keys(record: Record, keys: dict[str, list[str]]) -> Record:
    def values(name: str) -> tuple[str, ...]:
        return tuple(keys.get(KEY_PREFIX + name, ()))

    return record._replace(
        identifier="".join(values("identifier")[:1]) or record.identifier,
        page="".join(values("page")[:1]) or record.page,
        layer="".join(values("layer")[:1]) or record.layer,
        part_of=distinct(record.part_of + values("isPartOf")),
        goes_with=values("requires") or record.goes_with,
    )


def _link(element: Element) -> Link:
    handle, name = attribute(element, "ArchiveHandle"), attribute(element, "Name")
    return Link(distinct([text(element)]), handle, name, element.sourceline)


def _descriptions(parent: Element | None) -> list[Term]:
    return [
        Term("description", value, tag.code if tag else "")
        for field in children(parent, "Description")
        if (value := stated(text(field)))
        for tag in [language(attribute(field, "LanguageId"))]
    ]


def _access(access: Element | None) -> tuple[str, ...]:
    fields = [] if access is None else [each for each in access if each.text]
    return distinct(stated(text(each)) for each in fields if local_name(each) in _STATEMENTS)


def _languages(body: Element) -> tuple[tuple[Language, ...], list[Term]]:
    """Those that it is about, and those that it is merely written or translated in."""
    subjects: list[Language | None] = []
    working: list[Language | None] = []
    for path in _LANGUAGES:
        for field in children(child(body, *path), "Language"):
            remarks = [text(each).lower() for each in children(field, "Description")]
            is_working = path == ("DocumentLanguages",) or WORKING_LANGUAGE.lower() in remarks
            found = language(text(field, "Id"), text(field, "Name"))
            (working if is_working else subjects).append(found)
    return distinct_languages(subjects), list(map(working_language, distinct_languages(working)))


def _person(actor: Element) -> list[Term]:
    """A full name is published only where the file says that it is not to be hidden."""
    is_hidden, name = is_anonymised(actor), stated(text(actor, "Name"))
    if is_hidden is False:
        name = stated(text(actor, "FullName")) or name
    elif is_hidden and not is_pseudonym(name, actor):
        return []
    roles = [role.strip() for role in text(actor, "Role").split(",")] if name else []
    return [Term("creator", name) if r == "creator" else contributor(name, r) for r in roles]


def _keys(parent: Element | None) -> dict[str, list[str]]:
    keys: dict[str, list[str]] = {}
    for key in children(child(parent, "Keys"), "Key"):
        keys.setdefault(attribute(key, "Name"), []).append(text(key))
    return keys
