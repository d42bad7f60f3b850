"""What a change does to the settings of nodes, for its preview."""

from collections.abc import Iterable
from dataclasses import dataclass

from gateway.database import Transaction
from gateway.requests import procedures
from gateway.rights.store import rights
from gateway.tree import editing as tree


@dataclass(frozen=True)
class SettingChange:
    """`setting` is named as in a node's rights. A level for one type is `level:TYPE`."""

    path: str
    setting: str
    before: str | None
    after: str | None


def setting_changes(
    before: Transaction, after: Transaction, paths: Iterable[str]
) -> list[SettingChange]:
    found = []
    for path in dict.fromkeys(tree.find(before, each).path for each in paths):
        old, new = _settings(before, path), _settings(after, path)
        found += [
            SettingChange(path, name, old.get(name), new.get(name))
            for name in old | new
            if old.get(name) != new.get(name)
        ]
    return found


def _settings(tx: Transaction, path: str) -> dict[str, str]:
    node, procedure = tree.find(tx, path), procedures.in_force(tx, path)
    values = {
        "title": node.title,
        "description": node.description,
        "hidden": "yes" if node.hidden else "no",
        "inherits": "yes" if node.inherits else "no",
        "conduct": node.conduct,
        "requests": procedure.mode,
        "depositor": procedure.depositor_email,
        "declaration": procedure.declaration,
        "approved_group": procedure.approved_group,
        "approved_days": procedure.approved_days,
    }
    for type_, (setting, _authority) in rights.levels_at(tx, node).items():
        ending = f" until {setting.last_day}, then {setting.then}" * bool(setting.last_day)
        values[f"level:{type_}" if type_ else "level"] = f"{setting.level}{ending}"
    return {name: str(value) for name, value in values.items() if value}
