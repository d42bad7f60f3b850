"""Grants that no rule shows: links, and invitations that somebody can still accept."""

from collections import defaultdict
from collections.abc import Hashable

from gateway.database import Transaction
from gateway.rights import invitations
from gateway.rights.links import LinkMap
from policies import Target
from policies.decision import inherits_from


class GrantsOutsideRules:
    def __init__(self, tx: Transaction) -> None:
        self._links = LinkMap(tx)
        self._invited_at: dict[str, list[Hashable]] = defaultdict(list)
        for each in invitations.grants_to_come(tx):
            self._invited_at[each.path].append(("invitation", each.id))

    def reaching(self, target: Target) -> frozenset[Hashable]:
        """A key for each that counts for the target, and for all that it requires."""
        return self._links.reaching(target) | self._invitations(target)

    def _invitations(self, target: Target) -> frozenset[Hashable]:
        if not self._invited_at:
            return frozenset()
        tops = (node.path for node in target.lineage if node.path in self._invited_at)
        own = (key for top in tops if inherits_from(target, top) for key in self._invited_at[top])
        return frozenset(own).intersection(*map(self._invitations, target.requires))
