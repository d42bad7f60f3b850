"""The links between imported nodes that the tree itself does not hold."""

from collections.abc import Sequence

from gateway.database.sql import batches
from gateway.importing import commit_steps
from gateway.importing.commit_steps import Step
from gateway.importing.committing import Import
from gateway.importing.report import Report
from gateway.importing.store.staging import Staging
from gateway.tree.store import descriptions, nodes
from gateway.tree.store.descriptions import Relation, Source, Tie
from policies.paths import is_within


def store_ties(work: Import, staging: Staging, source: Source, report: Report) -> None:
    _tie_to_earlier_imports(work, staging, source)
    for batch in batches(map(Tie._make, staging.placed_ties())):
        known = nodes.by_ids(work.tx, {node_id for tie in batch for node_id in tie[:2]})
        wanted, required = [], []
        for tie in batch:
            holder, other = known[tie.holder_id], known[tie.other_id]
            if tie.relation == Relation.REQUIRES:
                required.append(tie)
            elif tie.relation == Relation.HAS_PART and is_within(holder.path, other.path):
                report.note(f"{holder.path} links back to {other.path}; that link is left out")
            elif tie.relation != Relation.HAS_PART or other.parent_id != holder.id:
                wanted.append(tie)
        had = nodes.required_by(work.tx, {tie.holder_id for tie in required})
        required = [t for t in required if known[t.other_id].path not in had.get(t.holder_id, ())]
        commit_steps.require(work.tx, [tie for tie in required if work.is_new(tie.holder_id)])
        work.later(Step.REQUIRE, (tie for tie in required if not work.is_new(tie.holder_id)))
        for tie in _add(work, wanted):
            if tie.relation == Relation.HAS_PART:
                report.differ("+", known[tie.other_id].path, f"also in {known[tie.holder_id].path}")
        work.give_way()


def drop_stale_ties(work: Import, staging: Staging, source: Source, report: Report) -> None:
    """Those between two nodes that were both read just now, and no longer mention each other."""
    after = 0
    while batch := descriptions.from_source(work.tx, source.id, after):
        after, holders = batch[-1][0], {node_id for node_id, _state in batch}
        for tie in descriptions.ties_of(work.tx, holders):
            if (
                tie.holder_id in holders
                and all(map(staging.describes, tie[:2]))
                and not staging.has_tie(*tie)
            ):
                work.later(Step.UNTIE, [tie])
                holder, other = (nodes.by_id(work.tx, node_id) for node_id in tie[:2])
                report.differ("-", other.path, f"no longer linked from {holder.path}")
        work.give_way()


def _tie_to_earlier_imports(work: Import, staging: Staging, source: Source) -> None:
    """A transcription may be harvested long after its recording."""
    work.give_way(now=True)
    for batch in batches(staging.unplaced_mentions(Relation.GOES_WITH)):
        found = descriptions.with_keys(work.tx, {link.targets[0] for _, link in batch})
        ids = {each.key: each.node_id for each in found if each.source_id == source.id}
        wanted = [
            Tie(holder_id, ids[link.targets[0]], Relation.GOES_WITH)
            for holder_id, link in batch
            if link.targets[0] in ids
        ]
        _add(work, wanted)
        work.give_way(now=True)  # the next batch may take long to find


def _add(work: Import, wanted: Sequence[Tie]) -> list[Tie]:
    """Returns those that are new."""
    stored = set(descriptions.ties_of(work.tx, {tie.holder_id for tie in wanted}))
    new = [tie for tie in wanted if tie not in stored]
    unseen = {tie for tie in new if all(map(work.is_new, tie[:2]))}
    descriptions.add_ties(work.tx, sorted(unseen))
    work.later(Step.TIE, (tie for tie in new if tie not in unseen))
    return new
