"""Copying groups, suspensions and end dates from the LDAP directories."""

import logging
import time
from collections import defaultdict, deque
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta

from gateway.archive import Archive
from gateway.archive.actors import SYSTEM
from gateway.base.errors import DamlrError, UnavailableError
from gateway.database import Transaction, state
from gateway.database.sql import batches
from gateway.home_idp import directory_changes, identity_provider, people, sync_failures
from gateway.home_idp.directory_changes import (
    Change,
    PeopleByKey,
    SyncedGroup,
    is_blocked_in_directory,
    key_of,
)
from gateway.home_idp.store import directory_people, home_accounts
from gateway.rights import groups
from gateway.rights.store import groups as stored_groups
from idp_bridge.directory.directories import Roster
from policies.principals import group_key

log = logging.getLogger(__name__)

TURN_SECONDS = 0.05  # after which a sync commits, and lets other writers in
WAIT_SECONDS = 600  # for another sync to finish

_LOCK = "directory-sync"
_NEW_GROUPS_AT_ONCE = 10
_SYNCED_GROUPS = "home.fed_groups"


@dataclass(frozen=True)
class Report:
    people: int
    groups: dict[str, int]
    departed: list[str]
    problems: list[str]
    missing_groups: dict[str, str]


def run_if_due(archive: Archive) -> None:
    if not archive.settings.home.directories:
        with archive.read() as tx:
            is_failing = sync_failures.failing_for(tx)
            if not (is_failing or state.get(tx, _SYNCED_GROUPS) or directory_people.everyone(tx)):
                return
    every = timedelta(seconds=archive.settings.home.sync_seconds)
    if not archive.short_lived.take_turn("job", "directory-sync", every):
        return
    with archive.database.alone(_LOCK) as is_alone:
        if not is_alone:
            return
        try:
            report = _sync(archive)
        except DamlrError as error:
            cause = str(getattr(error, "cause", error))
            log.error("the directories were not read: %s", cause)
            sync_failures.note_failure(archive, cause)
        else:
            for name, cause in report.missing_groups.items():
                log.error("the group %s keeps its last members: %s", name, cause)
            problems = report.problems
            if problems and archive.short_lived.take_turn(
                "job", "directory-log", timedelta(hours=6)
            ):
                log.warning("%d entries were left out; first: %s", len(problems), problems[0])


def sync(archive: Archive, *, dry_run: bool = False) -> Report:
    """Nothing changes unless every directory answers in full. One sync runs at a time."""
    if dry_run:
        return _sync(archive, dry_run=True)
    deadline = time.monotonic() + WAIT_SECONDS
    while True:
        with archive.database.alone(_LOCK) as is_alone:
            if is_alone:
                return _sync(archive)
        if time.monotonic() >= deadline:
            raise UnavailableError("another sync is still running: try again when it has finished")
        time.sleep(0.2)


def _sync(archive: Archive, *, dry_run: bool = False) -> Report:
    if not dry_run:
        _delete_retired_guests(archive)
    with archive.read() as tx:
        # Read this first, or somebody who first signs in during the sync would seem to have left.
        followed = directory_people.everyone(tx)
    with people.directories(archive) as ldap:
        roster = ldap.roster()
    with archive.read() as tx:
        local = {each.person.identifier for each in home_accounts.everyone(tx)}
        listed = {
            key_of(tx, name): each for name, each in roster.people.items() if name not in local
        }
        departed = sorted(followed.keys() - roster.people.keys() - local)
        before: list[str] = state.get(tx, _SYNCED_GROUPS) or []
        synced = _synced_groups(tx, roster, listed, before)
        changes = (
            [] if dry_run else directory_changes.plan(tx, listed, departed, [*synced.values()])
        )
        new = sorted(synced.keys() - stored_groups.by_keys(tx, synced).keys())
    after = sorted(set(map(group_key, [*roster.groups, *roster.missing_groups])))
    # Store the groups' names before filling them, so that a sync that is cut short leaves no group
    # that a later sync would overlook.
    meanwhile = sorted({*before, *after})
    for keys in batches(new, _NEW_GROUPS_AT_ONCE):
        with archive.write(dry_run=dry_run) as tx:
            for key in keys:
                groups.add_members(tx, SYSTEM, synced[key].name, [])
    if not dry_run:
        _store_synced_groups(archive, before, meanwhile)
        _apply(archive, listed, changes)
        _store_synced_groups(archive, meanwhile, after)
        sync_failures.note_success(archive)
    return _report(archive, roster, local, departed, synced)


def _synced_groups(
    tx: Transaction, roster: Roster, listed: PeopleByKey, before: Collection[str]
) -> dict[str, SyncedGroup]:
    """By key. A group that the settings no longer name loses the members that a sync gave it."""
    names = {key: group.name for key, group in stored_groups.by_keys(tx, before).items()}
    found: dict[str, set[str]] = defaultdict(set)
    for name, identifiers in roster.groups.items():
        names.setdefault(group_key(name), name)
        found[group_key(name)] |= {key_of(tx, each) for each in identifiers} & listed.keys()
    stopped = {key for key, person in listed.items() if is_blocked_in_directory(tx, person)}
    partial = set(map(group_key, roster.partial_groups))
    synced = {}
    for key in sorted(names.keys() - set(map(group_key, roster.missing_groups))):
        # Leaving a group lifts any DENY on it. So a member leaves such a group only if the
        # directory clearly no longer lists them.
        if groups.denials_on(tx, key):
            synced[key] = SyncedGroup(names[key], frozenset(found[key]), only_grows=key in partial)
        else:
            synced[key] = SyncedGroup(names[key], frozenset(found[key] - stopped))
    return synced


def _store_synced_groups(archive: Archive, old: list[str], new: list[str]) -> None:
    if new != old:
        with archive.write() as tx:
            state.store(tx, _SYNCED_GROUPS, new)


def _apply(archive: Archive, listed: PeopleByKey, changes: Sequence[Change]) -> None:
    waiting = deque(directory_changes.in_batches(changes))
    while waiting:
        with archive.write() as tx:
            deadline = time.monotonic() + TURN_SECONDS
            directory_changes.apply(tx, listed, waiting.popleft())
            while waiting and time.monotonic() < deadline:
                directory_changes.apply(tx, listed, waiting.popleft())


def _report(
    archive: Archive,
    roster: Roster,
    local: set[str],
    departed: list[str],
    synced: Mapping[str, SyncedGroup],
) -> Report:
    twice = sorted(local & roster.people.keys())
    problems = [
        *roster.problems,
        *(f"{each} is in the database and in a directory" for each in twice),
    ]
    known = {name: synced[group_key(name)] for name in roster.groups if group_key(name) in synced}
    missing = dict(roster.missing_groups)
    for name, cause in roster.partial_groups.items():
        if name in known and known[name].only_grows:
            missing[name] = cause
        else:
            problems.append(f"the group {name} may lack members: {cause}")
    return Report(
        len(roster.people) - len(twice),
        {name: len(group.members) for name, group in known.items()},
        [identity_provider.user_id(archive.settings, each) for each in departed],
        problems,
        missing,
    )


def _delete_retired_guests(archive: Archive) -> None:
    with archive.read() as tx:
        retired = home_accounts.retired_in_directory(tx)
    for identifier in retired:
        try:
            with people.directories(archive) as ldap:
                if ldap.takes_guests:
                    ldap.remove_guest(identifier)
        except DamlrError as error:  # which must not keep a flag from being read
            log.error("the entry of %s was not deleted: %s", identifier, error)
            continue
        with archive.write() as tx:
            home_accounts.retire(tx, identifier)
