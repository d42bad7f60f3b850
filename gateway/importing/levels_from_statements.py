"""From access statements to levels, without ever loosening what a manager has set."""

from collections.abc import Collection, Iterable, Mapping
from functools import lru_cache
from typing import NamedTuple

from catalogue import Record
from gateway.database import Transaction
from gateway.importing.access_statements import INHERIT
from gateway.importing.report import Changes
from gateway.importing.store import statements
from gateway.rights.store import for_decisions
from gateway.tree.store import nodes
from gateway.tree.store.nodes import NodeRow
from policies import Level, LevelSetting, Node
from policies.paths import lineage, parent_of
from policies.principals import GUEST

_STRICTNESS = {level: rank for rank, level in enumerate(Level)}


def strictest(levels: Iterable[Level]) -> Level | None:
    return max(levels, key=_STRICTNESS.__getitem__, default=None)


class Table:
    """The operator's table, and the statements that it turns out to lack."""

    def __init__(self, tx: Transaction, report: Changes) -> None:
        self._meanings = statements.meanings(tx)
        self._report = report
        self._key_of = lru_cache(1000)(statements.key_of)

    def lacks_any(self, record: Record) -> bool:
        return any(self._key_of(each) not in self._meanings for each in record.statements)

    def level_for(self, record: Record) -> Level | None:
        levels = [Level.CLOSED] if record.closed else []
        for statement in record.statements:
            meaning = self._meanings.get(self._key_of(statement))
            if meaning is None:
                self._report.count_unknown(statement)
            if meaning != INHERIT:
                levels.append(Level(meaning or Level.RESTRICTED))
        return strictest(levels)


class Own(NamedTuple):
    """A node's level for all types."""

    setting: LevelSetting | None = None
    is_imported: bool = False

    def __str__(self) -> str:
        return f"{self.setting}, {'imported' if self.is_imported else 'by hand'}"


class Rights:
    """What is set at some nodes and above them."""

    def __init__(self, tx: Transaction, paths: Collection[str], at_hand: Iterable[NodeRow]) -> None:
        """`at_hand` are those of the nodes that have been read already."""
        rows = {row.path: row for row in at_hand}
        parents = {parent_of(path) for path in paths}
        steps = {*paths, *(step for parent in parents for step in lineage(parent))}
        rows |= nodes.by_paths(tx, steps - rows.keys())
        self._nodes = for_decisions.policy_nodes(tx, rows.values(), with_holds=False)
        levelled = [path for path, node in self._nodes.items() if node.levels]
        self._imported = statements.paths_with_imported_level(tx, levelled)
        self._floors: dict[tuple[str, str | None], Level] = {}

    def own(self, path: str) -> Own:
        node = self._nodes.get(path)
        return Own(node.levels.get(None), path in self._imported) if node and node.levels else Own()

    def floor(self, path: str, type_: str | None) -> Level:
        """The loosest level that managers' settings at this path and above leave room for."""
        if (path, type_) not in self._floors:
            found: list[Level] = []
            is_decided = False
            for node in self._lineage(path):
                if node.denies:
                    found.append(Level.REGISTERED)  # or signing out would get round the DENY
                if not is_decided:
                    by_hand = self._set_by_hand(node)
                    # A collection's level would hold for every type below it.
                    types = [type_ if type_ in by_hand else None] if type_ else list(by_hand)
                    found += [_lasting(by_hand[each]) for each in types if each in by_hand]
                    is_decided = None in by_hand or type_ in by_hand
            self._floors[path, type_] = strictest(found) or Level.OPEN
        return self._floors[path, type_]

    def inherited(self, path: str, type_: str | None) -> Level:
        """What a file in this collection has without a level of its own, whoever has set it."""
        settings = (n.levels.get(t) for n in self._lineage(path) if n.levels for t in (type_, None))
        nearest = next(filter(None, settings), None)
        return _lasting(nearest) if nearest else Level.RESTRICTED

    def depend_on_type_or_layer(self, path: str) -> bool:
        return any(
            any(node.levels or ()) or any(rule.type or rule.layer for rule in node.rules)
            for node in self._lineage(path)
        )

    def admit_everybody(self, path: str) -> bool:
        """Whether a grant lets anybody past the level `restricted`."""
        for node in self._lineage(path):
            if any(rule.gives("R") and rule.subject.key == GUEST for rule in node.rules):
                return True
            if not node.inherits:
                break
        return False

    def _lineage(self, path: str) -> list[Node]:
        return [self._nodes[step] for step in lineage(path) if step in self._nodes]

    def _set_by_hand(self, node: Node) -> Mapping[str | None, LevelSetting]:
        is_imported = node.path in self._imported
        return {t: s for t, s in (node.levels or {}).items() if t or not is_imported}


def _lasting(setting: LevelSetting) -> Level:
    """A closure holds below it by itself; what matters is the level that comes after it."""
    levels = [level for level in (setting.level, setting.then) if level and level != Level.CLOSED]
    return strictest(levels) or Level.RESTRICTED
