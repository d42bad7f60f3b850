"""Reading the packages in a folder, before anything is written."""

import os
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache

from catalogue import Kind, Record
from catalogue.folders import Entry, Folder, Package, fold, within
from catalogue.package_readers import read_packages
from catalogue.spreadsheet import reader as spreadsheet
from gateway.base.errors import DamlrError, InputError
from gateway.importing.report import MAX_LINES, Changes, FolderReport
from gateway.importing.store.packages import Entries
from gateway.importing.store.staging import Staging, scratch
from policies.paths import is_within, lineage

_UNREAD = "a package's terms of access could not be read"
_DAMAGED = "it is in {kind} that is damaged"
_NAMED_FROM_OUTSIDE = "{kind} in another folder names it, and may restrict it"
_NOT_TEXT = re.compile("[\ud800-\udfff]")


class Packages:
    """What they say of each file and folder, by its address."""

    def __init__(self, staging: Staging) -> None:
        self.kinds: Counter[str] = Counter()
        self._entries, self._is_empty = Entries(staging), True
        self._of_folder = lru_cache(1000)(self._inherited)
        self._damaged: dict[str, str] = {}  # by folder, the reason for a hold
        self._outside: dict[str, str] = {}  # likewise, by where a path out of a package leads

    def add(self, package: Package) -> None:
        self._is_empty = False
        if package.documents:
            self.kinds[package.kind] += 1
        # A spreadsheet only lies among its files, so a slip in it holds none but the new ones.
        if package.damage and package.kind != spreadsheet.KIND:
            self._damaged[package.folder] = _DAMAGED.format(kind=package.kind)
        for address in package.outside:
            if not is_within(package.folder, address):  # as a link to the parent crate is
                self._outside[fold(address)] = _NAMED_FROM_OUTSIDE.format(kind=package.kind)
        for address, entry in package.entries.items():
            if not _NOT_TEXT.search(address):  # such a file is never imported
                known = self._entries.get(address)
                self._entries.put(address, known.completed_by(entry) if known else entry)
        for document in package.documents:
            if not _NOT_TEXT.search(document):
                self._entries.mark_read(document)

    def is_empty(self) -> bool:
        return self._is_empty

    def damage_to(self, file: str) -> str:
        """Why it must be held, even if the archive has it already."""
        around = lineage(file) if self._damaged else ()
        return next(filter(None, map(self._damaged.get, around)), "") or self.claim_on(file)

    def claim_on(self, file: str) -> str:
        """Likewise, if a package that it is not in names it or its folder."""
        if not self._outside:
            return ""
        names = [*lineage(fold(file)), os.path.splitext(fold(file))[0]]
        return next(filter(None, map(self._outside.get, names)), "")

    def is_read(self, document: str) -> bool:
        return not (self._is_empty or _NOT_TEXT.search(document)) and self._entries.is_read(
            document
        )

    def speak_of(self, address: str) -> bool:
        """Of it, or of something in it."""
        return not _NOT_TEXT.search(address) and self._entries.has_any_at_or_below(address)

    def own(self, address: str) -> Entry | None:
        return None if self._is_empty else self._entries.get(address)

    def of(self, address: str, kind: Kind) -> Entry | None:
        """With what it takes from the folders that it is in."""
        if self._is_empty:
            return None
        return (
            self._of_folder(address) if kind is Kind.COLLECTION else self._inherited(address, kind)
        )

    def _inherited(self, address: str, kind: Kind = Kind.COLLECTION) -> Entry | None:
        parent = os.path.dirname(address)
        return within(
            self._of_folder(parent) if parent != address else None, self.own(address), kind
        )


@contextmanager
def read(
    folder: str, report: FolderReport, *, sheet: str | None, plain: bool, strict: bool
) -> Iterator[Packages]:
    """With `strict`, raises if one is damaged or cannot be read."""
    with scratch() as staging:
        packages = Packages(staging)
        if sheet:
            _take(packages, [_spreadsheet(sheet)], report, strict)
        elif not plain:
            _take(packages, read_packages(_listed(folder)), report, strict)
        report.packages = dict(packages.kinds)
        yield packages


def folder_described_by(sheet: str) -> str:
    folder = os.path.dirname(sheet)
    is_beside = os.path.basename(folder).lower() in spreadsheet.SIDE_FOLDERS
    return os.path.dirname(folder) if is_beside else folder


def _spreadsheet(sheet: str) -> Package:
    folder, name = os.path.split(sheet)
    top = folder_described_by(sheet)
    package = spreadsheet.read(_listed(folder, _listed(top) if top != folder else None), name)
    if not package or not package.documents:
        why = [*package.unreadable, *package.notes] if package else []
        raise InputError.listing(f"Nothing was imported: {sheet} describes no files", why)
    return package


def restrict_staged(staging: Staging, folder: str, report: Changes, *, strict: bool) -> None:
    """Where records such as IMDI's make the tree, a package can restrict a file, but no more."""
    packages = Packages(staging)
    _take(packages, read_packages(_listed(folder)), report, strict)
    for location in () if packages.is_empty() else staging.locations():
        entry = packages.of(location.address, Kind.RESOURCE)
        if claim := packages.claim_on(location.address):
            entry = (entry or Entry(Record(Kind.RESOURCE)))._replace(doubt=claim)
        if entry and (record_id := staging.by_address(location.address)):
            said = entry.record.statements + (_UNREAD,) * bool(entry.doubt)
            staging.note_own_statements(record_id, said)
            if entry.record.closed:
                staging.rewrite(record_id, staging.get(record_id).record._replace(closed=True))


def _listed(folder: str, parent: Folder | None = None) -> Folder:
    try:
        return Folder(folder, parent)
    except OSError as error:
        raise InputError(f"cannot read {error.filename}: {error.strerror}") from None


def _take(packages: Packages, found: Iterable[Package], report: Changes, strict: bool) -> None:
    faults, count = list[str](), 0
    for package in found:
        packages.add(package)
        own = dict.fromkeys(package.damage + package.unreadable)
        for note in [*own, *package.notes]:
            report.note(note)
        count += len(own)
        faults += [each if each.isprintable() else ascii(each)[1:-1] for each in own]
        del faults[MAX_LINES:]
    if faults and strict:
        more = [f"and {count - len(faults):,} more"] * (count > len(faults))
        advice = "Mend this, or leave out --strict and --check to import with these files held"
        raise DamlrError("\n  ".join(["Nothing was imported:", *faults, *more]) + f"\n{advice}")
