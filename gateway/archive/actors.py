"""Who is acting, and recording what they do in the audit trail."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple

from gateway.archive.store import events
from gateway.base.emails import Recipient, first_usable
from gateway.base.errors import ForbiddenError
from gateway.base.i18n import _
from gateway.database import Transaction
from policies.paths import ROOT, is_within


class Account(NamedTuple):
    id: int
    user_id: str
    created_at: datetime
    signed_in_at: datetime | None
    idp: str | None
    scopes: list[str]
    attributes: dict[str, list[str]]
    academic: bool
    email: str | None
    suspended_at: datetime | None
    suspension_note: str | None
    last_day: date | None
    erased_at: datetime | None
    language: str | None  # of their mail

    def first(self, attribute: str) -> str | None:
        return next(iter(self.attributes.get(attribute, ())), None)

    @property
    def name(self) -> str:
        parts = [self.first("first_name"), self.first("last_name")]
        return " ".join(filter(None, parts)) or self.user_id

    @property
    def asserted_address(self) -> str | None:
        """The first usable one that their sign-in gave."""
        return first_usable(self.attributes.get("email", ()))

    @property
    def mail_address(self) -> str | None:
        return self.asserted_address or self.email

    @property
    def recipient(self) -> Recipient | None:
        return Recipient(address, self.language) if (address := self.mail_address) else None


@dataclass(frozen=True)
class Actor:
    """Whoever is doing something, with what they may manage."""

    name: str  # as the audit trail has it
    account: Account | None = None
    is_administrator: bool = False
    managed: tuple[str, ...] = ()  # the tops of their subtrees, none inside another
    application: str | None = None  # through which they act
    lacks_second_factor: bool = False  # their session or token rests on no sign-in with one
    powers_withheld: bool = False  # they have a role, and need a second factor to use it

    @property
    def subtrees(self) -> tuple[str, ...]:
        return (ROOT,) if self.is_administrator else self.managed

    def manages(self, path: str) -> bool:
        return any(is_within(path, top) for top in self.subtrees)

    def sees_rights_at(self, path: str) -> bool:
        """Whether the path is in one of their subtrees, or above one, which inherits from it."""
        return any(is_within(path, top) or is_within(top, path) for top in self.subtrees)

    def require_powers(self) -> None:
        if self.powers_withheld:
            raise SecondFactorError

    def require_manager(self, path: str) -> None:
        self.require_powers()
        if not self.manages(path):
            raise ForbiddenError(_("you do not manage %(path)s", path=path))

    def require_administrator(self) -> None:
        self.require_powers()
        if not self.is_administrator:
            raise ForbiddenError(_("only an administrator may do this"))

    def require_account(self) -> Account:
        if self.account is None:
            raise ForbiddenError(_("sign in first"))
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


class SecondFactorError(ForbiddenError):
    reason = "second-factor"

    def __init__(self) -> None:
        super().__init__(_("To do this, you must sign in with a second factor."))


def is_blocked(tx: Transaction, account: Account) -> bool:
    ended = account.last_day is not None and tx.today > account.last_day
    return bool(account.suspended_at or account.erased_at or ended)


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
