"""Loading a node as the `Target` that `policies.decide` takes."""

from collections.abc import Collection

from gateway.database import Transaction
from gateway.rights.store import for_decisions
from gateway.tree.store import nodes
from gateway.tree.store.nodes import NodeRow
from policies import Node, Target
from policies.paths import lineage


def target_of(tx: Transaction, node: NodeRow) -> Target:
    return targets_of(tx, [node])[node.path]


def targets_of(
    tx: Transaction,
    rows: Collection[NodeRow],
    loaded: dict[str, Node] | None = None,
    *,
    with_holds: bool = True,
) -> dict[str, Target]:
    """By path. `loaded` holds the settings of nodes read so far, and is added to."""
    loaded = {} if loaded is None else loaded
    involved = {row.path: row for row in rows}
    direct: dict[str, list[str]] = {}
    frontier = list(rows)
    while required := nodes.required_by(tx, [row.id for row in frontier]):
        direct |= {row.path: required[row.id] for row in frontier if row.id in required}
        further = nodes.by_paths(
            tx, {p for each in required.values() for p in each} - set(involved)
        )
        involved |= further
        frontier = list(further.values())

    lineages = {path: lineage(path) for path in involved}
    missing = {step for steps in lineages.values() for step in steps if step not in loaded}
    unread = [*nodes.by_paths(tx, missing - set(involved)).values()]
    unread += [involved[path] for path in missing if path in involved]
    loaded |= for_decisions.policy_nodes(tx, unread, with_holds=with_holds)
    alone = {
        path: Target(tuple(loaded[step] for step in lineages[path]), row.type, row.layer)
        for path, row in involved.items()
    }
    targets = {row.path: alone[row.path] for row in rows}
    for path in direct.keys() & targets.keys():
        requires = tuple(alone[other] for other in _reachable(path, direct))
        targets[path] = alone[path]._replace(requires=requires)
    return targets


def _reachable(start: str, direct: dict[str, list[str]]) -> list[str]:
    """All that a resource requires, directly or indirectly. Cycles are harmless."""
    seen, frontier = {start}, {start}
    while frontier:
        frontier = {other for path in frontier for other in direct.get(path, ())} - seen
        seen |= frontier
    return sorted(seen - {start})
