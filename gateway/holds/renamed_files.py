"""Knowing the archive's files under other names: renamed, moved, copied, or put over another.

Only a file that has the size of some known bytes is read.
"""

import os
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

from gateway.archive import Archive
from gateway.base.mediatypes import resource_type
from gateway.database.sql import batches
from gateway.delivery import buckets, reading
from gateway.holds import store
from gateway.holds.guard import Doubt, Guard, Source, distinct
from gateway.holds.store import KnownBytes
from gateway.storage import s3
from gateway.tree.store import nodes
from gateway.tree.store.nodes import FILE_KINDS, S3_SCHEME, Location, LocationKind
from policies.paths import is_within, lineage

# A larger file is taken at its size and time, as its handle takes it.
MAX_VERIFIED_BYTES = 64_000_000

SAME_BYTES = "it has the same bytes as a file that fewer people may read"
UNSURE = "it has the size of a file that fewer people may read, and could not be compared with it"
_LOST = "it may be an edited form of a file that has vanished, and that fewer people may read"


class Move(NamedTuple):
    old_address: str
    location: Location  # as it is to be stored


@dataclass
class Recognition:
    """All by address on disk."""

    moves: dict[str, Move] = field(default_factory=dict)
    vanished: dict[str, Location] = field(default_factory=dict)  # and not found elsewhere
    changed: dict[str, int] = field(default_factory=dict)  # with the id of each one's node
    newly_vanished: list[str] = field(default_factory=list)
    returned: list[str] = field(default_factory=list)  # they had vanished, and no longer have
    # The folders with a known file in them or below, and the node of one such file.
    known_folders: dict[str, int] = field(default_factory=dict)
    doubts: dict[str, list[Doubt]] = field(default_factory=lambda: defaultdict(list))
    lost: dict[str, Doubt] = field(default_factory=dict)  # by `_likenesses`

    def doubts_about(self, file: str, *, is_new: bool) -> list[Doubt]:
        keys = _likenesses(file) if is_new and self.lost else ()
        lost = [self.lost[key] for key in keys if key in self.lost]
        return [*self.doubts.get(file, ()), *lost]


def recognise(
    archive: Archive,
    guard: Guard,
    files: Iterable[Location],
    folders: Sequence[str] = (),
    former_folders: Collection[str] = (),
) -> Recognition:
    """`files` are on disk now, in `folders`. The first of those may have had a former name."""
    work = _Recognising(archive, guard)
    work.look_over([*folders, *former_folders])
    work.take_in(files)
    work.compare()
    work.match_by_name(dict.fromkeys(former_folders, folders[0]) if folders else {})
    work.note_the_lost(folders)
    return work.found


def doubts_about_files(
    archive: Archive, guard: Guard, files: Sequence[Location]
) -> dict[str, list[Doubt]]:
    """By address, for files that the operator gives to a node, so that none can keep its own."""
    found = recognise(archive, guard, files)
    with archive.read() as tx:
        sources = guard.sources(tx, {move.location.node_id for move in found.moves.values()})
    for address, move in found.moves.items():
        if source := sources.get(move.location.node_id):
            found.doubts[address].append(Doubt("same", SAME_BYTES, [source]))
    return found.doubts


class Digests:
    """Each file is read once. None for one that cannot be read."""

    def __init__(self) -> None:
        self._read: dict[str, str | None] = {}

    def of(self, address: str) -> str | None:
        if address not in self._read:
            try:
                self._read[address] = reading.checksum_of(reading.chunks_of(address)).sha256
            except OSError:
                self._read[address] = None
        return self._read[address]


def as_on_disk(location: Location) -> Location | None:
    """With its present size and time. None if it is gone; one out of reach counts as changed."""
    try:
        if location.kind == LocationKind.S3:
            return buckets.stat(location)
        status = os.lstat(location.address)
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError:
        return location._replace(size=None, modified_ns=None)
    return location._replace(size=status.st_size, modified_ns=status.st_mtime_ns)


def folder_exists(address: str) -> bool:
    if not address.startswith(S3_SCHEME):
        return os.path.lexists(address)
    try:
        return any(s3.listing(address, shallow=True))
    except OSError:
        return True  # out of reach is not gone


