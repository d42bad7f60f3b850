"""IMDI corpora, sessions and catalogues. Most real files fail the schema, so it is not checked."""

from collections.abc import Iterator

from catalogue.record import Kind, Language, Link, Record, Term, distinct
from catalogue.statements import IndirectStatement, found_in, with_statements
from catalogue.vocabulary import (
    contributor,
    distinct_languages,
    file_name,
    language,
    resource_type,
    stated,
)
from catalogue.xmlinput import Element, attribute, child, children, local_name, text

# Keys with this prefix carry what IMDI has no element for.
KEY_PREFIX = "damlr."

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
_TERMS = (
    ("created", "{*}Date"),
    ("spatial", "{*}Location/*"),
    ("spatial", "{*}MDGroup/{*}Location/*"),
    ("subject", "{*}MDGroup/{*}Content/{*}Genre"),
    ("subject", "{*}MDGroup/{*}Content/{*}SubGenre"),
    ("subject", "{*}MDGroup/{*}Content/{*}Subject"),
    ("subject", "{*}ContentType"),
    ("project", "{*}Project/{*}Name"),
    ("project", "{*}MDGroup/{*}Project/{*}Name"),
    ("creator", "{*}Author"),
    ("publisher", "{*}Publisher"),
    ("rightsHolder", "{*}Access/{*}Owner"),
)
_LANGUAGES = (
    "{*}MDGroup/{*}Content/{*}Languages/{*}Language",
    "{*}SubjectLanguages/{*}Language",
    "{*}DocumentLanguages/{*}Language",
)


def read(transcript: Element) -> Iterator[Record]:
    bodies = [
        e for e in children(transcript) if local_name(e) in ("Corpus", "Session", "Catalogue")
    ]
    handle = attribute(transcript, "ArchiveHandle") if len(bodies) == 1 else ""
    for body in bodies:
        keys = _keys(child(body, "MDGroup"))
        record = _collection(body, handle)
        about_all = list(_about_all(body))
        if keys.get(f"{KEY_PREFIX}kind") == ["resource"] and len(record.parts) == 1:
            # IMDI has no document for a lone resource, so it was wrapped in a session.
            about_all += record.statements
            record = record.parts[0]._replace(languages=record.languages, terms=record.terms)
        yield _with_keys(with_statements(record, about_all), keys)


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
    facts = [
        Term(term, value)
        for term, path in _TERMS
        for field in body.iterfind(path)
        # An address may be a speaker's home.
        if local_name(field) != "Address" and (value := stated(text(field)))
    ]
    people = map(_person, children(child(body, "MDGroup", "Actors"), "Actor"))
    catalogue = attribute(body, "CatalogueLink"), attribute(body, "CatalogueHandle")
    return Record(
        Kind.COLLECTION,
        name=name,
        title=text(body, "Title") or name,
        description=descriptions[0].value if descriptions else "",
        handle=handle,
        languages=_languages(body),
        terms=distinct([*descriptions[1:], *facts, *people]),
        access=_access(child(body, "Access")),
        parts=tuple(filter(None, map(_resource, children(child(body, "Resources"))))),
        children=tuple(map(_link, children(body, "CorpusLink"))),
        described_in=Link(distinct(catalogue[:1]), catalogue[1], line=body.sourceline)
        if any(catalogue)
        else None,
        line=body.sourceline,
    )


def _resource(element: Element) -> Record | None:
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
    record = Record(
        Kind.RESOURCE,
        name=file_name(link),
        title=keys.get("Title", [""])[0],
        description=descriptions[0].value if descriptions else "",
        handle=handle,
        languages=distinct_languages(map(language, text(fields["LanguageId"]).split(",")))
        if "LanguageId" in fields
        else (),
        terms=tuple(descriptions[1:]),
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


def _languages(body: Element) -> tuple[Language, ...]:
    return distinct_languages(
        language(text(field, "Id"), text(field, "Name"))
        for path in _LANGUAGES
        for field in body.iterfind(path)
    )


def _person(actor: Element) -> Term | None:
    """A full name is published only where the file says that it is not to be hidden."""
    is_named = text(actor, "Anonymized").lower() in ("false", "0")
    name = (is_named and stated(text(actor, "FullName"))) or stated(text(actor, "Name"))
    return contributor(name, text(actor, "Role")) if name else None


def _keys(parent: Element | None) -> dict[str, list[str]]:
    keys: dict[str, list[str]] = {}
    for key in children(child(parent, "Keys"), "Key"):
        keys.setdefault(attribute(key, "Name"), []).append(text(key))
    return keys
