"""Who may undo a closure, DENY or appointment: anyone who manages at least what its maker did.

The maker's *authority* is stored with each of these. It is the top of the subtree that they
managed, or None for an administrator.
"""

from gateway.archive.actors import Actor
from gateway.base.errors import ForbiddenError
from gateway.base.i18n import _
from gateway.database import Transaction
from gateway.tree.store import nodes
from policies.paths import is_within


def authority_over(tx: Transaction, actor: Actor, path: str) -> int | None:
    """The id of the highest node above `path` that the actor manages; None for an administrator."""
    actor.require_manager(path)
    if actor.is_administrator:
        return None
    top = next(top for top in actor.managed if is_within(path, top))
    return nodes.by_paths(tx, [top])[top].id


def may_undo(tx: Transaction, actor: Actor, authority_id: int | None) -> bool:
    if actor.is_administrator or authority_id is None:
        return actor.is_administrator
    return actor.manages(nodes.by_id(tx, authority_id).path)


def require_may_undo(tx: Transaction, actor: Actor, authority_id: int | None, what: str) -> None:
    if not may_undo(tx, actor, authority_id):
        raise ForbiddenError(_("%(what)s was made above you, and only they can undo it", what=what))
