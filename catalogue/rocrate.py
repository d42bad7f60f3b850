"""RO-Crate 1.0 to 1.2, with the terms of the Language Data Commons profile."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Any
from urllib.parse import unquote

from catalogue import aspects
from catalogue.drafts import Draft, has_contact, is_personal
from catalogue.errors import CatalogueError
from catalogue.folders import Entry, Folder, Package, Paths, inside
from catalogue.plaintext import json_object
from catalogue.record import Kind, Original, Record, Term, distinct
from catalogue.redaction.records import without_names
from catalogue.statements import in_field, is_about_access
from catalogue.vocabulary import OLAC_ROLES, is_web_url
from catalogue.wording import restricts_nobody

MAX_NESTING = 50

_DOCUMENT = re.compile(r"(?:.+-)?ro-crate-metadata\.json(?:ld)?", re.IGNORECASE)
_URL = re.compile(r"(?!file:)[A-Za-z][A-Za-z0-9+.-]+:|[#_]:|#")
_TERMS = {
    "name": "title",
    "title": "title",
    "alternatename": "alternative",
    "description": "description",
    "abstract": "description",
    "datecreated": "created",
    "date": "date",
    "datepublished": "issued",
    "temporalcoverage": "temporal",
    "contentlocation": "spatial",
    "spatialcoverage": "spatial",
    "locationcreated": "spatial",
    "country": aspects.COUNTRY,
    "countries": aspects.COUNTRY,
    "genre": aspects.GENRE,
    "linguisticgenre": aspects.GENRE,
    "subject": aspects.SUBJECT,
    "about": aspects.SUBJECT,
    "keywords": aspects.SUBJECT,
    "topic": aspects.SUBJECT,
    "funding": aspects.PROJECT,
    "publisher": "publisher",
    "rightsholder": aspects.OWNER,
    "copyrightholder": aspects.OWNER,
    "doi": "identifier",
    "identifier": "identifier",
    "credittext": "bibliographicCitation",
    "conditionsofaccess": "access",
    "accessrights": "access",
    "access": "access",
}
_ROLES = {role.replace("_", ""): role for role in OLAC_ROLES} | {
    "author": "creator",
    "creator": "creator",
    "contributor": "",
    "interviewee": "interviewee",
    "funder": "sponsor",
}
_SUBJECT_LANGUAGES = ("subjectlanguage", "subjectlanguages")
_USED_LANGUAGES = ("inlanguage", "language", "contentlanguages")
_DOWN, _UP = ("haspart", "hasmember", "hasfile"), ("ispartof", "partof", "memberof", "fileof")
_TECHNICAL = ("conformsto", "contentsize", "encodingformat", "datemodified", "accessmode")
_PLAIN_TYPES = frozenset({"file", "mediaobject", "dataset"})


class _Entity(dict[str, list[Any]]):
    """Its values by their properties' last names, in lower case. Prefixes differ between crates."""

    def __init__(self, id_: str) -> None:
        self.id = id_
        self.labels: dict[str, str] = {}

    def __missing__(self, key: str) -> list[Any]:
        return []

    def is_a(self, *types: str) -> bool:
        return any(_last(str(each)).lower() in types for each in self["@type"])

    def first(self, *keys: str) -> str:
        return next((v for key in keys for v in self[key] if isinstance(v, str) and v.strip()), "")


def read(folder: Folder) -> Package | None:
    if not (names := list(filter(_DOCUMENT.fullmatch, folder.names(".json", ".jsonld")))):
        return None
    package = Package("an RO-Crate", folder.address)
    for name in names:
        with package.reading(folder, name):
            _Crate(package, folder, name).describe()
    return package


