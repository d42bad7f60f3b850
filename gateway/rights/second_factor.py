"""Requiring a second factor for a subtree, or of every manager."""

from dataclasses import dataclass

from gateway.archive.actors import Actor, SecondFactorError, record
from gateway.base.errors import ConflictError, InputError
from gateway.base.i18n import _
from gateway.database import Transaction
from gateway.rights.store import rights
from gateway.rights.store import second_factor as store
from gateway.rights.store.second_factor import StoredRequirement
from gateway.tree import editing as tree
from gateway.tree.authority import authority_over, require_may_undo
from gateway.tree.store.nodes import NodeRow
from policies.paths import ROOT, is_within


@dataclass(frozen=True)
class Requirement:
    path: str
    of: str  # "everyone" or "managers"


def require(tx: Transaction, actor: Actor, path: str, *, for_managers: bool = False) -> list[str]:
    """Return warnings. Asking for the actor's own factor keeps them from locking themselves out."""
    node, old = _editable(tx, actor, path, for_managers)
    if old:
        return []
    store.add(tx, node, for_managers, authority_over(tx, actor, node.path))
    record(tx, actor, "second-factor-required", node.path, of=_whom(for_managers))
    if for_managers:
        return []
    opened = rights.opened_within(tx, node.path, 1)
    return [
        f"links, anonymous networks and copies at partners no longer admit anybody to {node.path}",
        *(f"the level open at {each} now counts as registered" for each in opened),
    ]


def lift(tx: Transaction, actor: Actor, path: str, *, for_managers: bool = False) -> list[str]:
    """Return warnings."""
    node, old = _editable(tx, actor, path, for_managers)
    if old is None:
        whom = _whom(for_managers)
        raise ConflictError(
            _(
                "no second factor is required of %(whom)s at %(path)s itself",
                whom=whom,
                path=node.path,
            )
        )
    require_may_undo(tx, actor, old.authority_id, f"the requirement at {node.path}")
    store.remove(tx, node, for_managers)
    record(tx, actor, "second-factor-lifted", node.path, of=_whom(for_managers))
    above = None if for_managers else required_from(tx, node.path)
    return [f"{node.path} needs a second factor for as long as {above} does"] if above else []


def required_from(tx: Transaction, path: str) -> str | None:
    """The nearest node that requires a second factor of everyone at this path."""
    tops = (each.path for each in store.everywhere(tx) if not each.for_managers)
    return max((top for top in tops if is_within(path, top)), key=len, default=None)


def listing(tx: Transaction, actor: Actor) -> list[Requirement]:
    return [
        Requirement(each.path, _whom(each.for_managers))
        for each in store.everywhere(tx)
        if actor.sees_rights_at(each.path)
    ]


def _editable(
    tx: Transaction, actor: Actor, path: str, for_managers: bool
) -> tuple[NodeRow, StoredRequirement | None]:
    node = tree.managed_node(tx, actor, path)
    if for_managers:
        actor.require_administrator()
        if node.path != ROOT:
            raise InputError(
                _("a requirement for managers holds for the whole archive: use %(root)s", root=ROOT)
            )
    if actor.lacks_second_factor:
        raise SecondFactorError
    wanted = node.path, for_managers
    return node, next((each for each in store.everywhere(tx) if each[:2] == wanted), None)


def _whom(for_managers: bool) -> str:
    return "managers" if for_managers else "everyone"
