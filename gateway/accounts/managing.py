"""Finding, describing and suspending accounts, and setting their end dates."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from gateway.accounts.store import accounts
from gateway.archive.actors import Account, Actor, record
from gateway.base import inputs
from gateway.base.errors import NotFoundError
from gateway.base.i18n import _
from gateway.database import Transaction
from gateway.database.sql import batches
from gateway.tree import editing as tree
from policies.names import parse_user_id
from policies.principals import user_key

ERASED_ID = "ERASED"  # stands in for a federation ID


@dataclass(frozen=True)
class AccountDetails:
    id: int
    user_id: str
    aliases: list[str]
    name: str
    email: str | None
    attributes: dict[str, list[str]]
    idp: str | None
    created_at: datetime
    signed_in_at: datetime | None
    suspended_at: datetime | None
    suspension_note: str | None
    until: date | None
    erased_at: datetime | None


def find(tx: Transaction, user: str) -> Account:
    account = accounts.by_user_id(tx, user_id_from(tx, user))
    if account is None:
        raise NotFoundError(_("%(user)s has no account here", user=user_id_from(tx, user)))
    return account


def find_or_create(tx: Transaction, user: str) -> Account:
    """Create the account if need be. Its owner gets it when they first sign in."""
    user_id = user_id_from(tx, user)
    return accounts.by_user_id(tx, user_id) or accounts.create(tx, user_id)


def details(tx: Transaction, account: Account) -> AccountDetails:
    return _detailed(tx, [account])[0]


def search(
    tx: Transaction, actor: Actor, text: str = "", after: int = 0
) -> Iterator[AccountDetails]:
    """Accounts with the text in a userID, their name or their address, the oldest first."""
    actor.require_administrator()
    found = accounts.in_batches(tx, after)
    if wanted := text.strip():
        matching = batches(accounts.ids_matching(tx, wanted, after))
        found = (sorted(accounts.by_ids(tx, ids).values()) for ids in matching)
    return (each for batch in found for each in _detailed(tx, batch))


def suspend(tx: Transaction, actor: Actor, user: str, note: str = "") -> None:
    """Sessions and tokens stay known, so that their holder is told why they are refused."""
    actor.require_administrator()
    account = find_or_create(tx, user)
    words = inputs.limited(note, tree.MAX_NOTE, "note") or None
    since = account.suspended_at or tx.now
    accounts.update(tx, account.id, suspended_at=since, suspension_note=words)
    record(tx, actor, "account-suspended", user=account.user_id)


def resume(tx: Transaction, actor: Actor, user: str) -> None:
    actor.require_administrator()
    account = find(tx, user)
    accounts.update(tx, account.id, suspended_at=None, suspension_note=None)
    record(tx, actor, "account-resumed", user=account.user_id)


def set_end_date(tx: Transaction, actor: Actor, user: str, last_day: date | None) -> None:
    actor.require_administrator()
    account = find_or_create(tx, user)
    accounts.update(tx, account.id, last_day=last_day)
    record(tx, actor, "account-end-set", user=account.user_id, until=last_day)


def _detailed(tx: Transaction, found: Sequence[Account]) -> list[AccountDetails]:
    user_ids = accounts.user_ids_by_account(tx, [account.id for account in found])
    return [
        AccountDetails(
            id=account.id,
            user_id=account.user_id,
            aliases=[
                each for each in user_ids[account.id] if each.lower() != account.user_id.lower()
            ],
            name=account.name,
            email=account.mail_address,
            attributes=account.attributes,
            idp=account.idp,
            created_at=account.created_at,
            signed_in_at=account.signed_in_at,
            suspended_at=account.suspended_at,
            suspension_note=account.suspension_note,
            until=account.last_day,
            erased_at=account.erased_at,
        )
        for account in found
    ]


def user_id_from(tx: Transaction, text: str) -> str:
    """A userID as people type it: whole, bare, or with the `U:` of the rule notation."""
    text = text.strip()
    return parse_user_id(text[2:] if text[:2].upper() == "U:" else text, tx.settings.id)


def unknown_users(tx: Transaction, user_ids: Collection[str]) -> list[str]:
    """Warn of userIDs that have never signed in. That is allowed, but is often a typo."""
    found = accounts.find_identifiers(tx, user_ids)
    known = accounts.by_ids(tx, {each.account_id for each in found})
    seen = {user_key(each.user_id) for each in found if known[each.account_id].signed_in_at}
    unknown = sorted({each for each in user_ids if user_key(each) not in seen})
    names = ", ".join(unknown[:5]) + f" and {len(unknown) - 5} more" * (len(unknown) > 5)
    return [f"nobody has signed in here as {names} yet: check the spelling"] if unknown else []
