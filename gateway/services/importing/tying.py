"""The links between imported nodes that the tree itself does not hold."""

from gateway.services.importing.report import Report
from gateway.store import Transaction, descriptions, nodes
from gateway.store.base import batches
from gateway.store.descriptions import Source, Tie
from gateway.store.nodes import NodeRow
from gateway.store.staging import Relation, Staging
from gateway.store.transaction import Changed
from policies.paths import is_within


def store_ties(tx: Transaction, staging: Staging, source: Source, report: Report) -> None:
    _tie_to_earlier_imports(tx, staging, source)
    for batch in batches(map(Tie._make, staging.placed_ties())):
        known = nodes.by_ids(tx, {node_id for tie in batch for node_id in tie[:2]})
        wanted = []
        for tie in batch:
            holder, other = known[tie.holder_id], known[tie.other_id]
            if tie.relation == Relation.REQUIRES:
                _require(tx, holder, other)
            elif tie.relation == Relation.HAS_PART and is_within(holder.path, other.path):
                report.note(f"{holder.path} links back to {other.path}; that link is left out")
            elif tie.relation != Relation.HAS_PART or other.parent_id != holder.id:
                wanted.append(tie)
        stored = set(descriptions.ties_of(tx, {tie.holder_id for tie in wanted}))
        new = [tie for tie in wanted if tie not in stored]
        descriptions.add_ties(tx, new)
        for tie in new:
            _announce(tx, known[tie.holder_id], known[tie.other_id])
            if tie.relation == Relation.HAS_PART:
                report.differ("+", known[tie.other_id].path, f"also in {known[tie.holder_id].path}")
        tx.condense_changes()


def drop_stale_ties(tx: Transaction, staging: Staging, source: Source, report: Report) -> None:
    """Those between two nodes that were both read just now, and no longer mention each other."""
    for tie in descriptions.ties_from_source(tx, source.id):
        if all(map(staging.describes, tie[:2])) and not staging.has_tie(*tie):
            descriptions.remove_tie(tx, tie)
            holder, other = (nodes.by_id(tx, node_id) for node_id in tie[:2])
            _announce(tx, holder, other)
            report.differ("-", other.path, f"no longer linked from {holder.path}")


def _tie_to_earlier_imports(tx: Transaction, staging: Staging, source: Source) -> None:
    """A transcription may be harvested long after its recording."""
    for batch in batches(staging.unplaced_mentions(Relation.GOES_WITH)):
        found = descriptions.with_keys(tx, {link.targets[0] for _, link in batch})
        ids = {each.key: each.node_id for each in found if each.source_id == source.id}
        new = [
            Tie(holder_id, ids[link.targets[0]], Relation.GOES_WITH)
            for holder_id, link in batch
            if link.targets[0] in ids
        ]
        descriptions.add_ties(tx, new)


def _require(tx: Transaction, holder: NodeRow, other: NodeRow) -> None:
    """Requirements are only ever added: taking one away would loosen."""
    paths = nodes.required_by(tx, [holder.id]).get(holder.id, [])
    if other.path not in paths:
        nodes.set_requirements(tx, holder, [*nodes.by_paths(tx, paths).values(), other])


def _announce(tx: Transaction, *changed: NodeRow) -> None:
    for node in changed:
        tx.changed(Changed.NODE, node.path)
