"""Handle values that are stored, who holds copies, and the journal of records that changed."""

from collections.abc import Collection, Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    ForeignKey,
    Integer,
    Table,
    Text,
    exists,
    func,
    literal,
    select,
    union,
)

from gateway.database import numbering, state
from gateway.database.sql import Instant, batches, metadata, put, put_all, upsert
from gateway.database.transaction import Transaction
from gateway.tree.store.fixity import versions
from gateway.tree.store.nodes import nodes
from handles.records import Record, Value, parse_values, values_to_json
from handles.syntax import fold

LONGEST_PAUSE = timedelta(hours=1)

_SEQUENCE = "copies.sequence"

stored = Table(
    "handle_values",
    metadata,
    Column("handle_key", Text, primary_key=True),
    Column("handle", Text, nullable=False),
    Column("content", JSON, nullable=False),
    Column("administrator", Boolean, nullable=False, default=False),
    Column("mirrored_from", ForeignKey("partners.id", ondelete="CASCADE"), index=True),
)

holders = Table(
    "copy_holders",
    metadata,
    Column("handle_key", Text, primary_key=True),
    Column("partner_id", ForeignKey("partners.id", ondelete="CASCADE"), primary_key=True),
    Column("url", Text, nullable=False),
)

# Mirrors follow `sequence`. The rows with a `due_at` are the outbox of an outside Handle server.
journal = Table(
    "handle_journal",
    metadata,
    Column("handle_key", Text, primary_key=True),
    Column("node_id", BigInteger, index=True),
    Column("set_id", Text, index=True),
    Column("hidden", Boolean, nullable=False, default=False),
    Column("sequence", BigInteger, nullable=False, index=True),
    Column("changes", BigInteger, nullable=False, default=0),
    Column("due_at", Instant, index=True),
    Column("attempts", Integer, nullable=False, default=0),
    Column("problem", Text),
)


class Holder(NamedTuple):
    handle_key: str
    partner_id: str
    url: str


class JournalEntry(NamedTuple):
    """What a node's record depended on when the publisher last examined the node."""

    handle_key: str
    node_id: int | None
    set_id: str | None
    hidden: bool


class OutboxEntry(NamedTuple):
    handle_key: str
    changes: int
    attempts: int
    problem: str | None


def next_sequence(tx: Transaction, count: int = 1) -> int:
    """The first of `count` new numbers in the journal."""
    first = last_sequence(tx) + 1
    state.store(tx, _SEQUENCE, first + count - 1)
    return first


def last_sequence(tx: Transaction) -> int:
    return int(state.get(tx, _SEQUENCE) or 0)


def skip_sequences(tx: Transaction) -> int:
    """Jump past every number that a mirror may have seen, and return the next one."""
    state.store(tx, _SEQUENCE, numbering.far_beyond(last_sequence(tx)))
    return last_sequence(tx) + 1


def records(tx: Transaction, keys: Collection[str]) -> dict[str, Record]:
    return {
        row.handle_key: Record(row.handle, tuple(parse_values(row.content)))
        for batch in batches(keys)
        for row in tx.execute(select(stored).where(stored.c.handle_key.in_(batch)))
    }


def save(tx: Transaction, handle: str, values: Sequence[Value], **columns: object) -> None:
    content = values_to_json(values)
    put(tx.connection, stored, handle_key=fold(handle), handle=handle, content=content, **columns)


def save_mirrored(tx: Transaction, partner_id: str, found: Sequence[Record]) -> None:
    rows = [
        {
            "handle_key": fold(each.handle),
            "handle": each.handle,
            "content": values_to_json(each.values),
            "mirrored_from": partner_id,
        }
        for each in found
    ]
    put_all(tx.connection, stored, rows)


def delete(tx: Transaction, keys: Collection[str]) -> None:
    for batch in batches(keys):
        tx.execute(stored.delete().where(stored.c.handle_key.in_(batch)))


def drop_mirror(tx: Transaction, partner_id: str) -> None:
    tx.execute(stored.delete().where(stored.c.mirrored_from == partner_id))


def is_administrator(tx: Transaction, key: str) -> bool:
    query = select(stored.c.administrator).where(stored.c.handle_key == key)
    return bool(tx.execute(query).scalar())


def keys_under(tx: Transaction, prefix: str, offset: int, limit: int) -> tuple[int, list[str]]:
    start = f"{fold(prefix)}/"
    keys = union(
        *(
            select(table.c.handle_key).where(table.c.handle_key.startswith(start, autoescape=True))
            for table in (nodes, versions, stored)
        )
    ).subquery()
    page = select(keys.c.handle_key).order_by(keys.c.handle_key).offset(offset).limit(limit)
    total = tx.execute(select(func.count()).select_from(keys)).scalar_one()
    return total, list(tx.execute(page).scalars())


def holders_of(tx: Transaction, keys: Collection[str]) -> dict[str, list[Holder]]:
    found: dict[str, list[Holder]] = {}
    for batch in batches(keys):
        query = select(holders).where(holders.c.handle_key.in_(batch))
        for row in tx.execute(query.order_by(holders.c.partner_id)):
            found.setdefault(row.handle_key, []).append(Holder(*row))
    return found


