"""Which links are in force, as the `Link` values that `policies.decide` takes."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import timedelta
from enum import StrEnum
from functools import cache

from gateway.accounts.store import accounts
from gateway.archive.actors import Actor, record
from gateway.database import Transaction
from gateway.rights.powers import actor_by_roles, actor_for
from gateway.rights.store import links
from gateway.rights.store.links import LinkRow, Visit
from gateway.rights.subjects import subject_of
from policies import Link, Target
from policies.decision import inherits_from
from policies.paths import is_within, lineage
from policies.tree import factor_node

VISIT_LIFETIME = timedelta(days=30)  # after that, a browser has to open the link again


class Ending(StrEnum):
    REVOKED = "revoked"
    LAPSED = "lapsed"  # its maker no longer manages the subtree


def in_force(tx: Transaction, rows: Iterable[LinkRow]) -> dict[int, Link]:
    """By id, those of the links that work now."""
    running = [row for row in rows if not (row.ending or row.paused or tx.today > row.last_day)]
    forbidden = links.forbidden_paths(tx) if running else frozenset()
    maker = cache(lambda account_id: actor_for(tx, account_id))
    return {
        row.id: Link(row.id, row.label, row.path, row.last_day, forbidden)
        for row in running
        if row.maker_id is None or maker(row.maker_id).manages(row.path)
    }


def overlapping(rows: Iterable[LinkRow], tops: Collection[str]) -> list[LinkRow]:
    """Those that were made at, above or below any of these paths."""
    inside, above = set(tops), {step for top in tops for step in lineage(top)}
    return [row for row in rows if row.path in above or not inside.isdisjoint(lineage(row.path))]


def is_current(tx: Transaction, visit: Visit) -> bool:
    return tx.today <= (visit.opened_at + VISIT_LIFETIME).date()


def held_by(tx: Transaction, browser: str) -> tuple[Link, ...]:
    """The links that a browser has opened and that still work, the latest first."""
    if not (visits := [each for each in links.visits_of(tx, browser) if is_current(tx, each)]):
        return ()
    working = in_force(tx, links.by_ids(tx, [each.link_id for each in visits]))
    satisfied = links.satisfied(tx, browser)
    opener = cache(lambda account_id: subject_of(tx, accounts.by_id(tx, account_id)))
    return tuple(
        working[visit.link_id]._replace(
            accepted=frozenset(name for visit_id, name in satisfied if visit_id == visit.id),
            opener=opener(visit.account_id) if visit.account_id else None,
        )
        for visit in reversed(visits)
        if visit.link_id in working
    )


def settle(tx: Transaction, actor: Actor) -> None:
    """End the links whose makers have lost their role, and pause those where links are forbidden.

    They have stopped working already. This keeps a later move or appointment from reviving them.
    """
    rows = links.unended(tx)
    forbidden = links.forbidden_paths(tx) if rows else frozenset()
    maker = cache(lambda account_id: actor_by_roles(tx, accounts.by_id(tx, account_id)))
    for row in rows:
        if row.maker_id is not None and not maker(row.maker_id).manages(row.path):
            links.update(tx, row.id, ending=Ending.LAPSED)
            record(tx, actor, "link-lapsed", row.path, link=row.id, label=row.label)
        elif not row.paused and any(is_within(row.path, top) for top in forbidden):
            links.update(tx, row.id, paused=True)
            record(tx, actor, "link-paused", row.path, link=row.id, label=row.label)


class LinkMap:
    """Where the links are that work or may work again, for comparing two places in the tree."""

    def __init__(self, tx: Transaction) -> None:
        self._ids_at: dict[str, list[int]] = defaultdict(list)
        for row in links.unended(tx):
            self._ids_at[row.path].append(row.id)
        self._forbidden = links.forbidden_paths(tx) if self._ids_at else frozenset()

    def reaching(self, target: Target) -> frozenset[int]:
        """The ids of those that count as a grant for the target, and for all that it requires."""
        if not self._ids_at:
            return frozenset()
        paths = [node.path for node in target.lineage]
        if not self._forbidden.isdisjoint(paths) or factor_node(target):
            return frozenset()
        tops = [path for path in paths if path in self._ids_at and inherits_from(target, path)]
        own = frozenset(link_id for top in tops for link_id in self._ids_at[top])
        return own.intersection(*map(self.reaching, target.requires))
