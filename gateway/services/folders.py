"""Importing a plain folder as a tree of its files."""

import os
import stat
import tempfile
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from json import dumps, loads
from pathlib import Path
from typing import NamedTuple

from gateway.archive import Archive
from gateway.copies import versions
from gateway.errors import InputError
from gateway.mediatypes import resource_type
from gateway.services import tree
from gateway.services.actors import Actor, record
from gateway.services.private_files import PrivateFiles
from gateway.services.resources import require_no_copy
from gateway.store import Transaction, copies, nodes
from gateway.store.base import batches
from gateway.store.nodes import COLLECTION, RESOURCE, Location, LocationKind, NewNode, NodeRow
from policies import NotationError
from policies.paths import join, parent_of, parse_path

MAX_NOTES = 1000


@dataclass
class FolderReport:
    collections: int = 0  # new ones
    resources: int = 0
    unchanged: int = 0
    changed: int = 0
    skipped: int = 0
    notes: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        if len(self.notes) < MAX_NOTES:
            self.notes.append(text)

    def skip(self, file: str, why: str) -> None:
        self.skipped += 1
        self.note(f"skipped {file!r}: {why}")


class Found(NamedTuple):
    path: str
    file: str
    size: int | None  # None for a folder
    modified_ns: int


def import_folder(
    archive: Archive,
    actor: Actor,
    folder: Path,
    at: str,
    *,
    dry_run: bool = False,
    new_versions: bool = False,
    advance: Callable[[int], object] = lambda count: None,
) -> FolderReport:
    """Files stay where they are. Importing again adds what is new, and deletes nothing."""
    actor.require_administrator()
    folder, at, report = folder.resolve(), parse_path(at), FolderReport()
    private, touched = PrivateFiles(archive, derived=True), list[Location]()
    private.require_public(str(folder))
    # Storage may be slow, so it is read before the write begins; a spool keeps memory flat.
    with tempfile.TemporaryFile("w+", encoding="ascii") as spool:
        for found in _read(str(folder), at, private, report):
            print(dumps(found), file=spool)
            advance(1)
        spool.seek(0)
        with archive.write(dry_run=dry_run) as tx:
            require_no_copy(tx, at)
            tree.ensure_collection(tx, at)
            faults: list[str] = []
            for batch in batches(Found(*loads(line)) for line in spool):
                faults += _apply(tx, batch, report, touched)
                if faults:
                    raise InputError.listing("Nothing was imported:", faults)
            counts = {"resources": report.resources, "touched": len(touched)}
            record(tx, actor, "folder-imported", at, folder=str(folder), **counts)
    review = versions.review(archive, actor, touched, new_versions=new_versions, dry_run=dry_run)
    report.unchanged += review.unchanged
    report.changed += review.changed
    for note in review.notes:
        report.note(note)
    return report


def _read(folder: str, at: str, private: PrivateFiles, report: FolderReport) -> Iterator[Found]:
    try:
        yield from _walk(folder, at, private, report)
    except OSError as error:
        raise InputError(f"cannot read {error.filename}: {error.strerror}") from None


def _walk(folder: str, at: str, private: PrivateFiles, report: FolderReport) -> Iterator[Found]:
    """Parents come before their children. Of a folder's entries, only the names are held."""
    taken: set[str] = set()
    for name in sorted(os.listdir(folder)):
        file = os.path.join(folder, name)
        try:
            path = parse_path(join(at, name))
        except NotationError as error:
            report.skip(file, str(error))
            continue
        status, spelling = os.lstat(file), unicodedata.normalize("NFC", name)
        is_folder = stat.S_ISDIR(status.st_mode)
        if name.startswith("."):
            report.skip(file, "hidden files are not imported")
        elif why := private.of_folder(file) if is_folder else private.of_file(file):
            report.skip(file, why)
        elif spelling in taken:
            report.skip(file, "another name here differs only in how its accents are encoded")
        elif is_folder:
            yield Found(path, file, None, 0)
            yield from _walk(file, path, private, report)
        elif stat.S_ISREG(status.st_mode):
            yield Found(path, file, status.st_size, status.st_mtime_ns)
        else:
            report.skip(file, "links and special files are not followed")
        taken.add(spelling)


def _apply(
    tx: Transaction, batch: list[Found], report: FolderReport, touched: list[Location]
) -> list[str]:
    known = nodes.by_paths(tx, {p for found in batch for p in (found.path, parent_of(found.path))})
    located = nodes.locations_at(tx, [found.file for found in batch])
    faults = [
        fault
        for found in batch
        if (fault := _conflict(tx, found, known.get(found.path), located.get(found.file)))
    ]
    copied = copies.partners_of(tx, [node.id for node in known.values()])
    faults += [
        f"{n.path} is a copy, which nobody can change" for n in known.values() if n.id in copied
    ]
    if faults:
        return faults
    ids = {path: node.id for path, node in known.items()}
    folders, files = list[Found](), list[Found]()
    for found in batch:
        if node := known.get(found.path):
            touched += _refresh(tx, found, node, located.get(found.file), report)
        else:
            (folders if found.size is None else files).append(found)
    _add_nodes(tx, folders + files, ids)
    nodes.add_locations(tx, [_location(found, ids[found.path]) for found in files])
    report.collections += len(folders)
    report.resources += len(files)
    return []


def _add_nodes(tx: Transaction, new: list[Found], ids: dict[str, int]) -> None:
    """As many at a time as have a parent in `ids`, to which they are then added."""
    ready: list[NewNode] = []
    for found in new:
        if parent_of(found.path) not in ids:
            ids |= nodes.add(tx, ready)
            ready = []
        ready.append(_new_node(tx, found, ids))
    ids |= nodes.add(tx, ready)


def _conflict(
    tx: Transaction, found: Found, node: NodeRow | None, location: Location | None
) -> str | None:
    if location and (node is None or node.id != location.node_id):
        return f"{found.file} belongs to {nodes.by_id(tx, location.node_id).path} already"
    if node and node.is_resource != (found.size is not None):
        return f"{found.file} cannot take the place of the {node.kind} {node.path}"
    if node and node.is_resource and not location and nodes.locations_of(tx, [node.id]):
        return f"{found.file} cannot become {node.path}, which has its bytes elsewhere"
    return None


def _refresh(
    tx: Transaction, found: Found, node: NodeRow, location: Location | None, report: FolderReport
) -> list[Location]:
    """Returns the stored location if the file's size or time has changed."""
    if node.handle is None and (handle := tree.new_handle(tx)):
        nodes.update(tx, node, handle=handle)
    if not node.is_resource:
        return []
    present = _location(found, node.id)
    if location == present:
        report.unchanged += 1
        return []
    if location:
        return [location]
    nodes.add_locations(tx, [present])
    report.changed += 1
    report.note(f"{found.file!r} was missing, and is now there")
    return []


def _new_node(tx: Transaction, found: Found, ids: dict[str, int]) -> NewNode:
    parent_id, handle = ids[parent_of(found.path)], tree.new_handle(tx)
    if found.size is None:
        return NewNode(parent_id, found.path, COLLECTION, None, handle)
    return NewNode(parent_id, found.path, RESOURCE, resource_type(found.file), handle)


def _location(found: Found, node_id: int) -> Location:
    return Location(node_id, LocationKind.FILE, found.file, found.size, found.modified_ns)