class _Crate:
    def __init__(self, package: Package, folder: Folder, name: str) -> None:
        self._package, self._folder, self._name = package, folder, name
        self._data = folder.read(name)
        document = json_object(self._data)
        if not isinstance(graph := document.get("@graph"), list):
            raise CatalogueError("it has no @graph")
        self._aliases = _aliases(document.get("@context"))
        self._entities: dict[str, _Entity] = {}
        self._is_personal = False
        for each in graph:
            if not isinstance(each, dict) or not isinstance(each.get("@id"), str):
                raise CatalogueError(f"an entity in its @graph has no @id: {str(each)[:80]}")
            self._take(each, 0)
        self._root = self._find_root()
        self._wholes: dict[str, list[str]] = defaultdict(list)
        for entity in list(self._entities.values()):
            for part in (e for key in _DOWN for e in self._linked(entity, key)):
                self._wholes[part.id].append(entity.id)
            self._wholes[entity.id] += (e.id for key in _UP for e in self._linked(entity, key))
        coded = ((each, _code(each)) for each in self._entities.values())
        self._withheld_names = {
            _label(each) for each, code in coded if code not in ("", _label(each))
        }
        self._record = cache(self._own_record)
        self._is_personal |= any(map(self._is_secret, self._entities))

    def describe(self) -> None:
        package, folder, paths = self._package, self._folder, Paths(self._folder)
        root, records, missing = self._record(self._root.id), [], []
        for entity in self._entities.values():
            if entity is self._root or not (written := self._path_of(entity)):
                continue
            is_data = entity.is_a(*_PLAIN_TYPES) or bool(self._wholes[entity.id])
            spellings = [inside(each.replace("\\", "/")) for each in (unquote(written), written)]
            if None in spellings:
                if is_data:
                    package.add_way_out(folder.files[self._name], None, written)
                continue
            found = next(filter(None, (paths.find(each or "") for each in spellings)), [])
            if not (found or is_data) or entity.is_a("person", "language", "place"):
                continue
            records.append(record := self._with_wholes(entity))
            for path in found:
                is_file = path in paths.files
                package.add(
                    folder.at(path),
                    Entry(record._replace(kind=Kind.RESOURCE) if is_file else record),
                )
            if not found:
                missing.append(written)
                if record.closed or set(record.statements) - set(root.statements):
                    package.add_unmatched(folder.address, self._name)
        if missing:
            shown = ", ".join(missing[:5] + ["…"] * (len(missing) > 5))
            package.notes.append(
                f"{folder.files[self._name]}: {len(missing):,} of its files are missing: {shown}"
            )
        package.close_consent_forms(folder)
        original = Original("ro-crate", self._data, "application/ld+json", self._name)
        package.add(
            folder.address,
            Entry(self._with_wholes(self._root)._replace(original=original), opens=False),
        )
        for path in paths.files:
            if path == self._name or path.lower().startswith(
                ("ro-crate-preview", "ro-crate-metadata.xlsx")
            ):
                package.add_document(folder.at(path), records, closed=self._is_personal)

    def _take(self, given: dict[str, Any], depth: int) -> _Entity:
        """Entities that are nested, or that share an @id, are taken as JSON-LD takes them."""
        id_ = given.get("@id")
        entity = self._entity(id_ if isinstance(id_, str) else f"_:{len(self._entities)}")
        for label, value in given.items():
            key = _last(self._aliases.get(label, label)).strip().lower()
            values = [] if key == "@id" else list(self._values(value, depth + 1))
            if values:
                entity[key], entity.labels[key] = entity[key] + values, _last(label)
                self._is_personal |= is_personal(key)
        self._is_personal |= has_contact(entity.id) or bool(_code(entity))
        return entity

    def _values(self, value: Any, depth: int) -> Iterator[Any]:
        if depth > MAX_NESTING:
            raise CatalogueError(f"its values are nested more than {MAX_NESTING} deep")
        if isinstance(value, list):
            for each in value:
                yield from self._values(each, depth + 1)
        elif isinstance(value, dict):
            wrapped = [value[key] for key in ("@value", "@list", "@set") if key in value]
            yield from self._values(wrapped, depth + 1) if wrapped else [self._take(value, depth)]
        elif value is not None:
            text = str(value).lower() if isinstance(value, bool) else str(value)
            self._is_personal |= has_contact(text)
            yield text

    def _entity(self, id_: str) -> _Entity:
        key = id_.strip() if _URL.match(id_) else id_.removeprefix("./").rstrip("/") or "."
        return self._entities.setdefault(key, _Entity(key))

    def _linked(self, entity: _Entity, key: str) -> list[_Entity]:
        """Some tools write a reference as a bare string."""
        return [each if isinstance(each, _Entity) else self._entity(each) for each in entity[key]]

    def _find_root(self) -> _Entity:
        """The graph may also mention the documents of other crates, which have longer ids."""
        documents = [e for e in self._entities.values() if _DOCUMENT.fullmatch(_last(e.id))]
        for document in sorted(documents, key=lambda each: len(each.id)):
            for root in filter(None, self._linked(document, "about")):
                return root
        if self._entities.get("."):
            return self._entities["."]
        raise CatalogueError("it has no root: no entity is what ro-crate-metadata.json is `about`")

    def _path_of(self, entity: _Entity) -> str:
        base = self._root.id.rstrip("/") + "/"
        if entity.id.startswith(base) and entity.is_a("file"):
            return entity.id.removeprefix(base)
        if _URL.match(entity.id):
            return entity.first("localpath")
        return "" if _DOCUMENT.fullmatch(entity.id) else entity.id

    def _with_wholes(self, entity: _Entity) -> Record:
        """An object of the profile has no folder, so its files carry its description."""
        record, seen, waiting = self._record(entity.id), {entity.id}, [entity.id]
        for inner in waiting:
            for whole in (self._entities[each] for each in self._wholes[inner] if each not in seen):
                seen.add(whole.id)
                waiting.append(whole.id)
                outer = self._record(whole.id)
                if (
                    inner != entity.id
                    or self._root.id in (whole.id, entity.id)
                    or self._is_folder(whole)
                ):
                    outer = Record(
                        outer.kind, access=outer.access, private_access=outer.private_access
                    )
                record = record.completed_by(outer._replace(private_terms=()))
        if entity is not self._root and self._is_of_a_person(entity):
            return Record(record.kind, private_access=record.statements, closed=True)
        return _withheld(record) if any(map(self._is_secret, (*seen, self._root.id))) else record

    def _is_folder(self, entity: _Entity) -> bool:
        return not _URL.match(entity.id) and entity.is_a("dataset")

    def _is_of_a_person(self, entity: _Entity) -> bool:
        """lameta lists a person's own files as their parts, or as being about them."""
        about = [each for each in entity["about"] if isinstance(each, _Entity)]
        wholes = [self._entities[each] for each in self._wholes[entity.id]]
        is_in_people = entity.id.lower().startswith("people/") and any(
            e.is_a("person") for e in about
        )
        return (
            is_in_people or entity.id.endswith(".person") or any(e.is_a("person") for e in wholes)
        )

    def _is_secret(self, id_: str) -> bool:
        """PARADISEC marks as `private` what its own catalogue does not show."""
        entity = self._entities[id_]
        licences = (each for each in entity["license"] if isinstance(each, _Entity))
        return entity.first("private") == "true" or any(
            each.first("metadataispublic") == "false" for each in licences
        )

    def _own_record(self, id_: str) -> Record:
        entity, draft = self._entities[id_], Draft()
        if entity.is_a("person"):
            return Record(Kind.COLLECTION)
        has_subject = any(entity[key] for key in _SUBJECT_LANGUAGES)
        for key in sorted(entity, key=lambda each: (each not in ("name", "description"), each)):
            for value in entity[key]:
                other = value if isinstance(value, _Entity) else self._entities.get(value) or None
                if key in _SUBJECT_LANGUAGES or key in _USED_LANGUAGES:
                    is_working = has_subject and key in _USED_LANGUAGES
                    draft.add(
                        aspects.WORKING_LANGUAGE if is_working else "language",
                        _language(other, value),
                    )
                elif key in ("license", "licence"):
                    _add_licence(draft, other, value)
                elif key in _ROLES:
                    self._add_person(draft, other, value, _ROLES[key])
                elif key in _TERMS:
                    _add_term(
                        draft, entity, key, other if key == "contentlocation" and other else value
                    )
                elif key == "isaccessibleforfree":
                    draft.add_statements(
                        ["isAccessibleForFree: false"] * (_label(value).lower() == "false")
                    )
                elif isinstance(value, _Entity) and value.is_a("propertyvalue"):
                    draft.add_other(value.first("name", "propertyid") or key, value.first("value"))
                elif key[:1] != "@" and key not in (*_DOWN, *_UP, *_TECHNICAL):
                    draft.add_other(entity.labels[key], _label(value))
        record = draft.record(Kind.COLLECTION)
        return without_names(record, self._withheld_names) if self._withheld_names else record

    def _add_person(self, draft: Draft, person: _Entity | None, value: Any, role: str) -> None:
        roles = [role]
        if person and person.is_a("role") and person["contributor"]:  # schema.org's wrapper
            roles = list(map(_label, person["rolename"] or person["name"]))
            value = person = self._linked(person, "contributor")[0]
        elif person and not role:
            roles = list(map(_label, person["role"]))
        name = _label(person or value)
        if person and (code := _code(person)):
            draft.add_private(f"name of {code}", name)
            name = code
        for each in roles or [""]:
            draft.add_person(name, each)
        for key in filter(is_personal, person or ()):
            draft.add_private(f"{key} of {name}", person.first(key) if person else "")


