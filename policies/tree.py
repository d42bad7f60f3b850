"""What the decision knows of the tree."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, timedelta
from typing import NamedTuple

from policies.levels import Level, LevelSetting
from policies.paths import ROOT
from policies.principals import Address
from policies.rules import Rule


class RuleIndex:
    """Rules by whom they name, so that a look-up does not grow with their number."""

    __slots__ = ("_by_key", "_networks")

    def __init__(self, rules: Iterable[Rule]) -> None:
        self._by_key: dict[str, list[Rule]] = {}
        self._networks: list[Rule] = []
        for rule in rules:
            if rule.subject.kind == "network":
                self._networks.append(rule)
            else:
                self._by_key.setdefault(rule.subject.key, []).append(rule)

    def naming(self, keys: frozenset[str], address: Address | None) -> list[Rule]:
        by_key = self._by_key
        few, many = (by_key, keys) if len(by_key) < len(keys) else (keys, by_key)
        found: list[Rule] = []
        for key in few:
            if key in many:
                found += by_key[key]
        if self._networks and address is not None:
            found += [rule for rule in self._networks if rule.subject.covers(address)]
        return found


class Origin(NamedTuple):
    """The origin's latest rights statement for a copy. By default, nobody may read."""

    trusted_until: datetime | None = None
    level: Level = Level.RESTRICTED
    readers: Mapping[str, datetime | None] = {}  # user keys, each with the end of its right
    open_through: date | None = None
    barred: Sequence[tuple[Address, Address]] = ()

    def level_on(self, day: date) -> Level:
        return Level.RESTRICTED if self.open_through and day > self.open_through else self.level

    def bars(self, address: Address) -> bool:
        return any(
            first.version == address.version and int(first) <= int(address) <= int(last)
            for first, last in self.barred
        )


class Node:
    """All that is set at one node. `levels` is keyed by type, with None for all types."""

    __slots__ = (
        "conduct",
        "denies",
        "grants",
        "hidden",
        "inherits",
        "levels",
        "managers",
        "managers_need_factor",
        "needs_factor",
        "origin",
        "path",
        "rules",
        "sealed",
        "withdrawn",
    )

    def __init__(
        self,
        path: str,
        *,
        levels: Mapping[str | None, LevelSetting] | None = None,
        rules: Sequence[Rule] = (),
        managers: Iterable[str] = (),
        conduct: str | None = None,
        inherits: bool = True,
        hidden: bool = False,
        withdrawn: bool = False,
        origin: Origin | None = None,
        sealed: bool = False,
        needs_factor: bool = False,
        managers_need_factor: bool = False,
    ) -> None:
        self.path = path
        self.levels = levels or None
        self.rules = rules
        self.denies = self.grants = None
        if rules:
            denies = [rule for rule in rules if rule.denies]
            grants = [rule for rule in rules if not rule.denies]
            self.denies = RuleIndex(denies) if denies else None
            self.grants = RuleIndex(grants) if grants else None
        self.managers = (frozenset(managers) or None) if managers else None  # user keys
        self.conduct = conduct
        self.inherits = inherits
        self.hidden = hidden
        self.withdrawn = withdrawn
        self.origin = origin  # on each node that is a copy, and not inherited
        self.sealed = sealed  # held so that not even its managers may read it
        self.needs_factor = needs_factor  # a second factor, of everyone, here and below
        self.managers_need_factor = managers_need_factor  # only at the root, for all managers


class Target(NamedTuple):
    """A node with its ancestors, nearest first, and every resource that it requires."""

    lineage: Sequence[Node]
    type: str | None = None
    layer: str | None = None
    requires: Sequence["Target"] = ()


def level_of(target: Target, day: date) -> tuple[Level, str]:
    """The level in force, and the path of the node that sets it."""
    nearest: tuple[Level, str] | None = None
    for node in target.lineage:
        if not node.levels:
            continue
        for setting in (node.levels.get(target.type), node.levels.get(None)):
            if setting:
                level = setting.on(day)
                if level is Level.CLOSED:
                    return level, node.path
                nearest = nearest or (level, node.path)
    if origin := target.lineage[0].origin:
        nearest = origin.level_on(day), target.lineage[0].path
    if nearest and nearest[0] is Level.OPEN and (path := factor_node(target)):
        return Level.REGISTERED, path  # a second factor takes a sign-in
    return nearest or (Level.RESTRICTED, ROOT)


def factor_node(target: Target) -> str | None:
    """The path of the nearest node that requires a second factor, if one does."""
    for node in target.lineage:
        if node.needs_factor:
            return node.path
    return None


def embargo_end(target: Target, day: date) -> date | None:
    """The last closed day of a target that is closed on `day`, if it ever opens."""
    endings = {
        setting.last_day
        for node in target.lineage
        for setting in (node.levels or {}).values()
        if setting.last_day and day <= setting.last_day < date.max
    }
    for last_day in sorted(endings):
        if level_of(target, last_day + timedelta(days=1))[0] is not Level.CLOSED:
            return last_day
    return None
