"""Reading, in bulk, what tells the resources of some subtrees apart."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import Any

from sqlalchemy import (
    ColumnElement,
    Executable,
    FromClause,
    Select,
    Text,
    bindparam,
    cast,
    exists,
    false,
    func,
    or_,
    select,
    true,
)

from gateway.database.sql import Id, batches, plain_rows, within
from gateway.database.transaction import Transaction
from gateway.partners.store import copies
from gateway.rights.store.for_decisions import levels_and_holds
from gateway.rights.store.rights import managers, rules
from gateway.tree.store.nodes import IS_COLLECTION, IS_FLAGGED, IS_RESOURCE, nodes, requirements
from policies.paths import ROOT

MAX_TOPS = 200  # each is a condition, and SQLite takes only so many

_LARGE = 30_000  # nodes
_ORIGIN = (copies.copies.c.partner_id, copies.pointers.c.set_key)


class Region:
    """Queries on some subtrees, none of which is inside another."""

    def __init__(self, tx: Transaction, tops: Collection[str]) -> None:
        self._tx = tx
        self._is_whole = ROOT in tops
        # SQLite finds collections by a range of its index only if asked for one subtree at a time.
        self._subtrees = [within(nodes.c.path, top) for top in tops]
        self._has_path = or_(false(), *self._subtrees)
        beyond = select(nodes.c.id).where(self._has_path).offset(_LARGE).limit(1)
        self.is_large = tx.execute(beyond).first() is not None

    def collections(self) -> Sequence[Any]:
        """Id and parent's id, with every parent before its children."""
        query = select(nodes.c.id, nodes.c.parent_id).where(IS_COLLECTION).order_by(nodes.c.path)
        return self._joined(map(query.where, self._subtrees))

    def keys(self) -> set[str]:
        """The keys that the rules and roles in the region name."""
        columns = (rules.c.subject_key, managers.c.user_key)
        queries = (select(each).where(self.holds(each.table.c.node_id)) for each in columns)
        return {key for (key,) in self._joined(each.distinct() for each in queries)}

    def naming(self, keys: Collection[str]) -> Iterator[tuple[int, Hashable]]:
        """Node id and value, for the rules and roles that name any of these."""
        for table, key, value in (
            (rules, rules.c.subject_key, rules.c.body),
            (managers, managers.c.user_key, managers.c.user_key),
        ):
            for batch in batches(keys):
                query = select(table.c.node_id, value).where(key.in_(batch))
                yield from plain_rows(self._tx.connection, query.where(self.holds(table.c.node_id)))

    def flags(self) -> list[tuple[int, Hashable]]:
        """Node id and value, for what is set in a node's own row."""
        flags = (nodes.c.inherits, nodes.c.conduct, nodes.c.withdrawn_at.is_(None))
        flagged = self._tx.execute(select(nodes.c.id, *flags).where(IS_FLAGGED, self._has_path))
        return [(row[0], row[1:]) for row in flagged]

    def levels(self) -> Iterator[tuple[Hashable, list[int]]]:
        """Each different level, with the ids of the nodes that have it. Every node may have one."""
        own = levels_and_holds.c
        level = (own.type, own.level, own.last_day, own.next_level)
        query = select(func.aggregate_strings(cast(own.node_id, Text), ","), *level)
        for row in self._tx.execute(query.where(self.holds(own.node_id)).group_by(*level)):
            yield row[1:], list(map(int, row[0].split(",")))

    def requirers(self) -> set[int]:
        """The ids of the resources in it that require others."""
        return {row[0] for row in self._rows(requirements, requirements.c.node_id)}

    @cached_property
    def copies(self) -> list[int]:
        """The id of one copy for each set of rights that partners have stated."""
        copy_id = copies.copies.c.node_id
        if self._tx.execute(select(copy_id).where(self.holds(copy_id)).limit(1)).first() is None:
            return []
        query = select(func.min(nodes.c.id)).select_from(copies.WITH_SETS).group_by(*_ORIGIN)
        return list(self._tx.execute(query.where(self._has_path, copy_id.is_not(None))).scalars())

    def required_from(self) -> set[str]:
        """The paths of the resources outside it that directly require something in it."""
        if self._is_whole:
            return set()
        holders = select(requirements.c.node_id).where(self.holds(requirements.c.required_id))
        query = select(nodes.c.path).where(nodes.c.id.in_(holders), ~self._has_path)
        return set(self._tx.execute(query).scalars())

    def alike(self, apart: Collection[int]) -> list[Any]:
        """The number of each kind of resource in each collection, but for those in `apart`.

        A kind is the parent's id, the type, the layer, and for copies their set of rights.
        """
        query = self._by_kind(func.count(), apart)
        if self._is_whole:
            return plain_rows(self._tx.connection, query)
        parents = select(nodes.c.id).where(IS_COLLECTION).correlate(None)
        return self._joined(
            query.where(nodes.c.parent_id.in_(parents.where(each))) for each in self._subtrees
        )

    def examples(self, parent_ids: Collection[int], apart: Collection[int]) -> dict[Hashable, int]:
        """By kind, the id of one of those that `alike` counts in these collections."""
        query = self._by_kind(func.min(nodes.c.id), apart)
        query = query.where(nodes.c.parent_id.in_(_written_out(parent_ids)))
        return {row[1:]: row[0] for row in plain_rows(self._tx.connection, query)}

    def singly(self, ids: Collection[int]) -> list[Any]:
        """The id and the kind of each of these resources."""
        query = self._by_kind(nodes.c.id, ()).group_by(nodes.c.id)
        return plain_rows(self._tx.connection, query.where(nodes.c.id.in_(_written_out(ids))))

    def _by_kind(self, value: ColumnElement[Any], apart: Collection[int]) -> Select[Any]:
        kind = (nodes.c.parent_id, nodes.c.type, nodes.c.layer, *(_ORIGIN if self.copies else ()))
        query = select(value, *kind).select_from(copies.WITH_SETS if self.copies else nodes)
        query = query.where(IS_RESOURCE).group_by(*kind)
        return query.where(nodes.c.id.not_in(_written_out(apart))) if apart else query

    def _joined(self, queries: Iterable[Executable]) -> list[Any]:
        return list(chain.from_iterable(plain_rows(self._tx.connection, each) for each in queries))

    def _rows(self, table: FromClause, *columns: ColumnElement[Any]) -> list[Any]:
        return plain_rows(self._tx.connection, select(*columns).where(self.holds(table.c.node_id)))

    def holds(self, node_id: ColumnElement[Any]) -> ColumnElement[bool]:
        """The condition that a node is in the region.

        SQLite scans the region for IN, and the other table for EXISTS, so a large region uses
        EXISTS.
        """
        if self._is_whole:
            return true()
        if self.is_large:
            inside = exists().where(nodes.c.id == node_id, self._has_path)
            return inside.correlate_except(nodes)
        return node_id.in_(select(nodes.c.id).where(self._has_path).correlate(None))


