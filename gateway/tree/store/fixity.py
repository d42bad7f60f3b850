"""The checksum of each resource, and its earlier versions."""

from collections.abc import Collection, Mapping
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import BigInteger, Column, ForeignKey, Table, Text, bindparam, exists, select

from gateway.database.sql import Instant, batches, metadata, put, put_all
from gateway.database.transaction import Changed, Transaction
from gateway.tree.store.nodes import (
    FILE_KINDS,
    RESOURCE,
    SELECT_NODES,
    Location,
    NodeRow,
    kind_of_file,
    locations,
    nodes,
)

checksums = Table(
    "checksums",
    metadata,
    Column("node_id", ForeignKey("nodes.id", ondelete="CASCADE"), primary_key=True),
    Column("sha256", Text, nullable=False),
    Column("size", BigInteger, nullable=False, index=True),
)

versions = Table(
    "earlier_versions",
    metadata,
    Column("handle_key", Text, primary_key=True),
    Column("handle", Text, nullable=False),
    Column("node_id", ForeignKey("nodes.id", ondelete="CASCADE"), nullable=False, index=True),
    Column("sha256", Text),
    Column("size", BigInteger, index=True),
    Column("replaced_by", Text, nullable=False),
    Column("replaced_at", Instant, nullable=False),
    Column("file", Text),
    Column("modified_ns", BigInteger),
)

_VERSIONS_BY_KEYS = select(versions).where(
    versions.c.handle_key.in_(bindparam("keys", expanding=True))
)


class Checksum(NamedTuple):
    sha256: str
    size: int


class Version(NamedTuple):
    """A handle that a resource had before its bytes changed. `file` has those bytes, if kept."""

    handle_key: str
    handle: str
    node_id: int
    sha256: str | None
    size: int | None
    replaced_by: str
    replaced_at: datetime
    file: str | None = None
    modified_ns: int | None = None

    @property
    def checksum(self) -> Checksum | None:
        return Checksum(self.sha256, self.size or 0) if self.sha256 else None

    @property
    def locations(self) -> list[Location]:
        if self.file is None:
            return []
        return [
            Location(self.node_id, kind_of_file(self.file), self.file, self.size, self.modified_ns)
        ]


def checksums_of(tx: Transaction, node_ids: Collection[int]) -> dict[int, Checksum]:
    return {
        row.node_id: Checksum(row.sha256, row.size)
        for batch in batches(node_ids)
        for row in tx.execute(select(checksums).where(checksums.c.node_id.in_(batch)))
    }


def set_checksums(tx: Transaction, new: dict[int, Checksum]) -> None:
    rows = [{"node_id": node_id, **each._asdict()} for node_id, each in new.items()]
    put_all(tx.connection, checksums, rows)


def files_without_checksum(tx: Transaction, after_id: int, limit: int) -> list[NodeRow]:
    query = SELECT_NODES.where(
        nodes.c.id > after_id,
        nodes.c.kind == RESOURCE,
        nodes.c.handle_key.is_not(None),
        ~exists().where(checksums.c.node_id == nodes.c.id),
        exists().where(locations.c.node_id == nodes.c.id, locations.c.kind.in_(FILE_KINDS)),
    )
    return [NodeRow(*row) for row in tx.execute(query.order_by(nodes.c.id).limit(limit))]


def versions_by_keys(tx: Transaction, keys: Collection[str]) -> dict[str, Version]:
    return {
        row.handle_key: Version(*row)
        for batch in batches(keys)
        for row in tx.execute(_VERSIONS_BY_KEYS, {"keys": batch})
    }


def versions_of(tx: Transaction, node_ids: Collection[int]) -> dict[int, list[Version]]:
    """Oldest first."""
    found: dict[int, list[Version]] = {}
    for batch in batches(node_ids):
        query = select(versions).where(versions.c.node_id.in_(batch))
        for row in tx.execute(query.order_by(versions.c.replaced_at)):
            found.setdefault(row.node_id, []).append(Version(*row))
    return found


def save_version(tx: Transaction, version: Version) -> None:
    put(tx.connection, versions, **version._asdict())


def relocate(tx: Transaction, old_address: str, new: Location) -> None:
    """The location keeps its place among the resource's others."""
    relocate_all(tx, {old_address: new})


def relocate_all(tx: Transaction, new: Mapping[str, Location]) -> None:
    """`new` maps each old address to its new location."""
    if new:
        rows = [{"old": address, **location._asdict()} for address, location in new.items()]
        tx.execute(locations.update().where(locations.c.address == bindparam("old")), rows)
        tx.changed(Changed.TREE)


def locations_starting(tx: Transaction, start: str) -> list[Location]:
    query = select(*(locations.c[name] for name in Location._fields))
    query = query.where(locations.c.address.startswith(start, autoescape=True))
    return [Location(*row) for row in tx.execute(query.order_by(locations.c.id))]


def versions_with_files(tx: Transaction) -> list[Version]:
    return [Version(*row) for row in tx.execute(select(versions).where(versions.c.file != ""))]


def next_address(tx: Transaction, after: str) -> str | None:
    query = select(locations.c.address).where(locations.c.address > after)
    return tx.execute(query.order_by(locations.c.address).limit(1)).scalar()
