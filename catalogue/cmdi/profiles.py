"""A record's profile, and the concept links in its schema where that is at hand."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from copy import copy
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from catalogue.errors import CatalogueError
from catalogue.localfiles import parse_file
from catalogue.vocabulary import file_name
from catalogue.xmlinput import Element, attribute, child, children, local_name, text

MAX_SCHEMAS = 1000  # in one folder

# Those whose fields about people we know, so that the redactions can find them.
KNOWN = {
    "p_1271859438204": "imdi-session",
    "p_1274880881885": "imdi-corpus",
    "p_1407745712035": "lat-session",
    "p_1407745712064": "lat-corpus",
    "p_1417617523856": "lat-SL-session",
    "p_1345561703620": "collection",
    "p_1288172614026": "OLAC-DcmiTerms",
    "p_1366895758244": "OLAC-DcmiTerms-ref",
    "p_1610707853541": "DataCiteRecord",
    "p_1361876010571": "resourceInfo",
    "p_1380106710826": "teiHeader",
}
_PROFILE_ID = re.compile(r"(?<![a-z])p_\d+")

# The concept link of each element, by the names that lead to it from the profile's root.
ConceptLinks = Mapping[tuple[str, ...], str]


class _Schema(NamedTuple):
    file: str
    profile: str
    links: ConceptLinks


def profile_of(cmd: Element) -> str:
    """The end of its identifier in CLARIN's registry, such as `p_1288172614026`, or nothing."""
    root = next(children(child(cmd, "Components")), None)
    places = (text(cmd, "Header", "MdProfile"), attribute(cmd, "schemaLocation"))
    return _first_id(*places, "" if root is None else str(root.tag))


def is_known(cmd: Element) -> bool:
    roots = [local_name(root) for root in children(child(cmd, "Components"))]
    return roots == [KNOWN.get(profile_of(cmd))]


class Profiles:
    """The schemas in some folders. They are read when a record needs one; nothing is fetched."""

    def __init__(
        self, folders: Iterable[str | Path] = (), warn: Callable[[str], object] = lambda text: None
    ) -> None:
        self.folders = tuple(map(str, folders))
        self._warn = warn
        self._schemas_in = lru_cache(64)(self._read_folder)

    def beside(self, document: str) -> "Profiles":
        """With the folder of this file too. The folders that were named come first."""
        wider = copy(self)  # which shares the schemas that have been read
        wider.folders = (*self.folders, os.path.dirname(document))
        return wider

    def concept_links(self, cmd: Element) -> ConceptLinks:
        schemas = [schema for folder in self.folders for schema in self._schemas_in(folder)]
        if not schemas:
            return {}
        profile = profile_of(cmd)
        locations = attribute(cmd, "schemaLocation"), attribute(cmd, "noNamespaceSchemaLocation")
        files = {file_name(location) for location in " ".join(locations).split()}
        fitting = [schema for schema in schemas if profile and schema.profile == profile]
        fitting += [schema for schema in schemas if schema.file in files and schema.links]
        return fitting[0].links if fitting else {}

    def _read_folder(self, folder: str) -> list[_Schema]:
        try:
            with os.scandir(folder) as listing:
                files = [e.path for e in listing if e.name.lower().endswith(".xsd") and e.is_file()]
        except OSError as error:
            self._warn(f"{folder}: its schemas cannot be read: {error.strerror}")
            return []
        if len(files) > MAX_SCHEMAS:
            self._warn(f"{folder}: only the first {MAX_SCHEMAS:,} of its schemas are used")
        schemas = []
        for file in sorted(files)[:MAX_SCHEMAS]:
            try:
                schemas.append(_schema(Path(file)))
            except CatalogueError as error:
                self._warn(f"{error.located(file)}; it is not used as a CMDI profile")
        return schemas


def _schema(file: Path) -> _Schema:
    root = parse_file(file)
    stated = text(root, "annotation", "appinfo", "Header", "ID")
    profile = _first_id(stated, attribute(root, "targetNamespace"), file.name)
    return _Schema(file.name, profile, dict(_links(root, ())))


def _links(parent: Element, path: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], str]]:
    for each in children(parent):
        inner = path
        if local_name(each) == "element":
            inner = (*path, attribute(each, "name"))
            if inner == ("CMD", "Components"):  # CMDI 1.1 has the envelope in the same schema
                inner = ()
            elif link := attribute(each, "ConceptLink") or attribute(each, "datcat"):
                yield inner, link
        if local_name(each) not in ("annotation", "simpleType"):
            yield from _links(each, inner)


def _first_id(*places: str) -> str:
    return next((found[0] for found in map(_PROFILE_ID.search, places) if found), "")