def _code(person: _Entity) -> str:
    """What stands for a person whose name is withheld."""
    if not person.is_a("person"):
        return ""
    is_withheld = person.first("anonymous", "anonymised", "anonymized").lower() in ("true", "yes")
    return person.first("code", "pseudonym") or "Anonymous" * is_withheld


def _add_term(draft: Draft, entity: _Entity, key: str, value: Any) -> None:
    term, label = _TERMS[key], _label(value)
    if isinstance(value, _Entity) and (value.is_a("person") and _code(value)):
        label = _code(value)
    if key == "identifier" and isinstance(value, _Entity):
        label = value.first("value") or value.id * is_web_url(value.id)
    if key == "name" and entity.is_a("file") and label == unquote(entity.id).rpartition("/")[2]:
        return
    if key == "datecreated" and entity.is_a("file"):  # when it was copied to a disk
        return
    for each in label.split(",") if key in ("keywords", "topic") else [label]:
        draft.add(term, each)


def _add_licence(draft: Draft, licence: _Entity | None, value: Any) -> None:
    """In the profile, a licence is what gives or withholds access."""
    if licence is None:
        draft.add("license", value)
        return
    draft.add(
        "license", licence.id if is_web_url(licence.id) else licence.first("name") or licence.id
    )
    for key, values in licence.items():
        for label in map(_label, values):
            if key == "access" and label != licence.first("name") and not restricts_nobody(label):
                draft.add("access", label)
            elif key not in ("access", "accesscontrollist"):
                draft.add_statements([in_field(licence.labels[key], label)])


