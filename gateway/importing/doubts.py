"""What an import of metadata asks the guard about."""

import os
from collections import defaultdict
from collections.abc import Sequence

from catalogue.vocabulary import is_web_url
from gateway.database import Transaction
from gateway.database.sql import batches
from gateway.holds.guard import Case, Doubt, Source, placed_in
from gateway.holds.renamed_files import Recognition
from gateway.holds.unread_packages import Surroundings
from gateway.importing.committing import Import
from gateway.importing.earlier_imports import NOT_DESCRIBED
from gateway.importing.matching_records import Match
from gateway.importing.store import statements
from gateway.importing.store.staging import Staging
from gateway.importing.unreadable_records import Gaps
from gateway.rights.targets import targets_of
from gateway.tree.store import descriptions, former_places, nodes
from gateway.tree.store.descriptions import Relation, Tie
from gateway.tree.store.nodes import LocationKind, NodeRow
from policies import Level, LevelSetting, Node, Target
from policies.paths import is_within

NOT_UNDERSTOOD = Doubt(
    "statement",
    "its statement about access is not in the table of `damlr statements`, and a grant above it "
    "admits everybody",
)
_LOOSER = "its statement about access has changed, and would let more people read it"
_STRICTER = "the file itself, or another record about it, has a stricter statement about access"
_RELISTED = "its metadata now puts it in a collection that fewer people may read"
_RENAMED = "it may be a collection that fewer people may read, under a new name"