def add_holders(tx: Transaction, new: Sequence[Holder]) -> None:
    put_all(tx.connection, holders, [each._asdict() for each in new])
    touch(tx, [each.handle_key for each in new])


def remove_holders(tx: Transaction, partner_id: str, keys: Collection[str] | None = None) -> None:
    removal = holders.delete().where(holders.c.partner_id == partner_id)
    removals = (
        [removal]
        if keys is None
        else [removal.where(holders.c.handle_key.in_(batch)) for batch in batches(keys)]
    )
    for each in removals:
        touch(tx, tx.execute(each.returning(holders.c.handle_key)).scalars().all())


def touch(tx: Transaction, keys: Collection[str]) -> None:
    """Mark records as changed. Call it after every write to something that a record shows."""
    _write_journal(tx, [{"handle_key": key} for key in dict.fromkeys(keys)])


def relist(tx: Transaction, changed: Sequence[JournalEntry]) -> None:
    _write_journal(tx, [each._asdict() for each in changed])


def listed_at(tx: Transaction, node_ids: Collection[int]) -> list[JournalEntry]:
    return [
        each for batch in batches(node_ids) for each in _listed(tx, journal.c.node_id.in_(batch))
    ]


def listed_without_node(tx: Transaction) -> list[JournalEntry]:
    gone = ~exists().where(nodes.c.id == journal.c.node_id)
    return _listed(tx, journal.c.node_id.is_not(None) & gone)


def release_sets(tx: Transaction, most: int) -> int:
    """For when nobody follows the journal any more: let go of its sets, so they can be dropped."""
    some = select(journal.c.handle_key).where(journal.c.set_id.is_not(None)).limit(most)
    release = journal.update().where(journal.c.handle_key.in_(some)).values(set_id=None)
    return tx.execute(release).rowcount


def changed_before(tx: Transaction, sequence: int, limit: int) -> list[str]:
    query = select(journal.c.handle_key).where(journal.c.sequence < sequence)
    return list(tx.execute(query.order_by(journal.c.sequence).limit(limit)).scalars())


def changed_after(tx: Transaction, sequence: int, limit: int) -> dict[str, int]:
    query = select(journal.c.handle_key, journal.c.sequence).where(journal.c.sequence > sequence)
    rows = tx.execute(query.order_by(journal.c.sequence).limit(limit))
    return {row.handle_key: row.sequence for row in rows}


def keys_in_sets(tx: Transaction, set_ids: Collection[str]) -> list[str]:
    return [
        each.handle_key
        for batch in batches(set_ids)
        for each in _listed(tx, journal.c.set_id.in_(batch))
    ]


def queue_lists(tx: Transaction, keys: Collection[str], due_at: datetime) -> None:
    """The plain list in each of these records is out of date."""
    values = {
        "changes": journal.c.changes + 1,
        "due_at": func.coalesce(journal.c.due_at, literal(due_at, Instant)),
    }
    for batch in batches(keys):
        tx.execute(journal.update().where(journal.c.handle_key.in_(batch)).values(values))


def outbox(tx: Transaction, limit: int, *, failed: bool = False) -> list[OutboxEntry]:
    """What is due now; or with `failed`, what waits after a failure."""
    # Only a clock that was ahead can have put a record off for longer than the longest pause.
    is_due = (journal.c.due_at <= tx.now) | (journal.c.due_at > tx.now + LONGEST_PAUSE)
    condition = journal.c.attempts > 0 if failed else is_due
    query = select(*(journal.c[name] for name in OutboxEntry._fields)).where(condition)
    return [OutboxEntry(*row) for row in tx.execute(query.order_by(journal.c.due_at).limit(limit))]


def outbox_size(tx: Transaction) -> int:
    return tx.execute(select(func.count()).where(journal.c.due_at.is_not(None))).scalar_one()


def make_all_due(tx: Transaction) -> None:
    tx.execute(journal.update().where(journal.c.due_at > tx.now).values(due_at=tx.now))


def mark_sent(tx: Transaction, due: OutboxEntry) -> None:
    """A record that changed again while it was being sent stays in the outbox."""
    same = (journal.c.handle_key == due.handle_key) & (journal.c.changes == due.changes)
    tx.execute(journal.update().where(same).values(due_at=None, attempts=0, problem=None))


def mark_failed(tx: Transaction, due: OutboxEntry, problem: str, retry_at: datetime) -> None:
    values = {"due_at": retry_at, "attempts": due.attempts + 1, "problem": problem}
    tx.execute(journal.update().where(journal.c.handle_key == due.handle_key).values(values))


def _listed(tx: Transaction, condition: Any) -> list[JournalEntry]:
    query = select(*(journal.c[name] for name in JournalEntry._fields)).where(condition)
    return [JournalEntry(*row) for row in tx.execute(query)]


def _write_journal(tx: Transaction, rows: list[dict[str, Any]]) -> None:
    if not rows:
        return
    for sequence, row in enumerate(rows, next_sequence(tx, len(rows))):
        row |= {"sequence": sequence, "due_at": tx.now}
    insert = upsert(tx.connection, journal)
    renewed: dict[str, Any] = {name: insert.excluded[name] for name in rows[0]}
    renewed["changes"] = journal.c.changes + 1
    tx.execute(insert.on_conflict_do_update(index_elements=["handle_key"], set_=renewed), rows)
