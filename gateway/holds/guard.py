"""The one comparison of who could read before an operation with who could read after it."""

import os
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from gateway.archive.actors import Actor, record
from gateway.database import Transaction
from gateway.database.sql import batches
from gateway.database.transaction import Changed
from gateway.holds.automatic_approvals import AutomaticApprovals
from gateway.holds.outside_rules import GrantsOutsideRules, Reaching, widens_by_invitation
from gateway.rights.store import holds, rights, second_factor
from gateway.rights.store.holds import Hold
from gateway.rights.targets import targets_of
from gateway.tree.store import nodes
from gateway.tree.store.nodes import NodeRow
from policies import LevelSetting, Node, Target
from policies.names import RESOURCE_TYPES
from policies.paths import ROOT, is_within, join
from policies.widening import widens, widens_by_link, widens_for_managers


class Source(NamedTuple):
    """A node with the rights that it had. A collection stands for whatever could be in it."""

    node_id: int
    path: str
    target: Target
    is_collection: bool = False
    levels_below: frozenset[LevelSetting] = frozenset()
    # The links and invitations that reached it; None if it is the node itself, in its place.
    reaching: Reaching | None = None
    approvals: AutomaticApprovals | None = None  # those of that time, if not the present ones


class Doubt(NamedTuple):
    """With `sources`, it holds a node that admits somebody whom one of them does not."""

    cause: str
    reason: str
    sources: Sequence[Source] | None = None  # None holds the node whatever its rights are
    unless: Sequence[Source] = ()  # they serve these very bytes, so their readers gain nothing
    once: bool = False  # the cause will be met again, and a release must then stand
    for_administrators: bool = False


class Case(NamedTuple):
    node: NodeRow
    doubt: Doubt
    target: Target | None = None  # the rights that it is going to have, if not the stored ones


class Guard:
    """One for each operation: it remembers what it has compared."""

    def __init__(self) -> None:
        self._targets: dict[Hashable, Target] = {}
        self._gains: dict[Hashable, tuple[bool, bool]] = {}
        self._authorities: dict[Hashable, list[str | None]] = {}

    def sources(self, tx: Transaction, node_ids: Iterable[int]) -> dict[int, Source]:
        found, approvals = {}, AutomaticApprovals(tx)
        for batch in batches(node_ids):
            rows = nodes.by_ids(tx, batch).values()
            targets, grants = targets_of(tx, rows), GrantsOutsideRules(tx)
            for row in rows:
                reaching = grants.reaching(targets[row.path])
                likeness = _likeness(targets[row.path]), approvals.over(row.id, row.path)
                target = self._targets.setdefault(likeness, targets[row.path])
                found[row.id] = Source(
                    row.id, row.path, target, not row.is_resource, frozenset(), reaching, approvals
                )
        return found

    def judge(self, tx: Transaction, cases: Sequence[Case]) -> list[tuple[Case, Hold]]:
        """The holds that are called for. Nothing is stored."""
        earlier = holds.causes_of(tx, {case.node.id for case in cases if case.doubt.once})
        cases = [c for c in cases if not (c.doubt.once and (c.node.id, c.doubt.cause) in earlier)]
        # Without their holds, since each of those may be released for a reason of its own.
        unknown = {c.node for c in cases if c.target is None and c.doubt.sources is not None}
        targets = targets_of(tx, unknown, with_holds=False)
        found, grants = [], cache(lambda: GrantsOutsideRules(tx))
        approvals = cache(lambda: AutomaticApprovals(tx))
        for case in cases:
            node, doubt = case.node, case.doubt
            if doubt.sources is None:
                found.append((case, Hold(node.id, doubt.cause, doubt.reason, None, node.id, False)))
                continue
            after = case.target or targets[node.path]
            doubt, counted = _with_approvals(case, after, approvals())
            if hold := self._judge_one(tx, node, doubt, counted, grants().reaching(after)):
                found.append((case, hold))
        return found

    def enforce(self, tx: Transaction, cases: Sequence[Case]) -> list[tuple[Case, Hold]]:
        """Store the holds too. What comes out of a hidden collection stays hidden."""
        found = self.judge(tx, cases)
        holds.save(tx, list({(hold.node_id, hold.cause): hold for _case, hold in found}.values()))
        for case, hold in found:
            tx.changed(Changed.NODE, case.node.path)
            source = next(
                (s for s in case.doubt.sources or () if s.node_id == hold.source_id), None
            )
            if source and is_hidden(source.target):
                nodes.update(tx, case.node, hidden=True)
        return found

    def hold(self, tx: Transaction, actor: Actor, cases: Sequence[Case]) -> list[str]:
        """`enforce`, with an entry in the audit trail for each hold. Returns warnings."""
        warnings = []
        for case, hold in self.enforce(tx, cases):
            record(tx, actor, "held", case.node.path, reason=hold.reason)
            warnings.append(
                f"{case.node.path} is held, because {hold.reason}. Check its rights, "
                "then lift the hold with `damlr held release`"
            )
        return warnings

    def _judge_one(
        self,
        tx: Transaction,
        node: NodeRow,
        doubt: Doubt,
        after: Target,
        reaching: Reaching,
    ) -> Hold | None:
        if not all(self._gain(tx, each, node, after, reaching)[0] for each in doubt.unless):
            return None
        gains = [
            (each, self._gain(tx, each, node, after, reaching)) for each in doubt.sources or ()
        ]
        at_stake = [source for source, (by_anybody, _) in gains if by_anybody]
        if not at_stake:
            return None
        sealed = any(by_managers for _, (_, by_managers) in gains)
        paths = [path for source in at_stake for path in self._authorities_of(tx, source, node)]
        authority_id = None
        if None not in paths and not doubt.for_administrators:
            highest = os.path.commonpath([node.path, *filter(None, paths)])
            authority = nodes.by_path(tx, highest)
            authority_id = authority.id if authority else None
        return Hold(node.id, doubt.cause, doubt.reason, at_stake[0].node_id, authority_id, sealed)

    def _gain(
        self,
        tx: Transaction,
        source: Source,
        node: NodeRow,
        after: Target,
        reaching: Reaching,
    ) -> tuple[bool, bool]:
        """Whether anybody could gain, and whether the node's managers could."""
        before = _likeness(source.target), source.is_collection, source.levels_below
        reached = source.reaching or reaching
        has_new_link = not reaching.links <= reached.links
        has_new_invitation = not reaching.invitations <= reached.invitations
        key = before, _likeness(after), node.kind, has_new_link, has_new_invitation
        if key not in self._gains:
            pairs = list(_comparisons(source, after, node.is_resource))
            ways = [widens_by_invitation if has_new_invitation else widens]
            ways += [widens_by_link] * has_new_link
            self._gains[key] = (
                any(way(*pair, tx.today) for way in ways for pair in pairs),
                any(widens_for_managers(*pair, tx.today) for pair in pairs),
            )
        return self._gains[key]

    def _authorities_of(self, tx: Transaction, source: Source, node: NodeRow) -> list[str | None]:
        """A release undoes whatever shuts the source, so it takes somebody who could undo that."""
        left = tuple(
            each.path
            for each in source.target.lineage
            if _is_marked(each)
            and each.path.startswith(ROOT)
            and not is_within(node.path, each.path)
        )
        if left not in self._authorities:
            ids = set(_shutting_authorities(tx, left))
            self._authorities[left] = [nodes.by_id(tx, n).path if n else None for n in ids]
        return [source.path, *self._authorities[left]]