class Doubts:
    """Gathers the cases of a batch, and hands them to the guard when the batch is written.

    Making one reads the disk, so the import must have let go of the database.
    """

    def __init__(
        self,
        work: Import,
        staging: Staging,
        found: Recognition,
        address: str,
        described_folders: Sequence[str],
    ) -> None:
        self._work, self._staging, self._found = work, staging, found
        self._described = described_folders
        self._gaps = Gaps(staging)
        self._is_remote = is_web_url(address)
        self._around = Surroundings(address if os.path.isdir(address) else os.path.dirname(address))
        self._around.survey(e.address for e in staging.locations() if e.kind == LocationKind.FILE)
        self._doubts: list[tuple[int, Doubt]] = []
        self._cases: list[Case] = []
        self._stated: list[tuple[int, Level]] = []
        self._elsewhere: list[tuple[NodeRow, int]] = []  # with the parent that its record names
        self._took_from: dict[int, set[int]] = defaultdict(set)  # by new collection

    def add(self, node_id: int, doubt: Doubt) -> None:
        self._doubts.append((node_id, doubt))

    def about_record(self, match: Match, node_id: int) -> None:
        """`node_id` is what it has become, or else the node that has its file."""
        staged, is_new = match.staged, self._work.is_new(node_id)
        of_gaps = self._gaps.doubts_about(staged, node_id) if is_new else []
        known = match.node or match.file_holder
        if known and staged.parent_target not in (None, known.parent_id):
            self._elsewhere.append((known, staged.parent_target or 0))
        if staged.location is None:
            return
        file, doubts = staged.location.address, of_gaps
        if staged.location.kind == LocationKind.FILE:
            doubts = doubts + self._found.doubts_about(file, is_new=is_new)
            doubts += self._around.package(file)
            if is_new and file == staged.document:
                doubts += self._around.lost_metadata(file)
                doubts += [NOT_DESCRIBED] * any(is_within(file, each) for each in self._described)
        holder_id = match.file_holder.id if match.file_holder else node_id
        self._doubts += [(holder_id, doubt) for doubt in doubts]

    def about_looser_level(self, node: NodeRow, level: Level | None) -> None:
        """For a level that comes from a changed record, and not from the operator's table."""
        self._cases.append(looser_level(self._work.tx, node, level))

    def about_second_statement(self, node_id: int, level: Level) -> None:
        """A stranger's document does not close what came from our own disks."""
        if not self._is_remote:
            self._stated.append((node_id, level))

    def settle_batch(self) -> None:
        tx = self._work.tx
        rows = nodes.by_ids(tx, {each[0] for each in (*self._doubts, *self._stated)})
        cases = [Case(rows[node_id], doubt) for node_id, doubt in self._doubts]
        targets = targets_of(tx, [rows[node_id] for node_id, _ in self._stated], with_holds=False)
        for node_id, level in self._stated:
            path = rows[node_id].path
            source = Source(node_id, path, _at_level(targets[path], level))
            doubt = Doubt(f"stricter:{level}", _STRICTER, [source], once=True)
            cases.append(Case(rows[node_id], doubt, targets[path]))
        self._work.hold([*self._cases, *cases, *self._relisted()])
        self._doubts, self._cases, self._elsewhere, self._stated = [], [], [], []

    def settle_collections(self) -> None:
        """At the end: new ones that took the files of a collection which no record names now."""
        work = self._work
        for batch in batches(self._took_from, 100):
            left = {
                n for new in batch for n in self._took_from[new] if not self._staging.has_become(n)
            }
            sources = work.guard.sources(work.tx, left)
            work.hold(
                [
                    Case(
                        row,
                        Doubt(
                            "renamed",
                            _RENAMED,
                            [sources[n] for n in self._took_from[row.id] & left],
                        ),
                    )
                    for row in nodes.by_ids(work.tx, batch).values()
                ]
            )
            work.give_way()

    def _relisted(self) -> list[Case]:
        """A node keeps its place, and so would miss what its new parent's record says."""
        tx, ids = self._work.tx, {node.id for node, _parent_id in self._elsewhere}
        if not ids:
            return []
        ties, by_hand = set(descriptions.ties_of(tx, ids)), former_places.moved_among(tx, ids)
        fresh = [
            (node, parent_id)
            for node, parent_id in self._elsewhere
            if node.id not in by_hand and Tie(parent_id, node.id, Relation.HAS_PART) not in ties
        ]
        for node, parent_id in fresh:
            if node.is_resource and self._work.is_new(parent_id):
                self._took_from[parent_id].add(node.parent_id or 0)
        parents = nodes.by_ids(tx, {parent_id for _node, parent_id in fresh})
        rows = [*parents.values(), *(node for node, _parent_id in fresh)]
        targets, cases = targets_of(tx, rows, with_holds=False), []
        for node, parent_id in fresh:
            there = placed_in(targets[node.path], targets[parents[parent_id].path])
            # Only what records say counts: what managers have set there is not about this node.
            if self._is_stated(there) and not self._is_remote:
                source = Source(node.id, node.path, there, not node.is_resource)
                cases.append(
                    Case(node, Doubt(f"listed:{parent_id}", _RELISTED, [source], once=True))
                )
        return cases

    def _is_stated(self, target: Target) -> bool:
        levelled = [node.path for node in target.lineage[1:] if node.levels][:1]
        return bool(levelled and statements.paths_with_imported_level(self._work.tx, levelled))


def looser_level(tx: Transaction, node: NodeRow, level: Level | None) -> Case:
    """It is held if more people could read it at this level."""
    before = targets_of(tx, [node], with_holds=False)[node.path]
    source = Source(node.id, node.path, before, not node.is_resource)
    own = (before.lineage[0].levels or {}).get(None)
    was_closed = own is not None and own.level is Level.CLOSED
    doubt = Doubt("looser", _LOOSER, [source], for_administrators=was_closed)
    return Case(node, doubt, _at_level(before, level))


def _at_level(target: Target, level: Level | None) -> Target:
    """With this as the node's own level for all types."""
    own = target.lineage[0]
    levels = dict(own.levels or {})
    levels.pop(None, None)
    changed = Node(
        own.path,
        levels={**levels, None: LevelSetting(level)} if level else levels,
        rules=own.rules,
        managers=own.managers or (),
        conduct=own.conduct,
        inherits=own.inherits,
        withdrawn=own.withdrawn,
        needs_factor=own.needs_factor,
    )
    return target._replace(lineage=(changed, *target.lineage[1:]))
