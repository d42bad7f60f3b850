"""Warnings about new rules that may not do what their maker expects."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property
from posixpath import commonpath

from gateway.accounts.managing import unknown_users
from gateway.database import Transaction
from gateway.partners.store import copies
from gateway.rights.store import links, rights
from gateway.rights.store.links import LinkRow
from gateway.rights.targets import targets_of
from gateway.tree.store import layers, nodes
from gateway.tree.store.nodes import NodeRow
from policies import Level, Rule, Target, format_rule
from policies.names import RESOURCE_TYPES
from policies.paths import ROOT, is_within, lineage
from policies.principals import GUEST
from policies.tree import level_of


def about(tx: Transaction, new: Sequence[tuple[int, Rule]], users: Collection[str]) -> list[str]:
    """Warnings about rules that were just stored, each given with its node's id.

    `users` are the userIDs that the change named.
    """
    rows = nodes.by_ids(tx, {node_id for node_id, _rule in new})
    added = defaultdict(list)
    for node_id, rule in new:
        if node_id in rows:
            added[rows[node_id]].append(rule)
    return [*dict.fromkeys(_warnings(tx, added)), *unknown_users(tx, users)]


def _warnings(tx: Transaction, added: Mapping[NodeRow, Sequence[Rule]]) -> Iterator[str]:
    """The store is asked about all of the nodes together."""
    copied = copies.partners_of(tx, [node.id for node in added])
    has_layer = cache(lambda layer, path: layers.occurs(tx, layer, path))
    anonymous = _ReadableAnonymously(
        tx, [node for node, rules in added.items() if any(map(_is_deny_by_identity, rules))]
    )
    opened = set()
    for node, rules in added.items():
        for rule in rules:
            if not rule.denies and node.id in copied:
                yield f"{node.path} is a copy: only its origin can give access to it"
            if rule.layer and not has_layer(rule.layer, node.path):
                yield (
                    f"no resource at or below {node.path} has the layer {rule.layer}: "
                    "check the spelling"
                )
            if _is_deny_by_identity(rule) and anonymous.has_any(node, rule.type):
                yield _evadable(node.path, rule)
            if rule.needs_no_sign_in and rule.gives("R"):
                opened.add((node.path, rule.type))
    yield from evadable_denials(tx, opened)
    new = [(node.path, rule) for node, rules in added.items() for rule in rules]
    if denials := [(path, rule) for path, rule in new if _is_deny_by_identity(rule)]:
        yield from _evadable_by_links(tx, denials, links.unended(tx))


def evadable_through(tx: Transaction, link: LinkRow) -> list[str]:
    """Warn of the DENYs that somebody can evade by signing out and opening a new link."""
    stored = rights.denials_within(tx, ROOT)
    denials = [(each.path, each.rule) for each in stored if _is_deny_by_identity(each.rule)]
    return list(dict.fromkeys(_evadable_by_links(tx, denials, [link])))


def _evadable_by_links(
    tx: Transaction, denials: Sequence[tuple[str, Rule]], rows: Sequence[LinkRow]
) -> Iterator[str]:
    forbidden = links.forbidden_paths(tx) if rows else frozenset()
    for path, rule in denials:
        if rule.last_day and rule.last_day < tx.today:
            continue
        for link in rows:
            outer, inner = sorted((path, link.path), key=len)
            if is_within(inner, outer) and forbidden.isdisjoint(lineage(inner)):
                yield (
                    f"access to {path} is denied to {rule.subject.name}, who could evade that "
                    f"with link {link.id} ({link.label}) by not signing in"
                )


def evadable_denials(tx: Transaction, opened: Iterable[tuple[str, str | None]]) -> list[str]:
    """Warn of the DENYs that signing out evades once these paths need no sign-in.

    Each path comes with a type, or with None for all types.
    """
    tops = set(opened)
    if not tops:
        return []
    on_the_way = {(step, type_) for path, type_ in tops for step in lineage(path)}
    found = []
    for _id, path, rule, _authority in rights.denials_within(tx, ROOT):
        types = (None, rule.type) if rule.type else (None, *RESOURCE_TYPES)
        is_above = any((path, type_) in on_the_way for type_ in types)
        is_below = any((step, type_) in tops for step in lineage(path) for type_ in types)
        if _is_deny_by_identity(rule) and (is_above or is_below):
            found.append(_evadable(path, rule))
    return found


class _ReadableAnonymously:
    """Where, among some nodes, something is or is going to be readable without signing in."""

    def __init__(self, tx: Transaction, rows: Sequence[NodeRow]) -> None:
        self._tx, self._rows = tx, rows
        self.has_any = cache(self._has_any)

    def _has_any(self, node: NodeRow, type_: str | None) -> bool:
        if node.path in self._holding_open or not self._granted.isdisjoint(lineage(node.path)):
            return True
        target = self._targets[node.path]
        types = [type_ or target.type] if type_ or target.type else RESOURCE_TYPES
        today = self._tx.today
        return any(level_of(target._replace(type=each), today)[0] is Level.OPEN for each in types)

    @cached_property
    def _targets(self) -> dict[str, Target]:
        return targets_of(self._tx, self._rows)

    @cached_property
    def _granted(self) -> set[str]:
        return {stored.path for stored in rights.grants_without_sign_in(self._tx, ROOT)}

    @cached_property
    def _holding_open(self) -> set[str]:
        """The paths with such a grant, or an open level, at or below them."""
        top = commonpath([row.path for row in self._rows])
        opened = rights.opened_within(self._tx, top, 1 if len(self._rows) == 1 else None)
        return {step for path in (*self._granted, *opened) for step in lineage(path)}


def _is_deny_by_identity(rule: Rule) -> bool:
    return rule.denies and rule.subject.kind != "network" and rule.subject.key != GUEST


def _evadable(path: str, rule: Rule) -> str:
    return (
        f"{format_rule(path, rule)} can be evaded by signing out: "
        "some of what it covers is, or is going to be, readable without signing in"
    )
