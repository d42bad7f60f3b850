"""All that is set at some nodes, loaded in the form that the decision takes."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

from sqlalchemy import (
    case,
    literal,
    null,
    select,
)

from gateway.database.bulk import ByIds
from gateway.database.transaction import Transaction
from gateway.partners.store.copies import OriginRights, origin_rights_of
from gateway.rights.store.holds import IS_HELD, holds
from gateway.rights.store.rights import (
    FACTOR,
    FACTOR_FOR_MANAGERS,
    levels,
    managers,
    parsed_rule,
    rules,
    setting_of,
    type_of,
)
from gateway.tree.store.nodes import NodeRow
from policies import Level, LevelSetting, Node, Rule

_HELD, _SEALED = "!held", "!sealed"
_CLOSED = LevelSetting(Level.CLOSED)

_LEVELS = select(
    levels.c.node_id, levels.c.type, levels.c.level, levels.c.last_day, levels.c.next_level
)
# A hold reads as one more level, so that a decision costs no further statement.
_HOLDS = select(
    holds.c.node_id,
    case((holds.c.sealed, _SEALED), else_=_HELD),
    literal(str(Level.CLOSED)),
    null(),
    null(),
).where(IS_HELD)
levels_and_holds = _LEVELS.union_all(_HOLDS).subquery("levels_and_holds")
_RULES = select(rules.c.node_id, rules.c.body)
_MANAGERS = select(managers.c.node_id, managers.c.user_key)
# What `assemble` takes. The first column of each is a node's id.
SETTINGS = (_LEVELS, _HOLDS, _RULES, _MANAGERS)
_ONLY_LEVELS_AT, _LEVELS_AND_HOLDS_AT, _RULES_AT, _MANAGERS_AT = (
    ByIds(query, query.selected_columns[0])
    for query in (_LEVELS, select(levels_and_holds), _RULES, _MANAGERS)
)


def policy_nodes(
    tx: Transaction, rows: Collection[NodeRow], *, with_holds: bool = True
) -> dict[str, Node]:
    """All that is set at these nodes, as the decision wants it, by path."""
    ids = [row.id for row in rows]
    at = (_LEVELS_AND_HOLDS_AT if with_holds else _ONLY_LEVELS_AT, _RULES_AT, _MANAGERS_AT)
    level_rows, *others = (query.rows(tx.connection, ids) for query in at)
    return assemble(tx.settings.id, rows, (level_rows, (), *others), origin_rights_of(tx, ids))


def assemble(
    home: str,
    rows: Iterable[NodeRow],
    settings: Sequence[Iterable[Sequence[Any]]],
    said: Mapping[int, OriginRights],
) -> dict[str, Node]:
    """`settings` has the rows of each query in `SETTINGS`. `said` is the origins' word."""
    level_rows, hold_rows, rule_rows, manager_rows = settings
    levels_at: dict[int, dict[str | None, LevelSetting]] = defaultdict(dict)
    rules_at: dict[int, list[Rule]] = defaultdict(list)
    managers_at: dict[int, list[str]] = defaultdict(list)
    held: dict[int, bool] = {}  # whether it is sealed
    factors: dict[str, set[int]] = {FACTOR: set(), FACTOR_FOR_MANAGERS: set()}
    for node_id, type_, *setting in chain(level_rows, hold_rows):
        if type_ in (_HELD, _SEALED):
            held[node_id] = held.get(node_id) or type_ == _SEALED
        elif type_ in factors:
            factors[type_].add(node_id)
        else:
            levels_at[node_id][type_of(type_)] = setting_of(*setting)
    for node_id in held:
        levels_at[node_id][None] = _CLOSED
    for node_id, body in rule_rows:
        rules_at[node_id].append(parsed_rule(body, home))
    for node_id, key in manager_rows:
        managers_at[node_id].append(key)
    return {
        row.path: Node(
            row.path,
            levels=levels_at.get(row.id),
            rules=rules_at.get(row.id, ()),
            managers=managers_at.get(row.id, ()),
            conduct=row.conduct,
            inherits=row.inherits,
            hidden=row.hidden or (row.id in said and said[row.id].hidden),
            withdrawn=row.withdrawn_at is not None or (row.id in said and said[row.id].withdrawn),
            origin=said[row.id].origin if row.id in said else None,
            sealed=held.get(row.id, False),
            needs_factor=row.id in factors[FACTOR],
            managers_need_factor=row.id in factors[FACTOR_FOR_MANAGERS],
        )
        for row in rows
    }
