"""What an import has read, held in a scratch database so that memory stays flat."""

import os
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from enum import StrEnum
from itertools import count
from typing import Any, NamedTuple

from pydantic_core import from_json, to_json

from catalogue import Link, Record
from gateway.base.errors import UnavailableError
from gateway.database.sqlite import require_version
from gateway.tree.store.descriptions import Relation
from gateway.tree.store.nodes import Location

BATCH = 250

_SCHEMA = """
PRAGMA synchronous = OFF;
PRAGMA cache_size = -8000;
CREATE TABLE documents (id INTEGER PRIMARY KEY, address TEXT UNIQUE, named_at TEXT);
CREATE TABLE dead_ends (address TEXT PRIMARY KEY, absent INTEGER, unreported TEXT) WITHOUT ROWID;
CREATE TABLE records (
    id INTEGER PRIMARY KEY, key TEXT UNIQUE, document TEXT, standing TEXT,
    body TEXT, line INTEGER, kind TEXT, address TEXT, size INTEGER, modified_ns INTEGER,
    owner INTEGER, parent INTEGER, depth INTEGER
);
CREATE UNIQUE INDEX by_address ON records (address) WHERE address IS NOT NULL;
CREATE TABLE names (name TEXT PRIMARY KEY, record INTEGER) WITHOUT ROWID;
CREATE TABLE mentions (id INTEGER PRIMARY KEY, record INTEGER, relation TEXT, link BLOB);
CREATE TABLE ties (
    id INTEGER PRIMARY KEY, holder INTEGER, other INTEGER, relation TEXT, rank INTEGER,
    UNIQUE (other, relation, holder)
);
CREATE TABLE originals (
    id INTEGER PRIMARY KEY, record INTEGER, format TEXT, media_type TEXT, name TEXT, digest TEXT,
    understood TEXT, parts BLOB, content BLOB
);
CREATE INDEX by_record ON originals (record);
CREATE TABLE unreadable (address BLOB PRIMARY KEY) WITHOUT ROWID;
CREATE TABLE own_statements (record INTEGER, statement TEXT, PRIMARY KEY (record, statement));
CREATE TABLE deletions (key TEXT PRIMARY KEY) WITHOUT ROWID;
CREATE TABLE placed (record INTEGER PRIMARY KEY, target INTEGER, ours INTEGER);
CREATE INDEX by_target ON placed (target);
"""
_SELECT = """
SELECT r.id, r.key, r.document, r.standing, r.body, r.line, o.key, p.target,
    r.kind, r.address, r.size, r.modified_ns
FROM records r LEFT JOIN records o ON o.id = r.owner LEFT JOIN placed p ON p.record = r.parent
"""
_ABOVE = """
WITH RECURSIVE above (id) AS (
    SELECT owner FROM records WHERE id = ? UNION SELECT owner FROM records JOIN above USING (id)
) SELECT body FROM above JOIN records USING (id)
"""
_DESCRIBED = """
SELECT p.target FROM placed p JOIN records r ON r.id = p.record WHERE p.ours AND r.standing = 'read'
"""
_PLACED_TIES = """
SELECT h.target, o.target, t.relation FROM ties t
JOIN placed h ON h.record = t.holder JOIN placed o ON o.record = t.other WHERE h.target != o.target
"""


class Standing(StrEnum):
    READ = "read"
    ABSENT = "absent"  # a link leads to nothing
    UNREAD = "unread"  # a link leads where we may not or could not read
    NAMED = "named"  # known only because others say that they are part of it


_STANDINGS = {standing.value: standing for standing in Standing}


class DeadEnd(NamedTuple):
    absent: bool
    unreported: str = ""  # why; to be said only if no other record turns out to be meant


class Staged(NamedTuple):
    id: int
    key: str
    document: str
    standing: Standing
    body: str  # the record as JSON
    line: int | None
    owner_key: str | None  # of the record in whose document it is a part
    parent_target: int | None  # what its parent became in the store
    location: Location | None
    record: Record


