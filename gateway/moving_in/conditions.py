"""Conditions on a visitor, kept as a list of alternatives so that they can become grants."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

from gateway.moving_in import addresses
from gateway.moving_in.addresses import EVERYWHERE, Addresses

MAX_ALTERNATIVES = 500


class TooComplexError(Exception):
    pass


@dataclass(frozen=True)
class People:
    """Whoever matches one of `members`, which are written as a group's members are."""

    members: frozenset[str]
    label: str = ""  # what to call their group
    by_name: bool = False  # each member is one person, so two such sets can be compared


SIGNED_IN = People(frozenset({"G:Registered"}))


class Alternative(NamedTuple):
    """The visitor comes from `places`, is among all of `among`, and among none of `not_among`."""

    places: Addresses = EVERYWHERE
    among: frozenset[People] = frozenset()
    not_among: frozenset[People] = frozenset()

    def includes(self, other: "Alternative") -> bool:
        return (
            self.among <= other.among
            and self.not_among <= other.not_among
            and addresses.common(self.places, other.places) == other.places
        )


Condition = frozenset[Alternative]
NEVER: Condition = frozenset()
ALWAYS: Condition = frozenset({Alternative()})


def coming_from(places: Addresses) -> Condition:
    return _simplified([Alternative(places)])


def among(people: People) -> Condition:
    return frozenset({Alternative(among=frozenset({people}))}) if people.members else NEVER


def any_of(conditions: Iterable[Condition]) -> Condition:
    return _simplified(each for condition in conditions for each in condition)


def all_of(conditions: Iterable[Condition]) -> Condition:
    return reduce(_both, conditions, ALWAYS)


def negation(condition: Condition) -> Condition:
    return all_of(
        _simplified(
            [
                Alternative(addresses.outside(each.places)),
                *(Alternative(not_among=frozenset({people})) for people in _named(each)),
                *(Alternative(among=frozenset({people})) for people in each.not_among),
            ]
        )
        for each in condition
    )


def _named(alternative: Alternative) -> frozenset[People]:
    """Being signed in goes without saying for whoever is among any other people."""
    return alternative.among - {SIGNED_IN} or alternative.among


def _both(one: Condition, other: Condition) -> Condition:
    return _simplified(
        Alternative(
            addresses.common(a.places, b.places), a.among | b.among, a.not_among | b.not_among
        )
        for a in one
        for b in other
    )


def _simplified(alternatives: Iterable[Alternative]) -> Condition:
    places: dict[tuple[frozenset[People], frozenset[People]], list[Addresses]] = {}
    for each in alternatives:
        inside = each.among | {SIGNED_IN} if each.among else each.among
        if each.places and inside.isdisjoint(each.not_among):
            places.setdefault((inside, each.not_among), []).append(each.places)
        if len(places) > MAX_ALTERNATIVES:
            raise TooComplexError
    found = [Alternative(addresses.union(sets), *people) for people, sets in places.items()]
    return frozenset(a for a in found if not any(b is not a and b.includes(a) for b in found))
