"""Everybody whom the rights on some resources could treat differently, put to the real decision.

People whom a rule, group or role names are asked about one by one. For all others there are
stand-ins: anyone, anyone who signs in, academics, and each group, domain and network that is named.
"""

from collections import ChainMap, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, MutableMapping, Sequence
from dataclasses import replace
from enum import StrEnum
from functools import partial
from typing import NamedTuple, TypeVar

from gateway.errors import ConflictError
from gateway.services.people import persons_of
from gateway.services.targets import targets_of
from gateway.store import Transaction, accounts, groups, nodes, portions
from gateway.store.accounts import Account
from policies import (
    ANONYMOUS,
    Decision,
    Membership,
    Node,
    Person,
    Question,
    Subject,
    decide,
)
from policies.paths import lineage, parent_of
from policies.people import subject_for
from policies.principals import ACADEMIC, GUEST, REGISTERED, Address, user_key

T = TypeVar("T")

MAX_PORTIONS = 20_000
MAX_DECISIONS = 1_000_000

_BUILT_IN = frozenset({GUEST, REGISTERED, ACADEMIC})


class TooLargeError(ConflictError):
    reason = "too-large"

    def __init__(self) -> None:
        super().__init__(
            "there are too many different rights here to work out: take a smaller part"
        )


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


class Answers(NamedTuple):
    """One reader's, with a bit for each portion."""

    admitted: int
    allowed: int
    decisions: MutableMapping[int, Decision]


class View:
    """The rights on some portions, in one state of the store."""

    def __init__(self, tx: Transaction, sizes: Mapping[str, int]) -> None:
        self.tx = tx
        by_path = targets_of(tx, nodes.by_paths(tx, sizes).values())
        self._targets = [by_path[path] for path in sizes]
        self.everything = (1 << len(sizes)) - 1
        self._of_size: dict[int, int] = defaultdict(int)
        self.portions_under: dict[Node, list[int]] = defaultdict(list)
        for index, (size, target) in enumerate(zip(sizes.values(), self._targets, strict=True)):
            self._of_size[size] |= 1 << index
            for node in {node for each in (target, *target.requires) for node in each.lineage}:
                self.portions_under[node].append(index)
        self.named = {rule.subject for node in self.portions_under for rule in node.rules}
        self._naming: dict[str, set[Node]] = defaultdict(set)
        for node in self.portions_under:
            keys = (rule.subject.key for rule in node.rules)
            for key in (
                *keys,
                *(node.managers or ()),
                *(node.origin.readers if node.origin else ()),
            ):
                self._naming[key].add(node)
        self.keys = {*_BUILT_IN, *self._naming}
        self.members = _memberships_below(tx, self.keys)
        self._known: dict[object, Answers] = {}
        self._decisions = 0

    def count(self, portions: int) -> int:
        """The number of resources in them."""
        return sum(size * (portions & bits).bit_count() for size, bits in self._of_size.items())

    def answers(self, readers: Collection[Reader]) -> Iterator[Answers]:
        persons = persons_of(self.tx, [each.account for each in readers if each.account])
        for reader in readers:
            person = persons[reader.account.id] if reader.account else None
            yield self._answers(self._subject(reader, person), reader.address)

    def _answers(self, subject: Subject, address: Address | None) -> Answers:
        """As for somebody whom nothing names, but decided afresh wherever something does."""
        person = subject.person
        state = person and (person.suspended, person.last_day, person.accepted, person.pending)
        grant_keys, deny_keys = subject.grant_keys & self.keys, subject.deny_keys & self.keys
        traits = (state, grant_keys, deny_keys, address)
        if traits not in self._known:
            indexes: Collection[int] = range(len(self._targets))
            usual = Answers(0, 0, {})
            if person and (own := deny_keys - _BUILT_IN):
                nameless = replace(person, user_ids=())
                unnamed = Subject(nameless, grant_keys & _BUILT_IN, deny_keys & _BUILT_IN)
                usual = self._answers(unnamed, address)
                naming = {node for key in own for node in self._naming[key]}
                indexes = {index for node in naming for index in self.portions_under[node]}
            self._known[traits] = self._decided(subject, address, indexes, usual)
        return self._known[traits]

    def _decided(
        self, subject: Subject, address: Address | None, indexes: Collection[int], usual: Answers
    ) -> Answers:
        self._decisions += len(indexes)
        if self._decisions > MAX_DECISIONS:
            raise TooLargeError
        question = Question(self.tx.today, address=address, moment=self.tx.now)
        own = {index: decide(subject, self._targets[index], question) for index in indexes}
        others = ~sum(1 << index for index in own)
        return Answers(
            usual.admitted & others | sum(1 << i for i, each in own.items() if each.admitted),
            usual.allowed & others | sum(1 << i for i, each in own.items() if each.allowed),
            ChainMap(own, usual.decisions),
        )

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
    """A portion is resources that are treated alike in every state: one of them, and how many."""
    sizes: dict[str, int] = {}
    for top in tops:
        marked = {
            node.path: node for tx in states for node in portions.marked(tx, top, MAX_PORTIONS + 1)
        }
        if len(sizes) + len(marked) > MAX_PORTIONS:
            raise TooLargeError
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
        elif principal.kind == "group" and principal.key not in _BUILT_IN:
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