def _written_out(ids: Collection[int]) -> Any:
    """The ids as literals, since there may be more than a database accepts as parameters."""
    return bindparam(None, list(ids), expanding=True, literal_execute=True, type_=Id)


def requiring(tx: Transaction, paths: Collection[str]) -> set[str]:
    """The resources elsewhere that directly require something at or below these paths."""
    return {
        path for batch in batches(paths, MAX_TOPS) for path in Region(tx, batch).required_from()
    }


def all_requirements(tx: Transaction) -> list[tuple[str, str]]:
    """The path of each resource that requires another, with the path of that other."""
    required = nodes.alias("required")
    query = select(nodes.c.path, required.c.path).where(
        nodes.c.id == requirements.c.node_id, required.c.id == requirements.c.required_id
    )
    return plain_rows(tx.connection, query)


def all_sizes(tx: Transaction) -> dict[str, int]:
    """By the path of each collection, the number of resources below it at any depth."""
    direct = select(nodes.c.parent_id, func.count()).where(IS_RESOURCE).group_by(nodes.c.parent_id)
    counts = Counter(dict(plain_rows(tx.connection, direct)))
    query = select(nodes.c.id, nodes.c.parent_id, nodes.c.path).where(IS_COLLECTION)
    sizes = {}
    for node_id, parent_id, path in plain_rows(tx.connection, query.order_by(nodes.c.path.desc())):
        sizes[path] = counts[node_id]
        counts[parent_id] += counts[node_id]
    return sizes
