"""At a copy: which nodes came from a partner, and that partner's latest rights for them."""

import hashlib
import json
from collections.abc import Collection, Mapping, Sequence
from datetime import UTC, date, datetime, timedelta
from ipaddress import ip_address
from typing import TYPE_CHECKING, Any, NamedTuple

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    ForeignKey,
    Index,
    Table,
    Text,
    exists,
    func,
    select,
)

from gateway.database.bulk import ByIds, insert_rows
from gateway.database.sql import Instant, batches, metadata, put_all
from gateway.database.transaction import Changed, Transaction
from gateway.partners.store.partners import LONG_AGO, is_in_future, partners
from gateway.tree.store.nodes import RESOURCE, all_nodes, nodes
from handles.syntax import fold
from policies import Level, Origin
from policies.principals import user_key

if TYPE_CHECKING:
    from handles.statements import Statement

_KEPT_LISTS = 500
_LONGEST_LIFE = timedelta(days=15)  # more than any origin can give a statement

# `partner_id` is no foreign key: a copy stays a copy, and unreadable, when its partner is removed.
copies = Table(
    "copies",
    metadata,
    Column("node_id", ForeignKey("nodes.id", ondelete="CASCADE"), primary_key=True),
    Column("partner_id", Text, nullable=False, index=True),
    Column("hidden", Boolean, nullable=False),  # as last passed on to the node
)

pointers = Table(
    "origin_handles",
    metadata,
    Column("partner_id", ForeignKey("partners.id", ondelete="CASCADE"), primary_key=True),
    Column("handle_key", Text, primary_key=True),
    Column("set_key", Text, nullable=False),
    Index(None, "partner_id", "set_key"),
)

statements = Table(
    "origin_statements",
    metadata,
    Column("partner_id", ForeignKey("partners.id", ondelete="CASCADE"), primary_key=True),
    Column("set_key", Text, primary_key=True),
    Column("sequence", BigInteger, nullable=False),
    Column("expires_at", Instant, nullable=False),
    Column("hidden", Boolean, nullable=False),
    Column("withdrawn", Boolean, nullable=False),
    Column("digest", Text, nullable=False),  # of `content`
    Column("content", JSON, nullable=False),
)


class OriginRights(NamedTuple):
    origin: Origin = Origin()
    hidden: bool = False
    withdrawn: bool = False


_POINTS_AT = (pointers.c.partner_id == copies.c.partner_id) & (
    pointers.c.handle_key == nodes.c.handle_key
)
WITH_SETS = nodes.outerjoin(copies).outerjoin(pointers, _POINTS_AT)
_WITH_STATEMENTS = (
    copies.join(nodes)
    .outerjoin(pointers, _POINTS_AT)
    .outerjoin(
        statements,
        (statements.c.partner_id == pointers.c.partner_id)
        & (statements.c.set_key == pointers.c.set_key),
    )
)
_ORIGIN_RIGHTS = ByIds(
    select(
        copies.c.node_id, *list(statements.c)[:-1], partners.c.in_step_at, partners.c.differing
    ).select_from(_WITH_STATEMENTS.outerjoin(partners, partners.c.id == copies.c.partner_id)),
    copies.c.node_id,
)

# Thousands of nodes share one list. The key is its digest, so archives can share this cache.
_parsed: dict[tuple[str, ...], Origin] = {}


def origin_rights_of(tx: Transaction, node_ids: Collection[int]) -> dict[int, OriginRights]:
    """By node id. Nodes that are not copies are left out."""
    grace = timedelta(hours=tx.settings.copies.stale_after_hours)
    found = {}
    for row in _ORIGIN_RIGHTS.rows(tx.connection, node_ids):
        if row.digest is None:
            found[row.node_id] = OriginRights()
            continue
        if row.expires_at > tx.now + _LONGEST_LIFE:  # signed by a clock that was far ahead
            found[row.node_id] = OriginRights(Origin(), row.hidden, row.withdrawn)
            continue
        until = None
        if row.in_step_at and not is_in_future(tx, row.in_step_at):
            until = min(row.expires_at, row.in_step_at + grace)
        origin = _origin(tx, row)._replace(trusted_until=until)
        found[row.node_id] = OriginRights(origin, row.hidden, row.withdrawn)
    return found


def partners_of(tx: Transaction, node_ids: Collection[int]) -> dict[int, str]:
    return {
        row.node_id: row.partner_id
        for batch in batches(node_ids)
        for row in tx.execute(select(copies).where(copies.c.node_id.in_(batch)))
    }


def counts(tx: Transaction) -> dict[str, int]:
    query = select(copies.c.partner_id, func.count().label("held")).group_by(copies.c.partner_id)
    return {row.partner_id: row.held for row in tx.execute(query)}


def handles_from(tx: Transaction, partner_id: str) -> list[str]:
    query = select(nodes.c.handle).join(copies).where(copies.c.partner_id == partner_id)
    return list(tx.execute(query).scalars())


def mark(tx: Transaction, partner_id: str, hidden_by_node: Mapping[int, bool]) -> None:
    rows = [
        {"node_id": node_id, "partner_id": partner_id, "hidden": hidden}
        for node_id, hidden in hidden_by_node.items()
    ]
    put_all(tx.connection, copies, rows)
    _set_hidden(tx, [node_id for node_id, hidden in hidden_by_node.items() if hidden], True)


