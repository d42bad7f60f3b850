"""What the readers of packages share. A package describes files that stay where they are."""

import hashlib
import os
import posixpath
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple
from urllib.parse import unquote

from catalogue.errors import CatalogueError, place
from catalogue.record import Kind, Record, distinct

MAX_DOCUMENT_BYTES = 256 * 1024 * 1024
MAX_DEPTH = 100
# In a path. Accents may be composed, decomposed or spelt out.
CONSENT = re.compile(
    r"consent|einverst.{1,2}ndnis|einwilligung|toestemming|persetujuan|согласие|同意书|同意書",
    re.IGNORECASE,
)

_ABSOLUTE = re.compile(r"/|[A-Za-z]:/|file:", re.IGNORECASE)
_UNREAD = "{name} could not be read, and may restrict it"


class Folder:
    """A folder on disk, or one that an inventory lists. Links and special files are left out."""

    def __init__(
        self, address: str, parent: "Folder | None" = None, listed: Mapping[str, str] | None = None
    ) -> None:
        """`listed` gives the file on disk for each path below the folder."""
        self.address, self.parent, self.name = address, parent, os.path.basename(address)
        self.depth: int = parent.depth + 1 if parent else 0
        self.files: dict[str, str] = {}  # by name, the file on disk
        self._inner: dict[str, dict[str, str] | None] = {}
        for path, file in (listed or {}).items():
            name, slash, rest = path.partition("/")
            if not slash:
                self.files[name] = file
            elif (inner := self._inner.setdefault(name, {})) is not None:
                inner[rest] = file
        if listed is None:
            with os.scandir(address) as entries:
                for entry in entries:
                    if entry.is_dir(follow_symlinks=False):
                        self._inner[entry.name] = None
                    elif entry.is_file(follow_symlinks=False):
                        self.files[entry.name] = entry.path

    def at(self, path: str) -> str:
        return posixpath.join(self.address, path) if path else self.address

    def names(self, *endings: str) -> list[str]:
        """Of its files that are not hidden and end so, in any letter case."""
        if endings and self._extensions.isdisjoint(each.rpartition(".")[2] for each in endings):
            return []  # as for most folders, which are no packages
        return sorted(n for n in self.files if n.lower().endswith(endings or "") and n[0] != ".")

    @cached_property
    def _extensions(self) -> set[str]:
        return {name.rpartition(".")[2].lower() for name in self.files}

    def named(self, name: str) -> str | None:
        """How the file of this name is spelt here."""
        return next((each for each in self.names(name) if each.lower() == name), None)

    def folders(self, *, hidden: bool = False) -> Iterator["Folder"]:
        for name in sorted(self._inner) if self.depth < MAX_DEPTH else ():
            if hidden or not name.startswith("."):
                try:
                    yield Folder(self.at(name), self, self._inner[name])
                except OSError:
                    continue  # whoever imports it says so, unless it is skipped

    def walk(self, *, hidden: bool = False) -> Iterator["Folder"]:
        yield self
        for inner in self.folders(hidden=hidden):
            yield from inner.walk(hidden=hidden)

    def read(self, name: str) -> bytes:
        return contents(self.files[name])