class Staging:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self.connection = connection
        self.execute = connection.execute
        self._ids = count(1)  # never reused, so that what refers to a removed record finds nothing

    def value(self, query: str, *parameters: object) -> int | None:
        row = self.execute(query, parameters).fetchone()
        return row[0] if row else None

    @contextmanager
    def whole_or_not_at_all(self) -> Iterator[None]:
        self.execute("SAVEPOINT document")
        try:
            yield
        except BaseException:
            if self.connection.in_transaction:
                self.execute("ROLLBACK TO document")
            raise
        finally:
            if self.connection.in_transaction:
                self.execute("RELEASE document")

    def want(self, address: str, named_at: str = "") -> None:
        self.execute("INSERT OR IGNORE INTO documents VALUES (NULL, ?, ?)", (address, named_at))

    def wanted(self) -> Iterator[tuple[int, str, str]]:
        """Each document once, with where it was first named; also those wanted meanwhile."""
        number = 0
        while rows := self.wanted_after(number, BATCH):
            yield from rows
            number = rows[-1][0]

    def wanted_after(self, number: int, most: int) -> list[tuple[int, str, str]]:
        query = "SELECT id, address, named_at FROM documents WHERE id > ? ORDER BY id LIMIT ?"
        return self.execute(query, (number, most)).fetchall()

    def is_wanted(self, address: str) -> bool:
        return bool(self.value("SELECT 1 FROM documents WHERE address = ?", address))

    def mark_dead_end(self, address: str, end: DeadEnd) -> None:
        self.execute("INSERT OR IGNORE INTO dead_ends VALUES (?, ?, ?)", (address, *end))

    def dead_end(self, address: str) -> DeadEnd:
        query = "SELECT absent, unreported FROM dead_ends WHERE address = ?"
        return DeadEnd(*self.execute(query, (address,)).fetchone() or (False,))

    def mark_unreadable(self, address: str) -> None:
        self.execute("INSERT OR IGNORE INTO unreadable VALUES (?)", (os.fsencode(address),))

    def unreadable(self) -> list[str]:
        return [os.fsdecode(row[0]) for row in self.execute("SELECT address FROM unreadable")]

    def note_own_statements(self, record_id: int, statements: Iterable[str]) -> None:
        """What the record's file says of itself."""
        rows = [(record_id, each) for each in statements]
        self.connection.executemany("INSERT OR IGNORE INTO own_statements VALUES (?, ?)", rows)

    def own_statements(self, first_id: int, last_id: int) -> dict[int, tuple[str, ...]]:
        found: dict[int, tuple[str, ...]] = {}
        query = "SELECT record, statement FROM own_statements WHERE record BETWEEN ? AND ?"
        for record_id, statement in self.execute(query, (first_id, last_id)):
            found[record_id] = (*found.get(record_id, ()), statement)
        return found

    def has_stand_ins(self) -> bool:
        """For records that a link names, and that could not be had."""
        query = "SELECT 1 FROM records WHERE standing IN (?, ?) LIMIT 1"
        return bool(self.value(query, Standing.ABSENT, Standing.UNREAD))

    def root_above(self, key: str) -> int | None:
        """The topmost record, of those above the one with this key."""
        root, record_id = None, self.by_key(key)
        while record_id := self.value("SELECT parent FROM records WHERE id = ?", record_id):
            root = record_id
        return root

    def locations(self) -> Iterator[Location]:
        query = "SELECT 0, kind, address, size, modified_ns FROM records WHERE address IS NOT NULL"
        return map(Location._make, self.execute(query))

    def add(
        self,
        key: str,
        document: str,
        record: Record,
        standing: Standing = Standing.READ,
        location: Location | None = None,
        owner: int | None = None,
        line: int | None = None,
    ) -> int | None:
        """None if the key or the location is taken."""
        where = location[1:] if location else (None,) * 4
        cursor = self.execute(
            "INSERT OR IGNORE INTO records VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, NULL)",
            (
                next(self._ids),
                key,
                document,
                standing.value,
                record.dumps(),
                line,
                *where,
                owner,
                owner,
            ),
        )
        return cursor.lastrowid if cursor.rowcount else None

    def get(self, record_id: int) -> Staged:
        return _staged(self.execute(f"{_SELECT} WHERE r.id = ?", (record_id,)).fetchone())

    def rewrite(self, record_id: int, record: Record) -> None:
        self.execute("UPDATE records SET body = ? WHERE id = ?", (record.dumps(), record_id))

    def remove(self, record_id: int) -> None:
        """With its parts. What refers to them then finds nothing."""
        self.execute("CREATE INDEX IF NOT EXISTS by_owner ON records (owner)")
        self.execute("DELETE FROM records WHERE id = ?1 OR owner = ?1", (record_id,))

    def count(self) -> int:
        return self.value("SELECT count(*) FROM records") or 0

    def by_key(self, key: str) -> int | None:
        return self.value("SELECT id FROM records WHERE key = ?", key)

    def by_address(self, address: str) -> int | None:
        return self.value("SELECT id FROM records WHERE address = ?", address)

    def name(self, record_id: int, names: Iterable[str]) -> None:
        """The first record to take a name keeps it for as long as it is there."""
        self.connection.executemany(
            "INSERT INTO names VALUES (?, ?) ON CONFLICT DO UPDATE SET record = excluded.record "
            "WHERE NOT EXISTS (SELECT 1 FROM records WHERE id = names.record)",
            [(name, record_id) for name in names],
        )

    def find(self, names: Iterable[str]) -> int | None:
        query = "SELECT r.id FROM names n JOIN records r ON r.id = n.record WHERE n.name = ?"
        found = (self.by_key(name) or self.value(query, name) for name in names)
        return next(filter(None, found), None)

    def mention(self, record_id: int, relation: Relation, link: Link) -> None:
        row = (record_id, relation, to_json(link))
        self.execute("INSERT INTO mentions VALUES (NULL, ?, ?, ?)", row)

    def mentions(self, relation: Relation) -> Iterator[tuple[int, Link]]:
        query = (
            "SELECT m.record, m.link FROM mentions m CROSS JOIN records r ON r.id = m.record "
            "WHERE m.relation = ? ORDER BY m.id"
        )
        for record_id, link in self.execute(query, (relation,)):
            targets, *rest = from_json(link)
            yield record_id, Link(tuple(targets), *rest)

    def holders(self) -> Iterator[int]:
        """The records that have parts, or a catalogue of their own."""
        query = (
            "SELECT owner FROM records UNION SELECT record FROM mentions WHERE relation IN (?,?)"
        )
        return (row[0] for row in self.execute(query, (Relation.HAS_PART, Relation.DESCRIBED_IN)))

    def tie(self, holder: int, other: int, relation: Relation, rank: int = 1) -> None:
        """Of a part's holders, the one with the lowest rank, and then the first, is its parent."""
        row = (holder, other, relation, rank)
        self.execute("INSERT OR IGNORE INTO ties VALUES (NULL, ?, ?, ?, ?)", row)

    def note_deletion(self, key: str, deleted: bool = True) -> None:
        if deleted:
            self.execute("INSERT OR IGNORE INTO deletions VALUES (?)", (key,))
        else:
            self.execute("DELETE FROM deletions WHERE key = ?", (key,))

    def deletions(self) -> Iterator[str]:
        return (key for (key,) in self.execute("SELECT key FROM deletions"))

    def with_holders(self) -> Iterator[tuple[Staged, list[Record]]]:
        """Each record that was read, with those of which it is a part in its document."""
        for staged in map(_staged, self.execute(f"{_SELECT} WHERE r.standing = 'read'")):
            above = self.execute(_ABOVE, (staged.id,))
            yield staged, [Record.loads(body) for (body,) in above]

    def first_without_file(self) -> tuple[str, int | None] | None:
        """The document and line of a resource that has no location."""
        read = self.execute(f"{_SELECT} WHERE r.standing = 'read' AND r.address IS NULL")
        found = (each for each in map(_staged, read) if each.record.kind == "resource")
        return next(((each.document, each.line) for each in found), None)

    def top_down(self) -> Iterator[list[Staged]]:
        """In batches, each of which must be `place`d before the next is asked for."""
        query = f"{_SELECT} WHERE r.depth = ? AND r.id > ? ORDER BY r.id LIMIT {BATCH}"
        for depth in range((self.value("SELECT max(depth) FROM records") or 0) + 1):
            after = 0
            while batch := list(map(_staged, self.execute(query, (depth, after)))):
                yield batch
                after = batch[-1].id

    def place(self, rows: Iterable[tuple[int, int, bool]]) -> None:
        """For each record: what it became, and whether it describes it."""
        self.connection.executemany("INSERT INTO placed VALUES (?, ?, ?)", rows)

    def target_of(self, record_id: int) -> int | None:
        return self.value("SELECT target FROM placed WHERE record = ?", record_id)

    def has_become(self, target: int) -> bool:
        return bool(self.value("SELECT 1 FROM placed WHERE target = ?", target))

    def has_own_record(self, target: int) -> bool:
        """Not merely one that names its file."""
        return bool(self.value("SELECT 1 FROM placed WHERE target = ? AND ours", target))

    def describes(self, target: int) -> bool:
        return bool(self.value(f"{_DESCRIBED} AND p.target = ?", target))

    def described_targets(self) -> Iterator[int]:
        """Of the records that were read and are not another's part."""
        return (target for (target,) in self.execute(f"{_DESCRIBED} AND r.owner IS NULL"))

    def tie_to_parent(self, record_id: int) -> None:
        if parent := self.value("SELECT parent FROM records WHERE id = ?", record_id):
            self.tie(parent, record_id, Relation.HAS_PART)

    def has_tie(self, holder_target: int, other_target: int, relation: str) -> bool:
        query = f"{_PLACED_TIES} AND h.target = ? AND o.target = ? AND t.relation = ?"
        return bool(self.value(query, holder_target, other_target, relation))

    def unplaced_mentions(self, relation: Relation) -> Iterator[tuple[int, Link]]:
        """By what the mentioning record became: those that named no staged record."""
        for record_id, link in self.mentions(relation):
            if (target := self.target_of(record_id)) and not self.find(link.targets):
                yield target, link

    def placed_ties(self) -> Iterator[tuple[int, int, str]]:
        return self.execute(_PLACED_TIES)


@contextmanager
def scratch() -> Iterator[Staging]:
    """SQLite removes a database without a name by itself, even if the process is killed."""
    require_version()
    connection = sqlite3.connect("", isolation_level=None)
    try:
        connection.executescript(_SCHEMA)
        connection.execute("BEGIN")
        yield Staging(connection)
    except sqlite3.OperationalError as error:
        raise UnavailableError(f"the import's scratch file (in TMPDIR) failed: {error}") from error
    finally:
        connection.close()


def _staged(row: Any) -> Staged:
    location = row[8] and Location(0, *row[8:])
    return Staged._make((*row[:3], _STANDINGS[row[3]], *row[4:8], location, Record.loads(row[4])))