def distinct(sources: Iterable[Source]) -> list[Source]:
    """One of each that have the same rights. They must come from one `Guard`."""
    return list(
        {(id(one.target), one.is_collection, one.reaching): one for one in sources}.values()
    )


def placed_in(target: Target, parent: Target) -> Target:
    """The rights that a node would have in another collection."""
    return target._replace(lineage=(target.lineage[0], *parent.lineage))


def is_hidden(target: Target) -> bool:
    return any(node.hidden for node in target.lineage)


def _with_approvals(case: Case, after: Target, now: AutomaticApprovals) -> tuple[Doubt, Target]:
    def counted(source: Source) -> Source:
        then = source.approvals or now
        return source._replace(target=then.added_to(source.node_id, source.path, source.target))

    node, doubt = case.node, case.doubt
    place = join(after.lineage[1].path, node.name) if node.parent_id else node.path
    sources, unless = list(map(counted, doubt.sources or ())), list(map(counted, doubt.unless))
    return doubt._replace(sources=sources, unless=unless), now.added_to(node.id, place, after)


def _comparisons(
    source: Source, after: Target, is_resource: bool
) -> Iterator[tuple[Target, Target]]:
    before = source.target
    if not source.is_collection:
        yield before, after
        return
    classes: Collection[tuple[str | None, str | None]] = [(after.type, after.layer)]
    if not is_resource:
        layers = {rule.layer for node in (*before.lineage, *after.lineage) for rule in node.rules}
        classes = [(type_, layer) for type_ in (None, *RESOURCE_TYPES) for layer in {None, *layers}]
    origin = before.lineage[0].origin
    inner = [[Node("", levels={None: each}, origin=origin)] for each in source.levels_below]
    for below in ([], *inner):
        for type_, layer in classes:
            yield (
                Target([*below, *before.lineage], type_, layer),
                Target([*below, *after.lineage], type_, layer, after.requires),
            )


def _shutting_authorities(tx: Transaction, paths: Collection[str]) -> Iterator[int | None]:
    yield from (each.hold.authority_id for each in holds.at_paths(tx, paths))
    required = [each for each in second_factor.everywhere(tx) if not each.for_managers]
    yield from (each.authority_id for each in required if each.path in paths)
    for row in nodes.by_paths(tx, paths).values():
        levels = rights.levels_at(tx, row).values()
        yield from (each.authority_id for each in levels if each.setting.closes(tx.today))
        yield from (each.authority_id for each in rights.rules_at(tx, row) if each.rule.denies)
        if row.withdrawn_at:
            yield row.withdrawal_authority_id


def _likeness(target: Target) -> Hashable:
    """The same for nodes that take all their rights from the same places, at the same levels."""
    marked = tuple(
        (node.path, *(node.levels or {}).items()) for node in target.lineage if _is_marked(node)
    )
    return marked, target.type, target.layer, tuple(map(_likeness, target.requires))


def _is_marked(node: Node) -> bool:
    settings = node.levels, node.rules, node.managers, node.conduct, node.origin, node.needs_factor
    return any(settings) or node.hidden or node.withdrawn or not node.inherits
