"""Grants that no rule shows: links, and invitations that somebody can still accept."""

from collections import defaultdict
from datetime import date
from typing import NamedTuple

from gateway.database import Transaction
from gateway.rights import invitations
from gateway.rights.links import LinkMap
from policies import Target
from policies.decision import inherits_from
from policies.widening import widens


class Reaching(NamedTuple):
    """The ids of those that count for a target, and for all that it requires."""

    links: frozenset[int]
    invitations: frozenset[int]


class GrantsOutsideRules:
    def __init__(self, tx: Transaction) -> None:
        self._links = LinkMap(tx)
        self._invited_at: dict[str, list[int]] = defaultdict(list)
        for each in invitations.grants_to_come(tx):
            self._invited_at[each.path].append(each.id)

    def reaching(self, target: Target) -> Reaching:
        return Reaching(self._links.reaching(target), self._invitations(target))

    def _invitations(self, target: Target) -> frozenset[int]:
        if not self._invited_at:
            return frozenset()
        tops = (node.path for node in target.lineage if node.path in self._invited_at)
        own = (key for top in tops if inherits_from(target, top) for key in self._invited_at[top])
        return frozenset(own).intersection(*map(self._invitations, target.requires))


def widens_by_invitation(before: Target, after: Target, day: date) -> bool:
    """Could somebody gain by an invitation that reaches `after`, and did not reach `before`?"""
    return widens(before, invitations.once_accepted(after, after.lineage[0].path), day)
