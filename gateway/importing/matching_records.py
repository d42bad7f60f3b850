"""Which node, if any, a record became the last time, and what to call a new one."""

import hashlib
import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from catalogue import Record
from catalogue.vocabulary import is_web_url
from gateway.database import Transaction
from gateway.holds.renamed_files import Move
from gateway.importing.committing import Import
from gateway.importing.reading_records import handle_in
from gateway.importing.sources import Reading
from gateway.importing.store.staging import Staged, Standing
from gateway.partners.store import copies, partners
from gateway.tree.store import descriptions, nodes
from gateway.tree.store.descriptions import PACKAGE_KEY, Description, Source, State
from gateway.tree.store.nodes import NodeRow
from gateway.urids.records import named_by
from handles import Handle
from handles.syntax import fold
from policies.paths import is_within, join

MAX_NAME_BYTES = 200

_UNFIT = re.compile("[/\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


class Match(NamedTuple):
    staged: Staged
    key: str  # as it is stored
    node: NodeRow | None
    description: Description | None
    path: str  # the node's, or a free one
    handle: Handle | None  # the record's, if no other node has it
    file_holder: NodeRow | None  # another node, to which the record's file belongs


def segment(record: Record) -> str:
    handle = None if record.name else handle_in(record.handle)
    name = record.name or (handle and handle.suffix) or record.title or record.kind
    name = _UNFIT.sub("_", unicodedata.normalize("NFC", name))
    name = name.encode()[:MAX_NAME_BYTES].decode(errors="ignore").strip()
    return name if name.strip(".") else f"_{name}"


class _Wanted(NamedTuple):
    staged: Staged
    key: str
    handle: Handle | None
    path: str


class _Known:
    """All that the store has under the keys, handles, files and paths of one batch."""

    def __init__(
        self, tx: Transaction, batch: Sequence[_Wanted], moves: Mapping[str, Move]
    ) -> None:
        self._by_key = defaultdict(list)
        keys = {each.key for each in batch}
        keys.update(each.staged.document for each in batch if each.staged.owner_key is None)
        self.descriptions = {each.node_id: each for each in descriptions.with_keys(tx, keys)}
        for found in self.descriptions.values():
            self._by_key[found.key].append(found.node_id)
        named = named_by(tx, [each.handle.key for each in batch if each.handle])
        self.by_handle = {key: each.node.id for key, each in named.items()}
        addresses = [each.staged.location.address for each in batch if each.staged.location]
        self._by_address = {each: moves[each].location for each in addresses if each in moves}
        self._by_address |= nodes.locations_at(tx, addresses)
        self.by_path = nodes.by_paths(tx, [each.path for each in batch])
        ids = {node_id for same in self._by_key.values() for node_id in same}
        ids.update(self.by_handle.values(), (each.node_id for each in self._by_address.values()))
        self.nodes = {node.id: node for node in self.by_path.values()}
        self.nodes |= nodes.by_ids(tx, ids - self.nodes.keys())
        self.copies = copies.partners_of(tx, self.nodes)
        self.descriptions |= descriptions.of_nodes(tx, self.nodes.keys() - self.descriptions)

    def file_holder(self, staged: Staged) -> NodeRow | None:
        location = self._by_address.get(staged.location.address) if staged.location else None
        return self.nodes[location.node_id] if location else None

    def candidates(self, wanted: _Wanted) -> Iterator[tuple[str, NodeRow | None]]:
        """With what each has in common with the record, the surest first."""
        for clue, key in (("key", wanted.key), ("link", wanted.staged.document)):
            yield from ((clue, self.nodes[node_id]) for node_id in self._by_key.get(key, ()))
        if wanted.handle:
            yield "handle", self.nodes.get(self.by_handle.get(wanted.handle.key, 0))
        yield "file", self.file_holder(wanted.staged)
        yield "path", self.by_path.get(wanted.path)


class Matcher:
    def __init__(
        self,
        work: Import,
        reading: Reading,
        top: NodeRow,
        source: Source,
        moves: Mapping[str, Move],
    ) -> None:
        self._work, self._moves = work, moves
        self._staging = reading.staging
        self._wholly_read = source.id if reading.is_whole else None
        self._top = top
        self._partners_prefixes = {fold(each.prefix or "") for each in partners.everyone(work.tx)}
        self._is_remote = is_web_url(source.address)
        self._source = lru_cache(1000)(lambda key: descriptions.source_by_id(work.tx, key))

    def match(self, batch: Sequence[Staged]) -> Iterator[Match]:
        # A collection may be moved while the import runs, so its path is looked up anew.
        top_id = self._top.id
        parents = nodes.by_ids(self._work.tx, {top_id, *(s.parent_target or top_id for s in batch)})
        self._top = parents[top_id]
        wanted = [
            _Wanted(
                staged,
                _stored_key(staged),
                handle_in(staged.record.handle),
                join(parents[staged.parent_target or top_id].path, segment(staged.record)),
            )
            for staged in batch
        ]
        known = _Known(self._work.tx, wanted, self._moves)
        taken_ids: set[int] = set()
        taken_paths = set(known.by_path)
        for each in wanted:
            staged, key, handle, path = each
            node = self._earlier_node(each, known, taken_ids) if known.nodes else None
            if node:
                taken_ids.add(node.id)
                path = node.path
            elif path in taken_paths:
                path = self._other_path(path, key, taken_paths)
            taken_paths.add(path)
            own_id = node.id if node else -staged.id
            if handle and known.by_handle.setdefault(handle.key, own_id) != own_id:
                handle = None
            # On a node of ours it would no longer resolve to the partner, whose rights it carries.
            if handle and fold(handle.prefix) in self._partners_prefixes:
                handle = None
            holder = known.file_holder(staged)
            old = known.descriptions.get(own_id)
            yield Match(staged, key, node, old, path, handle, None if holder == node else holder)

    def _earlier_node(self, wanted: _Wanted, known: _Known, taken: set[int]) -> NodeRow | None:
        staged = wanted.staged
        for clue, node in known.candidates(wanted):
            if node and node.id not in taken and node.id not in known.copies:
                old = known.descriptions.get(node.id)
                if self._may_change(staged, node, old) and self._fits(clue, staged, node, old):
                    return node
        return None

    def _may_change(self, staged: Staged, node: NodeRow, old: Description | None) -> bool:
        source = self._source(old.source_id) if old else None
        # A stranger's document must not open, rename or redirect what came from our own disks.
        if self._is_remote and not (source and is_web_url(source.address)):
            return False
        is_moved = source is not None and source.node_id == self._top.id
        is_below = node.id != self._top.id and is_within(node.path, self._top.path)
        return (
            (is_below or is_moved)
            and node.kind == staged.record.kind
            and not self._staging.has_own_record(node.id)
        )

    def _fits(self, clue: str, staged: Staged, node: NodeRow, old: Description | None) -> bool:
        if clue == "key":
            return True
        if old is None or old.key.startswith(
            PACKAGE_KEY
        ):  # it came from a plain folder, or was made by hand
            return clue != "link" and (clue != "path" or not node.is_resource)
        was_a_part = old.key.startswith(f"#{staged.parent_target}#") and staged.owner_key
        rest = old.key.split("#", 2)[-1]
        if self._staging.by_key(f"{staged.owner_key}#{rest}" if was_a_part else old.key):
            return False  # its own record is in this import too
        if old.key.startswith("#") and staged.document in self._moves:
            return False  # a text that was renamed without its record
        if clue == "link":
            return old.state == State.MISSING and not staged.owner_key
        if clue == "file" and old.source_id == self._wholly_read:
            return True  # no other record of this source names the file any more
        if clue == "handle":
            return bool(was_a_part) or not old.key.startswith("#")
        document = old.key.partition("#")[0]
        has_moved = document.startswith("/") and not os.path.exists(document)
        is_same_document = document.startswith("/") and document == staged.document
        stands_in = staged.standing is not Standing.READ or old.state == State.NAMED
        return bool(was_a_part) or has_moved or is_same_document or stands_in

    def _other_path(self, path: str, key: str, taken: set[str]) -> str:
        """The mark comes from the record, so it does not depend on the order of reading."""
        stem, extension = os.path.splitext(path)
        while True:
            key = hashlib.sha256(key.encode()).hexdigest()
            path = f"{stem}-{key[:6]}{extension}"
            if path not in taken and nodes.by_path(self._work.tx, path) is None:
                return path


def _stored_key(staged: Staged) -> str:
    """A part is known by its parent's node, which outlasts the address of their document."""
    if staged.owner_key is None:
        return staged.key
    return f"#{staged.parent_target}{staged.key.removeprefix(staged.owner_key)}"
