"""Levels, rules and roles.

An `authority_id` is the highest node that the maker of a setting managed; it is null for an
administrator. Nobody lower down may undo a closure, DENY or appointment.
"""

from collections.abc import Collection, Iterator, Sequence
from datetime import date
from functools import lru_cache
from typing import Any, NamedTuple

from sqlalchemy import (
    Boolean,
    Column,
    Date,
    ForeignKey,
    Table,
    Text,
    exists,
    false,
    func,
    literal_column,
    select,
)

from gateway.database.bulk import ByIds, insert_rows
from gateway.database.sql import (
    Id,
    Instant,
    batches,
    index_where_set,
    metadata,
    partial_index,
    plain_rows,
    put,
    within,
)
from gateway.database.transaction import Changed, Transaction
from gateway.tree.store.nodes import NodeRow, nodes
from policies import Level, LevelSetting, Rule
from policies.notation import parse_rules
from policies.paths import is_within
from policies.principals import GUEST, user_key
from policies.rules import DENY

_ALL_TYPES = "*"
# A need for a second factor is stored as one more level, so that a decision costs no further query.
FACTOR, FACTOR_FOR_MANAGERS = _FACTORS = "!second-factor", "!second-factor-for-managers"

levels = Table(
    "levels",
    metadata,
    Column("node_id", ForeignKey("nodes.id", ondelete="CASCADE"), primary_key=True),
    Column("type", Text, primary_key=True),
    Column("level", Text, nullable=False),
    Column("last_day", Date),
    Column("next_level", Text),
    Column("authority_id", ForeignKey("nodes.id")),
    # Set by an import, which may change it again; it never loosens one that a person has set.
    Column("imported", Boolean, nullable=False, server_default=false()),
)

# Literals, because a database may not use a partial index for bound parameters.
IS_FACTOR = levels.c.type.in_([literal_column(f"'{each}'") for each in _FACTORS])
partial_index("ix_levels_second_factor", [levels.c.node_id], IS_FACTOR)

rules = Table(
    "rules",
    metadata,
    Column("id", Id, primary_key=True),
    Column("node_id", ForeignKey("nodes.id", ondelete="CASCADE"), nullable=False, index=True),
    Column("body", Text, nullable=False),  # in the rule notation, with one subject
    Column("subject_key", Text, nullable=False, index=True),
    Column("last_day", Date, index=True),
    Column("authority_id", ForeignKey("nodes.id")),
    Column("created_at", Instant, nullable=False),
    sqlite_autoincrement=True,
)

managers = Table(
    "managers",
    metadata,
    Column("node_id", ForeignKey("nodes.id", ondelete="CASCADE"), primary_key=True),
    Column("user_key", Text, primary_key=True, index=True),
    Column("user_id", Text, nullable=False),
    Column("authority_id", ForeignKey("nodes.id")),
)

for _table in (levels, rules, managers):
    index_where_set(_table, "authority_id")

administrators = Table(
    "administrators",
    metadata,
    Column("user_key", Text, primary_key=True),
    Column("user_id", Text, nullable=False),
)


class StoredLevel(NamedTuple):
    setting: LevelSetting
    authority_id: int | None


class StoredRule(NamedTuple):
    id: int
    path: str
    rule: Rule
    authority_id: int | None


class Appointment(NamedTuple):
    path: str
    user_id: str
    authority_id: int | None


_LEVELS_AT = ByIds(select(levels), levels.c.node_id)
_STORED_RULES = (
    select(rules.c.id, nodes.c.path, rules.c.body, rules.c.authority_id)
    .join(nodes, nodes.c.id == rules.c.node_id)
    .order_by(nodes.c.path, rules.c.id)
)
_APPOINTMENTS = (
    select(nodes.c.path, managers.c.user_id, managers.c.authority_id)
    .join(nodes, nodes.c.id == managers.c.node_id)
    .order_by(nodes.c.path, managers.c.user_key)
)


def levels_at(tx: Transaction, node: NodeRow) -> dict[str | None, StoredLevel]:
    return {
        type_of(row.type): StoredLevel(
            setting_of(row.level, row.last_day, row.next_level), row.authority_id
        )
        for row in _LEVELS_AT.rows(tx.connection, [node.id])
        if row.type not in _FACTORS
    }


