"""Whose access a change can widen or narrow, and where, found from the changed rights alone."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from datetime import date

from gateway.database import Transaction
from gateway.database.transaction import Changed
from gateway.rights.groups import enclosing_groups
from gateway.rights.store import groups, rights
from gateway.rights.targets import targets_of
from gateway.tree.store import nodes
from gateway.tree.store.nodes import NodeRow
from policies import Level, Node, Rule, Target
from policies.names import RESOURCE_TYPES
from policies.paths import ROOT
from policies.principals import ACADEMIC, GUEST, REGISTERED
from policies.tree import level_of

ADMITTED = ""  # in place of a key: whomever the levels, rules and roles there admit

_OPEN_TO = {Level.OPEN: GUEST, Level.REGISTERED: REGISTERED, Level.ACADEMIC: ACADEMIC}
_WIDEST_FIRST = [*_OPEN_TO, Level.RESTRICTED, Level.CLOSED]


@dataclass
class KeyChange:
    """The tops of the subtrees in which the holders of one key can gain or lose access."""

    text: str = ""  # the key, as the notation writes it
    gains: list[frozenset[str]] = field(default_factory=list)
    losses: list[frozenset[str]] = field(default_factory=list)


class ChangedRights:
    """Compares two states. Anybody who has none of the keys in `touched` is unaffected."""

    def __init__(self, before: Transaction, after: Transaction) -> None:
        self.touched: dict[str, KeyChange] = defaultdict(KeyChange)
        self.coming: dict[NodeRow, Hashable] = {}  # what will be set at each node that changes
        paths = after.changed_keys(Changed.NODE)
        rows = nodes.by_paths(after, paths)
        were = targets_of(before, nodes.by_paths(before, paths).values())
        self.targets: list[tuple[Target, Target]] = []  # of each node that changes, then and now
        for path, target in targets_of(after, rows.values()).items():
            self.targets.append((were[path], target))
            self.coming[rows[path]] = _all_set_at(target.lineage[0])
            here = frozenset({path})
            for key, text in _widened(were[path], target, after.today):
                self._add(key, text).gains.append(here)
            for key, text in _widened(target, were[path], after.today):
                self._add(key, text).losses.append(here)
        self.of_members = sorted(filter(None, after.changed_keys(Changed.PEOPLE)))
        for group in self.of_members:
            self._compare_members(before, after, group)

    def _add(self, key: str, text: str) -> KeyChange:
        self.touched[key].text = text
        return self.touched[key]

    def _compare_members(self, before: Transaction, after: Transaction, group: str) -> None:
        enclosing = enclosing_groups(after, group)
        rules = rights.rules_naming(after, enclosing)
        denied = frozenset(each.path for each in rules if each.rule.denies)
        granted = frozenset(each.path for each in rules if each.rule.gives("R"))
        if ACADEMIC in enclosing:
            granted = frozenset({ROOT})
        old, new = (groups.keys_in(tx, [group]) for tx in (before, after))
        for tx, keys, gains, losses in (
            (after, new - old, granted, denied),
            (before, old - new, denied, granted),
        ):
            for member in groups.members_among(tx, group, keys):
                change = self._add(member.key, member.text)
                change.gains.append(gains)
                change.losses.append(losses)


def _widened(old: Target, new: Target, day: date) -> Iterator[tuple[str, str]]:
    """The keys, each with its text, to which this node may now give more."""
    was, now = old.lineage[0], new.lineage[0]
    for rule in set(now.rules).difference(was.rules):
        if rule.gives("R") and _is_current(rule, day):
            yield rule.subject.key, rule.subject.text
    for rule in set(was.rules).difference(now.rules):
        if rule.denies and _is_current(rule, day):
            yield rule.subject.key, rule.subject.text
    for key in set(now.managers or ()).difference(was.managers or ()):
        yield key, key
    if now.inherits > was.inherits or now.withdrawn < was.withdrawn:
        yield ADMITTED, ""
    if now.needs_factor < was.needs_factor:
        yield ADMITTED, ""
    if now.levels != was.levels:
        for type_ in (None, *RESOURCE_TYPES):
            # Use an imaginary child, since a copy's own level would hide what is set here.
            earlier, later = (
                level_of(Target([Node(now.path), *each.lineage], type_), day)[0]
                for each in (old, new)
            )
            if _WIDEST_FIRST.index(later) < _WIDEST_FIRST.index(earlier):
                yield ADMITTED if earlier is Level.CLOSED else _OPEN_TO[later], ""


def _is_current(rule: Rule, day: date) -> bool:
    return (rule.first_day or day) <= day <= (rule.last_day or day)


def _all_set_at(node: Node) -> Hashable:
    levels = frozenset((node.levels or {}).items())
    return (
        frozenset(node.rules),
        levels,
        node.managers,
        node.inherits,
        node.withdrawn,
        node.needs_factor,
    )
