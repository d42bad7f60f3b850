"""Telling, from the files that have moved, which folder on disk used to be which."""

import os
from collections import defaultdict

from gateway.archive import Archive
from gateway.database import Transaction
from gateway.holds import store as file_memory
from gateway.holds.guard import Guard, distinct
from gateway.holds.renamed_files import SAME_BYTES, Recognition, folder_exists
from gateway.tree.store import nodes
from policies.paths import is_within, lineage, name_of

MAX_DOUBTED = 200  # former folders, for one new one


class RenamedFolders:
    def __init__(self, archive: Archive, guard: Guard, found: Recognition, top: str) -> None:
        self._found = found
        # By folder: how far below it the nearest moved files are, and where they say that it was.
        self._depths: dict[str, int] = {}
        self._origins: dict[str, dict[str, int]] = defaultdict(dict)  # with the node of such a file
        self._claimed: set[str] = set()
        for address, move in found.moves.items():
            new, old, depth = address, move.old_address, 0
            while is_within(new := os.path.dirname(new), top) and depth <= self._depths.get(
                new, depth
            ):
                old = os.path.dirname(old)
                if self._depths.get(new) != depth:
                    self._depths[new], self._origins[new] = depth, {}
                self._origins[new][old] = move.location.node_id
                depth += 1
                if new == top:
                    break
        self._copied: dict[str, set[int]] = defaultdict(set)  # the originals of files in a folder
        for address, doubts in found.doubts.items():
            folder, name = os.path.split(address)
            sources = (
                s for each in doubts if each.reason == SAME_BYTES for s in each.sources or ()
            )
            self._copied[folder].update(s.node_id for s in sources if name_of(s.path) == name)
        with archive.read() as tx:
            mapped = file_memory.folders_in(tx, top)
        origins = {old for each in self._origins.values() for old in each}
        self._gone = {each for each in (*origins, *mapped) if not folder_exists(each)}
        self._emptied = {
            each for each in origins if is_within(each, top) and each not in found.known_folders
        }
        self.vanished = {address: n for address, n in mapped.items() if address in self._gone}
        lost = {node_id for address, node_id in self.vanished.items() if address not in origins}
        with archive.read() as tx:
            self.lost = distinct(guard.sources(tx, lost).values())  # any new folder may be one

    def has_known_files(self, folder: str) -> bool:
        return folder in self._found.known_folders or folder in self._origins

    def collection_of(self, tx: Transaction, folder: str) -> int | None:
        """If the folder is, for sure, one that the archive knew under another name."""
        origins = self._origins.get(folder, {})
        if len(origins) != 1 or folder in self._found.known_folders:
            return None
        [old] = origins
        if old not in self._gone or old in self._claimed:
            return None
        self._claimed.add(old)
        node_id = self._collection_at(tx, folder, old)
        return node_id if node_id and nodes.by_id(tx, node_id).parent_id else None

    def may_have_been(self, tx: Transaction, folder: str, *, is_new: bool) -> set[int]:
        """The collections whose rights the new files in this folder may be meant to have."""
        if known_id := self._found.known_folders.get(folder):
            # Its collection was moved, and nothing remembers from where.
            return {nodes.by_id(tx, known_id).parent_id or 0} if is_new else set()
        left = [
            old
            for old in self._origins.get(folder, ())
            if old in self._gone or old in self._emptied
        ]
        found = {self._collection_at(tx, folder, old) or 0 for old in left[:MAX_DOUBTED]}
        if not is_new:
            return found
        originals = nodes.by_ids(tx, self._copied.get(folder, ()))
        return found | {each.parent_id or 0 for each in originals.values()}

    def _collection_at(self, tx: Transaction, folder: str, old: str) -> int | None:
        if node_id := file_memory.collections_at(tx, [old]).get(old):
            return node_id
        # Imports by the first release left no note of their folders.
        above = lineage(nodes.by_id(tx, self._origins[folder][old]).path)[1:]
        node = nodes.by_path(tx, above[min(self._depths[folder], len(above) - 1)])
        return node.id if node else None
