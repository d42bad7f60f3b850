"""A transaction, and the log of changes that tells caches what to drop."""

from collections.abc import Iterator
from datetime import date, datetime
from enum import StrEnum

from sqlalchemy import Column, Connection, Table, Text, bindparam, func, select

from gateway.base.i18n import Languages
from gateway.base.settings import Settings
from gateway.database.sql import Id, metadata

KEPT_CHANGES = 10_000

changes = Table(
    "changes",
    metadata,
    Column("revision", Id, primary_key=True, autoincrement=False),
    Column("kind", Text, nullable=False),
    Column("key", Text, nullable=False),
)

LATEST_REVISION = select(func.coalesce(func.max(changes.c.revision), 0))
_ADD = changes.insert()
_FORGET = changes.delete().where(changes.c.revision < bindparam("before"))
_SINCE = select(changes).where(changes.c.revision > bindparam("after")).order_by(changes.c.revision)


class Changed(StrEnum):
    NODE = "node"  # what is set at the node with this path
    TREE = "tree"  # any number of nodes or locations
    ACCOUNT = "account"  # the account with this id
    PEOPLE = "people"  # anybody's groups, roles or acceptances; the key is a group's, or empty
    CREDENTIAL = "credential"  # the session or token with this digest
    ORIGIN = "origin"  # any partner's rights statements about our copies
    # The key narrows it for the catalogue: the new path of a moved node, or a word for a change
    # that alters no node. If it is empty, any node may have changed.
    EVERYTHING = "everything"


class Transaction:
    """Passed to the stores' functions. Everything in one transaction uses the same `now`."""

    def __init__(
        self, connection: Connection, settings: Settings, languages: Languages, now: datetime
    ) -> None:
        self.connection = connection
        self.execute = connection.execute
        self.settings, self.languages = settings, languages
        self.now = now
        self.node_ids: Iterator[int] | None = None  # those that an import has set aside
        self._changed: set[tuple[Changed, str]] = set()

    @property
    def today(self) -> date:
        return self.now.date()

    def changed(self, kind: Changed, key: object = "") -> None:
        """Note a change for the caches. Every write that can affect a decision must call this."""
        self._changed.add((kind, str(key)))

    def changed_keys(self, kind: Changed) -> set[str]:
        return {key for each, key in self._changed if each is kind}

    def forget_changes(self) -> None:
        """Drop the noted changes. Only for rows that other processes cannot see yet."""
        self._changed.clear()

    def condense_changes(self) -> None:
        """Replace a long list of changes with EVERYTHING, which saves memory in a large import."""
        if len(self._changed) > 1000:
            self._changed = {(Changed.EVERYTHING, "")}

    def publish_changes(self) -> bool:
        self.condense_changes()
        if not self._changed:
            return False
        latest = self.revision()
        rows = [
            {"revision": revision, "kind": kind, "key": key}
            for revision, (kind, key) in enumerate(sorted(self._changed), latest + 1)
        ]
        self.execute(_ADD, rows)
        self.execute(_FORGET, {"before": latest - KEPT_CHANGES})
        return True

    def revision(self) -> int:
        return int(self.execute(LATEST_REVISION).scalar_one())

    def changes_since(self, revision: int) -> tuple[int, list[tuple[Changed, str]]]:
        """The latest revision, and the changes since the given one."""
        latest = self.revision()
        if latest == revision:
            return latest, []
        rows = self.execute(_SINCE, {"after": revision}).all()
        if len(rows) != latest - revision:
            return latest, [(Changed.EVERYTHING, "")]
        return latest, [(Changed(row.kind), row.key) for row in rows]
