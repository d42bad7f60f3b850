"""What a search must learn from the tree itself, because the index may lag behind it."""

from collections.abc import Collection
from typing import Any, NamedTuple

from pyroaring import BitMap
from sqlalchemy import Text, exists, func, select

from gateway.catalogue.store.entries import entries
from gateway.database.sql import batches, partial_index, plain_rows
from gateway.database.transaction import Transaction
from gateway.partners.store.copies import copies, pointers, statements
from gateway.rights.store.rights import managers, rules
from gateway.tree.store.nodes import IS_FLAGGED, all_nodes, nodes

_IS_HIDDEN = all_nodes.c.hidden.is_(True)
partial_index("ix_nodes_hidden", [all_nodes.c.path], _IS_HIDDEN)


class Flagged(NamedTuple):
    """The paths at which something was hidden or withdrawn, here or by a copy's origin."""

    hidden: frozenset[str]
    withdrawn: frozenset[str]


def flagged(tx: Transaction) -> Flagged:
    def paths(query: Any) -> frozenset[str]:
        return frozenset(row[0] for row in plain_rows(tx.connection, query))

    def by_origins(flag: Any) -> frozenset[str]:
        if not tx.execute(select(exists().where(flag))).scalar():
            return frozenset()
        same_set = (pointers.c.partner_id == statements.c.partner_id) & (
            pointers.c.set_key == statements.c.set_key
        )
        same_copy = (copies.c.node_id == all_nodes.c.id) & (
            copies.c.partner_id == pointers.c.partner_id
        )
        query = select(all_nodes.c.path).join_from(statements, pointers, same_set).where(flag)
        query = query.join(all_nodes, all_nodes.c.handle_key == pointers.c.handle_key)
        return paths(query.join(copies, same_copy))

    withdrawn = select(nodes.c.path).where(IS_FLAGGED, nodes.c.withdrawn_at.is_not(None))
    return Flagged(
        paths(select(all_nodes.c.path).where(_IS_HIDDEN)) | by_origins(statements.c.hidden),
        paths(withdrawn) | by_origins(statements.c.withdrawn),
    )


def numbers_within(tx: Transaction, paths: Collection[str]) -> BitMap:
    """Of the nodes that are at or below these paths now."""
    top, inner, found = all_nodes.alias("top"), all_nodes.alias("inner_nodes"), BitMap()
    stem = func.rtrim(top.c.path, "/", type_=Text)
    is_below = (inner.c.path > stem + "/") & (inner.c.path < stem + "0")
    # As subqueries, so that neither database begins with all the entries.
    own, below = (
        select(select(entries.c.number).where(entries.c.id == each.c.id).scalar_subquery())
        for each in (top, inner)
    )
    for batch in batches(paths):
        for query in (own.select_from(top), below.join_from(top, inner, is_below)):
            rows = plain_rows(tx.connection, query.where(top.c.path.in_(batch)))
            found |= BitMap([row[0] for row in rows if row[0] is not None])
    return found


def originals_of_copies(tx: Transaction) -> list[tuple[int, int | None]]:
    """The number of each partner's entry of which we hold a copy, with our copy's if it has one."""
    ours = entries.alias("ours")
    number = select(ours.c.number).where(ours.c.id == all_nodes.c.id).scalar_subquery()
    query = select(entries.c.number, number).select_from(all_nodes)
    query = query.join(entries, entries.c.handle_key == all_nodes.c.handle_key)
    if not tx.execute(select(copies.c.node_id).limit(1)).first():
        return []
    return plain_rows(tx.connection, query.where(all_nodes.c.id.in_(select(copies.c.node_id))))


def repeated_by_partners(tx: Transaction) -> BitMap:
    """Partners' entries for their copies, where we have the original or its archive's entry."""
    other = entries.alias("other")
    is_ours = exists().where(all_nodes.c.handle_key == entries.c.handle_key)
    is_listed = exists().where(other.c.handle_key == entries.c.handle_key, ~other.c.relayed)
    query = select(entries.c.number).where(entries.c.relayed.is_(True), is_ours | is_listed)
    return BitMap([row[0] for row in plain_rows(tx.connection, query)])


def nodes_naming(tx: Transaction, keys: Collection[str], most: int) -> set[int] | None:
    """The nodes at which a rule or a manager's role names one of these keys, or any network.

    None if there are more than `most`.
    """
    key = rules.c.subject_key
    conditions: list[tuple[Any, Any]] = [(rules, (key > "n:") & (key < "n;"))]
    for batch in batches(keys):
        conditions += [(rules, key.in_(batch)), (managers, managers.c.user_key.in_(batch))]
    found: set[int] = set()
    for table, condition in conditions:
        query = select(table.c.node_id).where(condition).distinct()
        found.update(tx.execute(query.limit(most + 1)).scalars())
    return found if len(found) <= most else None


def has_child_after(tx: Transaction, parent_id: int, node_id: int) -> bool:
    query = select(nodes.c.id).where(nodes.c.parent_id == parent_id, nodes.c.id > node_id)
    return tx.execute(query.limit(1)).first() is not None
