"""Several directories as one: staff in the institute's, guests and overlays in the archive's."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

from idp_bridge.directory import account_status, entries, groups
from idp_bridge.directory.connection import Connection, Entry, any_equals, connect
from idp_bridge.directory.errors import (
    AmbiguousNameError,
    DirectoryError,
    DirectoryUnavailableError,
    UnusableEntryError,
    WrongPasswordError,
)
from idp_bridge.directory.names import dn_key, is_within
from idp_bridge.directory.settings import AttributeSources, DirectorySettings
from idp_bridge.directory.whole_branch import search_all
from idp_bridge.person import MAX_NAME_LENGTH, Person, fold_name, is_identifier

# Guests and overlays follow the schema in deploy/ldap, whatever the institute's people use.
_OWN_SOURCES = AttributeSources()


@dataclass(frozen=True)
class Roster:
    """Everyone who can be named, the members of each configured group, and what was left out."""

    people: Mapping[str, Person]
    groups: Mapping[str, frozenset[str]]
    problems: Sequence[str]
    missing_groups: Mapping[str, str]  # for each group whose members are unknown, why
    # Groups that may have more members.
    partial_groups: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class _Branch:
    """A part of a directory whose entries sign in."""

    connection: Connection
    base: str
    query: str
    identifier_attribute: str
    name_attributes: tuple[str, ...]
    sources: AttributeSources
    holds_guests: bool

    def search(self, query: str = "") -> Iterator[Entry]:
        """With no query, everybody who has an identifier."""
        settings = self.connection.settings
        inner = () if self.holds_guests else (settings.guests_base, settings.overlay_base)
        excluded = [dn_key(base) for base in inner if base]
        wanted = [*self.name_attributes, *entries.attributes_to_read(self.sources)]
        if query:
            found = self.connection.search(self.base, f"(&{self.query}{query})", wanted)
        else:
            key = self.identifier_attribute
            found = search_all(self.connection, self.base, self.query, key, wanted)
        for entry in found:
            if not any(is_within(dn_key(entry.dn), base) for base in excluded):
                yield entry

    def named(self, name: str) -> Iterator[Entry]:
        # A directory matches more loosely than we do, which would give one account many names.
        for entry in self.search(any_equals(self.name_attributes, name)):
            known_as = (value for each in self.name_attributes for value in entry.values(each))
            if name in map(fold_name, known_as):
                yield entry

    def person(self, entry: Entry) -> Person:
        person = Person(entries.identifier_of(entry, self.identifier_attribute))
        if person.is_guest != self.holds_guests:
            raise UnusableEntryError(
                f"{entry.dn}: identifiers begin with 'guest-' in guests_base, and nowhere else"
            )
        return entries.overlaid(person, entry, self.sources)


class Directories:
    """Every directory is asked each time, since a name that two of them hold is refused.

    Each method raises `DirectoryUnavailableError` unless all that it needs gave a full answer.
    """

    def __init__(self, settings: Sequence[DirectorySettings], folder: Path = Path()) -> None:
        """Relative file names in the settings start from `folder`."""
        self._settings = settings
        self._folder = folder

    @property
    def takes_guests(self) -> bool:
        return any(each.guests_base for each in self._settings)

    def find(self, name: str) -> Person | None:
        """The person with this sign-in name or identifier."""
        with self._connections() as connections:
            found = _locate(connections, name)
            return _with_overlays(connections, found[0].person(found[1])) if found else None

    def authenticate(self, name: str, password: str) -> Person:
        """Check the password. Whether the account has ended or is suspended is in the result."""
        with self._connections() as connections:
            found = _locate(connections, name)
            if found is None:
                raise WrongPasswordError("no directory has this name")
            branch, entry = found
            person = _with_overlays(connections, branch.person(entry))
            branch.connection.bind(entry.dn, password)
            return person

    def add_guest(self, person: Person, password: str, host: str = "") -> None:
        """`host` is the userID of whoever vouched for the guest."""
        with self._guest_entry(person.identifier) as (connection, dn):
            connection.add(dn, entries.PERSON_CLASSES, entries.guest_attributes(person, host))
            try:
                connection.set_password(dn, password)
            except DirectoryError:
                with suppress(DirectoryUnavailableError):
                    connection.delete(dn)
                raise

    def set_guest_password(self, identifier: str, password: str) -> None:
        with self._guest_entry(identifier) as (connection, dn):
            connection.set_password(dn, password)

    def remove_guest(self, identifier: str) -> None:
        with self._guest_entry(identifier) as (connection, dn):
            connection.delete(dn)

    def roster(self) -> Roster:
        with self._connections() as connections:
            candidates, problems = _entries_by_identifier(connections)
            overlays = defaultdict(list)
            for overlay in _overlays(connections, ""):
                for uid in overlay.values("uid"):
                    overlays[uid.lower()].append(overlay)

            people, by_dn = {}, {}
            local: dict[Connection, dict[str, str]] = defaultdict(dict)
            for identifier, ((connection, dn, person), *rivals) in candidates.items():
                if rivals:
                    problems.append(f"{identifier} is both {dn} and {rivals[0][1]}")
                    continue
                try:
                    for overlay in overlays[identifier]:
                        person = entries.overlaid(person, overlay, _OWN_SOURCES)
                except UnusableEntryError as error:
                    problems.append(str(error))
                    continue
                people[identifier] = person
                by_dn[dn_key(dn)] = local[connection][identifier] = identifier
                for overlay in overlays[identifier]:
                    by_dn[dn_key(overlay.dn)] = identifier

            members: dict[str, frozenset[str]] = defaultdict(frozenset)
            missing, partial = {}, {}
            for connection in connections:
                for name, dn in connection.settings.groups.items():
                    try:
                        found, gaps = groups.members(connection, dn, by_dn, local[connection])
                    except UnusableEntryError as error:
                        missing[name] = str(error)
                        continue
                    members[name] |= found
                    if gaps:
                        partial[name] = gaps[0]
            known = {name: found for name, found in members.items() if name not in missing}
            return Roster(people, known, problems, missing, partial)

    @contextmanager
    def _connections(self) -> Iterator[list[Connection]]:
        with ExitStack() as stack:
            yield [stack.enter_context(connect(each, self._folder)) for each in self._settings]

    @contextmanager
    def _guest_entry(self, identifier: str) -> Iterator[tuple[Connection, str]]:
        if not (is_identifier(identifier) and Person(identifier).is_guest):
            raise UnusableEntryError(f"{identifier!r} is not a guest's identifier")
        settings = next((each for each in self._settings if each.guests_base), None)
        if settings is None:
            raise UnusableEntryError("no directory has a guests_base")
        with connect(settings, self._folder) as connection:
            yield connection, f"uid={identifier},{settings.guests_base}"


def _branches(connections: Sequence[Connection]) -> Iterator[_Branch]:
    for connection in connections:
        settings = connection.settings
        if settings.people_base:
            yield _Branch(
                connection,
                settings.people_base,
                settings.people_filter,
                settings.identifier_attribute,
                (settings.identifier_attribute, *settings.name_attributes),
                settings.attributes,
                holds_guests=False,
            )
        if settings.guests_base:
            yield _Branch(
                connection,
                settings.guests_base,
                "(objectClass=inetOrgPerson)",
                "uid",
                ("uid", "mail"),
                _OWN_SOURCES,
                holds_guests=True,
            )


def _locate(connections: Sequence[Connection], name: str) -> tuple[_Branch, Entry] | None:
    name = fold_name(name)
    if not 0 < len(name) <= MAX_NAME_LENGTH or not name.isprintable():
        return None
    found = [(branch, entry) for branch in _branches(connections) for entry in branch.named(name)]
    if len(found) > 1:
        places = " and ".join(f"{e.dn} in {b.connection.settings.name}" for b, e in found[:2])
        raise AmbiguousNameError(f"{name} is both {places}")
    if not found:
        return None
    branch, entry = found[0]
    identifier = entries.identifier_of(entry, branch.identifier_attribute)
    # Two people with different sign-in names must not come out with one userID either.
    return found[0] if identifier == name else _locate(connections, identifier)


def _entries_by_identifier(
    connections: Sequence[Connection],
) -> tuple[dict[str, list[tuple[Connection, str, Person]]], list[str]]:
    """For each identifier, the entries that have it; and the entries that cannot be used."""
    candidates, problems = defaultdict(list), []
    for branch in _branches(connections):
        is_active_directory, unseen = branch.identifier_attribute.lower() == "samaccountname", 0
        for entry in branch.search():
            unseen += is_active_directory and not entry.values(account_status.ACCOUNT_CONTROL)
            try:
                person = branch.person(entry)
            except UnusableEntryError as error:
                problems.append(str(error))
            else:
                candidates[person.identifier].append((branch.connection, entry.dn, person))
        if unseen:
            problems.append(
                f"{account_status.ACCOUNT_CONTROL} is not shown for {unseen} entries in "
                f"{branch.base}, so a disabled account would go unnoticed: "
                "let the service account read it"
            )
    return candidates, problems


def _overlays(connections: Sequence[Connection], query: str) -> Iterator[Entry]:
    wanted = ["uid", *entries.attributes_to_read(_OWN_SOURCES)]
    for connection in connections:
        if base := connection.settings.overlay_base:
            yield from search_all(connection, base, query, "uid", wanted)


def _with_overlays(connections: Sequence[Connection], person: Person) -> Person:
    for overlay in _overlays(connections, any_equals(["uid"], person.identifier)):
        person = entries.overlaid(person, overlay, _OWN_SOURCES)
    return person