def set_level(tx: Transaction, node: NodeRow, type_: str | None, level: StoredLevel) -> None:
    put(
        tx.connection,
        levels,
        node_id=node.id,
        type=type_ or _ALL_TYPES,
        level=level.setting.level,
        last_day=level.setting.last_day,
        next_level=level.setting.then,
        authority_id=level.authority_id,
        imported=False,
    )
    tx.changed(Changed.NODE, node.path)


def clear_level(tx: Transaction, node: NodeRow, type_: str | None) -> None:
    here = (levels.c.node_id == node.id) & (levels.c.type == (type_ or _ALL_TYPES))
    tx.execute(levels.delete().where(here))
    tx.changed(Changed.NODE, node.path)


def settings_within(tx: Transaction, path: str) -> set[LevelSetting]:
    """Each different level that is set at or below the path."""
    inside = levels.c.node_id.in_(select(nodes.c.id).where(within(nodes.c.path, path)))
    query = select(levels.c.level, levels.c.last_day, levels.c.next_level).where(inside)
    return {setting_of(*row) for row in tx.execute(query.distinct())}


def limits_on_imports(tx: Transaction) -> set[tuple[Any, ...]]:
    """What restricts an import: the levels set by hand, and the nodes that have a DENY.

    Each tuple begins with a node's id.
    """
    by_hand = select(levels.c.node_id, levels.c.type, levels.c.level, levels.c.next_level)
    denying = select(rules.c.node_id).where(rules.c.body.contains(f" {DENY}"))
    queries = by_hand.where(~levels.c.imported), denying.distinct()
    return {tuple(row) for query in queries for row in plain_rows(tx.connection, query)}


def paths_at_level(tx: Transaction, level: Level) -> list[str]:
    """The paths that are given this level, now or from some date."""
    query = select(nodes.c.path).select_from(levels).join(nodes, nodes.c.id == levels.c.node_id)
    has_it = (levels.c.level == level) | (levels.c.next_level == level)
    return list(tx.execute(query.where(has_it)).scalars())


def opened_within(tx: Transaction, path: str, most: int | None = None) -> list[str]:
    """The paths at or below this one whose level is open, or is going to be."""
    is_open = (levels.c.level == Level.OPEN) | (levels.c.next_level == Level.OPEN)
    at_node = nodes.c.id == levels.c.node_id
    inside = exists().where(at_node, within(nodes.c.path, path))
    own_path = select(nodes.c.path).where(at_node).scalar_subquery()
    query = select(own_path).select_from(levels).where(is_open, inside).limit(most)
    return list(tx.execute(query).scalars())


def rules_at(tx: Transaction, node: NodeRow) -> list[StoredRule]:
    return rules_at_all(tx, [node])


def rules_at_all(tx: Transaction, rows: Collection[NodeRow]) -> list[StoredRule]:
    return [
        stored
        for batch in batches(row.id for row in rows)
        for stored in _stored_rules(tx, rules.c.node_id.in_(batch))
    ]


def rules_within(tx: Transaction, path: str) -> Iterator[StoredRule]:
    return _stored_rules(tx, within(nodes.c.path, path))


def count_rules(tx: Transaction, path: str) -> int:
    """At or below the path."""
    inside = exists().where(nodes.c.id == rules.c.node_id, within(nodes.c.path, path))
    return tx.execute(select(func.count()).select_from(rules).where(inside)).scalar_one()


def layers_named(tx: Transaction) -> set[str]:
    """By any rule in the archive."""
    bodies = select(rules.c.body).where(rules.c.body.contains(" layer=")).distinct()
    found = (parsed_rule(body, tx.settings.id) for body in tx.execute(bodies).scalars())
    return {rule.layer for rule in found if rule.layer}


def denials_within(tx: Transaction, path: str) -> list[StoredRule]:
    found = _among_rules(tx, path, rules.c.body.contains(f" {DENY}"))
    return [each for each in found if each.rule.denies]


def grants_without_sign_in(tx: Transaction, path: str) -> list[StoredRule]:
    """At or below the path."""
    key = rules.c.subject_key
    found = _among_rules(tx, path, (key == GUEST) | key.startswith("n:"))
    return [each for each in found if each.rule.needs_no_sign_in and each.rule.gives("R")]


def rules_naming(tx: Transaction, keys: Collection[str]) -> list[StoredRule]:
    return [
        stored
        for batch in batches(keys)
        for stored in _stored_rules(tx, rules.c.subject_key.in_(batch))
    ]