def _language(entity: _Entity | None, value: Any) -> str:
    if entity is None:
        return str(value)
    codes = [entity.first("iso639-3"), entity.first("code", "languagecode", "identifier")]
    links = [entity.id, *(e.id if isinstance(e, _Entity) else e for e in entity["sameas"])]
    codes += [re.split(r"[/_#]", link.rstrip("/"))[-1] for link in links]
    code = next((each for each in codes if re.fullmatch(r"[a-z]{2,3}(?::.*)?", each)), "")
    name = entity.first("name")
    return code if ":" in code else ": ".join(distinct([code, name])) or entity.id


def _label(value: Any) -> str:
    if not isinstance(value, _Entity):
        return str(value)
    name = " ".join(distinct([value.first("givenname"), value.first("familyname")]))
    is_term = value.id.startswith("ldac:") or "terms#" in value.id
    return value.first("name") or name or (_last(value.id) if is_term else value.id.lstrip("#"))


def _withheld(record: Record) -> Record:
    """For metadata that is not public."""
    texts = (Term("title", record.title), Term("description", record.description))
    private = (*(term for term in texts if term.value), *record.terms, *record.private_terms)
    return Record(record.kind, private_terms=private, private_access=record.statements)


def _aliases(context: Any) -> dict[str, str]:
    """The crate's own names for properties about access, such as `Zugang` for `accessRights`."""
    parts = context if isinstance(context, list) else [context]
    pairs = (pair for part in parts if isinstance(part, dict) for pair in part.items())
    meant = {name: to.get("@id") if isinstance(to, dict) else to for name, to in pairs}
    return {
        name: to for name, to in meant.items() if isinstance(to, str) and is_about_access(_last(to))
    }


def _last(name: str) -> str:
    return re.split(r"[:/#]", name)[-1]
