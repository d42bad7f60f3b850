"""Finding everybody whom some rights could treat differently.

People whom a rule, group or role names are checked one by one. All others are represented by
stand-ins: anyone, anyone who signs in, academics, and each group, domain and network that is named.

A manager sees the names only of people in the rights that they can see, and in the groups that they
manage. People who come in through another manager's group, an attribute or a domain are only
counted.
"""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import replace
from enum import StrEnum
from functools import cache, cached_property
from itertools import product, repeat
from typing import NamedTuple, TypeVar

from gateway.accounts.store import accounts, linked
from gateway.archive.actors import Actor
from gateway.database import Transaction
from gateway.database.sql import batches
from gateway.previews.resource_classes import TooLargeError
from gateway.rights.groups import BUILT_IN
from gateway.rights.store import groups, rights
from gateway.rights.subjects import asserted_by, persons_of
from policies import ANONYMOUS, Membership, Person, Subject, subject_for
from policies.principals import REGISTERED, Address, attribute_of, user_key

T = TypeVar("T")


class ReaderKind(StrEnum):
    ANYONE = "anyone"  # without signing in
    SIGNED_IN = "signed-in"
    ACADEMIC = "academic"
    NETWORK = "network"  # without signing in
    NETWORK_SIGNED_IN = "network-signed-in"
    DOMAIN = "domain"
    GROUP = "group"  # whoever is made a member
    PERSON = "person"
    LINK = "link"  # whoever holds a link for people with no account
    INVITED = "invited"  # a number of invitations that wait
    SEATS = "seats"  # a number of open seats of class links
    OTHERS = "others"  # a number of people whom the asker may not list
    # Only in the upper bounds of a preview:
    ATTRIBUTE = "attribute"
    ADMITTED = "admitted"  # whomever the levels, rules and roles there admit


class Reader(NamedTuple):
    kind: ReaderKind
    who: str = ""  # a userID, group, domain or network
    name: str | None = None
    group_key: str | None = None
    address: Address | None = None
    person: Person | None = None  # if they have an account


ReaderKey = tuple[ReaderKind, str]  # with a key

WIDEST = [(ReaderKind.ANYONE, ""), (ReaderKind.SIGNED_IN, ""), (ReaderKind.ACADEMIC, "")]
_WIDER = {ReaderKind.ANYONE: ReaderKind.ANYONE, ReaderKind.NETWORK: ReaderKind.ANYONE}