def rules_ending(tx: Transaction, first: date, last: date) -> list[StoredRule]:
    return list(_stored_rules(tx, rules.c.last_day.between(first, last)))


def add_rules(tx: Transaction, new: Sequence[tuple[NodeRow, Rule, int | None]]) -> None:
    """Each is a node, a rule and its authority."""
    names = ("node_id", "body", "subject_key", "last_day", "authority_id", "created_at")
    rows = [
        (node.id, rule.body, rule.subject.key, rule.last_day, authority_id, tx.now)
        for node, rule, authority_id in new
    ]
    insert_rows(tx.connection, rules, names, rows)
    for node, _, _ in new:
        tx.changed(Changed.NODE, node.path)


def remove_rules(tx: Transaction, old: Collection[StoredRule]) -> None:
    for batch in batches(stored.id for stored in old):
        tx.execute(rules.delete().where(rules.c.id.in_(batch)))
    for stored in old:
        tx.changed(Changed.NODE, stored.path)


def appointments_at(tx: Transaction, paths: Collection[str]) -> list[Appointment]:
    return _appointments(tx, nodes.c.path.in_(paths))


def appointments_within(tx: Transaction, path: str) -> list[Appointment]:
    return _appointments(tx, within(nodes.c.path, path))


def appointments_of(tx: Transaction, user_ids: Collection[str]) -> list[Appointment]:
    return _appointments(tx, managers.c.user_key.in_([user_key(each) for each in user_ids]))


def appoint(tx: Transaction, node: NodeRow, user_id: str, authority_id: int | None) -> None:
    put(
        tx.connection,
        managers,
        node_id=node.id,
        user_key=user_key(user_id),
        user_id=user_id,
        authority_id=authority_id,
    )
    tx.changed(Changed.NODE, node.path)
    tx.changed(Changed.PEOPLE)


def dismiss(tx: Transaction, node: NodeRow, user_id: str) -> None:
    here = (managers.c.node_id == node.id) & (managers.c.user_key == user_key(user_id))
    tx.execute(managers.delete().where(here))
    tx.changed(Changed.NODE, node.path)
    tx.changed(Changed.PEOPLE)


def administrator_ids(tx: Transaction) -> list[str]:
    return list(tx.execute(select(administrators.c.user_id).order_by("user_key")).scalars())


def set_administrator(tx: Transaction, user_id: str, is_one: bool) -> None:
    if is_one:
        put(tx.connection, administrators, user_key=user_key(user_id), user_id=user_id)
    else:
        tx.execute(administrators.delete().where(administrators.c.user_key == user_key(user_id)))
    tx.changed(Changed.PEOPLE)


def _among_rules(tx: Transaction, path: str, condition: Any) -> Iterator[StoredRule]:
    """For a condition that few rules meet: it spares SQLite a walk through the whole subtree."""
    ids = tx.execute(select(rules.c.id).where(condition)).scalars().all()
    found = (each for batch in batches(ids) for each in _stored_rules(tx, rules.c.id.in_(batch)))
    return (each for each in found if is_within(each.path, path))


def _stored_rules(tx: Transaction, condition: Any) -> Iterator[StoredRule]:
    for rule_id, path, body, authority_id in tx.execute(_STORED_RULES.where(condition)):
        yield StoredRule(rule_id, path, parsed_rule(body, tx.settings.id), authority_id)


@lru_cache(maxsize=4096)
def parsed_rule(body: str, home: str) -> Rule:
    return parse_rules(body, home)[0]


def _appointments(tx: Transaction, condition: Any) -> list[Appointment]:
    return [Appointment(*row) for row in tx.execute(_APPOINTMENTS.where(condition))]


def type_of(stored: str) -> str | None:
    return None if stored == _ALL_TYPES else stored


def setting_of(level: str, last_day: date | None, then: str | None) -> LevelSetting:
    return LevelSetting(Level(level), last_day, Level(then) if then else None)


def paths_where_a_level_ended(tx: Transaction, first: date, today: date) -> list[str]:
    query = select(nodes.c.path).join(levels, levels.c.node_id == nodes.c.id)
    ended = (levels.c.last_day >= first) & (levels.c.last_day < today)
    return list(tx.execute(query.where(ended)).scalars())