def _looker_in(folder: str) -> Callable[[Location], Location | None]:
    """`as_on_disk`, for many files in one folder. S3 lists a thousand in one request."""
    if not folder.startswith(S3_SCHEME):
        return as_on_disk
    try:
        listed = {each.address: each for each in s3.listing(folder) if isinstance(each, Location)}
    except OSError:
        return as_on_disk

    def look(stored: Location) -> Location | None:
        present = listed.get(stored.address)
        return present and present._replace(node_id=stored.node_id)

    return look


class _Suspicion(NamedTuple):
    file: Location
    reason: str
    node_ids: Collection[int]
    unless_ids: Collection[int] = ()


class _Recognising:
    def __init__(self, archive: Archive, guard: Guard) -> None:
        self.found = Recognition()
        self._archive, self._guard = archive, guard
        self._noticed: set[str] = set()
        self._changed: dict[int | None, list[Location]] = defaultdict(list)  # by present size
        self._arrivals: dict[int, list[Location]] = defaultdict(list)  # by size
        self._new: dict[str, Location] = {}
        self._has_new = False
        self._sources: dict[int, Source] = {}

    def look_over(self, folders: Iterable[str]) -> None:
        """Finds the known files that have vanished or changed."""
        for folder in folders:
            with self._archive.read() as tx:
                self._noticed |= store.vanished_in(tx, folder)
            look = _looker_in(folder)
            for stored in self._stored_in(folder):
                present = look(stored)
                if present is None:
                    self.found.vanished[stored.address] = stored
                elif present != stored:
                    self._changed[present.size].append(present)
                    self.found.changed[stored.address] = stored.node_id

    def take_in(self, files: Iterable[Location]) -> None:
        """Keeps the new and changed files that have the size of any known bytes."""
        # A known file is served whether or not this import names it, so each changed one counts.
        changed = [
            each for same in self._changed.values() for each in same if each.size is not None
        ]
        named = (e for e in files if e.kind in FILE_KINDS and e.address not in self.found.changed)
        for batch in batches(chain(changed, named)):
            with self._archive.read() as tx:
                stored = nodes.locations_at(tx, [each.address for each in batch])
                arrivals = [each for each in map(self._arrival(stored), batch) if each]
                sizes = store.sizes_among(tx, {each.size or 0 for each in arrivals})
            for each in arrivals:
                if each.size in sizes or each.size in self._changed:
                    self._arrivals[each.size or 0].append(each)
                self._has_new |= not each.node_id
                if self.found.vanished and not each.node_id:
                    self._new[each.address] = each

    def compare(self) -> None:
        for sizes in batches(self._arrivals):
            known = defaultdict(list)
            with self._archive.read() as tx:
                for each in store.with_sizes(tx, sizes):
                    known[each.size].append(each)
            suspicions: list[_Suspicion] = []
            for size in sizes:
                group = _SameSize(self._arrivals[size], known[size], self._changed.get(size, []))
                for move in group.moves():
                    self._note_move(move)
                suspicions += group.suspicions() if size else []
            self._raise(suspicions)

    def match_by_name(self, renamed: dict[str, str]) -> None:
        """A file that was changed in a folder that was renamed."""
        folders = {
            _folder(move.old_address): _folder(new) for new, move in self.found.moves.items()
        }
        for address, stored in list(self.found.vanished.items()):
            names = [
                new + address[len(old) :] for old, new in renamed.items() if is_within(address, old)
            ]
            if folder := folders.get(_folder(address)):
                names.append(os.path.join(folder, os.path.basename(address)))
            if new := next(
                (n for n in names if n in self._new and n not in self.found.moves), None
            ):
                # The old size and time go along, so other bytes are not served under its handle.
                self._note_move(Move(address, stored._replace(address=new)))

    def note_the_lost(self, folders: Sequence[str]) -> None:
        """A file that was both renamed and edited matches nothing, so new files are suspected."""
        found = self.found
        found.newly_vanished = [each for each in found.vanished if each not in self._noticed]
        found.returned = [each for each in self._noticed if each not in found.vanished]
        alike = defaultdict(list)
        gone = [*found.vanished.values(), *self._vanished_around(folders)] if self._has_new else []
        for location in gone:
            by_type, by_name = _likenesses(location.address)
            alike[by_name].append(location.node_id)
            # Or one deleted recording would make every later one suspect.
            if location.address not in self._noticed:
                alike[by_type].append(location.node_id)
        self._load(node_id for ids in alike.values() for node_id in ids)
        found.lost = {key: Doubt("lost", _LOST, self._among(ids)) for key, ids in alike.items()}

    def _vanished_around(self, folders: Sequence[str]) -> Iterator[Location]:
        """From the rest of a larger folder that was imported before: a file may be from there."""
        with self._archive.read() as tx:
            above = store.collections_at(tx, {p for each in folders for p in lineage(each)[1:]})
            outer = min(above, key=len, default=None)
            self._noticed |= store.vanished_in(tx, outer) if outer else set()
        moved = {move.old_address for move in self.found.moves.values()}
        look = _looker_in(outer or "")
        for stored in self._stored_in(outer) if outer else ():
            is_outside = not any(is_within(stored.address, folder) for folder in folders)
            if is_outside and stored.address not in moved and look(stored) is None:
                yield stored

    def _stored_in(self, folder: str) -> Iterator[Location]:
        after = ""
        while True:
            with self._archive.read() as tx:
                page = store.files_in(tx, folder, after)
            if not page:
                return
            yield from page
            after = page[-1].address

    def _arrival(self, stored: dict[str, Location]) -> Callable[[Location], Location | None]:
        def unless_unchanged(file: Location) -> Location | None:
            if (known := stored.get(file.address)) is None:
                return file._replace(node_id=0)
            folder = _folder(file.address)
            while folder not in self.found.known_folders:
                self.found.known_folders[folder], folder = known.node_id, _folder(folder)
            file = file._replace(node_id=known.node_id)
            return None if file == known else file

        return unless_unchanged

    def _note_move(self, move: Move) -> None:
        self.found.moves[move.location.address] = move
        self.found.vanished.pop(move.old_address, None)

    def _raise(self, suspicions: Sequence[_Suspicion]) -> None:
        groups = {id(ids): ids for each in suspicions for ids in each[2:]}  # many share one
        self._load(node_id for ids in groups.values() for node_id in ids)
        sources = {key: self._among(ids) for key, ids in groups.items()}
        for file, reason, node_ids, unless_ids in suspicions:
            cause = f"{'same' if reason == SAME_BYTES else 'like'}:{file.size}:{file.modified_ns}"
            doubt = Doubt(cause, reason, sources[id(node_ids)], sources[id(unless_ids)], once=True)
            self.found.doubts[file.address].append(doubt)

    def _load(self, node_ids: Iterable[int]) -> None:
        with self._archive.read() as tx:
            self._sources |= self._guard.sources(tx, sorted(set(node_ids) - self._sources.keys()))

    def _among(self, node_ids: Iterable[int]) -> list[Source]:
        return distinct(self._sources[each] for each in node_ids if each in self._sources)


