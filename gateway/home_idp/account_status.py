"""Whether one of our people may sign in, and keeping their account in step with a directory."""

from datetime import UTC, date, timedelta

from gateway.accounts import managing as accounts
from gateway.accounts.store import accounts as stored_accounts
from gateway.accounts.store import linked
from gateway.archive.actors import SYSTEM, Account, BlockedError, is_blocked
from gateway.database import Transaction
from gateway.home_idp import identity_provider
from gateway.home_idp.store import directory_people
from gateway.home_idp.store.directory_people import DirectoryPerson
from idp_bridge.person import Person
from policies.principals import user_key

# Only a suspension with one of these notes is lifted when the directory changes back.
FLAGGED = "The directory has the misbehaviour flag set."
DISABLED = "The directory has disabled this account."
DEPARTED = "The directory no longer has this person."


def account_of(tx: Transaction, identifier: str) -> Account | None:
    return stored_accounts.by_user_id(tx, identity_provider.user_id(tx.settings, identifier))


def other_sign_ins(tx: Transaction, identifier: str) -> list[str]:
    """A userID for each linked sign-in. These need neither our password nor our second factor."""
    account = account_of(tx, identifier)
    if account is None:
        return []
    ours = user_key(identity_provider.user_id(tx.settings, identifier))
    later = [each.user_ids for each in linked.of_account(tx, account.id) if not each.is_first]
    others = [names[0] for names in later if ours not in map(user_key, names)]
    return others if len(others) == len(later) else [account.user_id, *others]


def require_not_blocked(tx: Transaction, person: Person) -> None:
    account = account_of(tx, person.identifier)
    if person.suspended or person.has_ended(tx.now) or (account and is_blocked(tx, account)):
        raise BlockedError(person.suspended or bool(account and account.suspended_at))


def apply_directory_status(
    tx: Transaction, person: Person, account: Account, before: DirectoryPerson | None
) -> None:
    """Copy the directory's suspension and end date to the account, which every request checks."""
    if account.erased_at:
        return
    if person.suspended and not account.suspended_at:
        accounts.suspend(tx, SYSTEM, account.user_id, DISABLED if person.disabled else FLAGGED)
    elif _is_due_to_resume(person, account):
        accounts.resume(tx, SYSTEM, account.user_id)
    last_day, after = _dates(person, account, before)
    if last_day != account.last_day:
        accounts.set_end_date(tx, SYSTEM, account.user_id, last_day)
    if after != before:
        directory_people.store(tx, after)


def is_up_to_date(person: Person, account: Account, before: DirectoryPerson | None) -> bool:
    """Whether `apply_directory_status` would change nothing."""
    return bool(account.erased_at) or not (
        (person.suspended and not account.suspended_at)
        or _is_due_to_resume(person, account)
        or _dates(person, account, before) != (account.last_day, before)
    )


def suspend_departed(tx: Transaction, identifier: str) -> None:
    """Done only once, so that an administrator can resume somebody who has moved to another IdP."""
    directory_people.remove(tx, identifier)
    account = account_of(tx, identifier)
    if account and not account.suspended_at and not account.erased_at:
        accounts.suspend(tx, SYSTEM, account.user_id, DEPARTED)


def _is_due_to_resume(person: Person, account: Account) -> bool:
    return not person.suspended and account.suspension_note in (FLAGGED, DISABLED, DEPARTED)


def _dates(
    person: Person, account: Account, before: DirectoryPerson | None
) -> tuple[date | None, DirectoryPerson]:
    """The last day that the account should have, and the row that records where it came from."""
    own_day = account.last_day
    if before and before.imposed_day and before.imposed_day == account.last_day:
        own_day = before.own_day
    last_day = min(filter(None, (own_day, _last_whole_day(person))), default=None)
    days = (None, None) if last_day == own_day else (last_day, own_day)
    return last_day, DirectoryPerson(person.identifier, *days)


def _last_whole_day(person: Person) -> date | None:
    """An account ends at the end of a day, which directories write as 23:59:59."""
    if person.ends_at is None or person.ends_at.year == date.max.year:
        return None
    if person.ends_at.year < 1970:
        return date(1970, 1, 1)
    return (person.ends_at.astimezone(UTC) + timedelta(seconds=1)).date() - timedelta(days=1)
