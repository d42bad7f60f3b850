"""Everybody whom the rights on some resources could treat differently, put to the real decision.

People whom a rule, group or role names are asked about one by one. For all others there are
stand-ins: anyone, anyone who signs in, academics, and each group, domain and network that is named.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from enum import StrEnum
from functools import partial
from typing import NamedTuple, TypeVar

from gateway.errors import ConflictError
from gateway.services.people import persons_of
from gateway.services.targets import targets_of
from gateway.store import Transaction, accounts, groups, nodes, portions
from gateway.store.accounts import Account
from policies import ANONYMOUS, Decision, Membership, Person, Question, Subject, Target, decide
from policies.paths import lineage, parent_of
from policies.people import subject_for
from policies.principals import ACADEMIC, GUEST, REGISTERED, Address, Principal, user_key

T = TypeVar("T")

MAX_DECISIONS = 3_000_000


class TooLargeError(ConflictError):
    reason = "too-large"


class Kind(StrEnum):
    ANYONE = "anyone"  # without signing in
    SIGNED_IN = "signed-in"
    ACADEMIC = "academic"
    NETWORK = "network"  # without signing in
    NETWORK_SIGNED_IN = "network-signed-in"
    DOMAIN = "domain"
    GROUP = "group"  # whoever is made a member
    PERSON = "person"


class Reader(NamedTuple):
    kind: Kind
    who: str = ""  # a userID, group, domain or network
    name: str | None = None
    key: str | None = None
    address: Address | None = None
    account: Account | None = None


ANYONE, SIGNED_IN, ACADEMICS = Reader(Kind.ANYONE), Reader(Kind.SIGNED_IN), Reader(Kind.ACADEMIC)
_WIDER = {Kind.ANYONE: Kind.ANYONE, Kind.NETWORK: Kind.ANYONE}


class View:
    """The rights on some resources, in one state of the store."""

    def __init__(self, tx: Transaction, paths: Collection[str]) -> None:
        self.tx = tx
        by_path = targets_of(tx, nodes.by_paths(tx, paths).values())
        self.targets = [by_path[path] for path in paths]
        self.nodes = {node for target in _with_required(self.targets) for node in target.lineage}
        self.named: set[Principal] = set()
        self.keys = {ACADEMIC}
        for node in self.nodes:
            self.named.update(rule.subject for rule in node.rules)
            self.keys.update(node.managers or (), node.origin.readers if node.origin else ())
        self.keys.update(principal.key for principal in self.named)
        self.members = _memberships_below(tx, self.keys)
        self._answers: dict[object, list[Decision]] = {}

    def answers(self, readers: Collection[Reader]) -> Iterator[list[Decision]]:
        """For each reader, the decision on each resource. Alike readers get the same list."""
        persons = persons_of(self.tx, [each.account for each in readers if each.account])
        for reader in readers:
            person = persons[reader.account.id] if reader.account else None
            subject = self._subject(reader, person)
            state = person and (person.suspended, person.last_day, person.accepted, person.pending)
            relevant = (subject.grant_keys & self.keys, subject.deny_keys & self.keys)
            traits = (subject.person is None, state, relevant, reader.address)
            if traits not in self._answers:
                if len(self._answers) * len(self.targets) > MAX_DECISIONS:
                    raise TooLargeError("this involves too many different rights to work out")
                question = Question(self.tx.today, address=reader.address, moment=self.tx.now)
                self._answers[traits] = [decide(subject, each, question) for each in self.targets]
            yield self._answers[traits]

    def _subject(self, reader: Reader, person: Person | None) -> Subject:
        if reader.kind in (Kind.ANYONE, Kind.NETWORK):
            return ANONYMOUS
        if person is None:
            user_ids = [reader.who] if reader.kind is Kind.PERSON else []
            scopes = [reader.who] if reader.kind is Kind.DOMAIN else []
            academic = reader.kind is Kind.ACADEMIC
            person = Person(user_ids, self.tx.now, scopes=scopes, academic=academic)
        joined = reader.key if reader.kind is Kind.GROUP else None
        return subject_for(person, partial(self._memberships_of, joined), self.tx.now)

    def _memberships_of(self, joined: str | None, keys: Collection[str]) -> Iterator[Membership]:
        if joined and REGISTERED in keys:
            yield Membership(joined, REGISTERED)
        for key in keys:
            yield from self.members.get(key, ())


def portions_of(states: Collection[Transaction], tops: Collection[str]) -> dict[str, int]:
    """One resource for each set that is treated alike in every state, with the set's size."""
    sizes: dict[str, int] = {}
    for top in tops:
        marked = {node.path: node for tx in states for node in portions.marked(tx, top)}
        apart = {path: node.id for path, node in marked.items() if node.is_resource}
        sizes |= dict.fromkeys(apart, 1)
        examples: dict[object, str] = {}
        for example, count, traits in portions.alike(next(iter(states)), top, apart.values()):
            anchor = next((at for at in lineage(parent_of(example)) if at in marked), None)
            first = examples.setdefault((anchor, traits), example)
            sizes[first] = sizes.get(first, 0) + count
    return sizes


