"""At the origin: each set of rights with its statement, and the handles that point to it."""

from collections.abc import Collection, Iterator, Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    ColumnElement,
    ForeignKey,
    Index,
    Table,
    Text,
    exists,
    false,
    or_,
    select,
)

from gateway.database.bulk import insert_rows
from gateway.database.sql import Instant, batches, metadata, put_all, within
from gateway.database.transaction import Transaction
from gateway.rights.store.holds import holds
from gateway.rights.store.rights import levels, managers, rules
from gateway.tree.store.nodes import IS_FLAGGED, nodes, requirements
from gateway.urids.store.handle_records import journal

_CLOCKS_DIFFER = timedelta(minutes=1)  # between our own hosts

# Node ids here are no foreign keys: copies must still hear of a node that has been deleted.
rights_sets = Table(
    "rights_sets",
    metadata,
    Column("id", Text, primary_key=True),
    Column("node_id", BigInteger, nullable=False, index=True),
    Column("requires", Boolean, nullable=False),
    Column("content", JSON, nullable=False),
    Column("sequence", BigInteger, nullable=False, index=True),
    Column("statement", Text, nullable=False),
    Column("expires_at", Instant, nullable=False),
    Column("due_at", Instant, nullable=False, index=True),
    Column("serial", BigInteger, nullable=False, server_default="0", index=True),
    Column("signed_at", Instant),
)

pointers = Table(
    "offered_handles",
    metadata,
    Column("partner_id", ForeignKey("partners.id", ondelete="CASCADE"), primary_key=True),
    Column("handle_key", Text, primary_key=True),
    Column("node_id", BigInteger, nullable=False, index=True),
    Column("set_id", Text),  # null once the offer has ended
    Column("sequence", BigInteger, nullable=False),
    Index(None, "partner_id", "sequence"),
    Index(None, "set_id", "partner_id"),
)

_IS_MARKED = or_(
    nodes.c.hidden,
    IS_FLAGGED,
    *(
        exists().where(each.c.node_id == nodes.c.id)
        for each in (levels, holds, rules, managers, requirements)
    ),
)
_IS_USED = or_(
    exists().where(pointers.c.set_id == rights_sets.c.id),
    exists().where(journal.c.set_id == rights_sets.c.id),
)
_HAS_SETS = exists().where(rights_sets.c.node_id == nodes.c.id)


class RightsSet(NamedTuple):
    id: str
    node_id: int  # the nearest node at which anything is set
    requires: bool
    content: dict[str, Any]
    sequence: int
    statement: str
    expires_at: datetime
    due_at: datetime  # when it must be worked out again, though nothing has changed
    serial: int  # with the era, its name outside the archive
    signed_at: datetime | None


class Pointer(NamedTuple):
    partner_id: str
    handle_key: str
    node_id: int
    set_id: str | None
    sequence: int = 0


def by_ids(tx: Transaction, ids: Collection[str]) -> dict[str, RightsSet]:
    return {
        row.id: RightsSet(*row)
        for batch in batches(ids)
        for row in tx.execute(select(rights_sets).where(rights_sets.c.id.in_(batch)))
    }


def known(tx: Transaction, ids: Collection[str]) -> set[str]:
    return {each for batch in batches(ids) for each in _ids(tx, rights_sets.c.id.in_(batch))}


def all_ids(tx: Transaction) -> set[str]:
    return _ids(tx)


def serials_of(tx: Transaction, ids: Collection[str]) -> dict[str, int]:
    query = select(rights_sets.c.id, rights_sets.c.serial)
    return {
        row.id: row.serial
        for batch in batches(ids)
        for row in tx.execute(query.where(rights_sets.c.id.in_(batch)))
    }


def id_with_serial(tx: Transaction, serial: int) -> str | None:
    return next(iter(_ids(tx, rights_sets.c.serial == serial)), None)


def due(tx: Transaction, era_began_after: int) -> set[str]:
    """The sets to sign again: those that are due, of an earlier era, or dated in the future."""
    own = rights_sets.c
    is_misdated = own.signed_at > tx.now + _CLOCKS_DIFFER
    return _ids(tx, (own.due_at <= tx.now) | (own.sequence <= era_began_after) | is_misdated)


