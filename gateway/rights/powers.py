"""Who is acting, and over which part of the tree."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace

from gateway.accounts.store import accounts
from gateway.accounts.store.accounts import Account
from gateway.archive.store import events
from gateway.base.errors import ForbiddenError
from gateway.base.i18n import _
from gateway.database import Transaction
from gateway.rights.store import rights
from gateway.tree.store import nodes
from policies.paths import ROOT, is_within
from policies.principals import user_key


@dataclass(frozen=True)
class Actor:
    name: str  # as the audit trail has it
    account: Account | None = None
    is_administrator: bool = False
    managed: tuple[str, ...] = ()  # the tops of their subtrees, none inside another
    application: str | None = None  # through which they act

    @property
    def subtrees(self) -> tuple[str, ...]:
        return (ROOT,) if self.is_administrator else self.managed

    def manages(self, path: str) -> bool:
        return any(is_within(path, top) for top in self.subtrees)

    def sees_rights_at(self, path: str) -> bool:
        """Those of their subtrees, and those that their subtrees inherit."""
        return any(is_within(path, top) or is_within(top, path) for top in self.subtrees)

    def require_manager(self, path: str) -> None:
        if not self.manages(path):
            raise ForbiddenError(f"you do not manage {path}")

    def require_administrator(self) -> None:
        if not self.is_administrator:
            raise ForbiddenError("only an administrator may do this")

    def require_account(self) -> Account:
        if self.account is None:
            raise ForbiddenError("sign in first")
        return self.account


OPERATOR = Actor("operator", is_administrator=True)  # whoever can run commands on the folder
SYSTEM = Actor("system", is_administrator=True)  # background jobs
NOBODY = Actor("anonymous")


class BlockedError(ForbiddenError):
    def __init__(self, is_suspended: bool) -> None:
        self.reason = "account-suspended" if is_suspended else "account-expired"
        super().__init__(
            _("Your account is suspended.") if is_suspended else _("Your account has ended.")
        )


def is_blocked(tx: Transaction, account: Account) -> bool:
    ended = account.last_day is not None and tx.today > account.last_day
    return bool(account.suspended_at or account.erased_at or ended)


def actor_for(tx: Transaction, account_id: int | None) -> Actor:
    """A suspended or expired account keeps its name and loses its powers."""
    if account_id is None:
        return NOBODY
    account = accounts.by_id(tx, account_id)
    if is_blocked(tx, account):
        return Actor(account.user_id, account)
    user_ids = [each.user_id for each in accounts.identifiers_of(tx, [account_id])]
    administrators = set(map(user_key, rights.administrator_ids(tx)))
    tops: list[str] = []
    for appointment in rights.appointments_of(tx, user_ids):
        if not any(is_within(appointment.path, top) for top in tops):
            tops.append(appointment.path)
    is_administrator = not administrators.isdisjoint(map(user_key, user_ids))
    return Actor(account.user_id, account, is_administrator, tuple(tops))


def confined(actor: Actor, application: str, tops: Collection[str]) -> Actor:
    """Acting through an application: a manager of what `tops` cover, and no administrator."""
    shared = {top for top in tops if actor.manages(top)}
    shared |= {own for own in actor.subtrees if any(is_within(own, top) for top in tops)}
    outermost = [top for top in shared if not any(is_within(top, each) for each in shared - {top})]
    managed = tuple(sorted(outermost))
    return replace(actor, is_administrator=False, managed=managed, application=application)


def renewed(tx: Transaction, actor: Actor) -> Actor:
    """With their powers as this transaction sees them."""
    if actor.account is None:
        return actor
    fresh = actor_for(tx, actor.account.id)
    return confined(fresh, actor.application, actor.managed) if actor.application else fresh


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
        raise ForbiddenError(f"{what} was made above you, and only they can undo it")


def record(
    tx: Transaction, actor: Actor, action: str, path: str | None = None, /, **details: object
) -> None:
    """Add a change to the audit trail. Name people by userID alone, so that erasure finds them."""
    record_all(tx, actor, action, [(path, details)])


def record_all(
    tx: Transaction,
    actor: Actor,
    action: str,
    entries: Iterable[tuple[str | None, Mapping[str, object]]],
) -> None:
    """`record` for many paths, each with its details."""
    through = {"application": actor.application} if actor.application else {}
    events.append_all(tx, actor.name, action, [(at, {**each, **through}) for at, each in entries])