def readers_in(views: Collection[View]) -> list[Reader]:
    """The stand-ins first."""
    found = [ANYONE, SIGNED_IN, ACADEMICS]
    for principal in sorted({each for view in views for each in view.named}, key=lambda p: p.key):
        if principal.span:
            kinds = (Kind.NETWORK, Kind.NETWORK_SIGNED_IN)
            found += [Reader(kind, principal.name, address=principal.span[0]) for kind in kinds]
        elif principal.kind == "group" and principal.key not in (GUEST, REGISTERED, ACADEMIC):
            found.append(Reader(Kind.GROUP, principal.name, key=principal.key))
    keys = {key for view in views for key in (*view.keys, *view.members)}
    found += [Reader(Kind.DOMAIN, key[2:]) for key in sorted(keys) if key.startswith("d:")]
    return found + _people(next(iter(views)).tx, keys)


def noteworthy(
    readers: Sequence[Reader], results: Iterable[T], nothing: T
) -> Iterator[tuple[Reader, T]]:
    """Leave out stand-ins that add nothing to a wider one, and people with nothing to report."""
    wider = {Kind.ANYONE: nothing, Kind.SIGNED_IN: nothing, Kind.ACADEMIC: nothing}
    for reader, result in zip(readers, results, strict=True):
        if reader.kind is Kind.PERSON:
            # Somebody with no access is news only where a stand-in would speak for them wrongly.
            is_news = any(each != nothing for each in (result, *wider.values()))
        else:
            is_news = result != wider[_WIDER.get(reader.kind, Kind.SIGNED_IN)]
        if reader.kind in wider:
            wider[reader.kind] = result
        if is_news:
            yield reader, result


def _people(tx: Transaction, keys: set[str]) -> list[Reader]:
    user_ids = {key: f"{key[2:8].upper()}{key[8:]}" for key in keys if key.startswith("u:")}
    identifiers = accounts.find_identifiers(tx, user_ids.values())
    known = accounts.by_ids(tx, {each.account_id for each in identifiers})
    if asserted := {key for key in keys if key.startswith(("a:", "d:"))}:
        for batch in accounts.in_batches(tx):
            persons = persons_of(tx, batch)
            for account in batch:
                subject = subject_for(persons[account.id], lambda _keys: (), tx.now)
                if not asserted.isdisjoint(subject.deny_keys):
                    known[account.id] = account
    unknown = user_ids.keys() - {user_key(each.user_id) for each in identifiers}
    found = [Reader(Kind.PERSON, each.user_id, each.name, account=each) for each in known.values()]
    found += [Reader(Kind.PERSON, user_ids[key]) for key in unknown]
    return sorted(found, key=lambda reader: reader.who.lower())


def _memberships_below(tx: Transaction, keys: set[str]) -> dict[str, list[Membership]]:
    """By member: all that leads into these groups. No other membership can matter."""
    found: dict[str, list[Membership]] = defaultdict(list)
    seen: set[str] = set()
    while frontier := {key for key in (*keys, *found) if key.startswith("g:")} - seen:
        seen |= frontier
        for membership in groups.memberships_in(tx, frontier):
            found[membership.member].append(membership)
    return found


def _with_required(targets: Iterable[Target]) -> Iterator[Target]:
    for target in targets:
        yield target
        yield from target.requires
