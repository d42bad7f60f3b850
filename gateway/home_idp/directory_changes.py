"""What a sync has to change, person by person.

Somebody's access rests only on their own account and memberships. So a sync may be written in many
short transactions, as long as all that changes for one account is in the same one.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from gateway.accounts import managing
from gateway.accounts.store import accounts
from gateway.archive.actors import SYSTEM, Account
from gateway.database import Transaction
from gateway.home_idp import account_status, identity_provider
from gateway.home_idp.store import directory_people
from gateway.home_idp.store.directory_people import DirectoryPerson
from gateway.rights import groups
from gateway.rights.store import groups as stored_groups
from idp_bridge.person import Person
from policies.principals import Principal, group_key, parse_principal, user_key

SOURCE = "ldap"
BATCH_WEIGHT = 400  # a membership weighs 1
_HEAVY = 15  # a change that has its own entry in the audit trail

PeopleByKey = Mapping[str, Person]  # by the key of the userID


@dataclass(frozen=True)
class SyncedGroup:
    name: str
    members: frozenset[str]  # the keys of their userIDs
    only_grows: bool = False


@dataclass(slots=True)
class Change:
    """What changes for one account, or for one userID that has no account yet."""

    to_follow: list[str] = field(default_factory=list)  # userIDs
    departed: list[str] = field(default_factory=list)  # identifiers
    joins: list[tuple[str, Principal]] = field(default_factory=list)
    leaves: list[tuple[str, Principal]] = field(default_factory=list)
    is_urgent: bool = False  # it suspends or ends an account


def key_of(tx: Transaction, identifier: str) -> str:
    return user_key(identity_provider.user_id(tx.settings, identifier))


def is_blocked_in_directory(tx: Transaction, person: Person) -> bool:
    return person.suspended or person.has_ended(tx.now)


def plan(
    tx: Transaction, listed: PeopleByKey, departed: Collection[str], synced: Sequence[SyncedGroup]
) -> list[Change]:
    """Work out the changes without writing. Suspensions come first, and additions last."""
    home = tx.settings.id
    user_ids = {
        key: identity_provider.user_id(tx.settings, each.identifier) for key, each in listed.items()
    }
    by_key: dict[str, Change] = defaultdict(Change)
    stored = stored_groups.by_keys(tx, [group_key(each.name) for each in synced])
    for each in synced:
        group = stored.get(group_key(each.name))
        rows = stored_groups.members_of(tx, group) if group else []
        present = {row.key: row.text for row in rows if row.source == SOURCE}
        for key in sorted(each.members - present.keys()):
            by_key[key].joins.append((each.name, parse_principal(f"U:{user_ids[key]}", home)))
        for key in () if each.only_grows else sorted(present.keys() - each.members):
            member = parse_principal(present[key], home)
            user_ids.setdefault(key, member.name)
            by_key[key].leaves.append((each.name, member))
    for identifier in departed:
        key = key_of(tx, identifier)
        user_ids[key] = identity_provider.user_id(tx.settings, identifier)
        by_key[key].departed.append(identifier)
        by_key[key].is_urgent = True

    known = accounts.find_identifiers(tx, user_ids.values())
    owners = {user_key(each.user_id): each.account_id for each in known}
    for person, account, before in _accounts_with_entries(tx, listed, set(owners.values())):
        if not account_status.is_up_to_date(person, account, before):
            key = key_of(tx, person.identifier)
            by_key[key].to_follow.append(user_ids[key])
            by_key[key].is_urgent = is_blocked_in_directory(tx, person)
    # A blocked person who stays in a group needs an account on which to record the block.
    for key in {key for each in synced for key in each.members} - owners.keys():
        if is_blocked_in_directory(tx, listed[key]):
            by_key[key].to_follow.append(user_ids[key])

    by_owner: dict[int | str, Change] = {}
    for key, change in by_key.items():
        if (whole := by_owner.setdefault(owners.get(key, key), change)) is not change:
            whole.to_follow += change.to_follow
            whole.departed += change.departed
            whole.joins += change.joins
            whole.leaves += change.leaves
            whole.is_urgent |= change.is_urgent
    return sorted(by_owner.values(), key=_apply_order)


def _apply_order(change: Change) -> tuple[bool, bool, list[str]]:
    """People with the same groups sort together, so they share SQL statements and audit entries."""
    names = [name for name, _member in (*change.leaves, *change.joins)]
    return not change.is_urgent, not change.leaves, names


def in_batches(changes: Sequence[Change]) -> Iterator[list[Change]]:
    """Each takes a few hundredths of a second to apply."""
    batch: list[Change] = []
    weight, touched = 0, set[str]()
    for change in changes:
        batch.append(change)
        touched.update(name for name, _member in (*change.joins, *change.leaves))
        weight += len(change.joins) + len(change.leaves)
        weight += _HEAVY * (len(change.to_follow) + len(change.departed))
        if weight + 2 * _HEAVY * len(touched) >= BATCH_WEIGHT:
            yield batch
            batch, weight, touched = [], 0, set()
    if batch:
        yield batch


def apply(tx: Transaction, listed: PeopleByKey, changes: Sequence[Change]) -> None:
    """Accounts are read again, since an administrator may have changed them since the plan."""
    user_ids = [user_id for each in changes for user_id in each.to_follow]
    account_ids = {managing.find_or_create(tx, each).id for each in user_ids}
    for person, account, before in _accounts_with_entries(tx, listed, account_ids):
        account_status.apply_directory_status(tx, person, account, before)
    joining, leaving = defaultdict(list), defaultdict(list)
    for change in changes:
        for identifier in change.departed:
            account_status.suspend_departed(tx, identifier)
        for name, member in change.joins:
            joining[name].append(member)
        for name, member in change.leaves:
            leaving[name].append(member)
    for name, old in leaving.items():
        rows = stored_groups.members_among(tx, group_key(name), [each.key for each in old])
        if present := {row.key for row in rows if row.source == SOURCE}:
            groups.remove_members(tx, SYSTEM, name, [m for m in old if m.key in present], SOURCE)
    for name, new in joining.items():
        groups.add_members(tx, SYSTEM, name, [(each, None) for each in new], source=SOURCE)


def _accounts_with_entries(
    tx: Transaction, listed: PeopleByKey, account_ids: Collection[int]
) -> Iterator[tuple[Person, Account, DirectoryPerson | None]]:
    entries = defaultdict(list)
    for each in accounts.identifiers_of(tx, account_ids):
        if person := listed.get(user_key(each.user_id)):
            entries[each.account_id].append(person)
    persons = {account_id: _strictest(found) for account_id, found in entries.items()}
    following = directory_people.among(tx, [each.identifier for each in persons.values()])
    for account_id, account in accounts.by_ids(tx, persons).items():
        yield persons[account_id], account, following.get(persons[account_id].identifier)


def _strictest(persons: Sequence[Person]) -> Person:
    """An account that an administrator has merged may match several directory entries."""
    return replace(
        min(persons, key=lambda each: each.identifier),
        suspended=any(each.suspended for each in persons),
        disabled=any(each.disabled for each in persons),
        ends_at=min((each.ends_at for each in persons if each.ends_at), default=None),
    )
