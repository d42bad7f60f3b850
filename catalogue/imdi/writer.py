"""IMDI that is valid by both the 2008 schema (3.0.8) and the later ones."""

import re
from collections.abc import Iterable, Mapping
from datetime import date

from catalogue import aspects, xmloutput
from catalogue.imdi.reader import KEY_PREFIX, WORKING_LANGUAGE
from catalogue.record import Kind, Language, Record
from catalogue.vocabulary import is_handle, is_web_url
from catalogue.xmlinput import Element, children
from catalogue.xmloutput import add

IMDI = "http://www.mpi.nl/IMDI/Schema/IMDI"
SCHEMA = "http://www.mpi.nl/IMDI/Schema/IMDI_3.0.xsd"

_NOTHING = "Unspecified"
_DAY = r"[0-9]{4}(-(0[1-9]|1[012])(-([0-2][0-9]|3[01]))?)?"
_DATE = re.compile(f"{_DAY}(/{_DAY})?")
_LEXICAL_ENTRY = (
    "HeadWordType Orthography Morphology MorphoSyntax Syntax Phonology Semantics Etymology Usage "
    "Frequency"
)


def write(record: Record, changed: date, urls: Mapping[str, str] | None = None) -> Element:
    """A corpus for a record with `children`; else a session of its `parts`, or of itself.

    `urls` gives the address of each recording that a `goes_with` refers to.
    """
    transcript = xmloutput.root(f"{{{IMDI}}}METATRANSCRIPT", {IMDI: SCHEMA}, {None: IMDI})
    is_resource = record.kind is Kind.RESOURCE
    is_corpus = not is_resource and not record.parts
    transcript.attrib.update(
        {
            "Date": changed.isoformat(),
            "FormatId": "IMDI 3.0",
            "Originator": "damlr",
            "Type": "CORPUS" if is_corpus else "SESSION",
            "Version": "1",
        }
    )
    if record.handle and not is_resource:
        transcript.set("ArchiveHandle", xmloutput.legal(_handle(record.handle)))
    body = add(transcript, "Corpus" if is_corpus else "Session")
    add(body, "Name", record.name)
    add(body, "Title", record.title)
    if not is_corpus:
        dates = _values(record, "created", "date")
        add(body, "Date", next(filter(_DATE.fullmatch, dates), _NOTHING))
    _add_descriptions(body, record)
    _add_group(add(body, "MDGroup"), record)
    if is_corpus:
        for link in record.children:
            element = add(body, "CorpusLink", link.targets[0], ArchiveHandle=_handle(link.handle))
            element.set("Name", xmloutput.legal(link.name))
    else:
        _add_resources(
            add(body, "Resources"), [record] if is_resource else record.parts, urls or {}
        )
    return transcript


def _add_group(group: Element, record: Record) -> None:
    location = add(group, "Location")
    for tag, name in (("Continent", aspects.CONTINENT), ("Country", aspects.COUNTRY)):
        add(location, tag, _as_vocabulary_value(", ".join(_values(record, name))))
    for place in _values(record, aspects.REGION, "spatial", "coverage"):
        add(location, "Region", place)
    for name in _values(record, "project") or [""]:
        project = add(group, "Project")
        add(project, "Name", name)
        _add_blanks(project, "Title Id Contact")
    _add_keys(group, record, ("kind", "resource" if record.kind is Kind.RESOURCE else ""))
    content = add(group, "Content")
    genre, *narrower = _values(record, aspects.GENRE, aspects.STYLE, aspects.MODE) or [""]
    add(content, "Genre", _as_vocabulary_value(genre))
    if narrower:
        _add_list(content, "SubGenre", narrower)
    _add_list(content, "Subject", _values(record, aspects.SUBJECT))
    add(content, "CommunicationContext")
    languages = add(content, "Languages")
    for number, each in enumerate(record.languages + aspects.working_languages(record)):
        entry = add(languages, "Language")
        add(entry, "Id", _language_id(each))
        add(entry, "Name", _as_vocabulary_value(each.name))
        if number >= len(record.languages):
            add(entry, "Description", WORKING_LANGUAGE)
    add(content, "Keys")
    actors = add(group, "Actors")
    for term in record.terms:
        if term.name in ("contributor", "creator"):
            _add_actor(add(actors, "Actor"), term.value, term.code or term.name)


def _add_list(parent: Element, tag: str, values: list[str]) -> None:
    is_list = len(values) > 1 and not any("," in each for each in values)
    add(parent, tag, _as_vocabulary_value(", ".join(values)), Type="OpenVocabularyList" * is_list)


def _add_actor(actor: Element, name: str, role: str) -> None:
    add(actor, "Role", _as_vocabulary_value(role))
    add(actor, "Name", name)
    _add_blanks(actor, "FullName Code FamilySocialRole Languages EthnicGroup")
    _add_blanks(actor, "Age BirthDate Sex Education Anonymized", _NOTHING)
    add(actor, "Keys")