class AffectedPeople:
    """The readers that the keys in `named` stand for, in any of the `states` of the database.

    `in_sight` are the keys that occur in rights which the actor may see. With more than `most`
    keys, `TooLargeError` is raised.
    """

    def __init__(
        self,
        states: Sequence[Transaction],
        actor: Actor,
        named: Set[str],
        in_sight: Set[str],
        most: int | None = None,
    ) -> None:
        self._states, self._tx, self._named, self._most = states, states[0], named, most
        self._actor, self._in_sight = actor, in_sight

    def entries(self) -> Iterator[ReaderKey]:
        """Those that the actor may list, the stand-ins first.

        Groups are opened only when it comes to their members.
        """
        yield from WIDEST
        named = self._named if self._actor.is_administrator else self._named & self._in_sight
        for key in sorted(named - BUILT_IN):
            if key.startswith("g:"):
                yield ReaderKind.GROUP, key
            elif key.startswith("n:"):
                yield from ((ReaderKind.NETWORK, key), (ReaderKind.NETWORK_SIGNED_IN, key))
        for kind, letter in ((ReaderKind.DOMAIN, "d"), (ReaderKind.PERSON, "u")):
            keys = self._keys[letter]
            listed = keys if self._actor.is_administrator else keys & self._listed
            yield from zip(repeat(kind), sorted(listed))

    @cached_property
    def unlisted(self) -> list[ReaderKey]:
        """The people who may only be counted."""
        keys = () if self._actor.is_administrator else self._keys["u"] - self._listed
        return [(ReaderKind.PERSON, key) for key in sorted(keys)]

    def _is_listed(self, key: str) -> bool:
        return self._actor.is_administrator or key in self._listed

    @cached_property
    def _listed(self) -> set[str]:
        found, opened = set(self._in_sight), set[str]()
        while frontier := {key for key in found if key.startswith("g:")} - opened:
            opened |= frontier
            for batch, tx in product(batches(frontier), self._states):
                known = groups.by_keys(tx, batch).values()
                found |= groups.keys_in(tx, [g.key for g in known if self._actor.manages(g.path)])
        return found

    def has_any(self, keys: Iterable[str]) -> bool:
        return any(key in self._keys[key[:1]] for key in keys)

    @cached_property
    def _keys(self) -> dict[str, set[str]]:
        """The named keys and all members of the named groups, by their first letter."""
        found: dict[str, set[str]] = defaultdict(set)

        def add(keys: Iterable[str]) -> None:
            for key in keys:
                found[key[:1]].add(key)
            if self._most is not None and sum(map(len, found.values())) > self._most:
                raise TooLargeError

        add(self._named)
        opened: set[str] = set()
        while frontier := found["g"] - opened:
            opened |= frontier
            for batch, tx in product(batches(frontier), self._states):
                add(groups.keys_in(tx, batch, self._most and self._most + 1))
        if asserted := found["a"] | found["d"]:
            for account_ids in batches(_accounts_with(self._tx, asserted)):
                identifiers = accounts.identifiers_of(self._tx, account_ids)
                add(user_key(each.user_id) for each in identifiers)
        return found

    def readers(self, entries: Sequence[ReaderKey]) -> dict[ReaderKey, Reader]:
        """The reader for each entry.

        A person with aliases appears once, under a listed one if any.
        """
        user_ids = [user_id_of(key) for kind, key in entries if kind is ReaderKind.PERSON]
        ids = {each.account_id for each in accounts.find_identifiers(self._tx, user_ids)}
        known = accounts.by_ids(self._tx, ids)
        found: dict[str, Reader | None] = {}
        for account_id, person in persons_of(self._tx, known.values()).items():
            theirs = self._keys["u"].intersection(map(user_key, person.user_ids))
            first, *others = sorted(theirs, key=lambda key: (not self._is_listed(key), key))
            account = known[account_id]
            found[first] = Reader(ReaderKind.PERSON, account.user_id, account.name, person=person)
            found |= dict.fromkeys(others)
        wanted = [key for kind, key in entries if kind is ReaderKind.GROUP]
        named = {
            key: each for tx in self._states for key, each in groups.by_keys(tx, wanted).items()
        }
        for key in wanted:
            found[key] = Reader(ReaderKind.GROUP, named[key].name, group_key=key)
        return {
            (kind, key): reader
            for kind, key in entries
            if (reader := found[key] if key in found else self._other(kind, key))
        }

    def _other(self, kind: ReaderKind, key: str) -> Reader:
        if kind in (ReaderKind.NETWORK, ReaderKind.NETWORK_SIGNED_IN):
            rules = (each for tx in self._states for each in rights.rules_naming(tx, [key]))
            network = next(rules).rule.subject
            return Reader(kind, network.name, address=network.span[0] if network.span else None)
        return Reader(kind, user_id_of(key) if kind is ReaderKind.PERSON else key[2:])


def user_id_of(key: str) -> str:
    return f"{key[2:8].upper()}{key[8:]}"


