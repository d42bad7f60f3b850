"""A corpus's inventory, by the DTD in Rehm et al. (2008), figure 5."""

import hashlib
import io
import os
import re
import unicodedata
from pathlib import Path
from typing import Literal, NamedTuple

from lxml import etree

from catalogue.errors import CatalogueError
from catalogue.findings import Findings
from catalogue.localfiles import chunks_of, parse_file
from catalogue.xmlinput import Element, attribute, child, children, text

NAME = "manifest.xml"

_DTD = """
<!ELEMENT manifest (preamble, (corpus | (subcorpus, subcorpus+)))>
<!ATTLIST manifest version CDATA #REQUIRED>
<!ELEMENT preamble (title, description+)>
<!ELEMENT title (#PCDATA)>
<!ELEMENT description (#PCDATA)>
<!ATTLIST description lang CDATA #REQUIRED>
<!ELEMENT subcorpus EMPTY>
<!ATTLIST subcorpus location CDATA #REQUIRED>
<!ELEMENT corpus (processed, original, transformation)>
<!ELEMENT processed (dataset+)>
<!ELEMENT original (file+)>
<!ELEMENT transformation (file+)>
<!ELEMENT dataset (file+)>
<!ATTLIST dataset source IDREF #REQUIRED>
<!ELEMENT file EMPTY>
<!ATTLIST file id ID #REQUIRED location CDATA #REQUIRED
  contents (corpusdata | metadata | both | other) #REQUIRED
  filetype CDATA #IMPLIED linkanchor CDATA #IMPLIED checksum CDATA #IMPLIED>
"""
_ALGORITHMS = {32: "md5", 40: "sha1", 64: "sha256", 128: "sha512"}
_FORMS: tuple[Literal["NFC", "NFD"], ...] = ("NFC", "NFD")
_CHECKSUM = re.compile(r"(?:(md5|sha-?(?:1|256|512))[:=] ?)?([0-9a-f]+)")


class ListedFile(NamedTuple):
    id: str
    file: Path
    contents: str
    label: str
    checksum: str
    line: int | None


class Dataset(NamedTuple):
    source: str
    files: list[ListedFile]
    line: int | None


class Manifest(NamedTuple):
    file: Path
    title: str
    descriptions: list[tuple[str, str]]  # each with its language
    subcorpora: list[Path]
    datasets: list[Dataset]
    originals: list[ListedFile]
    transformations: list[ListedFile]

    @property
    def listed(self) -> list[ListedFile]:
        processed = [each for dataset in self.datasets for each in dataset.files]
        return [*processed, *self.originals, *self.transformations]


def find_in(folder: Path) -> Path | None:
    try:
        names = [name for name in os.listdir(folder) if name.lower() == NAME]
    except OSError:
        return None
    return folder / min(names) if names else None


def read(file: Path, findings: Findings) -> Manifest | None:
    """None unless it is valid, and all that it lists is there and intact."""
    before = findings.faults
    try:
        root = parse_file(_inside(file.parent, file.name))
    except CatalogueError as error:
        findings.fault(file, error.line, str(error))
        return None
    if root.tag != "manifest":
        findings.fault(file, root.sourceline, f"the root is <{root.tag!s}>, not <manifest>")
        return None
    dtd = etree.DTD(io.StringIO(_DTD))
    if not dtd.validate(root):
        for entry in dtd.error_log:
            findings.fault(file, entry.line if entry.line > 0 else 1, entry.message)
        return None

    def listed(parent: Element | None) -> list[ListedFile]:
        return [each for entry in children(parent) if (each := _listed(entry, file, findings))]

    corpus, preamble = child(root, "corpus"), child(root, "preamble")
    manifest = Manifest(
        file,
        text(preamble, "title"),
        [(text(each), attribute(each, "lang")) for each in children(preamble, "description")],
        _subcorpora(root, file, findings),
        [
            Dataset(attribute(each, "source"), listed(each), each.sourceline)
            for each in children(child(corpus, "processed"))
        ],
        listed(child(corpus, "original")),
        listed(child(corpus, "transformation")),
    )
    if findings.faults == before:
        _check_references(manifest, findings)
    return manifest if findings.faults == before else None


def _listed(entry: Element, manifest: Path, findings: Findings) -> ListedFile | None:
    location = entry.get("location", "")
    try:
        file = _inside(manifest.parent, location)
        if not file.is_file():
            raise CatalogueError("it is not a file")
        checksum = _verified(file, attribute(entry, "checksum"))
    except CatalogueError as error:
        findings.fault(manifest, entry.sourceline, f"{location}: {error}")
        return None
    contents, label = attribute(entry, "contents"), attribute(entry, "linkanchor")
    return ListedFile(attribute(entry, "id"), file, contents, label, checksum, entry.sourceline)


def _subcorpora(root: Element, manifest: Path, findings: Findings) -> list[Path]:
    found: dict[Path, None] = {}
    for entry in children(root, "subcorpus"):
        location = entry.get("location", "")
        try:
            place = _inside(manifest.parent, location)
            folder = place.parent if place.name.lower() == NAME else place
            inner = find_in(folder)
            if folder == manifest.parent or inner is None:
                raise CatalogueError(f"a subcorpus is a folder below this one, with its own {NAME}")
            if any(other.parent.name == folder.name for other in found):
                raise CatalogueError("another subcorpus has the same name")
            found[inner] = None
        except CatalogueError as error:
            findings.fault(manifest, entry.sourceline, f"{location}: {error}")
    return list(found)


def _inside(folder: Path, location: str) -> Path:
    steps = [step for step in location.strip().replace("\\", "/").split("/") if step != "."]
    if not steps or not steps[0] or ".." in steps or steps[0].endswith(":"):
        raise CatalogueError("a location is a relative path that stays in the manifest's folder")
    for step in filter(None, steps):
        # macOS stores accents apart from their letters.
        spellings = [folder / step, *(folder / unicodedata.normalize(f, step) for f in _FORMS)]
        present = next(filter(os.path.lexists, spellings), None)
        if present is None:
            raise CatalogueError("there is no such file")
        if present.is_symlink():
            raise CatalogueError("symbolic links are not followed")
        folder = present
    return folder


def _verified(file: Path, stated: str) -> str:
    if not stated:
        return ""
    match = _CHECKSUM.fullmatch(stated.lower())
    algorithm = _ALGORITHMS.get(len(match[2])) if match else None
    if not match or not algorithm or (match[1] or algorithm).replace("-", "") != algorithm:
        raise CatalogueError("the checksum is not MD5, SHA-1, SHA-256 or SHA-512 in hexadecimal")
    digest = hashlib.new(algorithm, usedforsecurity=False)
    for chunk in chunks_of(file):
        digest.update(chunk)
    if digest.hexdigest() != match[2]:
        raise CatalogueError(f"the file's {algorithm} checksum is {digest.hexdigest()} instead")
    return f"{algorithm}:{match[2]}"


def _check_references(manifest: Manifest, findings: Findings) -> None:
    sources = {each.id for each in manifest.originals if each.contents != "metadata"}
    for dataset in manifest.datasets:
        if dataset.source not in sources:
            message = f'source="{dataset.source}" is not the id of an original data file'
            findings.fault(manifest.file, dataset.line, message)
    first: dict[Path, ListedFile] = {}
    for each in manifest.listed:
        other = first.setdefault(each.file, each)
        if other is not each and {each.contents, other.contents} != {"metadata"}:
            message = (
                f"{each.file.name} is listed on line {other.line} too; only records are shared"
            )
            findings.fault(manifest.file, each.line, message)
