"""Storing the originals of an import's records, once each record has its node."""

from base64 import b64encode
from collections import defaultdict
from collections.abc import Sequence

from pydantic_core import from_json, to_json

from gateway.importing.commit_steps import Step
from gateway.importing.committing import Import
from gateway.importing.linking_records import find
from gateway.importing.store import staged_originals
from gateway.importing.store.staged_originals import Placed
from gateway.importing.store.staging import Staging
from gateway.tree.store import originals
from gateway.tree.store.originals import Kept


def keep(work: Import, staging: Staging) -> None:
    for batch in filter(None, staged_originals.placed(staging)):
        known = {each.kept.node_id for each in batch if not work.is_new(each.kept.node_id)}
        stored = originals.of_nodes(work.tx, known)
        wanted = _completed(staging, batch, stored)
        originals.add(work.tx, [e for n, kept in wanted.items() if n not in known for e in kept])
        work.later(
            Step.KEEP_ORIGINALS,
            (
                (node_id, [(*each[:-1], b64encode(each.content).decode()) for each in kept])
                for node_id, kept in wanted.items()
                if node_id in known
                and _without_content(kept) != _without_content(stored.get(node_id, []))
            ),
        )
        work.give_way()


def _completed(
    staging: Staging, batch: Sequence[Placed], stored: dict[int, list[Kept]]
) -> dict[int, list[Kept]]:
    children: dict[int, dict[str, int]] = defaultdict(dict)
    ends = batch[0].record_id, batch[-1].record_id
    for holder, link in staged_originals.links_to_children(staging, *ends):
        if node_id := staging.target_of(find(staging, link) or 0):
            children[holder] |= dict.fromkeys(filter(None, [*link.targets, link.handle]), node_id)
    wanted: dict[int, list[Kept]] = defaultdict(list)
    for record_id, kept, parts in batch:
        siblings, targets = wanted[kept.node_id], dict[str, int]()
        if not siblings:
            # A harvest brings only what changed, so a child may be known only from before.
            earlier = stored.get(kept.node_id)
            targets = (
                (from_json(earlier[0].targets) if earlier else {}) | children[record_id] | parts
            )
        siblings.append(kept._replace(position=len(siblings), targets=to_json(targets).decode()))
    return wanted


def _without_content(kept: list[Kept]) -> list[tuple[object, ...]]:
    """The digest stands for it, and another version of zlib may deflate it differently."""
    return [each[:-1] for each in kept]
