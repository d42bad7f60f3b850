"""Bringing groups, flags and end dates over from the directories."""

import logging
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import timedelta

from gateway.archive import Archive
from gateway.errors import DamlrError
from gateway.services import groups
from gateway.services.actors import SYSTEM
from gateway.services.home import party, people, standing
from gateway.store import Transaction, accounts, directory_people, home_accounts, state
from gateway.store import groups as stored_groups
from gateway.store.directory_people import Following
from idp_bridge.directory.directories import Roster
from idp_bridge.person import Person
from policies.principals import group_key, parse_principal

log = logging.getLogger(__name__)

SOURCE = "ldap"
_FED_GROUPS = "home.fed_groups"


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
            if not (state.get(tx, _FED_GROUPS) or directory_people.everyone(tx)):
                return
    every = timedelta(seconds=archive.settings.home.sync_seconds)
    if not archive.short_lived.claim("job", "directory-sync", every):
        return
    with archive.database.alone("directory-sync") as is_alone:
        if not is_alone:
            return
        try:
            report = sync(archive)
        except DamlrError as error:
            log.error("the directories were not read: %s", getattr(error, "cause", error))
        else:
            for name, cause in report.missing_groups.items():
                log.error("the group %s keeps its last members: %s", name, cause)
            problems = report.problems
            if problems and archive.short_lived.claim("job", "directory-log", timedelta(hours=6)):
                log.warning("%d entries were left out; first: %s", len(problems), problems[0])


def sync(archive: Archive, *, dry_run: bool = False) -> Report:
    """Nothing changes unless every directory answers in full."""
    if not dry_run:
        _delete_retired_guests(archive)
    with archive.read() as tx:
        # Read first: whoever arrives while the directories answer has not departed.
        followed = directory_people.everyone(tx)
    with people.directories(archive) as ldap:
        roster = ldap.roster()
    with archive.write(dry_run=dry_run) as tx:
        return _apply(tx, roster, followed)


def _apply(tx: Transaction, roster: Roster, followed: Mapping[str, Following]) -> Report:
    local = {each.person.identifier for each in home_accounts.everyone(tx)}
    twice = sorted(local & roster.people.keys())
    listed = {
        party.user_id(tx.settings, name).lower(): person
        for name, person in roster.people.items()
        if name not in local
    }
    known = accounts.find_identifiers(tx, listed)
    by_id = accounts.by_ids(tx, {each.account_id for each in known})
    following = directory_people.everyone(tx)
    entries = defaultdict(list)
    for each in known:
        entries[each.account_id].append(listed[each.user_id.lower()])
    for account_id, persons in entries.items():
        person = _strictest(persons)
        standing.follow(tx, person, by_id[account_id], following.get(person.identifier))
    departed = sorted(followed.keys() - roster.people.keys() - local)
    for identifier in departed:
        standing.note_departure(tx, identifier)

    members = {name: found - local for name, found in roster.groups.items()}
    _feed_groups(tx, members, set(map(group_key, roster.missing_groups)))
    return Report(
        len(listed),
        {name: len(found) for name, found in members.items()},
        [party.user_id(tx.settings, each) for each in departed],
        [*roster.problems, *(f"{each} is in the database and in a directory" for each in twice)],
        dict(roster.missing_groups),
    )


def _strictest(persons: Sequence[Person]) -> Person:
    """An account that an administrator has joined may answer to several entries."""
    return replace(
        min(persons, key=lambda each: each.identifier),
        suspended=any(each.suspended for each in persons),
        ends_at=min((each.ends_at for each in persons if each.ends_at), default=None),
    )


def _feed_groups(tx: Transaction, members: Mapping[str, frozenset[str]], unknown: set[str]) -> None:
    """A group that the settings no longer name loses the members that it was fed."""
    before: list[str] = state.get(tx, _FED_GROUPS) or []
    fed: dict[str, tuple[str, set[str]]] = {
        key: (group.name, set()) for key, group in stored_groups.by_keys(tx, before).items()
    }
    for name, identifiers in members.items():
        fed.setdefault(group_key(name), (name, set()))[1].update(identifiers)
    for key in sorted(fed.keys() - unknown):
        name, found = fed[key]
        new = [(parse_principal(f"U:{each}", tx.settings.id), None) for each in sorted(found)]
        groups.replace_members(tx, SYSTEM, name, new, source=SOURCE)
    if (keys := sorted({*map(group_key, members), *unknown})) != before:
        state.store(tx, _FED_GROUPS, keys)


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
