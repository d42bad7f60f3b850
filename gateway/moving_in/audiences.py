"""From a condition to the level, grants and DENYs that admit exactly the same visitors."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from gateway.moving_in import addresses
from gateway.moving_in.addresses import EVERYWHERE
from gateway.moving_in.conditions import SIGNED_IN, Alternative, Condition, People
from policies import Level

GROUP_PREFIX = "apache-"  # so that no old group takes the name of a built-in or existing one


class InexpressibleError(Exception):
    """The message says what damlr's rules cannot say."""


class Audience(NamedTuple):
    """Rules are without their path."""

    level: Level = Level.RESTRICTED
    grants: frozenset[str] = frozenset()
    denies: frozenset[str] = frozenset()


NOBODY = Audience()


class Groups:
    """The groups that the rules need."""

    def __init__(self) -> None:
        self.members: dict[str, frozenset[str]] = {}  # by the group's name

    def subjects(self, people: People) -> list[str]:
        if not people.label and all(each.startswith("U:") for each in people.members):
            return sorted(people.members)
        label = re.sub(r"[^a-z0-9_.]+", "-", people.label.lower())[-70:].strip("-") or "users"
        name, number = GROUP_PREFIX + label, 1
        while self.members.setdefault(name, people.members) != people.members:
            number += 1
            name = f"{GROUP_PREFIX}{label}-{number}"
        return [f"G:{name}"]


def audience_of(condition: Condition, groups: Groups) -> Audience:
    ways = [each for each in map(_with_names_compared, condition) if each]
    excluded = frozenset(people for each in ways for people in each.not_among)
    if SIGNED_IN in excluded:
        raise InexpressibleError("it admits people only while they are not signed in")
    for each in ways:
        if not all(_leaves_out(each, people) for people in excluded):
            raise InexpressibleError("it excludes people from one way in, but not from another")
        if len(each.among - {SIGNED_IN}) > 1:
            raise InexpressibleError("it asks for two things of one person")
    denies = [subject for people in _in_order(excluded) for subject in groups.subjects(people)]
    if any(each.places != EVERYWHERE and each.among - {SIGNED_IN} for each in ways):
        # A grant names people or a network, so all other networks are denied instead.
        allowed = addresses.union(each.places for each in ways)
        if any(each.places != allowed and each.among - {SIGNED_IN} for each in ways):
            raise InexpressibleError("it ties some people to a network, and others not")
        denies += addresses.subjects(addresses.outside(allowed))
        ways = [a._replace(places=EVERYWHERE) if a.places == allowed else a for a in ways]
    everywhere = {each.among for each in ways if each.places == EVERYWHERE}
    level = Level.RESTRICTED
    if frozenset() in everywhere:
        level = Level.OPEN
    elif frozenset({SIGNED_IN}) in everywhere:
        level = Level.REGISTERED
    grants = frozenset(_grants(ways, groups))
    return Audience(level, grants, frozenset(f"{subject} DENY" for subject in denies))


def _grants(ways: list[Alternative], groups: Groups) -> Iterator[str]:
    named = frozenset(people for each in ways for people in each.among) - {SIGNED_IN}
    for people in _in_order(named):
        yield from (f"{subject} R" for subject in groups.subjects(people))
    for each in ways:
        if each.places != EVERYWHERE:
            rights = "R" if each.among else "R anonymous"
            yield from (f"{subject} {rights}" for subject in addresses.subjects(each.places))


def _in_order(sets: frozenset[People]) -> list[People]:
    """So that the same configuration always gives the groups the same names."""
    return sorted(sets, key=lambda each: (each.label, sorted(each.members)))


def _with_names_compared(way: Alternative) -> Alternative | None:
    """Several lists of names become the one list of those who pass them all, if there are any."""
    lists = frozenset(each for each in way.among if each.by_name)
    if not lists:
        return way
    barred = frozenset(each for each in way.not_among if each.by_name)
    members = frozenset.intersection(*(each.members for each in lists))
    members = members.difference(*(each.members for each in barred))
    if not members:
        return None
    same = (each for each in _in_order(lists) if each.members == members)
    people = next(same, People(members, by_name=True))
    return Alternative(way.places, way.among - lists | {people}, way.not_among - barred)


def _leaves_out(way: Alternative, people: People) -> bool:
    return people in way.not_among or (
        people.by_name
        and any(each.by_name and each.members.isdisjoint(people.members) for each in way.among)
    )
