"""The tree, and where its resources' bytes are."""

from collections.abc import Collection, Iterator, Sequence
from datetime import datetime
from enum import StrEnum
from typing import Any, NamedTuple

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    ColumnElement,
    ForeignKey,
    FromClause,
    Index,
    Table,
    Text,
    bindparam,
    func,
    literal_column,
    select,
    text,
)

from gateway.base.errors import ConflictError
from gateway.database.bulk import ByIds, insert_rows
from gateway.database.sql import (
    Id,
    Instant,
    PathText,
    batches,
    below,
    index_where_set,
    is_sqlite,
    metadata,
    partial_index,
    upsert,
    within,
)
from gateway.database.transaction import Changed, Transaction
from gateway.tree.store.unfinished_import import FIRST_HIDDEN, LAST_HIDDEN
from handles import Handle
from policies.paths import name_of

COLLECTION, RESOURCE = "collection", "resource"
ID_LIMIT = 2**48  # the search index gives higher numbers to the entries of partners' catalogues

all_nodes = Table(
    "nodes",
    metadata,
    Column("id", Id, primary_key=True),
    Column("parent_id", ForeignKey("nodes.id")),
    Column("path", PathText, nullable=False, unique=True),
    Column("kind", Text, nullable=False),
    Column("type", Text),
    Column("layer", Text),
    Column("title", Text),
    Column("description", Text),
    Column("handle", Text),
    Column("handle_key", Text, unique=True),
    Column("hidden", Boolean, nullable=False, default=False),
    Column("inherits", Boolean, nullable=False, default=True),
    Column("conduct", Text),  # the name of an agreement
    Column("withdrawn_at", Instant),
    Column("withdrawal_note", Text),
    Column("withdrawal_authority_id", ForeignKey("nodes.id")),
    Column("created_at", Instant, nullable=False),
    Index(None, "parent_id", "path"),
    sqlite_autoincrement=True,
    info={"id_limit": ID_LIMIT},
)
index_where_set(all_nodes, "withdrawal_authority_id")

_IS_UNFINISHED = all_nodes.c.id.between(FIRST_HIDDEN, LAST_HIDDEN)
# What every query reads: an import's new nodes are left out until all of them are there.
nodes = select(all_nodes).where(_IS_UNFINISHED.is_not(True)).subquery("nodes")


def _conditions(table: FromClause) -> list[ColumnElement[bool]]:
    """The conditions of the partial indexes below.

    Their values are literals, because a database may not use such an index for a bound parameter.
    """
    kinds = [table.c.kind == literal_column(f"'{kind}'") for kind in (COLLECTION, RESOURCE)]
    flags = ~table.c.inherits | table.c.conduct.is_not(None) | table.c.withdrawn_at.is_not(None)
    return [*kinds, flags]


IS_COLLECTION, IS_RESOURCE, IS_FLAGGED = _conditions(nodes)
for _name, _columns, _where in zip(
    ("collections", "resources", "flagged"),
    (("path", "parent_id"), ("parent_id", "type", "layer"), ("path",)),
    _conditions(all_nodes),
    strict=True,
):
    all_nodes.append_constraint(partial_index(f"ix_nodes_{_name}", _columns, _where))

locations = Table(
    "locations",
    metadata,
    Column("id", Id, primary_key=True),
    Column("node_id", ForeignKey("nodes.id", ondelete="CASCADE"), nullable=False, index=True),
    Column("kind", Text, nullable=False),
    Column("address", Text, nullable=False, unique=True),
    Column("size", BigInteger, index=True),
    Column("modified_ns", BigInteger),
)

requirements = Table(
    "requirements",
    metadata,
    Column("node_id", ForeignKey("nodes.id", ondelete="CASCADE"), primary_key=True),
    Column("required_id", ForeignKey("nodes.id"), primary_key=True, index=True),
)


