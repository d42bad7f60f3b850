"""Sorting resources into classes whose members always get the same decision.

A preview then needs one decision for each class, instead of one for each resource.
"""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping
from functools import cached_property
from itertools import chain
from typing import Any

from gateway.archive.actors import Actor
from gateway.base.errors import ConflictError
from gateway.base.i18n import _
from gateway.database import Transaction
from gateway.previews.store import MAX_TOPS, Region
from gateway.rights.targets import targets_of
from gateway.tree.store import nodes
from gateway.tree.store.nodes import NodeRow
from policies import Node, Target

MAX_CLASSES = 20_000


class TooLargeError(ConflictError):
    reason = "too-large"

    def __init__(self) -> None:
        super().__init__(
            _("there are too many different rights here to work out: take a smaller part")
        )


class ResourceClasses:
    """The resources below `tops`. `coming` maps the id of each changed node to its new settings."""

    def __init__(
        self,
        tx: Transaction,
        tops: Collection[str],
        coming: Mapping[int, Hashable] = {},
        most: int = MAX_CLASSES,
    ) -> None:
        if len(tops) > MAX_TOPS:
            raise TooLargeError
        self._tx, self._region = tx, Region(tx, tops)
        self._tops = list(nodes.by_paths(tx, tops).values())
        self._keys = self._region.keys()
        self._requirers = self._region.requirers()
        if len(self._requirers) > most:
            raise TooLargeError
        self._most = most
        self._marks = [
            *self._region.flags(),
            *coming.items(),
            *((node_id, node_id) for node_id in self._requirers),
        ]

    def named(self) -> set[str]:
        """The keys of all whom the rights on these resources name, here or elsewhere."""
        return self._keys.union(*map(keys_at, self._behind))

    def named_in_sight_of(self, actor: Actor) -> set[str]:
        """Without those whom only another subtree's rights, or a copy's origin, name."""
        seen = (node for node in self._behind if actor.sees_rights_at(node.path))
        return self._keys.union(*map(_own_keys, seen))

    @cached_property
    def _behind(self) -> set[Node]:
        others = nodes.by_ids(self._tx, {*self._requirers, *self._region.copies})
        targets = targets_of(self._tx, [*self._tops, *others.values()])
        return {node for target in targets.values() for node in nodes_behind(target)}

    def sizes(self, keys: Collection[str] | None = None) -> dict[NodeRow, int]:
        """One example of each class, with the number of resources in the class.

        With `keys`, rules for other keys are ignored, which gives fewer classes.
        """
        # A reader's network shows in none of their keys.
        relevant = [key for key in self._keys if keys is None or key in keys or key[:2] == "n:"]
        others: dict[int, list[Hashable]] = defaultdict(list)
        for node_id, value in chain(self._marks, self._region.naming(relevant)):
            others[node_id].append(value)
        marks = self._levels | {
            node_id: self._levels.get(node_id, frozenset()).union(values)
            for node_id, values in others.items()
        }
        class_of = self._collection_classes(marks)
        apart = {
            each for each in chain(marks, (top.id for top in self._tops)) if each not in class_of
        }

        # A row is a number or an id, then the parent's id, then what else makes up a kind.
        firsts: dict[Hashable, Any] = {}
        counts: dict[Any, int] = defaultdict(int)
        for row in self._region.alike(apart):
            counts[firsts.setdefault((class_of[row[1]], row[2:]), row)] += row[0]
        sizes: dict[int, int] = defaultdict(int)
        for row in self._region.singly(apart):
            likeness = (class_of[row[1]], row[2:], marks.get(row[0], frozenset()))
            sizes[firsts.setdefault(likeness, row[0])] += 1
        if len(firsts) > self._most:
            raise TooLargeError
        examples = self._region.examples({row[1] for row in counts}, apart)
        sizes |= {examples[row[1:]]: count for row, count in counts.items()}
        rows = nodes.by_ids(self._tx, sizes)
        return {rows[node_id]: sizes[node_id] for node_id in sorted(sizes)}

    @cached_property
    def _levels(self) -> dict[int, frozenset[Hashable]]:
        """By node id. Nodes with the same one level share a set, whose hash is then known."""
        found: dict[int, frozenset[Hashable]] = {}
        for level, ids in self._region.levels():
            alone = frozenset([level])
            several = {each: found[each] | alone for each in ids if each in found}
            found |= dict.fromkeys(ids, alone)
            found |= several
        return found

    def _collection_classes(self, marks: Mapping[int, Hashable]) -> dict[int | None, int]:
        """A number for each collection id. It is equal where the settings from the top down are."""
        numbers: dict[Hashable, int] = {}
        class_of = {top.parent_id: -top.id for top in self._tops}
        for node_id, parent_id in self._region.collections():
            number = class_of[parent_id]
            if node_id in marks:
                number = numbers.setdefault((number, marks[node_id]), len(numbers))
            class_of[node_id] = number
        return class_of


def nodes_behind(target: Target) -> Iterable[Node]:
    """All that a decision on the target looks at."""
    return {node for each in (target, *target.requires) for node in each.lineage}


def keys_at(node: Node) -> set[str]:
    return _own_keys(node).union(node.origin.readers if node.origin else ())


def _own_keys(node: Node) -> set[str]:
    return {*(rule.subject.key for rule in node.rules), *(node.managers or ())}
