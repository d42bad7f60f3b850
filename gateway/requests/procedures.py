"""How each collection handles requests: not at all, by the archive, or with its depositor."""

from gateway.archive.actors import Actor, record
from gateway.base.emails import email_in
from gateway.base.errors import InputError
from gateway.base.i18n import _
from gateway.database import Transaction
from gateway.partners.store import copies
from gateway.requests.store import requests as store
from gateway.requests.store.requests import Mode, Procedure
from gateway.rights import agreements, groups
from gateway.tree import editing as tree
from gateway.tree.authority import authority_over, require_may_undo
from gateway.tree.store import nodes
from policies.paths import ROOT, lineage
from policies.principals import GUEST

DEFAULT = Procedure(ROOT, Mode.ARCHIVE)
USUAL_DAYS = 365


def in_force(tx: Transaction, path: str) -> Procedure:
    """The procedure of the nearest node on the path that has one."""
    return [DEFAULT, *store.procedures_at(tx, lineage(path))][-1]


def takes_requests(tx: Transaction, path: str) -> bool:
    """A copy takes none: its origin decides."""
    node = nodes.by_path(tx, path)
    is_copy = node is not None and bool(copies.partners_of(tx, [node.id]))
    return not is_copy and in_force(tx, path).mode != Mode.CLOSED


def set_procedure(
    tx: Transaction,
    actor: Actor,
    path: str,
    mode: Mode | None,
    depositor_email: str | None = None,
    declaration: str | None = None,
    *,
    approved_group: str | None = None,
    approved_days: int | None = None,
) -> list[str]:
    """Without a mode, the node goes back to its ancestors' procedure. Returns warnings."""
    node = tree.managed_node(tx, actor, path)
    old = in_force(tx, node.path)
    if old.mode != Mode.ARCHIVE or old.declaration:
        require_may_undo(tx, actor, old.authority_id, f"the procedure for requests at {old.path}")
    if depositor_email and mode is not Mode.DEPOSITOR:
        raise InputError("depositor: " + _("an address goes only with the mode 'depositor'"))
    if approved_group and mode is not Mode.ARCHIVE:
        raise InputError(
            "approve: "
            + _(
                "a group is approved automatically only where the managers decide (the "
                "procedure 'archive')"
            )
        )
    if approved_days and not approved_group:
        raise InputError("days: " + _("this goes only with a group that is approved automatically"))
    group, days, warnings = None, None, []
    if approved_group:
        principal = groups.named(tx, approved_group.strip())
        if principal.key == GUEST:
            raise InputError(
                "approve: " + _("only people who sign in can ask, so name Registered instead")
            )
        warnings = groups.ensure_named(tx, actor, principal, node)
        group, days = principal.name, approved_days or USUAL_DAYS
    address = None
    if mode is Mode.DEPOSITOR:
        address = email_in(depositor_email or "", "depositor")
    text = agreements.usable_at(tx, declaration, node.path) if declaration else None
    authority_id = authority_over(tx, actor, node.path)
    new = Procedure(node.path, mode, address, text, authority_id, group, days) if mode else None
    store.set_procedure(tx, node, new)
    automatic = {"approve": group, "days": days} if group else {}
    record(tx, actor, "procedure-set", node.path, mode=mode, declaration=text, **automatic)
    return warnings