class NodeRow(NamedTuple):
    id: int
    parent_id: int | None
    path: str
    kind: str
    type: str | None
    layer: str | None
    title: str | None
    description: str | None
    handle: str | None
    hidden: bool
    inherits: bool
    conduct: str | None
    withdrawn_at: datetime | None
    withdrawal_note: str | None
    withdrawal_authority_id: int | None
    created_at: datetime

    @property
    def name(self) -> str:
        return name_of(self.path)

    @property
    def label(self) -> str:
        return self.title or self.name or "/"

    @property
    def is_resource(self) -> bool:
        return self.kind == RESOURCE


class NewNode(NamedTuple):
    parent_id: int | None
    path: str
    kind: str
    type: str | None = None
    handle: Handle | None = None
    title: str | None = None
    description: str | None = None
    layer: str | None = None


class LocationKind(StrEnum):
    FILE = "file"
    UPSTREAM = "upstream"
    S3 = "s3"


S3_SCHEME = "s3://"
# Those whose size and time are known, so that a change can be noticed.
FILE_KINDS = (LocationKind.FILE, LocationKind.S3)


def kind_of_file(address: str) -> LocationKind:
    return LocationKind.S3 if address.startswith(S3_SCHEME) else LocationKind.FILE


DISTRUSTED = -1  # as `modified_ns`: it was found with the wrong checksum


class Location(NamedTuple):
    node_id: int
    kind: str
    address: str
    size: int | None = None
    modified_ns: int | None = None


SELECT_NODES = select(*(nodes.c[name] for name in NodeRow._fields))
_BY_PATHS = SELECT_NODES.where(nodes.c.path.in_(bindparam("paths", expanding=True)))
_BY_IDS = ByIds(SELECT_NODES, nodes.c.id)
_ANY_BY_ID = select(*(all_nodes.c[name] for name in NodeRow._fields)).where(
    all_nodes.c.id == bindparam("id")
)
_LAST_ID = select(func.coalesce(FIRST_HIDDEN - 1, func.max(all_nodes.c.id), 0))
_BY_HANDLE = SELECT_NODES.where(nodes.c.handle_key == bindparam("key"))
_BY_HANDLES = SELECT_NODES.add_columns(nodes.c.handle_key).where(
    nodes.c.handle_key.in_(bindparam("keys", expanding=True))
)
_SELECT_LOCATIONS = select(*(locations.c[name] for name in Location._fields))
_LOCATIONS_OF = ByIds(_SELECT_LOCATIONS.order_by(locations.c.id), locations.c.node_id)
_LOCATIONS_AT = _SELECT_LOCATIONS.where(
    locations.c.address.in_(bindparam("addresses", expanding=True))
)
_REQUIRED_BY = (
    select(requirements.c.node_id, nodes.c.path)
    .join(nodes, nodes.c.id == requirements.c.required_id)
    .where(requirements.c.node_id.in_(bindparam("ids", expanding=True)))
    .order_by(nodes.c.path)
)


def by_paths(tx: Transaction, paths: Collection[str]) -> dict[str, NodeRow]:
    return {
        node.path: node
        for batch in batches(paths)
        for node in map(NodeRow._make, tx.execute(_BY_PATHS, {"paths": batch}).all())
    }


def by_path(tx: Transaction, path: str) -> NodeRow | None:
    return by_paths(tx, [path]).get(path)


def by_id(tx: Transaction, node_id: int) -> NodeRow:
    """Also finds the nodes of an unfinished import, since their files are already claimed."""
    return NodeRow(*tx.execute(_ANY_BY_ID, {"id": node_id}).one())


def by_handle(tx: Transaction, handle_key: str) -> NodeRow | None:
    row = tx.execute(_BY_HANDLE, {"key": handle_key}).first()
    return NodeRow(*row) if row else None


def by_ids(tx: Transaction, ids: Collection[int]) -> dict[int, NodeRow]:
    return {node.id: node for node in map(NodeRow._make, _BY_IDS.rows(tx.connection, ids))}


def by_handles(tx: Transaction, handle_keys: Collection[str]) -> dict[str, NodeRow]:
    return {
        row.handle_key: NodeRow(*row[:-1])
        for batch in batches(handle_keys)
        for row in tx.execute(_BY_HANDLES, {"keys": batch})
    }