def affected_by(tx: Transaction, paths: Collection[str]) -> set[str]:
    """The sets that a change at any of these nodes may have altered."""
    found = _ids(tx, rights_sets.c.requires) if paths else set()
    for path in paths:
        below = select(nodes.c.id).where(within(nodes.c.path, path))
        found |= _ids(tx, rights_sets.c.node_id.in_(below))
    return found


def orphans(tx: Transaction) -> set[str]:
    return _ids(tx, ~exists().where(nodes.c.id == rights_sets.c.node_id))


def anchors_among(tx: Transaction, node_ids: Collection[int]) -> set[int]:
    """A node stays an anchor after its last rule is removed, so that no pointer has to change."""
    return _nodes(tx, node_ids, _IS_MARKED | _HAS_SETS | nodes.c.parent_id.is_(None))


def new_anchors_among(tx: Transaction, node_ids: Collection[int]) -> set[int]:
    return _nodes(tx, node_ids, _IS_MARKED & ~_HAS_SETS)


def save(tx: Transaction, sets: Sequence[RightsSet]) -> None:
    put_all(tx.connection, rights_sets, [each._asdict() for each in sets])


def unused(tx: Transaction) -> set[str]:
    return _ids(tx, ~_IS_USED)


def drop_unused(tx: Transaction, ids: Collection[str]) -> None:
    for batch in batches(ids):
        tx.execute(rights_sets.delete().where(rights_sets.c.id.in_(batch), ~_IS_USED))


def statements_for(tx: Transaction, partner_id: str, after: int) -> Iterator[tuple[int, str]]:
    query = select(rights_sets.c.sequence, rights_sets.c.statement).where(
        exists().where(pointers.c.set_id == rights_sets.c.id, pointers.c.partner_id == partner_id)
    )
    query = query.order_by(rights_sets.c.sequence).limit(20)
    while rows := tx.execute(query.where(rights_sets.c.sequence > after)).all():
        yield from ((sequence, statement) for sequence, statement in rows)
        after = rows[-1].sequence


def pointers_for(tx: Transaction, partner_id: str, after: int, limit: int) -> list[Pointer]:
    query = select(pointers).where(pointers.c.partner_id == partner_id, pointers.c.sequence > after)
    return [Pointer(*row) for row in tx.execute(query.order_by(pointers.c.sequence).limit(limit))]


def pointers_at(tx: Transaction, node_ids: Collection[int]) -> list[Pointer]:
    """The result may include other nodes' pointers too (see `_around`)."""
    return [
        Pointer(*row)
        for part in _around(pointers.c.node_id, node_ids)
        for row in tx.execute(select(pointers).where(part)).all()
    ]


def pointers_outside(tx: Transaction, partner_id: str, paths: Collection[str]) -> list[Pointer]:
    inside = or_(false(), *(within(nodes.c.path, path) for path in paths))
    query = select(pointers).where(
        pointers.c.partner_id == partner_id,
        pointers.c.set_id.is_not(None),
        ~exists().where(nodes.c.id == pointers.c.node_id, inside),
    )
    return [Pointer(*row) for row in tx.execute(query)]


def is_shared(tx: Transaction, partner_id: str, set_id: str) -> bool:
    shared = exists().where(pointers.c.set_id == set_id, pointers.c.partner_id == partner_id)
    return bool(tx.execute(select(shared)).scalar())


def save_pointers(tx: Transaction, new: Sequence[Pointer], first_sequence: int) -> None:
    rows = [(*each[:-1], sequence) for sequence, each in enumerate(new, first_sequence)]
    insert_rows(tx.connection, pointers, Pointer._fields, rows, overwrite=True)


def _ids(tx: Transaction, *conditions: Any) -> set[str]:
    return set(tx.execute(select(rights_sets.c.id).where(*conditions)).scalars())


def _nodes(tx: Transaction, node_ids: Collection[int], condition: Any) -> set[int]:
    query = select(nodes.c.id).where(condition)
    return {
        node_id
        for part in _around(nodes.c.id, node_ids)
        for node_id in tx.execute(query.where(part)).scalars()
    }.intersection(node_ids)


def _around(column: ColumnElement[Any], ids: Collection[int]) -> list[ColumnElement[bool]]:
    """Conditions that match these ids and perhaps others.

    A subtree's ids mostly lie close together, and one range is cheaper than many lists.
    """
    if ids and max(ids) - min(ids) < 3 * len(ids):
        return [column.between(min(ids), max(ids))]
    return [column.in_(batch) for batch in batches(ids)]