def _add_resources(resources: Element, records: Iterable[Record], urls: Mapping[str, str]) -> None:
    writers = {"annotation": (1, _add_written), "lexicon": (2, _add_lexicon)}
    media = (0, _add_media)
    for record in sorted(records, key=lambda each: writers.get(each.type, media)[0]):
        element = writers.get(record.type, media)[1](resources, record)
        for link in children(element, "MediaResourceLink"):
            found = filter(is_web_url, (urls.get(each, each) for each in record.goes_with))
            link.text = xmloutput.legal(next(found, "")) or None
        access = add(element, "Access")
        add(access, "Availability", _as_vocabulary_value("".join(record.access[:1])))
        add(access, "Date", _NOTHING)
        add(access, "Owner", "; ".join(_values(record, "rightsHolder")))
        _add_blanks(access, "Publisher Contact")
        for statement in record.access[1:]:
            add(access, "Description", statement)
        _add_descriptions(element, record)
        keys = _add_keys(element, record, ("layer", record.layer))
        if record.title:
            add(keys, "Key", _as_vocabulary_value(record.title), Name="Title")


def _add_media(resources: Element, record: Record) -> Element:
    element = _begin_resource(resources, "MediaFile", record)
    add(element, "Type", record.type or _NOTHING)
    add(element, "Format", _as_vocabulary_value(record.media_type))
    _add_blanks(element, "Size Quality RecordingConditions", _NOTHING)
    position, end = add(element, "TimePosition"), _clock(record)
    add(position, "Start", "00:00:00" if end else _NOTHING)
    add(position, "End", end or _NOTHING)
    return element


def _is_a_day(value: str) -> bool:
    try:
        return date.fromisoformat(value).isoformat() == value
    except ValueError:
        return False


def _clock(record: Record) -> str:
    whole = "".join(_values(record, aspects.DURATION)[:1]).partition(".")[0]
    if not re.fullmatch("[0-9]{1,6}", whole) or int(whole) >= 100 * 3600:
        return ""
    return f"{int(whole) // 3600:02}:{int(whole) // 60 % 60:02}:{int(whole) % 60:02}"


def _add_written(resources: Element, record: Record) -> Element:
    element = _begin_resource(resources, "WrittenResource", record)
    add(element, "MediaResourceLink")
    add(element, "Date", next(filter(_is_a_day, _values(record, "created")), _NOTHING))
    add(element, "Type", "Annotation")
    add(element, "SubType", _as_vocabulary_value(record.layer))
    add(element, "Format", _as_vocabulary_value(record.media_type))
    add(element, "Size")
    _add_blanks(add(element, "Validation"), "Type Methodology Level", _NOTHING)
    _add_blanks(element, "Derivation CharacterEncoding ContentEncoding LanguageId")
    add(element, "Anonymized", _NOTHING)
    return element


def _add_lexicon(resources: Element, record: Record) -> Element:
    element = _begin_resource(resources, "LexiconResource", record)
    _add_blanks(element, "Date Type", _NOTHING)
    add(element, "Format", _as_vocabulary_value(record.media_type))
    _add_blanks(element, "CharacterEncoding Size NoHeadEntries NoSubEntries", _NOTHING)
    _add_blanks(add(element, "LexicalEntry"), _LEXICAL_ENTRY)
    _add_blanks(add(element, "MetaLanguages"), "Language Description")
    return element


def _begin_resource(resources: Element, tag: str, record: Record) -> Element:
    element = add(resources, tag)
    add(element, "ResourceLink", "".join(record.links[:1]), ArchiveHandle=_handle(record.handle))
    return element


def _add_descriptions(parent: Element, record: Record) -> None:
    add(parent, "Description", record.description)
    for term in record.terms:
        if term.name in ("description", "abstract"):
            add(parent, "Description", term.value, LanguageId=_language_id(Language(term.lang)))


def _add_keys(parent: Element, record: Record, extra: tuple[str, str]) -> Element:
    keys = add(parent, "Keys")
    for name, value in [
        extra,
        ("identifier", record.identifier),
        ("page", record.page),
        *(("isPartOf", other) for other in record.part_of),
        *(("requires", other) for other in record.goes_with + record.requires),
    ]:
        if value:
            add(keys, "Key", _as_vocabulary_value(value), Name=KEY_PREFIX + name)
    return keys


def _add_blanks(parent: Element, names: str, value: str = "") -> Element:
    """Elements that the schema demands and we know nothing about."""
    for name in names.split():
        add(parent, name, value)
    return parent


def _values(record: Record, *names: str) -> list[str]:
    return [term.value or term.code for term in record.terms if term.name in names]


def _as_vocabulary_value(value: str) -> str:
    """IMDI reads the value as a comma-separated list, which may have no empty items."""
    return re.sub(",+", ",", value).rstrip(",")


def _handle(handle: str) -> str:
    return handle if not handle or is_handle(handle) else f"hdl:{handle}"


def _language_id(language: Language) -> str:
    # The 2008 schema does not know the prefix ISO639-3; every version knows the plain one.
    scheme = "ISO639" if language.code.isalpha() else "RFC3066"
    return f"{scheme}:{language.code}" if language.code else ""
