"""Nodes that their source no longer names. They are withdrawn only when that is asked for."""

from collections.abc import Collection, Iterable, Iterator

from gateway.database.sql import batches
from gateway.importing.commit_steps import Step
from gateway.importing.committing import Import
from gateway.importing.report import Report
from gateway.importing.store.staging import Staging
from gateway.tree.store import descriptions, nodes
from gateway.tree.store.descriptions import Description, Source, State
from gateway.tree.store.nodes import NodeRow
from policies.paths import lineage


def unmentioned(
    work: Import, staging: Staging, source: Source, unread_paths: Collection[str]
) -> set[int]:
    """After the whole source has been read."""
    found: set[int] = set()
    for batch in _described(work, source):
        ids = [n for n, state in batch if state != State.GONE and not staging.has_become(n)]
        found.update(
            node.id
            for node in nodes.by_ids(work.tx, ids).values()
            if not any(step in unread_paths for step in lineage(node.path))
        )
    return found


def deleted(work: Import, staging: Staging, source: Source) -> set[int]:
    """Records that the source says are deleted, with their parts."""
    found: set[int] = set()
    for keys in batches(staging.deletions(), 100):
        for each in descriptions.with_keys(work.tx, keys):
            if each.source_id == source.id:
                found |= _left(staging, [each, *descriptions.of_parts(work.tx, each.node_id)])
        work.give_way()
    return found


def dropped_parts(work: Import, staging: Staging) -> set[int]:
    """After a partial harvest: parts that a changed record no longer lists."""
    found: set[int] = set()
    for node_id in staging.described_targets():
        found |= _left(staging, descriptions.of_parts(work.tx, node_id))
        work.give_way()
    return found


def settle(
    work: Import, staging: Staging, source: Source, new: set[int], report: Report, *, prune: bool
) -> None:
    """`new` are the nodes that have gone since the last import."""
    ids, gone = set(new), list[NodeRow]()
    for batch in _described(work, source):
        ids.update(n for n, state in batch if state == State.GONE and not staging.has_become(n))
    for some in batches(sorted(ids)):
        work.later(Step.MARK_GONE, ([node_id] for node_id in some if node_id in new))
        gone += [node for node in nodes.by_ids(work.tx, some).values() if not node.withdrawn_at]
        work.give_way()
    withdrawn: set[int] = set()
    for node in sorted(gone, key=lambda each: each.path, reverse=True):  # children first
        report.gone += 1
        if not prune:
            report.differ("-", node.path, "no longer in its source; kept")
        elif not node.is_resource and descriptions.living_children(work.tx, node) - withdrawn:
            report.differ("-", node.path, "no longer in its source; kept for what is in it")
        else:
            withdrawn.add(node.id)
            work.later(Step.WITHDRAW, [[node.id]])
            report.withdrawn += 1
            report.differ("-", node.path, "withdrawn")
        work.give_way()


def _described(work: Import, source: Source) -> Iterator[list[tuple[int, str]]]:
    after = 0
    while batch := descriptions.from_source(work.tx, source.id, after):
        yield batch
        after = batch[-1][0]
        work.give_way()


def _left(staging: Staging, found: Iterable[Description]) -> set[int]:
    return {each.node_id for each in found if not staging.has_become(each.node_id)}