def last_id(tx: Transaction) -> int:
    """No node will appear later with an id up to this one."""
    return int(tx.execute(_LAST_ID).scalar_one())


def set_ids_aside(tx: Transaction, count: int) -> range:
    """Reserve a range of ids that no other node will get."""
    if is_sqlite(tx.connection):
        taking = "UPDATE sqlite_sequence SET seq = seq + :count WHERE name = 'nodes' RETURNING seq"
    else:
        sequence = "pg_get_serial_sequence('nodes', 'id')"
        taking = f"SELECT setval({sequence}, nextval({sequence}) + :count - 1)"
    last = tx.execute(text(taking), {"count": count}).scalar_one()
    return range(last - count + 1, last + 1)


def with_ids_between(tx: Transaction, first: int, last: int) -> list[NodeRow]:
    query = SELECT_NODES.where(nodes.c.id.between(first, last)).order_by(nodes.c.id)
    return list(map(NodeRow._make, tx.execute(query)))


def remove_last_between(tx: Transaction, first: int, last: int) -> bool:
    """Delete one batch of an undone import's nodes, children first. False if none was left."""
    key = all_nodes.c.id
    newest = select(key).where(key.between(first, last)).order_by(key.desc()).limit(200)
    ids = tx.execute(newest).scalars().all()
    if ids:
        tx.execute(requirements.delete().where(requirements.c.required_id.in_(ids)))
        tx.execute(all_nodes.delete().where(key.in_(ids)))
    return bool(ids)


def count_within(tx: Transaction, path: str, most: int) -> int:
    """It stops counting at `most`."""
    some = select(all_nodes.c.id).where(within(all_nodes.c.path, path)).limit(most)
    return tx.execute(select(func.count()).select_from(some.subquery())).scalar_one()


def children(tx: Transaction, node: NodeRow, after: str = "") -> Iterator[list[NodeRow]]:
    """In order of path, a batch at a time."""
    return _in_batches(tx, nodes.c.parent_id == node.id, after)


def descendants(tx: Transaction, node: NodeRow, after: str = "") -> Iterator[list[NodeRow]]:
    return _in_batches(tx, below(nodes.c.path, node.path), after)


def count_resources(tx: Transaction, path: str) -> int:
    """Count all nodes and subtract the collections, since indexes alone give both numbers."""
    inside = select(func.count()).where(below(nodes.c.path, path))
    itself = select(func.count()).where(nodes.c.path == path, IS_RESOURCE)
    every, collections, own = (
        tx.execute(query).scalar_one() for query in (inside, inside.where(IS_COLLECTION), itself)
    )
    return every - collections + own


def add(tx: Transaction, new: Sequence[NewNode]) -> dict[str, int]:
    """Return the new ids by path."""
    if not new:
        return {}
    tx.changed(Changed.TREE)  # below a mount, it matters which names are not known
    names = (*NewNode._fields, "handle_key", "hidden", "inherits", "created_at")
    rows = [
        (*node[:4], handle and str(handle), *node[5:], handle and handle.key, False, True, tx.now)
        for node in new
        for handle in [node.handle]
    ]
    if tx.node_ids:
        ids = {node.path: next(tx.node_ids) for node in new}
        numbered = [(node_id, *row) for node_id, row in zip(ids.values(), rows, strict=True)]
        insert_rows(tx.connection, all_nodes, ("id", *names), numbered)
        return ids
    _require_no_import_of(tx, [node.path for node in new], [node.handle for node in new])
    newest = tx.execute(select(func.max(all_nodes.c.id))).scalar() or 0
    insert_rows(tx.connection, all_nodes, names, rows)
    return dict(tx.execute(select(nodes.c.path, nodes.c.id).where(nodes.c.id > newest)).all())


def update(tx: Transaction, node: NodeRow, **values: Any) -> None:
    if "handle" in values:
        _require_no_import_of(tx, [], [values["handle"]])
        values |= _handle_columns(values["handle"])
    tx.execute(all_nodes.update().where(all_nodes.c.id == node.id).values(values))
    tx.changed(Changed.NODE, node.path)


