"""BagIt bags (RFC 8493, and the drafts before it)."""

import hashlib
import re
from collections import defaultdict

from catalogue import aspects
from catalogue.drafts import Draft, plain_name
from catalogue.errors import CatalogueError, place
from catalogue.folders import Entry, Folder, Package, Paths, failed_checksums, fold, inside
from catalogue.plaintext import decoded, lines_of
from catalogue.record import Kind, Original

DECLARATION, PAYLOAD = "bagit.txt", "data/"

_MANIFEST = re.compile(r"(tag)?manifest-([\w-]+)\.txt")
_LINE = re.compile(r"\s*([0-9A-Fa-f]+)[ \t]+\*?(.+)")
_ESCAPE = re.compile(r"%(0[AaDd]|25)")
_ALGORITHMS = {
    plain_name(name): name for name in hashlib.algorithms_guaranteed if "shake" not in name
} | {"blake2b512": "blake2b"}
_TERMS = {
    "sourceorganization": "publisher",
    "externaldescription": "description",
    "externalidentifier": "identifier",
    "title": "title",
    "description": "description",
    "language": "language",
    "subject": aspects.SUBJECT,
    "access": "access",
    "accessrights": "access",
    "rights": "license",
    "license": "license",
}
_TECHNICAL = ("payloadoxum", "bagsize", "bagsoftwareagent")


def read(folder: Folder) -> Package | None:
    if DECLARATION not in folder.files:
        return None
    bag, encoding = Package("a BagIt bag", folder.address), "utf-8"
    with bag.reading(folder, DECLARATION):
        declared = {plain_name(k): v for k, v in _tags(decoded(folder.read(DECLARATION)))}
        encoding = declared.get("tagfilecharacterencoding", encoding)
        if "bagitversion" not in declared:
            raise CatalogueError("it does not give the BagIt-Version")
        if not any(name.startswith("manifest-") for name in _manifests(folder)):
            raise CatalogueError("the bag has no manifest, such as manifest-sha512.txt")
    if not bag.unreadable:
        _verify(bag, folder, encoding)
        _describe(bag, folder, encoding)
        bag.documents += map(folder.at, [DECLARATION, *_manifests(folder)])
    bag.close_consent_forms(folder)
    return bag


def _manifests(folder: Folder) -> dict[str, str]:
    """Each with the algorithm in its name."""
    return {match[0]: match[2] for match in map(_MANIFEST.fullmatch, folder.names()) if match}


def _verify(bag: Package, folder: Folder, encoding: str) -> None:
    paths, expected = Paths(folder), defaultdict(list)
    fetched = _to_be_fetched(bag, folder, encoding)
    for name, algorithm in _manifests(folder).items():
        with bag.reading(folder, name):
            if plain_name(algorithm) not in _ALGORITHMS:
                raise CatalogueError(f"{algorithm} is not a checksum that damlr knows")
            for number, line in lines_of(decoded(folder.read(name), encoding)):
                if not (parts := _LINE.fullmatch(line)):
                    raise CatalogueError("this is not a checksum and a path", number)
                if inside(parts[2].replace("\\", "/")) is None:
                    bag.add_way_out(folder.files[name], number, parts[2])
                elif path := _find(paths, parts[2]):
                    expected[path].append((_ALGORITHMS[plain_name(algorithm)], parts[1], name))
                elif fold(parts[2]) in fetched:
                    bag.notes.append(f"{folder.at(parts[2])} is in fetch.txt, and is not fetched")
                else:
                    bag.damage.append(f"{place(folder.files[name], number)}: {parts[2]} is missing")
    for path, file in paths.files.items():
        if path in expected:
            bag.damage += failed_checksums(file, expected[path])
        # Hidden files, such as .DS_Store, come from looking at a bag, and are never imported.
        elif path.startswith(PAYLOAD) and "/." not in path and not bag.unreadable:
            bag.damage.append(f"{file}: it is in the bag, but in no manifest")


def _find(paths: Paths, written: str) -> str | None:
    """Tools differ in whether they escape `%`, and some on Windows write backslashes."""
    unescaped = _ESCAPE.sub(lambda code: chr(int(code[1], 16)), written)
    breaks_only = re.sub("%0[AaDd]", lambda code: chr(int(code[0][1:], 16)), written)
    for spelling in (unescaped, breaks_only, written, written.replace("\\", "/").rstrip()):
        for path in paths.find(inside(spelling) or ""):
            if path in paths.files:
                return path
    return None


def _to_be_fetched(bag: Package, folder: Folder, encoding: str) -> set[str]:
    found = set()
    if "fetch.txt" in folder.files:
        with bag.reading(folder, "fetch.txt"):
            for number, line in lines_of(decoded(folder.read("fetch.txt"), encoding)):
                found.add(fold(path := line.split(None, 2)[-1]))
                if inside(path) is None:
                    bag.add_way_out(folder.files["fetch.txt"], number, path)
        # Nothing may guard the addresses in it.
        bag.add_document(folder.at("fetch.txt"), closed=True)
    return found


def _describe(bag: Package, folder: Folder, encoding: str) -> None:
    """From bag-info.txt, and from its like, such as aptrust-info.txt."""
    bag.add(folder.address, Entry(Draft().record(Kind.COLLECTION)))
    for name in sorted(folder.names("-info.txt"), key=lambda each: each != "bag-info.txt"):
        with bag.reading(folder, name):
            draft, data = Draft(), folder.read(name)
            if not data:
                raise CatalogueError("it is empty")
            for label, value in _tags(decoded(data, encoding)):
                plain = plain_name(label).removeprefix("dcterms").removeprefix("dc")
                if plain in _TERMS:
                    draft.add(_TERMS[plain], value)
                elif plain in ("creator", "contributor"):
                    draft.add_person(value, plain)
                elif plain not in _TECHNICAL:
                    draft.add_other(label, value)
            original = Original("bagit", data, "text/plain", name)
            bag.add(folder.address, Entry(draft.record(Kind.COLLECTION, original)))
            bag.add_document(folder.at(name), closed=draft.is_personal)


def _tags(text: str) -> list[tuple[str, str]]:
    tags: list[tuple[str, str]] = []
    for number, line in lines_of(text):
        label, colon, value = line.partition(":")
        if line[0] in " \t" and tags:
            tags[-1] = tags[-1][0], f"{tags[-1][1]} {line.strip()}"
        elif colon:
            tags.append((label.strip(), value.strip()))
        else:
            raise CatalogueError("this is not a label, a colon and a value", number)
    return tags
