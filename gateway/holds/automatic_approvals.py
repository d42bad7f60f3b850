"""Counting an automatic approval as a grant, since the members of its group need only ask."""

from gateway.database import Transaction
from gateway.rights.store import facts
from policies import Node, Rule, Target
from policies.paths import ROOT, is_within, lineage
from policies.principals import parse_principal

# Nobody can accept this, so no real grant is taken for the same as an automatic approval.
_ON_REQUEST = "on request"


class AutomaticApprovals:
    """The procedures for requests, as they are at one moment."""

    def __init__(self, tx: Transaction) -> None:
        found, self._home = facts.approved_groups(tx), tx.settings.id
        self._by_id = {node_id: group for node_id, _path, group in found}
        self._by_path = {path: group for _id, path, group in found}

    def over(self, node_id: int, path: str) -> tuple[str, str] | None:
        """The path and group of the procedure in force for a node at `path`, if it names one."""
        if not self._by_id:
            return None
        if node_id in self._by_id:  # its own procedure goes with it when it moves
            group = self._by_id[node_id]
        else:
            path = next((at for at in lineage(path)[1:] if at in self._by_path), ROOT)
            group = self._by_path.get(path)
        return (path, group) if group else None

    def added_to(self, node_id: int, path: str, target: Target) -> Target:
        approval = self.over(node_id, path)
        if approval is None or target.lineage[0].origin:  # a copy takes no requests
            return target
        at, group = approval
        rule = Rule(parse_principal(f"G:{group}", self._home), "R", declaration=_ON_REQUEST)
        # Just below the procedure's node, so that a node between them can ignore it.
        below = 0 if at == path else 1 + sum(not is_within(at, n.path) for n in target.lineage[1:])
        steps = [*target.lineage[:below], Node(rule.body, rules=[rule]), *target.lineage[below:]]
        return target._replace(lineage=steps)
