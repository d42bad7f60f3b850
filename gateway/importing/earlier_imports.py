"""What earlier imports of the same folder or document have left, and what has happened since."""

from collections.abc import Iterable, Sequence

from gateway.archive import Archive
from gateway.database import Transaction
from gateway.database.sql import batches
from gateway.holds import store as file_memory
from gateway.holds.guard import Case, Doubt
from gateway.holds.renamed_files import Recognition, folder_exists, recognise
from gateway.importing.commit_steps import Step
from gateway.importing.committing import Import
from gateway.importing.report import Changes
from gateway.tree import editing as tree
from gateway.tree.store import descriptions, former_places, nodes
from gateway.tree.store.nodes import Location, NodeRow
from policies.paths import ROOT, is_within, join

NOT_DESCRIBED = Doubt(
    "not-described",
    "its folder was imported by its metadata before, and no record describes it now",
    once=True,
)


def top_path(tx: Transaction, at: str, address: str) -> str:
    """`at`, unless this source was imported there and its collection has been moved since."""
    mapped = file_memory.collections_at(tx, [address]).get(address)
    places = _once_at(tx, at)
    for node in places:
        if node.id == mapped or descriptions.source_at(tx, node.path, address):
            return node.path
    # Imports by the first release left no note of their folders, so a file has to tell.
    files = file_memory.files_in(tx, address) if mapped is None else []
    holders = nodes.by_ids(tx, [each.node_id for each in files]).values()
    moved = (node for node in places if any(is_within(each.path, node.path) for each in holders))
    return next((node.path for node in moved), at)


def described_folders(tx: Transaction, folder: str) -> list[str]:
    """Those in it or around it that were imported by their records."""
    return [
        source.address
        for source in descriptions.all_sources(tx)
        if is_within(source.address, folder) or is_within(folder, source.address)
        if descriptions.has_records(tx, source.id)
    ]


def look_for_known_files(
    archive: Archive, work: Import, files: Iterable[Location], at: str, folders: Sequence[str]
) -> Recognition:
    """The first of the `folders` may be one that was imported at `at` under another name."""
    with archive.read() as tx:
        node = nodes.by_path(tx, at)
        former = file_memory.folders_of(tx, at)
        former += [
            each.address
            for each in descriptions.all_sources(tx)
            if node and each.node_id == node.id
        ]
    gone = {
        each
        for each in former
        if folders and each.startswith(("/", nodes.S3_SCHEME)) and not folder_exists(each)
    }
    return recognise(archive, work.guard, files, folders, gone)


def take_note(work: Import, found: Recognition, report: Changes) -> None:
    """Of the files that have moved, changed or vanished on disk."""
    report.moved += len(found.moves)
    for moves in batches(found.moves.values()):
        work.later(Step.RELOCATE, ((move.old_address, *move.location) for move in moves))
        work.give_way()
    for is_gone, addresses in ((True, found.newly_vanished), (False, found.returned)):
        for batch in batches(addresses):
            work.later(Step.MARK_VANISHED, ((address, is_gone) for address in batch))
            work.give_way()
    for files in batches(found.changed.keys() & found.doubts.keys()):
        rows = nodes.by_ids(work.tx, [found.changed[each] for each in files])
        work.hold([Case(rows[found.changed[f]], doubt) for f in files for doubt in found.doubts[f]])
        work.give_way()
    is_news = set(found.newly_vanished)
    for locations in batches(found.vanished.values()):
        holders = nodes.by_ids(work.tx, [each.node_id for each in locations])
        for location in locations:
            node = holders[location.node_id]
            if location.address in is_news or not node.withdrawn_at:
                report.vanished += 1
                report.note(f"{node.path} has vanished: {location.address!r} is no longer there")
        work.give_way()


def _once_at(tx: Transaction, path: str) -> list[NodeRow]:
    """The collection that has this path, and then those that had it."""
    found = [tree.find(tx, ROOT)]
    for name in filter(None, path.split("/")):
        present = nodes.by_paths(tx, [join(parent.path, name) for parent in found])
        left = [node_id for parent in found for node_id in former_places.at(tx, parent.id, name)]
        found = [
            node
            for node in (*present.values(), *nodes.by_ids(tx, left).values())
            if not node.is_resource
        ]
    return sorted(set(found), key=lambda node: (node.path != path, node.id))
