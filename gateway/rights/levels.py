"""Levels and embargoes."""

from datetime import date

from gateway.archive.actors import Actor, record
from gateway.base.errors import ConflictError, InputError
from gateway.base.i18n import _
from gateway.database import Transaction
from gateway.rights import rule_warnings
from gateway.rights.store import holds, rights
from gateway.rights.store.rights import StoredLevel
from gateway.rights.targets import target_of
from gateway.tree import editing as tree
from gateway.tree.authority import authority_over, require_may_undo
from gateway.tree.store.nodes import NodeRow
from policies import Level, LevelSetting
from policies.names import parse_type
from policies.tree import level_of


def set_level(
    tx: Transaction, actor: Actor, path: str, setting: LevelSetting, type_: str | None = None
) -> list[str]:
    """Return warnings."""
    node, type_ = _editable(tx, actor, path, type_)
    if setting.last_day and setting.last_day < tx.today:
        raise InputError("until: " + _("%(last_day)s is in the past", last_day=setting.last_day))
    old = rights.levels_at(tx, node).get(type_)
    rights.set_level(tx, node, type_, StoredLevel(setting, authority_over(tx, actor, node.path)))
    record(tx, actor, "level-set", node.path, level=str(setting), type=type_)
    was_running = old and old.setting != setting and (old.setting.last_day or date.min) >= tx.today
    replaced = [f"this replaces the level '{old.setting}'"] if old and was_running else []
    return replaced + _warnings(tx, node, setting, type_)


def _warnings(
    tx: Transaction, node: NodeRow, setting: LevelSetting, type_: str | None
) -> list[str]:
    target = target_of(tx, node)
    if target.lineage[0].origin and setting.level is not Level.CLOSED:
        return [f"{node.path} is a copy: of the levels set here, only closed has any effect"]
    level, where = level_of(target._replace(type=type_ or target.type), tx.today)
    if level is Level.CLOSED and setting.level is not Level.CLOSED:
        if holds.at_paths(tx, [where]):
            return [f"{node.path} stays closed until the hold on {where} is released"]
        return [f"{node.path} stays closed for as long as {where} is"]
    opens = Level.OPEN in (setting.level, setting.then)
    return rule_warnings.evadable_denials(tx, [(node.path, type_)]) if opens else []


def clear_level(tx: Transaction, actor: Actor, path: str, type_: str | None = None) -> None:
    node, type_ = _editable(tx, actor, path, type_)
    if type_ not in rights.levels_at(tx, node):
        raise ConflictError(
            _("no level for %(type)s is set at %(path)s", type=type_ or "all types", path=node.path)
        )
    rights.clear_level(tx, node, type_)
    record(tx, actor, "level-cleared", node.path, type=type_)


def _editable(
    tx: Transaction, actor: Actor, path: str, type_: str | None
) -> tuple[NodeRow, str | None]:
    node = tree.managed_node(tx, actor, path)
    type_ = parse_type(type_) if type_ else None
    old = rights.levels_at(tx, node).get(type_)
    if old and old.setting.closes(tx.today):
        require_may_undo(tx, actor, old.authority_id, f"the closure of {node.path}")
    return node, type_
