"""Finding the resources that no decision can tell apart."""

from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from sqlalchemy import bindparam, exists, func, or_, select

from gateway.store import copies
from gateway.store.base import Id, batches, within
from gateway.store.nodes import RESOURCE, SELECT_NODES, NodeRow, nodes, requirements
from gateway.store.rights import levels, managers, rules
from gateway.store.transaction import Transaction

IS_MARKED = or_(
    nodes.c.hidden,
    ~nodes.c.inherits,
    nodes.c.conduct.is_not(None),
    nodes.c.withdrawn_at.is_not(None),
    *(
        exists().where(each.c.node_id == nodes.c.id)
        for each in (levels, rules, managers, requirements)
    ),
)


class Alike(NamedTuple):
    """Resources in one collection, with `example` among them."""

    example: str
    size: int
    traits: tuple[object, ...]  # what they share besides their parent


def marked(tx: Transaction, path: str, most: int) -> list[NodeRow]:
    """The nodes at or below the path on which anything is set."""
    query = SELECT_NODES.where(within(nodes.c.path, path), IS_MARKED).limit(most)
    return [NodeRow(*row) for row in tx.execute(query)]


def alike(tx: Transaction, path: str, apart: Collection[int]) -> Iterator[Alike]:
    """The resources at or below the path, other than those with the ids in `apart`."""
    # Written into the statement, since there may be more than a database takes as parameters.
    excepted: Any = bindparam("apart", list(apart), expanding=True, literal_execute=True, type_=Id)
    traits = (nodes.c.type, nodes.c.layer, copies.copies.c.partner_id, copies.pointers.c.set_key)
    query = (
        select(func.min(nodes.c.path), func.count(), *traits)
        .select_from(copies.WITH_SETS)
        .where(within(nodes.c.path, path), nodes.c.kind == RESOURCE, nodes.c.id.not_in(excepted))
        .group_by(nodes.c.parent_id, *traits)
    )
    return (Alike(row[0], row[1], tuple(row[2:])) for row in tx.execute(query))


def requiring(tx: Transaction, paths: Collection[str]) -> set[str]:
    """The resources that directly require anything at or below these paths."""
    required = nodes.alias()
    query = (
        select(nodes.c.path)
        .join(requirements, requirements.c.node_id == nodes.c.id)
        .join(required, required.c.id == requirements.c.required_id)
    )
    return {
        path
        for batch in batches(paths, 100)
        for path in tx.execute(
            query.where(or_(*(within(required.c.path, p) for p in batch)))
        ).scalars()
    }
