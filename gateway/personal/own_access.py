"""What a person has been given, and what they have accepted. It names nobody else."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from gateway.access import listing
from gateway.access.listing import Viewer, VisibleNode
from gateway.archive.actors import Account
from gateway.base.errors import InputError
from gateway.database import Transaction
from gateway.database.sql import batches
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
from policies.principals import GUEST

MAX_PATHS = 1000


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


def grants_of(tx: Transaction, viewer: Viewer) -> list[Grant]:
    """Those that have not ended, on nodes that the viewer may know of."""
    stored = _stored_grants(tx, viewer)
    known = {seen.node.path: seen.node for seen in _visible(tx, viewer, stored)}
    ends = membership_ends(tx, viewer.subject)
    found = []
    for _id, path, rule, _authority in stored:
        if path in known:
            last_day = min(rule.last_day or date.max, ends.get(rule.subject.key, date.max))
            through = None if rule.subject.kind == "user" else rule.subject.name
            scope = (rule.rights, rule.type, rule.layer, rule.service)
            period = (rule.first_day, None if last_day == date.max else last_day)
            found.append(Grant(path, known[path].label, *scope, through, *period))
    return found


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
    person, question = viewer.subject.person, viewer.question(tx)
    names = [] if paths else [ACCESS_AGREEMENT, CORE_CONDUCT]
    named = [listing.look_at(tx, viewer, path) for path in paths]
    for seen in named or _visible(tx, viewer, _stored_grants(tx, viewer)):
        for type_ in [seen.node.type] if seen.node.is_resource else [None, *RESOURCE_TYPES]:
            target = seen.target._replace(type=type_)
            for right in "RW":
                names += decide(viewer.subject, target, question._replace(right=right)).agreements
    accepted = person.accepted if person else frozenset()
    return [agreements.find(tx, name) for name in dict.fromkeys(names) if name not in accepted]


def _stored_grants(tx: Transaction, viewer: Viewer) -> list[StoredRule]:
    return [
        each
        for each in rights.rules_naming(tx, viewer.subject.grant_keys - {GUEST})
        if any(map(each.rule.gives, "RWX")) and (each.rule.last_day or date.max) >= tx.today
    ]


def _visible(tx: Transaction, viewer: Viewer, stored: list[StoredRule]) -> Iterator[VisibleNode]:
    paths = batches(sorted({each.path for each in stored}))
    rows = ([row for _path, row in sorted(nodes.by_paths(tx, batch).items())] for batch in paths)
    return listing.visible(tx, viewer, rows)
