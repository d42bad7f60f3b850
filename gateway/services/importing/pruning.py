"""Nodes that their source no longer names. They are withdrawn only when that is asked for."""

from collections.abc import Collection, Iterable

from gateway.services.importing.report import Report
from gateway.store import Transaction, descriptions, nodes
from gateway.store.base import batches
from gateway.store.descriptions import Description, Source, State
from gateway.store.staging import Staging
from policies.paths import lineage

NOTE = "This is no longer in the catalogue that it was imported from."


def mark_unmentioned(
    tx: Transaction, staging: Staging, source: Source, unread_paths: Collection[str]
) -> None:
    """After the whole source has been read."""
    for batch in descriptions.from_source(tx, source.id):
        ids = [n for n, state in batch if state != State.GONE and not staging.has_become(n)]
        descriptions.mark_gone(
            tx,
            [
                node.id
                for node in nodes.by_ids(tx, ids).values()
                if not any(step in unread_paths for step in lineage(node.path))
            ],
        )


def mark_deleted(tx: Transaction, staging: Staging, source: Source) -> None:
    """Records that the source says are deleted, with their parts."""
    for keys in batches(staging.deletions()):
        for deleted in descriptions.with_keys(tx, keys):
            if deleted.source_id == source.id:
                _mark(tx, staging, [deleted, *descriptions.of_parts(tx, deleted.node_id)])


def mark_dropped_parts(tx: Transaction, staging: Staging) -> None:
    """After a partial harvest: parts that a changed record no longer lists."""
    for node_id in staging.described_targets():
        _mark(tx, staging, descriptions.of_parts(tx, node_id))


def settle(tx: Transaction, source: Source, report: Report, *, prune: bool) -> None:
    for node in descriptions.gone(tx, source.id):
        report.gone += 1
        if not prune:
            report.differ("-", node.path, "no longer in its source; kept")
        elif descriptions.has_living_children(tx, node):
            report.differ("-", node.path, "no longer in its source; kept for what is in it")
        else:
            nodes.update(tx, node, withdrawn_at=tx.now, withdrawal_note=NOTE)
            report.withdrawn += 1
            report.differ("-", node.path, "withdrawn")


def _mark(tx: Transaction, staging: Staging, found: Iterable[Description]) -> None:
    descriptions.mark_gone(tx, [e.node_id for e in found if not staging.has_become(e.node_id)])
