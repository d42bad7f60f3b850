"""How far an application may go with its user's rights."""

from typing import NamedTuple

from policies.tree import Target


class Reach(NamedTuple):
    """The subtrees that an application may read, write and manage. The last two imply reading."""

    read: frozenset[str] = frozenset()
    write: frozenset[str] = frozenset()
    manage: frozenset[str] = frozenset()
    relayed: bool = False  # requests come from a server, whose address says nothing of the user

    def covers(self, target: Target, right: str) -> bool:
        if right == "R" and (_holds(self.read, target) or self.manages(target)):
            return True
        return _holds(self.write, target)

    def manages(self, target: Target) -> bool:
        return _holds(self.manage, target)


def _holds(tops: frozenset[str], target: Target) -> bool:
    return bool(tops) and any(node.path in tops for node in target.lineage)