class _SameSize:
    """New and changed files, beside the known bytes of the same size."""

    def __init__(
        self, arrivals: list[Location], known: list[KnownBytes], changed: list[Location]
    ) -> None:
        self._arrivals, self._known, self._changed = arrivals, known, changed
        self._digests = Digests()
        self._on_disk = {each: as_on_disk(each.location) for each in known if each.address}
        self._found_as: dict[KnownBytes, Location] = {}
        self._is_verified: dict[str, bool] = {}  # for each file that a known one was found as

    def moves(self) -> Iterator[Move]:
        new = [each for each in self._arrivals if not each.node_id]
        gone = [each for each, now in self._on_disk.items() if now is None and not each.is_copy]
        for known, file in _pairs(gone, new, lambda k: k.modified_ns, lambda f: f.modified_ns):
            is_read = bool(known.sha256) and known.size <= MAX_VERIFIED_BYTES
            if not is_read or self._digests.of(file.address) == known.sha256:
                self._found_as[known], self._is_verified[file.address] = file, is_read
        gone = [each for each in gone if each.sha256 and each.size and each not in self._found_as]
        new = [each for each in new if gone and each.address not in self._is_verified]
        for known, file in _pairs(gone, new, lambda k: k.sha256, self._digest_of):
            self._found_as[known], self._is_verified[file.address] = file, True
        for known, file in self._found_as.items():
            yield Move(known.address or "", file._replace(node_id=known.node_id))

    def suspicions(self) -> Iterator[_Suspicion]:
        by_time: dict[int | None, list[KnownBytes]] = defaultdict(list)
        for known in self._known:
            if known.address and known not in self._found_as:
                by_time[known.modified_ns].append(known)
        groups: dict[int | None, list[Location]] = defaultdict(list)
        unmatched = []
        for file in self._arrivals:
            if file.address not in self._is_verified:
                unmatched.append(file)
            elif not self._is_verified[file.address] and file.modified_ns in by_time:
                groups[file.modified_ns].append(file)  # its size and time are another's too
        for time, files in groups.items():
            yield from self._compared(files, by_time[time], [])
        if unmatched:
            yield from self._compared(unmatched, self._known, self._changed)

    def _compared(
        self, files: list[Location], known: list[KnownBytes], changed: list[Location]
    ) -> Iterator[_Suspicion]:
        if len({each[0] for each in (*files, *known, *changed)}) == 1:
            return  # a file that has changed, beside nothing but what it was
        having: dict[str | None, set[int]] = defaultdict(set)
        serving: dict[str | None, set[int]] = defaultdict(set)
        for each in known:
            file = self._found_as.get(each) or self._on_disk.get(each)
            is_served = file is not None and (each in self._found_as or file == each.location)
            digest = each.sha256 or (self._digest_of(file) if file and is_served else None)
            having[digest].add(each.node_id)
            serving[digest].update([each.node_id] * is_served)
        own = {(node_id, digest) for digest, ids in having.items() for node_id in ids if digest}
        for file in changed:
            having[self._digest_of(file)].add(file.node_id)
        unknown = having.pop(None, set())
        anybody = unknown.union(*having.values())
        for file in files:
            digest = self._digest_of(file)
            if (file.node_id, digest) in own:
                continue
            if digest in having:
                yield _Suspicion(file, SAME_BYTES, having[digest], serving[digest])
            if suspects := unknown if digest else anybody:
                yield _Suspicion(file, UNSURE, suspects, serving[digest] if digest else ())

    def _digest_of(self, file: Location) -> str | None:
        return self._digests.of(file.address)


