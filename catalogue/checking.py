"""Checking a deposit of any kind, without importing it."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote

from catalogue import chinese, dtabf, tei
from catalogue.documents import is_metadata, read_records
from catalogue.errors import CatalogueError
from catalogue.findings import Findings
from catalogue.localfiles import chunks_of, parse_file
from catalogue.record import Kind, Record
from catalogue.relaxng import Schema
from catalogue.staging import area, etei
from catalogue.vocabulary import is_web_url
from catalogue.xmlinput import attribute, local_name, opening_tags

_EXTENSIONS = (".xml", ".tei", ".imdi", ".cmdi", ".olac")


@dataclass
class Checked:
    file: str
    format: str
    resources: int = 0
    levels: dict[int, dict[str, int]] = field(default_factory=dict)  # of the DTA base format


def check(source: Path, findings: Findings, schema: Schema | None = None) -> list[Checked]:
    """`schema` applies to TEI documents."""
    if folder := area.folder_of(source):
        records = area.read(folder, findings, lambda file, name, content: name)
        return [Checked(str(folder), "staging area", sum(map(_resources_in, records)))]
    checked = []
    for file in _documents(source) if source.is_dir() else [source]:
        try:
            if found := _check_file(file, findings, schema):
                checked.append(found)
        except CatalogueError as error:
            findings.fault(file, error.line, str(error))
    return checked


def _documents(folder: Path) -> Iterator[Path]:
    for place, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for file in (Path(place, name) for name in sorted(names) if not name.startswith(".")):
            if file.suffix.lower() in _EXTENSIONS and file.is_file() and not file.is_symlink():
                yield file


def _check_file(file: Path, findings: Findings, schema: Schema | None) -> Checked | None:
    names = [tag.rpartition("}")[2] for tag in opening_tags(chunks_of(file), 2)]
    if names[0] in tei.ROOTS:
        root = parse_file(file)
        if not next(iter(tei.read(root))).title:
            findings.warn(file, root.sourceline, "the header has no fileDesc/titleStmt/title")
        if schema:
            schema.check(root, file, findings)
        return Checked(str(file), "TEI", 1, dtabf.check(root, file, findings))
    if chinese.ROOT in names:
        samples = [each for each in parse_file(file).iter() if local_name(each) == chinese.ROOT]
        for sample in samples:
            chinese.check(sample, file, findings)
            link = attribute(sample, "file").replace("\\", "/")
            there = any(os.path.isfile(file.parent / each) for each in (link, unquote(link)))
            if link and not there and not is_web_url(link):
                findings.fault(file, sample.sourceline, f"{link}: there is no such file")
        return Checked(str(file), "Chinese corpus metadata", len(samples))
    if names[0].lower() == "eteiheader":
        etei.read(parse_file(file), file)
        return Checked(str(file), "eTEI record")
    if is_metadata(chunks_of(file)):
        count = sum(map(_resources_in, read_records(chunks_of(file))))
        return Checked(str(file), "catalogue metadata", count)
    return None


def _resources_in(record: Record) -> int:
    return (record.kind is Kind.RESOURCE) + sum(map(_resources_in, record.parts))
