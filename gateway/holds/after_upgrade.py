"""Finding what an earlier release, which had no holds, may have opened by accident."""

import os
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from gateway.archive import Archive
from gateway.archive.actors import Actor, record
from gateway.database import Transaction, state
from gateway.database.sql import batches
from gateway.holds import moving, store
from gateway.holds.guard import Case, Doubt, Guard, Source, distinct, placed_in
from gateway.holds.renamed_files import SAME_BYTES, UNSURE, Digests, as_on_disk
from gateway.holds.store import KnownBytes
from gateway.holds.unread_packages import Surroundings
from gateway.rights.targets import targets_of
from gateway.tree.store import descriptions, former_places, nodes
from gateway.tree.store.descriptions import PACKAGE_KEY, State
from policies import Level
from policies.paths import ROOT, lineage, parent_of
from policies.tree import level_of

SEARCH_DUE = "holds.search-due"  # set by the upgrade

_UNDESCRIBED = Doubt(
    "not-described", "its folder is imported by its metadata, and no record describes it", once=True
)
_WAS_MOVED = "it was moved out of a place where fewer people could read it"


@dataclass(frozen=True)
class Suspect:
    path: str
    level: Level
    reason: str
    related: str | None


def find(archive: Archive, actor: Actor, *, hold: bool = False) -> Iterator[Suspect]:
    """It passes over what is closed, and what a manager has released already."""
    actor.require_administrator()
    guard = Guard()
    for search in (_same_bytes, _surroundings, _moved):
        for doubts in batches(search(archive, guard), 200):
            with archive.write() if hold else archive.read() as tx:
                found = list(_judged(tx, actor, guard, doubts, hold))
            yield from found
    with archive.write() as tx:
        state.discard(tx, SEARCH_DUE)


def imports_to_repeat(tx: Transaction) -> list[tuple[str, str]]:
    """Address and path. Their records may have statements that were not read at the time."""
    sources = descriptions.all_sources(tx)
    tops = nodes.by_ids(tx, {each.node_id for each in sources})
    return [
        (each.address, tops[each.node_id].path)
        for each in sources
        if each.node_id in tops and each.address.startswith(("/", "http://", "https://"))
    ]


def _judged(
    tx: Transaction, actor: Actor, guard: Guard, doubts: list[tuple[int, Doubt]], hold: bool
) -> Iterator[Suspect]:
    rows = nodes.by_ids(tx, {node_id for node_id, _doubt in doubts})
    targets, levels = targets_of(tx, rows.values()), {}
    for row in rows.values():
        target = targets[row.path]
        if not any(node.withdrawn for node in target.lineage):
            levels[row.id] = level_of(target, tx.today)[0]
    cases = [Case(rows[n], d) for n, d in doubts if levels.get(n, Level.CLOSED) is not Level.CLOSED]
    for case, found in (guard.enforce if hold else guard.judge)(tx, cases):
        if hold:
            record(tx, actor, "held", case.node.path, reason=found.reason)
        is_other = found.source_id not in (None, found.node_id)
        related = nodes.by_id(tx, found.source_id or 0).path if is_other else None
        yield Suspect(case.node.path, levels[found.node_id], found.reason, related)


def _same_bytes(archive: Archive, guard: Guard) -> Iterator[tuple[int, Doubt]]:
    """A file that was renamed or copied became a second node, which is the later one."""
    with archive.read() as tx:
        shared = store.shared_sizes(tx)
    for sizes in batches(shared):
        by_size = defaultdict(list)
        with archive.read() as tx:
            for known in store.with_sizes(tx, sizes):
                by_size[known.size].append(known)
        for group in by_size.values():
            for reason, alike in _alike(group):
                with archive.read() as tx:
                    sources = guard.sources(tx, {each.node_id for each in alike})
                earlier: list[Source] = []
                for each in sorted(alike, key=lambda known: known.node_id):
                    if earlier and each.address and not each.is_copy:
                        likeness = "same" if reason == SAME_BYTES else "like"
                        cause = f"{likeness}:{each.size}:{each.modified_ns}"
                        yield each.node_id, Doubt(cause, reason, earlier, once=True)
                    if each.node_id in sources:
                        earlier = distinct([*earlier, sources[each.node_id]])


def _alike(group: list[KnownBytes]) -> Iterator[tuple[str, list[KnownBytes]]]:
    digests, by_digest, by_time = Digests(), defaultdict(list), defaultdict(list)
    unread = set()
    for each in group:
        is_there = each.address and as_on_disk(each.location) == each.location
        digest = each.sha256 or (digests.of(each.address or "") if is_there else None)
        by_digest[digest].append(each)
        by_time[each.modified_ns].append(each)
        if digest is None:
            unread.add(each)
    yield from ((SAME_BYTES, same) for key, same in by_digest.items() if key and len(same) > 1)
    for same in by_time.values():
        if gone := [each for each in same if each in unread]:
            yield from ((UNSURE, [*gone, each]) for each in same if each not in unread)


def _surroundings(archive: Archive, _guard: Guard) -> Iterator[tuple[int, Doubt]]:
    with archive.read() as tx:
        sources = descriptions.all_sources(tx)
        described = {each.address for each in sources if descriptions.has_records(tx, each.id)}
    around, after = Surroundings(ROOT, shared_folders=False), ""
    while True:
        with archive.read() as tx:
            files = store.files_in(tx, ROOT, after)
            stored = descriptions.of_nodes(tx, [each.node_id for each in files])
        if not files:
            return
        around.survey(each.address for each in files)
        for node_id, _kind, file, *_ in files:
            description = stored.get(node_id)
            if description and description.key.startswith(PACKAGE_KEY):
                continue  # an import that has holds has looked at it
            doubts = around.package(file)
            if description is None or description.key == file:
                doubts += around.lost_metadata(file)
            is_left_out = description is None or description.state == State.GONE
            if is_left_out and not described.isdisjoint(lineage(os.path.dirname(file))):
                doubts.append(_UNDESCRIBED)
            yield from ((node_id, doubt) for doubt in doubts)
        after = files[-1].address


def _moved(archive: Archive, _guard: Guard) -> Iterator[tuple[int, Doubt]]:
    with archive.read() as tx:
        moves = former_places.paths(tx)
    for former, present in moves:
        with archive.read() as tx:
            rows = nodes.by_paths(tx, [parent_of(former), present])
            if len(rows) < 2:
                continue
            source, parent = moving.source_of(tx, rows[present]), rows[parent_of(former)]
            there = placed_in(source.target, targets_of(tx, [parent])[parent.path])
        source = source._replace(path=former, target=there)
        yield source.node_id, Doubt("moved", _WAS_MOVED, [source], once=True)