class Paths:
    """All below a folder, to be found by the paths that its metadata gives."""

    def __init__(self, top: Folder) -> None:
        self.files: dict[str, str] = {}  # by path, the file on disk
        self.folders: dict[str, list[str]] = {}  # by path, the paths of its own files
        for folder in top.walk(hidden=True):
            path = folder.address[len(top.address) :].lstrip("/")
            own = {posixpath.join(path, name): file for name, file in folder.files.items()}
            self.files |= own
            self.folders[path] = list(own)

    def find(self, path: str) -> list[str]:
        """Letter case and the encoding of accents matter only where they tell files apart."""
        if path in self.files or path in self.folders:
            return [path]
        return self._folded.get(fold(path), [])

    def files_in(self, folder: str) -> list[str]:
        return self._below.get(folder, [])

    @cached_property
    def _below(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for path in self.files:
            folder = path
            while folder:
                folder = posixpath.dirname(folder)
                found[folder].append(path)
        return found

    @cached_property
    def _folded(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for path in (*self.files, *self.folders):
            found[fold(path)].append(path)
        return found


class Entry(NamedTuple):
    """What a package says of one file or folder."""

    record: Record
    # Whether its statements may also loosen. For a folder, this is about files with no entry.
    opens: bool = True
    hidden: bool = False  # the folder's very name is private
    doubt: str = ""  # why its rights cannot be known
    doubt_of_unlisted: str = ""  # likewise, for those of a folder's files that have no entry

    def completed_by(self, other: "Entry") -> "Entry":
        record = self.record.completed_by(other.record)
        return Entry(
            record._replace(original=self.record.original or other.record.original),
            self.opens and other.opens,
            self.hidden or other.hidden,
            self.doubt or other.doubt,
            self.doubt_of_unlisted or other.doubt_of_unlisted,
        )


def within(above: Entry | None, own: Entry | None, kind: Kind) -> Entry | None:
    """With the languages and all the restrictions of the folders that it is in."""
    if above is None:
        return own
    outer, inner = above.record, own.record if own else Record(kind)
    access = distinct(inner.access + outer.access)
    private = distinct(inner.private_access + outer.private_access)
    record = inner._replace(
        languages=inner.languages or outer.languages,
        access=access,
        private_access=tuple(each for each in private if each not in access),
        closed=inner.closed or outer.closed,
    )
    own_doubt, opens = (own.doubt, own.opens) if own else ("", above.opens)
    opens = opens and (above.opens or bool(inner.statements))
    if kind is Kind.COLLECTION:
        unlisted = (own.doubt_of_unlisted if own else "") or above.doubt_of_unlisted
        return Entry(record, opens, bool(own and own.hidden), own_doubt or above.doubt, unlisted)
    unlisted = "" if own and own.opens else above.doubt_of_unlisted
    return Entry(record, opens, doubt=own_doubt or above.doubt or unlisted)


@dataclass
class Package:
    """Files and folders are given by their addresses."""

    kind: str  # such as "an RO-Crate"
    folder: str
    entries: dict[str, Entry] = field(default_factory=dict)
    documents: list[str] = field(default_factory=list)  # whose terms of access have been read
    notes: list[str] = field(default_factory=list)
    unreadable: list[str] = field(default_factory=list)
    damage: list[str] = field(default_factory=list)  # failed checksums, and paths that lead out
    outside: list[str] = field(default_factory=list)  # where those paths lead

    def add(self, address: str, entry: Entry) -> None:
        known = self.entries.get(address)
        self.entries[address] = known.completed_by(entry) if known else entry

    def add_document(self, address: str, about: Iterable[Record] = (), *, closed: bool) -> None:
        """A file of metadata is no more open than its folder, or than anything that it is about."""
        said = distinct(statement for record in about for statement in record.statements)
        self.add(address, Entry(Record(Kind.RESOURCE, private_access=said, closed=closed), False))
        self.documents.append(address)

    def add_namesakes(self, folder: Folder, described: Mapping[str, Record]) -> None:
        """One document describes its folder. Each of several describes the files of its name."""
        if len(described) < 2:
            for record in described.values():
                self.add(folder.address, Entry(record))
            return
        by_stem = {posixpath.splitext(name)[0]: name for name in described}
        for other in folder.files:
            stems = (other[: end.start()] for end in re.finditer(r"[\W_]|$", other))
            for name in filter(None, map(by_stem.get, stems)):
                own = described[name]._replace(kind=Kind.RESOURCE)
                own = own if other == name else own._replace(original=None)
                self.add(folder.at(other), Entry(own))
        said = distinct(each for record in described.values() for each in record.statements)
        self.add(folder.address, Entry(Record(Kind.COLLECTION, private_access=said), opens=False))

    def close_consent_forms(self, top: Folder, *, only_listed: bool = False) -> None:
        """They bear names and signatures, whatever the statement about the rest is."""
        for folder in top.walk():
            for address in map(folder.at, folder.names()):
                is_ours = not only_listed or address in self.entries
                if is_ours and CONSENT.search(address, len(top.address)):
                    self.add(address, Entry(Record(Kind.RESOURCE, closed=True)))

    def add_doubt(self, folder: str, doubt: str) -> None:
        self.add(folder, Entry(Record(Kind.COLLECTION), doubt=doubt))

    def add_unmatched(self, folder: str, name: str) -> None:
        """For a statement about a file that is not there. It may be there under another name."""
        doubt = f"{name} states the access to a file that was not found, which may be this one"
        self.add(folder, Entry(Record(Kind.COLLECTION), doubt_of_unlisted=doubt))

    def add_way_out(self, document: str, line: int | None, path: str) -> None:
        self.damage.append(f"{place(document, line)}: the path {path} leads out of the package")
        for spelling in {path, unquote(path)}:
            target = re.sub("^file:(?://[^/]*)?", "", spelling.replace("\\", "/"))
            for start in {os.path.dirname(document), self.folder}:
                self.outside.append(os.path.normpath(os.path.join(start, target)))

    @contextmanager
    def reading(self, folder: Folder, name: str, about: str = "") -> Iterator[None]:
        """If the document cannot be read, all in its folder, or in `about`, is in doubt."""
        try:
            yield
        except CatalogueError as error:
            self.unreadable.append(error.located(folder.files.get(name) or folder.at(name)))
            self.add_doubt(about or folder.address, _UNREAD.format(name=name))


def contents(file: str) -> bytes:
    try:
        with open(file, "rb") as stream:
            if os.fstat(stream.fileno()).st_size > MAX_DOCUMENT_BYTES:
                raise CatalogueError(f"it is larger than {MAX_DOCUMENT_BYTES:,} bytes")
            return stream.read()
    except OSError as error:
        raise CatalogueError(f"it cannot be read: {error.strerror}") from None


def head_of(file: str, size: int) -> bytes:
    """Empty if it cannot be read."""
    try:
        with open(file, "rb") as stream:
            return stream.read(size)
    except OSError:
        return b""


def inside(path: str) -> str | None:
    """The plain spelling of a relative path, or None if it leads out of its folder."""
    plain = posixpath.normpath(path)
    if _ABSOLUTE.match(plain) or plain.partition("/")[0] == "..":
        return None
    return "" if plain == "." else plain


def fold(path: str) -> str:
    return unicodedata.normalize("NFC", path).casefold()


def failed_checksums(file: str, expected: Iterable[tuple[str, str, str]]) -> list[str]:
    """Each is hashlib's name for an algorithm, a digest, and the document that gives it."""
    expected = list(expected)
    hashes = {name: hashlib.new(name, usedforsecurity=False) for name, _, _ in expected}
    try:
        with open(file, "rb") as stream:
            while chunk := stream.read(1024 * 1024):
                for each in hashes.values():
                    each.update(chunk)
    except OSError as error:
        return [f"{file}: it cannot be read: {error.strerror}"]
    return [
        f"{file}: its {name} checksum is not the one in {document}"
        for name, digest, document in expected
        if hashes[name].hexdigest() != digest.lower()
    ]
