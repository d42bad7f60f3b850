"""What is set at a node, and what it inherits."""

from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple

from gateway.archive.actors import Actor
from gateway.database import Transaction
from gateway.requests import procedures
from gateway.rights.store import holds, rights
from gateway.rights.targets import target_of, targets_of
from gateway.tree import editing as tree
from gateway.tree.authority import may_undo
from gateway.tree.store import nodes
from gateway.tree.store.nodes import NodeRow
from policies import Level, Node
from policies.decision import conduct_of
from policies.paths import lineage
from policies.tree import factor_node, level_of


@dataclass(frozen=True)
class LevelAt:
    path: str
    type: str | None
    level: Level
    until: date | None
    then: Level | None
    editable: bool


@dataclass(frozen=True)
class RuleAt:
    path: str
    id: int
    rule: str
    subject: str
    rights: str
    conditions: str
    ended: bool
    editable: bool


@dataclass(frozen=True)
class ManagerAt:
    path: str
    user_id: str
    editable: bool


@dataclass(frozen=True)
class NodeRights:
    """In each list, an entry with another `path` than the node's is inherited."""

    path: str
    kind: str
    title: str | None
    description: str | None
    resources: int
    level: Level
    level_from: str
    hidden: bool
    hidden_from: str | None
    inherits: bool
    withdrawn_at: datetime | None
    withdrawn_from: str | None
    held_from: str | None
    second_factor_from: str | None
    conduct: str
    conduct_from: str | None
    requests: str
    requests_from: str
    depositor: str | None
    declaration: str | None
    approved_group: str | None
    approved_days: int | None
    requires: list[str]
    levels: list[LevelAt]
    rules: list[RuleAt]
    managers: list[ManagerAt]


class NodeSummary(NamedTuple):
    """A line in a manager's listing."""

    node: NodeRow
    level: Level
    level_from: str
    set_here: Node


def rights_at(tx: Transaction, actor: Actor, path: str) -> NodeRights:
    node = tree.managed_node(tx, actor, path)
    known = nodes.by_paths(tx, lineage(node.path))
    rows = [known[step] for step in lineage(node.path)]
    target, procedure = target_of(tx, node), procedures.in_force(tx, node.path)
    withdrawn = next((row for row in rows if row.withdrawn_at), None)
    level, level_from = level_of(target, tx.today)
    return NodeRights(
        path=node.path,
        kind=node.kind,
        title=node.title,
        description=node.description,
        resources=nodes.count_resources(tx, node.path),
        level=level,
        level_from=level_from,
        hidden=node.hidden,
        hidden_from=next((row.path for row in rows if row.hidden), None),
        inherits=node.inherits,
        withdrawn_at=withdrawn.withdrawn_at if withdrawn else None,
        withdrawn_from=withdrawn.path if withdrawn else None,
        held_from=next((each.path for each in holds.at_paths(tx, list(known))), None),
        second_factor_from=factor_node(target),
        conduct=conduct_of(target),
        conduct_from=next((row.path for row in rows if row.conduct), None),
        requests=procedure.mode,
        requests_from=procedure.path,
        depositor=procedure.depositor_email,
        declaration=procedure.declaration,
        approved_group=procedure.approved_group,
        approved_days=procedure.approved_days,
        requires=nodes.required_by(tx, [node.id]).get(node.id, []),
        levels=_levels(tx, actor, rows),
        rules=_rules(tx, actor, rows),
        managers=[
            ManagerAt(at, user_id, at == node.path and may_undo(tx, actor, authority_id))
            for at, user_id, authority_id in reversed(rights.appointments_at(tx, list(known)))
        ],
    )


def _levels(tx: Transaction, actor: Actor, rows: list[NodeRow]) -> list[LevelAt]:
    found = []
    for row in rows:
        for type_, (setting, authority_id) in rights.levels_at(tx, row).items():
            is_free = not setting.closes(tx.today) or may_undo(tx, actor, authority_id)
            period = (setting.last_day, setting.then)
            found.append(
                LevelAt(row.path, type_, setting.level, *period, row is rows[0] and is_free)
            )
    return found


def _rules(tx: Transaction, actor: Actor, rows: list[NodeRow]) -> list[RuleAt]:
    found, takes_grants = [], True
    for row in rows:
        for rule_id, at, rule, authority_id in rights.rules_at(tx, row):
            if takes_grants or rule.denies:
                body = rule.body
                parts = (rule.subject.text, rule.rights, " ".join(body.split(" ")[2:]))
                ended = (rule.last_day or date.max) < tx.today
                editable = row is rows[0] and (not rule.denies or may_undo(tx, actor, authority_id))
                found.append(RuleAt(at, rule_id, body, *parts, ended, editable))
        takes_grants = takes_grants and row.inherits
    return found


def summaries(tx: Transaction, rows: list[NodeRow]) -> list[NodeSummary]:
    targets = targets_of(tx, rows)
    return [
        NodeSummary(row, *level_of(targets[row.path], tx.today), targets[row.path].lineage[0])
        for row in rows
    ]
