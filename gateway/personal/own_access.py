"""What a person has been given, and what they have accepted. It names nobody else."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from itertools import islice
from operator import attrgetter
from typing import NamedTuple

from gateway.access import listing
from gateway.access.listing import Viewer, VisibleNode
from gateway.archive.actors import Account
from gateway.base.errors import InputError
from gateway.database import Transaction
from gateway.database.sql import batches
from gateway.personal import store
from gateway.previews.store import all_requirements
from gateway.rights import agreements
from gateway.rights.agreements import AgreementVersion
from gateway.rights.membership_ends import membership_ends
from gateway.rights.store import agreements as stored_agreements
from gateway.rights.store import rights
from gateway.rights.store.rights import StoredRule
from gateway.tree.store import nodes
from policies import decide
from policies.decision import ACCESS_AGREEMENT, CORE_CONDUCT
from policies.names import RESOURCE_TYPES
from policies.paths import lineage
from policies.principals import GUEST

MAX_PATHS = 1000
PAGE_SIZE = 200


@dataclass(frozen=True)
class Grant:
    path: str
    title: str
    rights: str
    type: str | None
    layer: str | None
    service: str | None
    through: str | None  # a group or a domain
    first_day: date | None
    last_day: date | None  # of the rule, or of the membership if that ends sooner


@dataclass(frozen=True)
class Accepted:
    name: str
    version: int
    title: str
    text: str
    sha256: str
    signed_as: str
    accepted_at: datetime


class GrantsPage(NamedTuple):
    grants: list[Grant]
    onward: int | None  # where the next starts


def grants_of(tx: Transaction, viewer: Viewer) -> list[Grant]:
    """Those that have not ended, on nodes that the viewer may know of."""
    return [grant for _position, grant in _grants_from(tx, viewer, 0)]


def some_grants(tx: Transaction, viewer: Viewer, start: int, most: int = PAGE_SIZE) -> GrantsPage:
    found = list(islice(_grants_from(tx, viewer, start), most + 1))
    onward = found[most][0] if len(found) > most else None
    return GrantsPage([grant for _position, grant in found[:most]], onward)


def accepted_by(tx: Transaction, account: Account) -> list[Accepted]:
    return [
        Accepted(*each.agreement[:5], each.signed_as, each.accepted_at)
        for each in stored_agreements.acceptances_of(tx, account.id)
    ]


def outstanding_agreements(
    tx: Transaction, viewer: Viewer, paths: Sequence[str] = ()
) -> list[AgreementVersion]:
    """The agreements still to be accepted for these paths, or else for all the viewer's grants."""
    if len(paths) > MAX_PATHS:
        raise InputError(f"path: name at most {MAX_PATHS} at a time")
    named = [listing.look_at(tx, viewer, path) for path in paths]
    names = _asked_for(tx, viewer, named) if named else _outstanding_for_grants(tx, viewer)
    return [agreements.find(tx, name) for name in dict.fromkeys(names)]


def has_outstanding(tx: Transaction, viewer: Viewer) -> bool:
    return any(_outstanding_for_grants(tx, viewer))


def _outstanding_for_grants(tx: Transaction, viewer: Viewer) -> Iterator[str]:
    """A decision is made only where it could ask for an agreement that is not yet known."""
    person = viewer.subject.person
    settled = set(person.accepted if person else ())
    yield from (name for name in (ACCESS_AGREEMENT, CORE_CONDUCT) if name not in settled)
    settled |= {ACCESS_AGREEMENT, CORE_CONDUCT}
    named_at: dict[str, set[str]] = defaultdict(set)
    for path, conduct in store.codes_of_conduct(tx):
        named_at[path].add(conduct)
    for path, declaration in store.declarations(tx, viewer.subject.grant_keys):
        named_at[path].add(declaration)
    unsettled = set().union(*named_at.values()) - settled
    if not unsettled:
        return
    requirers = {path for path, _required in all_requirements(tx)}

    def is_in_doubt(path: str) -> bool:
        possible = (name for at in lineage(path) for name in named_at.get(at, ()))
        return bool(unsettled) and (path in requirers or not unsettled.isdisjoint(possible))

    paths = sorted({each.path for each in _stored_grants(tx, viewer)})
    for seen in _visible(tx, viewer, filter(is_in_doubt, paths)):
        for name in _asked_for(tx, viewer, [seen]) if is_in_doubt(seen.node.path) else ():
            if name in unsettled:
                unsettled.remove(name)
                yield name


def _asked_for(tx: Transaction, viewer: Viewer, found: list[VisibleNode]) -> Iterator[str]:
    question = viewer.question(tx)
    for seen in found:
        for type_ in [seen.node.type] if seen.node.is_resource else [None, *RESOURCE_TYPES]:
            target = seen.target._replace(type=type_)
            for right in "RW":
                yield from decide(viewer.subject, target, question._replace(right=right)).agreements


def _grants_from(tx: Transaction, viewer: Viewer, start: int) -> Iterator[tuple[int, Grant]]:
    """Each with its position. Nodes are read only as far as the grants are asked for."""
    ends, stored = membership_ends(tx, viewer.subject), _stored_grants(tx, viewer)
    stored.sort(key=attrgetter("path", "id"))
    for batch in batches(enumerate(stored[start:], start)):
        paths = {each.path for _position, each in batch}
        known = {seen.node.path: seen.node for seen in _visible(tx, viewer, paths)}
        for position, (_id, path, rule, _authority) in batch:
            if path in known:
                last_day = min(rule.last_day or date.max, ends.get(rule.subject.key, date.max))
                through = None if rule.subject.kind == "user" else rule.subject.name
                scope = (rule.rights, rule.type, rule.layer, rule.service)
                period = (rule.first_day, None if last_day == date.max else last_day)
                yield position, Grant(path, known[path].label, *scope, through, *period)


def _stored_grants(tx: Transaction, viewer: Viewer) -> list[StoredRule]:
    today = tx.today
    return [
        each
        for each in rights.rules_naming(tx, viewer.subject.grant_keys - {GUEST})
        if any(map(each.rule.gives, "RWX")) and (each.rule.last_day or today) >= today
    ]


def _visible(tx: Transaction, viewer: Viewer, paths: Iterable[str]) -> Iterator[VisibleNode]:
    found = (nodes.by_paths(tx, batch) for batch in batches(paths))
    return listing.visible(tx, viewer, ([rows[path] for path in sorted(rows)] for rows in found))
