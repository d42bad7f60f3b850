"""Staging areas, and folders of texts that describe themselves."""

import hashlib
import os
import tempfile
from collections.abc import Iterable
from contextlib import closing, suppress
from pathlib import Path
from urllib.parse import quote

from catalogue import CatalogueError, Kind, Record, read_records, tei
from catalogue.findings import Findings, Severity
from catalogue.record import THIS_DOCUMENT, distinct
from catalogue.staging import area
from catalogue.xmlinput import opening_tags
from gateway.archive import Archive
from gateway.base.errors import UnavailableError
from gateway.importing.parsing import chunks_of
from gateway.importing.reading_records import Reader
from gateway.tree.store.descriptions import FOLDER_KEY


class Derived:
    """The files that an import makes, such as layers without their text.

    Each is named for its origin and content, so one that is being served is never rewritten.
    """

    def __init__(self, archive: Archive) -> None:
        self.folder = (archive.home / "derived").resolve()
        self._new: list[Path] = []

    def keep(self, origin: Path, name: str, content: bytes) -> str:
        digest = hashlib.sha256(os.fsencode(origin) + b"\0" + content).hexdigest()
        file = self.folder / digest[:2] / f"{digest[2:40]}{os.path.splitext(name)[1]}"
        try:
            if not file.exists():
                self.folder.mkdir(mode=0o700, exist_ok=True)
                file.parent.mkdir(exist_ok=True)
                with tempfile.NamedTemporaryFile(dir=file.parent, delete=False) as partial:
                    self._new += [Path(partial.name), file]
                    partial.write(content)
                    partial.flush()
                    os.fsync(partial.fileno())
                os.replace(partial.name, file)
        except OSError as error:
            raise UnavailableError(f"cannot write to {self.folder}: {error.strerror}") from None
        return str(file)

    def commit(self) -> None:
        self._new.clear()

    def close(self) -> None:
        """Take back what no committed import refers to."""
        for file in self._new:
            file.unlink(missing_ok=True)


def read_area(folder: Path, reader: Reader, derived: Derived) -> None:
    """Nothing is staged unless all of it is sound."""
    findings = Findings()
    records = area.read(folder, findings, derived.keep)
    for warning in findings.of(Severity.WARNING):
        reader.report.note(warning)
    for fault in findings.of(Severity.FAULT):
        reader.report.fault(fault)
    for record in [] if findings.faults else records:
        reader.add(_with_urls(record)._replace(identifier=""), str(folder), alone=False)


def _with_urls(record: Record) -> Record:
    """A link is read as a URL first, so `a%20b` could else be taken for the file `a b`."""
    links = tuple(quote(os.fsencode(link)) for link in record.links)
    return record._replace(links=links, parts=tuple(map(_with_urls, record.parts)))


def is_text(file: str) -> bool:
    if file.lower().endswith((".xml", ".tei")):
        with suppress(CatalogueError), closing(chunks_of(file, 2048)) as chunks:
            return opening_tags(chunks, 1)[0].rpartition("}")[2] in tei.ROOTS
    return False


def read_texts(folder: str, files: Iterable[str], reader: Reader) -> None:
    """A tree of the files, in which TEI documents bring their headers."""
    known = {""}

    def collection(relative: str) -> str:
        if relative not in known:
            known.add(relative)
            parent, _, name = relative.rpartition("/")
            within = distinct([collection(parent)])
            record = Record(Kind.COLLECTION, name, identifier=_key(relative), part_of=within)
            reader.add(record, folder, alone=False)
        return relative and _key(relative)

    for file in files:
        if not file.isprintable():
            reader.report.fault(f"{file}: the file's name is not UTF-8 text; rename it")
            continue
        parent, _, name = os.path.relpath(file, folder).rpartition("/")
        record = Record(Kind.RESOURCE, links=(THIS_DOCUMENT,))
        try:
            record = list(read_records(chunks_of(file)))[0] if is_text(file) else record  # noqa: RUF015
        except CatalogueError as error:
            reader.report.fault(error.located(file))
            continue
        within = distinct([collection(parent)])
        reader.add(record._replace(name=name, part_of=within), file, alone=True)


def _key(relative: str) -> str:
    return FOLDER_KEY + hashlib.sha256(relative.encode()).hexdigest()[:32]