def held_sequences(tx: Transaction, partner_id: str, keys: Collection[str]) -> dict[str, int]:
    query = select(statements.c.set_key, statements.c.sequence).where(
        statements.c.partner_id == partner_id
    )
    return {
        row.set_key: row.sequence
        for batch in batches(keys)
        for row in tx.execute(query.where(statements.c.set_key.in_(batch)))
    }


def digests(tx: Transaction, partner_id: str, keys: Collection[str]) -> set[tuple[str, str]]:
    query = select(statements.c.set_key, statements.c.digest).where(statements.c.set_key.in_(keys))
    rows = tx.execute(query.where(statements.c.partner_id == partner_id))
    return {(row.set_key, row.digest) for row in rows}


def save_statements(tx: Transaction, partner_id: str, new: Sequence["Statement"]) -> None:
    rows = []
    for each in new:
        content = {
            "level": each.level,
            "readers": {name: end and end.timestamp() for name, end in each.readers.items()},
            "open_through": each.open_through and each.open_through.isoformat(),
            "barred": each.barred,
        }
        rows.append(
            {
                "partner_id": partner_id,
                "set_key": fold(each.set_handle),
                "sequence": each.sequence,
                "expires_at": each.expires_at,
                "hidden": each.hidden,
                "withdrawn": each.withdrawn,
                "digest": hashlib.sha256(json.dumps(content).encode()).hexdigest(),
                "content": content,
            }
        )
    put_all(tx.connection, statements, rows)


def save_pointers(tx: Transaction, partner_id: str, new: Mapping[str, str | None]) -> None:
    rows = [(partner_id, key, set_key) for key, set_key in sorted(new.items()) if set_key]
    insert_rows(tx.connection, pointers, pointers.c.keys(), rows, overwrite=True)
    theirs = pointers.delete().where(pointers.c.partner_id == partner_id)
    for batch in batches(key for key, set_key in new.items() if not set_key):
        tx.execute(theirs.where(pointers.c.handle_key.in_(batch)))


def drop_unused(tx: Transaction, partner_id: str) -> None:
    used = exists().where(
        pointers.c.partner_id == partner_id, pointers.c.set_key == statements.c.set_key
    )
    tx.execute(statements.delete().where(statements.c.partner_id == partner_id, ~used))


def hiding_to_pass_on(
    tx: Transaction, partner_id: str, node_ids: Collection[int] | None = None
) -> dict[int, bool]:
    """The nodes that the origin has hidden or shown since we last copied that flag to them."""
    query = select(copies.c.node_id, statements.c.hidden).select_from(_WITH_STATEMENTS)
    query = query.where(copies.c.partner_id == partner_id, statements.c.hidden != copies.c.hidden)
    if node_ids is not None:
        query = query.where(copies.c.node_id.in_(node_ids))
    return {row.node_id: row.hidden for row in tx.execute(query)}


def pass_on_hiding(tx: Transaction, partner_id: str, node_ids: Collection[int]) -> None:
    """What the origin hides must not show in what we publish of our catalogue."""
    due = hiding_to_pass_on(tx, partner_id, node_ids)
    for hidden in (True, False):
        _set_hidden(tx, [node_id for node_id in due if due[node_id] is hidden], hidden)


def drop_statements(tx: Transaction, partner_id: str) -> None:
    tx.execute(statements.delete().where(statements.c.partner_id == partner_id))
    tx.changed(Changed.ORIGIN)


def forget(tx: Transaction, partner_id: str) -> None:
    for table in (pointers, statements):
        tx.execute(table.delete().where(table.c.partner_id == partner_id))
    tx.changed(Changed.ORIGIN)


def _set_hidden(tx: Transaction, node_ids: Collection[int], hidden: bool) -> None:
    for batch in batches(node_ids):
        tx.execute(copies.update().where(copies.c.node_id.in_(batch)).values(hidden=hidden))
        tx.execute(all_nodes.update().where(all_nodes.c.id.in_(batch)).values(hidden=hidden))
        tx.changed(Changed.EVERYTHING)


def _origin(tx: Transaction, row: Any) -> Origin:
    key = (row.digest, *row.differing)
    if origin := _parsed.get(key):
        return origin
    named = (statements.c.partner_id == row.partner_id) & (statements.c.set_key == row.set_key)
    content = tx.execute(select(statements.c.content).where(named)).scalar_one()
    origin = Origin(
        level=Level(content["level"]),
        readers={
            user_key(user_id): None if end is None else datetime.fromtimestamp(end, UTC)
            for user_id, end in content["readers"].items()
            if user_id.partition(":")[0].upper() not in row.differing
        },
        open_through=content["open_through"] and date.fromisoformat(content["open_through"]),
        barred=[(ip_address(first), ip_address(last)) for first, last in content["barred"]],
    )
    if len(_parsed) >= _KEPT_LISTS:
        _parsed.clear()
    _parsed[key] = origin
    return origin


def resource_counts(tx: Transaction) -> dict[str, tuple[int, int]]:
    """By partner: the resources that we hold, and those of them that it no longer offers."""
    in_force = func.count().filter(statements.c.expires_at > LONG_AGO)
    query = select(copies.c.partner_id, func.count(), in_force).select_from(_WITH_STATEMENTS)
    rows = tx.execute(query.where(nodes.c.kind == RESOURCE).group_by(copies.c.partner_id))
    return {partner_id: (held, held - offered) for partner_id, held, offered in rows}
