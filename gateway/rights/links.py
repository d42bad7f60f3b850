"""Which links are in force, as the `Link` values that `policies.decide` takes."""

from collections.abc import Iterable
from enum import StrEnum
from functools import cache

from gateway.accounts.store import accounts
from gateway.database import Transaction
from gateway.rights.powers import actor_for
from gateway.rights.store import links
from gateway.rights.store.links import LinkRow
from gateway.rights.subjects import subject_of
from policies import Link


class Ending(StrEnum):
    REVOKED = "revoked"
    LAPSED = "lapsed"  # its maker no longer manages the subtree
    FORBIDDEN = "forbidden"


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


def held_by(tx: Transaction, browser: str) -> tuple[Link, ...]:
    """The links that a browser has opened and that still work, the latest first."""
    if not (visits := links.visits_of(tx, browser)):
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
