"""One worker's cache of nodes, accounts and credentials. Each is dropped when it changes."""

import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from itertools import islice
from typing import Any, NamedTuple

from gateway.access import store
from gateway.access.entries import Caller, NodeEntry
from gateway.access.former_paths import FormerPaths
from gateway.access.path_lookup import Stems, by_stem
from gateway.accounts.sessions_and_tokens import is_live
from gateway.accounts.store import accounts, credentials
from gateway.accounts.store.credentials import Credential, CredentialKind
from gateway.applications import store as applications
from gateway.applications.authorizations import reach_of
from gateway.archive import Archive
from gateway.archive.actors import Account
from gateway.database import Transaction
from gateway.database.transaction import Changed
from gateway.rights.subjects import subject_of
from gateway.rights.targets import targets_of
from gateway.tree.store import former_places, mounts, nodes
from gateway.tree.store.mounts import Mount
from gateway.tree.store.nodes import NodeRow
from policies import Node, Subject, Target
from policies.paths import lineage, name_of

Name = tuple[str | None, str | None]  # a path, or else a handle's key

CAPACITY = 50_000
ENTRIES = 10_000  # fewer, since one is cheap to load again
TOKENS_PER_PERSON = 20
MAX_STEMS = 300_000
# A change on this host is noticed at once, through the change signal. A change on another host, or
# by a writer that died before it could signal, is noticed within this time.
TRUSTED_SECONDS = 0.5
TOUCH_EVERY = timedelta(minutes=1)
_SET_BACK = timedelta(seconds=5)


class _CachedPerson(NamedTuple):
    account: Account
    subject: Subject
    valid_until: datetime
    delegated: dict[str, Caller]  # by digest; here because a basket changes with its account


class _CachedCredential(NamedTuple):
    """A session or a token."""

    holder: Caller
    account_id: int
    is_delegated: bool
    look_again_at: datetime
    person: Subject  # as it was cached when `holder` was made from it


