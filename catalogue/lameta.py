"""Projects of lameta and SayMore: a .sprj file, Sessions/, People/, and a .meta beside a file."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress

from catalogue import aspects
from catalogue.drafts import Draft, plain_name
from catalogue.errors import CatalogueError
from catalogue.folders import CONSENT, Entry, Folder, Package, fold
from catalogue.packages import is_package_document
from catalogue.record import Kind, Original, Record
from catalogue.xmlinput import Element, children, local_name, parse, text

_ROOTS = {"sprj": "project", "session": "session", "person": "person", "meta": "meta"}
_TERMS = {
    "title": "title",
    "description": "description",
    "synopsis": "description",
    "projectdescription": "description",
    "collectiondescription": "description",
    "situation": "description",
    "setting": "description",
    "date": "created",
    "genre": aspects.GENRE,
    "subgenre": aspects.GENRE,
    "location": "spatial",
    "region": aspects.REGION,
    "country": aspects.COUNTRY,
    "continent": aspects.CONTINENT,
    "locationregion": aspects.REGION,
    "locationcountry": aspects.COUNTRY,
    "locationcontinent": aspects.CONTINENT,
    "fundingprojecttitle": aspects.PROJECT,
    "rightsholder": aspects.OWNER,
    "access": "access",
}
_LISTS = {
    "languages": "language",
    "subjectlanguages": "language",
    "collectionsubjectlanguages": "language",
    "vernaculariso3codeandname": "language",
    "iso639code": "language",
    "workinglanguages": aspects.WORKING_LANGUAGE,
    "collectionworkinglanguages": aspects.WORKING_LANGUAGE,
    "analysisiso3codeandname": aspects.WORKING_LANGUAGE,
    "keyword": aspects.SUBJECT,
    "keywords": aspects.SUBJECT,
    "topic": aspects.SUBJECT,
}
_ROLES = {
    "participants": "participant",
    "depositor": "depositor",
    "recordist": "recorder",
    "speaker": "speaker",
    "fundingprojectfunder": "sponsor",
}
_GROUPS = ("customfields", "additionalfields")
# The program's settings. The first three only list the values that `access` may take.
_SETTINGS = re.compile(
    r"(?:custom)?access(?:protocol|choices)|archiveconfiguration|.*font$|autoseg"
)
_WITH_ROLE = re.compile(r"(.+?) ?\(([^()]*)\)")
_NO_SESSION = "its folder in a lameta project has no .session file, which would give its access"


def read(folder: Folder) -> Package | None:
    """A whole project, or else a folder of its files that has been taken out of one."""
    if folder.names(".sprj"):
        return _Reader(folder, "a lameta project", list(folder.walk())).package
    above = folder.parent
    while above and not above.names(".sprj"):
        above = above.parent
    if above is None and (project := _project_around(folder)):
        return None if folder.parent else read(project)
    names = [] if above else folder.names(".session", ".person", ".meta")
    if any(is_package_document(folder.files[name]) for name in names):
        return _Reader(folder, "part of a lameta project", [folder]).package
    return None


def _project_around(folder: Folder) -> Folder | None:
    """Only the whole project tells whose names must not be shown."""
    while folder.parent:
        folder = folder.parent
    for place in (folder.address, os.path.dirname(folder.address)):
        if os.path.basename(place).lower() in ("sessions", "people"):
            with suppress(OSError):
                if (project := Folder(os.path.dirname(place))).names(".sprj"):
                    return project
    return None


class _Reader:
    def __init__(self, top: Folder, kind: str, folders: list[Folder]) -> None:
        self.package = Package(kind, top.address)
        self._known: set[str] = set()
        self._codes: dict[str, str] = {}  # of those whose names are withheld
        for folder in folders:
            for name in folder.names(".person"):
                self._read_person(folder, name)
        names = "|".join(map(re.escape, sorted(self._codes, key=len, reverse=True))) or "(?!)"
        self._withheld = re.compile(rf"(?<!\w)(?:{names})(?!\w)", re.IGNORECASE)
        self.package.add(top.address, Entry(Record(Kind.COLLECTION)))
        for folder in folders:
            self._read_folder(folder, folder.address[len(top.address) :].lower().split("/")[1:])

    def _read_person(self, folder: Folder, name: str) -> None:
        """A person with a code goes by that code, as in lameta's own exports."""
        stem, draft, code = name.rpartition(".")[0], Draft(), "Anonymous"
        names = [stem, stem.replace("_", " ")]
        with self.package.reading(folder, name):
            fields = [(local_name(field), field) for field in _fields(_root(folder, name))]
            values = {plain_name(label): text(field) for label, field in fields}
            names += [values.get(key, "") for key in ("name", "fullname", "nickname")]
            code = values.get("code", "")
            for label, field in fields:
                draft.add_private(label, text(field))
            self.package.add_document(folder.at(name), closed=True)
        self._known.update(map(fold, names))
        self._codes |= {fold(each): code for each in names if code and each and each != code}
        self.package.add(folder.at(name), Entry(draft.record(Kind.RESOURCE)._replace(closed=True)))
        if not folder.names(".session", ".sprj"):
            is_hidden = bool(code) and fold(folder.name) in self._codes
            self.package.add(
                folder.address, Entry(Record(Kind.COLLECTION, closed=True), hidden=is_hidden)
            )

    def _read_folder(self, folder: Folder, steps: list[str]) -> None:
        package = self.package
        if steps == ["people"]:
            package.add(folder.address, Entry(Record(Kind.COLLECTION, closed=True)))
        if len(steps) == 2 and steps[0] == "sessions" and not folder.names(".session"):
            package.add_doubt(folder.address, _NO_SESSION)
        for name in folder.names():
            if CONSENT.search("/".join([*steps, name])):
                package.add(folder.at(name), Entry(Record(Kind.RESOURCE, closed=True)))
        for ending in (".sprj", ".session"):
            package.add_namesakes(folder, dict(self._records(folder, ending, Kind.COLLECTION)))
        is_personal = steps[:1] == ["people"] or bool(folder.names(".person"))
        files = {fold(name): name for name in folder.files}
        for name, record in self._records(folder, ".meta", Kind.RESOURCE):
            if (subject := files.get(fold(name[: -len(".meta")]))) and not is_personal:
                package.add(folder.at(subject), Entry(record))

    def _records(self, folder: Folder, ending: str, kind: Kind) -> Iterator[tuple[str, Record]]:
        for name in folder.names(ending):
            with self.package.reading(folder, name):
                draft = self._draft(_root(folder, name))
                record = draft.record(kind, Original("lameta", folder.read(name), name=name))
                self.package.add_document(folder.at(name), [record], closed=draft.is_personal)
                yield name, record

    def _draft(self, root: Element) -> Draft:
        draft, fields = Draft(), {}
        for field in _fields(root):
            fields[field] = plain_name(local_name(field))
        draft.is_personal = bool(self._withheld.search(fold(" ".join(root.itertext()))))
        said = {plain for field, plain in fields.items() if text(field)}
        credited = {fold(text(each, "name")) for each in root.iter("{*}contributor")}
        for field in sorted(fields, key=lambda each: fields[each] in ("situation", "setting")):
            plain, value = fields[field], text(field)
            if plain in _TERMS and not value.startswith("0001-01-01"):  # SayMore's empty date
                draft.add(_TERMS[plain], self._masked(value))
            elif plain in _LISTS:
                for each in re.split("[;,]" if _LISTS[plain] == aspects.SUBJECT else ";", value):
                    draft.add(_LISTS[plain], self._masked(each))
            elif plain in _ROLES:
                for each in re.split("[;,]" if plain == "depositor" else ";", value):
                    name, role = self._name_and_role(each.strip())
                    if role or plain != "participants" or fold(name) not in credited:
                        self._add_person(draft, name, role or _ROLES[plain])
            elif plain == "contributions":
                for each in children(field):
                    self._add_person(draft, text(each, "name"), text(each, "role"))
            elif plain == "stageconsent" and ("access" in said or value != "NotComplete"):
                draft.add_private(local_name(field), value)  # a step in the depositor's checklist
            elif not _SETTINGS.match(plain):
                draft.add_other(local_name(field), value)
        return draft

    def _name_and_role(self, written: str) -> tuple[str, str]:
        """SayMore writes `Ann (consultant)`, but a name may end in brackets too."""
        both = None if fold(written) in self._known else _WITH_ROLE.fullmatch(written)
        return (both[1], both[2]) if both and both[2].islower() else (written, "")

    def _add_person(self, draft: Draft, name: str, role: str) -> None:
        if (shown := self._masked(name)) != name:
            draft.add_private(f"name of {shown}", name)
        draft.add_person(shown, role)

    def _masked(self, value: str) -> str:
        return self._withheld.sub(lambda name: self._codes.get(fold(name[0]), "Anonymous"), value)


def _root(folder: Folder, name: str) -> Element:
    root, expected = parse([folder.read(name)]), _ROOTS[name.rpartition(".")[2].lower()]
    if not local_name(root).lower().startswith(expected):
        raise CatalogueError(f"<{local_name(root)}> is not lameta's {expected}", root.sourceline)
    return root


def _fields(root: Element) -> Iterator[Element]:
    for field in children(root):
        yield from children(field) if plain_name(local_name(field)) in _GROUPS else [field]