def subjects_of(tx: Transaction, readers: Iterable[Reader]) -> list[Subject]:
    """Each reader as a `Subject`. All their memberships are read together."""
    used = {attribute_of(key)[0] for key in groups.attribute_members(tx)}
    alone = [_outside_groups(tx, reader, used) for reader in readers]
    direct: dict[str, set[str]] = defaultdict(set)
    seen: set[str] = set()
    frontier = {key for subject in alone for key in subject.deny_keys}
    while frontier:
        seen |= frontier
        found = groups.memberships_of(tx, frontier)
        for group, member, last_day in found:
            if last_day is None or tx.today <= last_day:
                direct[member].add(group)
        frontier = {each.group for each in found} - seen

    @cache
    def enclosing(group: str) -> set[str]:
        reached, frontier = set[str](), {group}
        while frontier:
            reached |= frontier
            frontier = {outer for key in frontier for outer in direct.get(key, ())} - reached
        return reached

    def with_groups(keys: frozenset[str]) -> frozenset[str]:
        return keys.union(*[enclosing(group) for key in keys for group in direct.get(key, ())])

    return [
        Subject(person, with_groups(grant_keys), with_groups(deny_keys))
        for person, grant_keys, deny_keys, *_rest in alone
    ]


def noteworthy(readers: Iterable[Reader], results: Iterable[T], nothing: T) -> Iterator[bool]:
    """For each reader, whether their result is worth a line.

    A stand-in is left out if a wider stand-in has the same result.
    """
    wider = {
        ReaderKind.ANYONE: nothing,
        ReaderKind.SIGNED_IN: nothing,
        ReaderKind.ACADEMIC: nothing,
    }
    for reader, result in zip(readers, results, strict=True):
        if reader.kind is ReaderKind.PERSON:
            # A person with no result is shown only if a stand-in's line would suggest otherwise.
            yield result != nothing or any(each != nothing for each in wider.values())
        else:
            yield result != wider[_WIDER.get(reader.kind, ReaderKind.SIGNED_IN)]
        if reader.kind in wider:
            wider[reader.kind] = result


def _accounts_with(tx: Transaction, keys: set[str]) -> Iterator[int]:
    """Those whose last sign-in gave them one of these domains or attribute values."""
    wanted = defaultdict(list)
    for name, value in (attribute_of(key) for key in keys if key.startswith("a:")):
        wanted[name].append(value)

    @cache
    def matches(
        idp: str | None, scopes: str, values: tuple[tuple[str, tuple[str, ...]], ...]
    ) -> bool:
        person = Person((), tx.now, idp, json.loads(scopes), dict(values))
        return not keys.isdisjoint(subject_for(person, lambda _keys: (), tx.now).deny_keys)

    def among(attributes: Mapping[str, list[str]]) -> tuple[tuple[str, tuple[str, ...]], ...]:
        return tuple(
            (name, tuple(each)) for name, each in attributes.items() if name.lower() in wanted
        )

    everything = among(wanted)
    for account_id, idp, scopes, attributes in accounts.raw_attributes(tx):
        if matches(idp, scopes, everything) and (
            matches(idp, scopes, ()) or matches(idp, scopes, among(json.loads(attributes)))
        ):
            yield account_id
    for sign_in in linked.everyones(tx):
        if keys & subject_for(asserted_by(sign_in), lambda _keys: (), tx.now).deny_keys:
            yield sign_in.account_id


def _outside_groups(tx: Transaction, reader: Reader, used: Collection[str]) -> Subject:
    """The reader as a `Subject`, before groups are added. Only the attributes in `used` matter."""
    if reader.kind in (ReaderKind.ANYONE, ReaderKind.NETWORK):
        return ANONYMOUS
    person = reader.person
    if person is None:
        user_ids = [reader.who] if reader.kind is ReaderKind.PERSON else []
        scopes = [reader.who] if reader.kind is ReaderKind.DOMAIN else []
        person = Person(
            user_ids, tx.now, scopes=scopes, academic=reader.kind is ReaderKind.ACADEMIC
        )
    elif person.attributes:
        kept = {name: each for name, each in person.attributes.items() if name.lower() in used}
        person = replace(person, attributes=kept)
    joined = [Membership(reader.group_key, REGISTERED)] if reader.group_key else []
    return subject_for(person, lambda _keys: joined, tx.now)