class Cache:
    """The `peek_…` methods never block.

    Their results are valid only if `version()` is called before them, and `is_still_at()` confirms
    it afterwards.
    """

    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._signal_value = archive.change_signal.value
        self._lock = threading.Lock()
        self._revision = -1
        self._synced_at = archive.clock()
        self._synced: tuple[bytes, float, int] | None = None
        self._entries: dict[str, NodeEntry] = {}
        self._handles: dict[str, str] = {}
        self._nodes: dict[str, Node] = {}
        self._credentials: dict[str, _CachedCredential] = {}
        self._people: dict[int, _CachedPerson] = {}
        self._stems: dict[str, Stems] = {}
        self._stem_count = 0
        self.mounts: tuple[Mount, ...] = ()
        self.former_paths = FormerPaths()

    def version(self) -> int | None:
        """The revision that the cache reflects, or None if the database may have changed since."""
        synced = self._synced
        if synced and synced[0] == self._signal_value() and time.monotonic() < synced[1]:
            return synced[2]
        return None

    def is_still_at(self, version: int | None) -> bool:
        """Whether nothing has been forgotten since `version()` gave this."""
        synced = self._synced
        return synced is not None and synced[2] == version

    def peek_entry(self, path: str | None, handle_key: str | None = None) -> NodeEntry | None:
        return self._entries.get(self._handles.get(handle_key, "") if handle_key else path or "")

    def peek_stems(self, path: str) -> Stems | None:
        return self._stems.get(path)

    def peek_caller(self, digest: str, now: datetime) -> Caller | None:
        if (presented := self._credentials.get(digest)) is None:
            return None
        caller, account_id, is_delegated, look_again_at, person = presented
        known = self._people.get(account_id)
        if known is None or known.subject is not person or now >= look_again_at:
            return None
        if is_delegated:
            delegated = known.delegated.get(digest)
            return delegated and delegated._replace(credential=caller.credential)
        return caller

    @contextmanager
    def synced(self) -> Iterator[Transaction]:
        """Bring the cache up to date, and yield a transaction for the `load_…` methods."""
        with self._lock:
            signal_value, started = self._signal_value(), time.monotonic()
            with self._archive.read() as tx:
                revision, changes = tx.changes_since(self._revision)
                if tx.now < self._synced_at - _SET_BACK:  # the clock was set back
                    changes = [(Changed.EVERYTHING, "")]
                self._synced_at = tx.now
                if changes:
                    self._synced = None
                    self._forget(changes)
                    if any(kind is Changed.EVERYTHING for kind, _key in changes):
                        self.mounts = mounts.deepest_first(tx)
                        self.former_paths = FormerPaths(former_places.paths(tx))
                self._revision = revision
                self._synced = (signal_value, started + TRUSTED_SECONDS, revision)
                yield tx

    def load_at_once(
        self, names: Sequence[Name], *, wait: bool = True
    ) -> dict[Name, NodeEntry | None]:
        """The quick way: one statement, and a second for the ancestors of nodes named by handle.

        None stands for a name that no node has. Names that need `load_entries` are left out, and
        all of them are if the database has changed since the cache was last brought up to date.
        Without `wait`, they are also left out while another thread is loading.
        """
        database, home = self._archive.database, self._archive.settings.id
        if not self._lock.acquire(wait):
            return {}
        try:
            self._make_room_for_entries()
            paths, keys = {path for path, _key in names if path}, {key for _, key in names if key}
            found = store.look_up(database, home, self._unknown_above(paths) | paths, keys)
            if found.revision != self._revision:
                return {}
            self._keep_collections(found)
            if unknown := self._unknown_above(found.paths.values()):
                above = store.look_up(database, home, unknown, ())
                if above.revision != self._revision:
                    return {}
                self._keep_collections(above)
            self._handles |= found.paths
            loaded: dict[Name, NodeEntry | None] = {}
            for name in names:
                row = found.rows.get((found.paths.get(name[1]) if name[1] else name[0]) or "")
                if row is None:
                    loaded[name] = None
                elif entry := self._entry_from(found, row):
                    loaded[name] = self._entries[row.path] = entry
            return loaded
        finally:
            self._lock.release()

    def _make_room_for_entries(self) -> None:
        _make_room(ENTRIES, self._entries, self._handles)
        _make_room(CAPACITY, self._nodes)

    def _unknown_above(self, paths: Iterable[str]) -> set[str]:
        known = self._nodes
        return {step for path in paths for step in lineage(path)[1:] if step not in known}

    def _keep_collections(self, found: store.Found) -> None:
        for path, node in found.nodes.items():
            if not found.rows[path].is_resource:
                self._nodes[path] = node

    def _entry_from(self, found: store.Found, row: NodeRow) -> NodeEntry | None:
        try:
            steps = (found.nodes[row.path], *map(self._nodes.__getitem__, lineage(row.path)[1:]))
        except KeyError:
            return None
        return NodeEntry(row, Target(steps, row.type, row.layer), found.locations.get(row.id, ()))

    def load_entry(
        self, tx: Transaction, path: str | None, handle_key: str | None
    ) -> NodeEntry | None:
        return self.load_entries(tx, [(path, handle_key)])[0]

    def load_entries(self, tx: Transaction, names: Sequence[Name]) -> list[NodeEntry | None]:
        """Load many nodes together, which costs little more than loading one."""
        self._make_room_for_entries()
        unknown = [name for name in names if not self.peek_entry(*name)]
        rows = nodes.by_paths(tx, {path or "" for path, key in unknown if not key})
        for key, row in nodes.by_handles(tx, {key for _path, key in unknown if key}).items():
            self._handles[key], rows[row.path] = row.path, row
        if rows:
            targets = targets_of(tx, rows.values(), self._nodes)
            places = nodes.locations_of(tx, [row.id for row in rows.values()])
            for path, row in rows.items():
                self._entries[path] = NodeEntry(row, targets[path], places.get(row.id, ()))
        return [self.peek_entry(*name) for name in names]

    def load_stems(self, tx: Transaction, path: str) -> Stems | None:
        """The stems of the names of a node's children. See `path_lookup.stem_of`."""
        if path not in self._stems and (entry := self.load_entry(tx, path, None)):
            if self._stem_count > MAX_STEMS:
                self._stems, self._stem_count = {}, 0
            names = map(name_of, mounts.paths_in(tx, entry.node))
            self._stems[path] = by_stem(names)
            self._stem_count += len(self._stems[path]) + 1
        return self._stems.get(path)

    def load_caller(self, tx: Transaction, digest: str) -> Caller | None:
        if caller := self.peek_caller(digest, tx.now):
            return caller
        credential = credentials.by_digest(tx, digest)
        if credential is None or not is_live(credential, tx.settings, tx.now):
            return None
        _make_room(CAPACITY, self._credentials, self._people)
        known = self._cached_person(tx, credential.account_id)
        subject = known.subject
        if credential.second_factor:
            subject = subject._replace(second_factor=True)
        holder = Caller(subject, known.account, credential)
        is_delegated = credential.kind == CredentialKind.APPLICATION
        until = min(credential.expires_at, tx.now + TOUCH_EVERY, known.valid_until)
        self._credentials[digest] = _CachedCredential(
            holder, known.account.id, is_delegated, until, known.subject
        )
        if not is_delegated:
            return holder
        if len(known.delegated) >= TOKENS_PER_PERSON:
            known.delegated.clear()
        delegation = applications.delegation_of(tx, credential.id)
        subject = subject._replace(reach=reach_of(tx, delegation))
        name = delegation.authorization.application
        known.delegated[digest] = Caller(subject, known.account, credential, name, delegation)
        return known.delegated[digest]

    def load_subject(self, tx: Transaction, account_id: int) -> Subject:
        return self._cached_person(tx, account_id).subject

    def _cached_person(self, tx: Transaction, account_id: int) -> _CachedPerson:
        known = self._people.get(account_id)
        if known is None or tx.now >= known.valid_until:
            known = self._people[account_id] = _load_person(tx, account_id)
        return known

    def note_use(self, credential: Credential, now: datetime) -> None:
        with self._lock:
            if presented := self._credentials.get(credential.digest):
                holder = presented.holder._replace(credential=credential._replace(used_at=now))
                self._credentials[credential.digest] = presented._replace(holder=holder)

    def _forget(self, changes: list[tuple[Changed, str]]) -> None:
        kinds = {kind for kind, _key in changes}
        everything = Changed.EVERYTHING in kinds
        if everything:
            self._nodes.clear()
            self._credentials.clear()
        if everything or Changed.TREE in kinds:
            self._entries.clear()
            self._stems, self._stem_count = {}, 0
        if everything or Changed.PEOPLE in kinds:
            self._people.clear()
        if Changed.ORIGIN in kinds:
            self._nodes = {path: node for path, node in self._nodes.items() if not node.origin}
            self._entries = {
                path: entry
                for path, entry in self._entries.items()
                if not (entry.target.lineage[0].origin or entry.target.requires)
            }
        for kind, key in changes:
            if kind is Changed.NODE:
                self._nodes.pop(key, None)
            elif kind is Changed.ACCOUNT:
                self._people.pop(int(key), None)
            elif kind is Changed.CREDENTIAL:
                self._credentials.pop(key, None)
        if everything or not kinds.isdisjoint((Changed.NODE, Changed.TREE)):
            self._handles.clear()
        if paths := {key for kind, key in changes if kind is Changed.NODE}:
            self._entries = {
                path: entry
                for path, entry in self._entries.items()
                if not entry.target.requires and paths.isdisjoint(lineage(path))
            }


def _load_person(tx: Transaction, account_id: int) -> _CachedPerson:
    account = accounts.by_id(tx, account_id)
    subject = subject_of(tx, account)
    # Memberships end at midnight, and attributes lapse.
    until = datetime.combine(tx.today + timedelta(days=1), datetime.min.time(), UTC)
    lapses = [each for each in subject.person.lapses if each > tx.now] if subject.person else []
    return _CachedPerson(account, subject, min([until, *lapses]), {})


def _make_room(most: int, *tables: dict[Any, Any]) -> None:
    for table in tables:
        if len(table) >= most:
            for key in list(islice(table, most // 10)):
                del table[key]
