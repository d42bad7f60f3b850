"""Finding and reading every package in a folder."""

import os
from collections.abc import Callable, Iterator

from catalogue import bagit, datacite, dspace, lameta, ocfl, rocrate
from catalogue.folders import Folder, Package
from catalogue.packages import is_package_document, package_in
from catalogue.spreadsheet import reader as spreadsheet

# Each looks at one folder. A new format is one more line here; the first one's title is kept.
READERS: tuple[Callable[[Folder], Package | None], ...] = (
    ocfl.read_root,
    lameta.read,
    rocrate.read,
    datacite.read_folder,
    dspace.read,
    spreadsheet.read,
)
_METADATA_ENDINGS = (".xml", ".json", ".jsonld", ".rdf", ".ttl", ".yaml", ".yml", ".csv", ".xlsx")


def read_packages(folder: Folder) -> Iterator[Package]:
    """With their checksums verified."""
    if stored := ocfl.read_object(folder, read_packages):
        yield _unless_partly_unread(stored, folder, set(stored.documents))
        return
    bag, documents = bagit.read(folder), set[str]()
    for package in _read_plainly(folder):
        documents.update(package.documents if bag else ())
        yield package
    if bag:
        yield _unless_partly_unread(bag, folder, documents | set(bag.documents), bagit.PAYLOAD)


def packages_of(document: str) -> list[Package]:
    """Those that this one file is a document of. Any spreadsheet is taken for metadata."""
    place, name = os.path.split(document)
    is_sheet = name.lower().endswith(spreadsheet.ENDINGS)
    if not (is_sheet or is_package_document(document)):
        return []
    is_beside = os.path.basename(place).lower() in spreadsheet.SIDE_FOLDERS
    folder = Folder(place, Folder(os.path.dirname(place)) if is_beside else None)
    if name not in folder.files:  # a symbolic link
        return []
    if is_sheet:
        return list(filter(None, [spreadsheet.read(folder, name)]))
    found = [ocfl.read_object(folder, read_packages), bagit.read(folder)]
    found += [read(folder) for read in READERS]
    return [
        each
        for each in filter(None, found)
        if document in each.documents or any(m.startswith(document) for m in each.unreadable)
    ]


def _read_plainly(folder: Folder) -> Iterator[Package]:
    yield from filter(None, (read(folder) for read in READERS))
    for inner in folder.folders():
        yield from read_packages(inner)


def _unless_partly_unread(
    package: Package, top: Folder, read: set[str], payload: str = ""
) -> Package:
    """A bag or an OCFL object is one thing, so metadata anywhere in it may restrict all of it."""
    for folder in () if package.unreadable else top.walk():
        names = [name for name in folder.files if folder.at(name) not in read]
        unread = package_in(folder.address, names)
        if not folder.at("x").startswith(top.at(payload)):
            unread = unread or next(
                (n for n in folder.names(*_METADATA_ENDINGS) if n in names), None
            )
        if unread:
            package.notes.append(
                f"{folder.address} has metadata that damlr does not read: {unread}"
            )
            package.documents.clear()
            package.add_doubt(
                top.address, f"it came with metadata that damlr does not read: {unread}"
            )
            break
    return package