def _pairs(
    gone: list[KnownBytes],
    new: list[Location],
    key_of_gone: Callable[[KnownBytes], object],
    key_of_new: Callable[[Location], object],
) -> Iterator[tuple[KnownBytes, Location]]:
    """Those that alone have one key. Of several, those whose paths alone end alike."""
    groups: dict[object, tuple[list[KnownBytes], list[Location]]] = defaultdict(lambda: ([], []))
    for known in gone:
        groups[key_of_gone(known)][0].append(known)
    for file in new:
        if (key := key_of_new(file)) in groups:
            groups[key][1].append(file)
    for olds, news in groups.values():
        for depth in (8, 6, 5, 4, 3, 2, 1, 0):
            if not (olds and news):
                break
            ends: dict[object, tuple[list[KnownBytes], list[Location]]] = defaultdict(
                lambda: ([], [])
            )
            for known in olds:
                ends[_ending(known.address or "", depth)][0].append(known)
            for file in news:
                ends[_ending(file.address, depth)][1].append(file)
            olds, news = [], []
            for some, others in ends.values():
                if len(some) == len(others) == 1:
                    yield some[0], others[0]
                else:
                    olds += some
                    news += others


def _ending(address: str, depth: int) -> tuple[str, ...]:
    return tuple(address.split("/")[-depth:]) if depth else ()


def _likenesses(address: str) -> tuple[str, str]:
    """What a file keeps when it is edited and renamed, and what it keeps when it is converted."""
    stem = os.path.splitext(os.path.basename(address))[0]
    return f"type:{resource_type(address)}", f"name:{unicodedata.normalize('NFC', stem).casefold()}"


def _folder(address: str) -> str:
    return os.path.dirname(address)