def move(tx: Transaction, node: NodeRow, parent: NodeRow, path: str) -> None:
    """Move a node with no checks.

    Only `gateway.holds` may call it, so that no move opens a file.
    """
    _require_no_import_of(tx, [path], [])
    own = all_nodes.c
    renamed = path + func.substr(own.path, len(node.path) + 1, type_=Text)
    tx.execute(all_nodes.update().where(within(own.path, node.path)).values(path=renamed))
    tx.execute(all_nodes.update().where(own.id == node.id).values(parent_id=parent.id))
    tx.changed(Changed.EVERYTHING, path)


def locations_of(tx: Transaction, node_ids: Collection[int]) -> dict[int, list[Location]]:
    found: dict[int, list[Location]] = {}
    for location in map(Location._make, _LOCATIONS_OF.rows(tx.connection, node_ids)):
        found.setdefault(location.node_id, []).append(location)
    return found


def locations_at(tx: Transaction, addresses: Collection[str]) -> dict[str, Location]:
    return {
        location.address: location
        for batch in batches(addresses)
        for location in map(Location._make, tx.execute(_LOCATIONS_AT, {"addresses": batch}).all())
    }


def add_locations(tx: Transaction, new: Sequence[Location]) -> None:
    if new:
        insert_rows(tx.connection, locations, Location._fields, new)
        tx.changed(Changed.TREE)


def update_location(tx: Transaction, location: Location) -> None:
    named = locations.c.address == location.address
    tx.execute(locations.update().where(named).values(location._asdict()))
    tx.changed(Changed.TREE)


def remove_location(tx: Transaction, address: str) -> None:
    tx.execute(locations.delete().where(locations.c.address == address))
    tx.changed(Changed.TREE)


def required_by(tx: Transaction, node_ids: Collection[int]) -> dict[int, list[str]]:
    """The paths that each node requires directly."""
    found: dict[int, list[str]] = {}
    for batch in batches(node_ids):
        for node_id, path in tx.execute(_REQUIRED_BY, {"ids": batch}):
            found.setdefault(node_id, []).append(path)
    return found


def add_requirements(tx: Transaction, pairs: Collection[tuple[int, int]]) -> None:
    """Each is a node's id and the id of one that it requires. The caller announces the change."""
    if rows := [{"node_id": node_id, "required_id": other_id} for node_id, other_id in pairs]:
        tx.execute(upsert(tx.connection, requirements).on_conflict_do_nothing(), rows)


def set_requirements(tx: Transaction, node: NodeRow, required: Collection[NodeRow]) -> None:
    tx.execute(requirements.delete().where(requirements.c.node_id == node.id))
    for other in required:
        tx.execute(requirements.insert().values(node_id=node.id, required_id=other.id))
    tx.changed(Changed.NODE, node.path)


def _require_no_import_of(
    tx: Transaction, paths: Collection[str], handles: Collection[Handle | None]
) -> None:
    if tx.execute(select(FIRST_HIDDEN)).scalar() is None:
        return
    keys = [handle.key for handle in handles if handle]
    for column, values in ((all_nodes.c.path, paths), (all_nodes.c.handle_key, keys)):
        for batch in batches(values):
            query = select(column).where(column.in_(batch), _IS_UNFINISHED)
            if taken := tx.execute(query.limit(1)).scalar():
                raise ConflictError(
                    f"an import is adding {taken}: try again when it has ended. If it was "
                    "interrupted, `damlr jobs --once` clears up after it"
                )


def _in_batches(tx: Transaction, condition: Any, after: str) -> Iterator[list[NodeRow]]:
    query = SELECT_NODES.where(condition).order_by(nodes.c.path).limit(500)
    while batch := [NodeRow(*row) for row in tx.execute(query.where(nodes.c.path > after))]:
        yield batch
        after = batch[-1].path


def _handle_columns(handle: Handle | None) -> dict[str, str | None]:
    if handle is None:
        return {"handle": None, "handle_key": None}
    return {"handle": str(handle), "handle_key": handle.key}
