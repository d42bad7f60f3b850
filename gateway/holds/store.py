"""What the archive remembers of files and folders on disk, so as to know them under other names."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from sqlalchemy import BigInteger, Column, ForeignKey, Table, Text, exists, null, select

from gateway.database.sql import batches, below, metadata, put_all, upsert
from gateway.database.transaction import Transaction
from gateway.partners.store.copies import copies
from gateway.tree.store.fixity import checksums, versions
from gateway.tree.store.nodes import FILE_KINDS, Location, kind_of_file, locations, nodes

# Bytes that a resource has had, other than those of its checksum and its earlier versions.
other_bytes = Table(
    "other_bytes",
    metadata,
    Column("size", BigInteger, primary_key=True, autoincrement=False),
    Column("node_id", ForeignKey("nodes.id", ondelete="CASCADE"), primary_key=True, index=True),
    Column("sha256", Text, primary_key=True),  # empty if they were gone before they were read
)

folders = Table(
    "imported_folders",
    metadata,
    Column("address", Text, primary_key=True),
    Column("node_id", ForeignKey("nodes.id", ondelete="CASCADE"), nullable=False, index=True),
)

# The files that an import has already found to be gone.
vanished = Table("vanished_files", metadata, Column("address", Text, primary_key=True))

_IS_FILE = locations.c.kind.in_(FILE_KINDS)
_PAGE = 2000


class KnownBytes(NamedTuple):
    node_id: int
    size: int
    sha256: str | None
    address: str | None = None  # of the file that had them, as one of the resource's locations
    modified_ns: int | None = None
    is_copy: bool = False

    @property
    def location(self) -> Location:
        address = self.address or ""
        return Location(self.node_id, kind_of_file(address), address, self.size, self.modified_ns)


def sizes_among(tx: Transaction, sizes: Collection[int]) -> set[int]:
    """Those that any known bytes have."""
    return {
        size
        for batch in batches(sizes)
        for table in (locations, checksums, versions, other_bytes)
        for size in tx.execute(select(table.c.size).where(table.c.size.in_(batch)).distinct())
        .scalars()
        .all()
    }


def with_sizes(tx: Transaction, sizes: Collection[int]) -> Iterator[KnownBytes]:
    """At most a batch of sizes."""
    same = (checksums.c.node_id == locations.c.node_id) & (checksums.c.size == locations.c.size)
    is_copy = exists().where(copies.c.node_id == locations.c.node_id)
    own = locations.c
    in_files = select(
        own.node_id, own.size, checksums.c.sha256, own.address, own.modified_ns, is_copy
    ).select_from(locations.outerjoin(checksums, same))
    yield from map(KnownBytes._make, tx.execute(in_files.where(own.size.in_(sizes), _IS_FILE)))
    for table, *conditions in ((checksums, ~exists().where(same)), (versions,), (other_bytes,)):
        query = select(table.c.node_id, table.c.size, table.c.sha256, null(), null())
        rows = tx.execute(query.where(table.c.size.in_(sizes), *conditions))
        yield from (KnownBytes(row[0], row[1], row[2] or None) for row in rows)


def shared_sizes(tx: Transaction) -> list[int]:
    """The sizes that the bytes of more than one resource have."""
    seen: dict[int, int] = {}
    shared = set()
    for table in (locations, checksums, versions, other_bytes):
        for size, node_id in tx.execute(select(table.c.size, table.c.node_id)):
            if size and seen.setdefault(size, node_id) != node_id:
                shared.add(size)
    return sorted(shared)


def remember_bytes(tx: Transaction, node_id: int, size: int | None, sha256: str | None) -> None:
    if size:
        row = {"size": size, "node_id": node_id, "sha256": sha256 or ""}
        tx.execute(upsert(tx.connection, other_bytes).values(row).on_conflict_do_nothing())


def files_in(tx: Transaction, folder: str, after: str = "") -> list[Location]:
    """The next of the locations in a folder or below it, in order of address."""
    stem = folder.rstrip("/")
    query = select(*(locations.c[name] for name in Location._fields)).where(
        locations.c.address > max(after, f"{stem}/"), locations.c.address < f"{stem}0", _IS_FILE
    )
    return list(map(Location._make, tx.execute(query.order_by(locations.c.address).limit(_PAGE))))


def upstreams_in(tx: Transaction, url: str) -> dict[str, str]:
    """By their resources' paths, the locations at or below a URL."""
    query = select(nodes.c.path, locations.c.address).join(nodes, nodes.c.id == locations.c.node_id)
    inside = below(locations.c.address, url) | (locations.c.address == url)
    return dict(tx.execute(query.where(inside)).all())


def collections_at(tx: Transaction, addresses: Collection[str]) -> dict[str, int]:
    """By the address of the folder that each was imported from."""
    return {
        address: node_id
        for batch in batches(addresses)
        for address, node_id in tx.execute(select(folders).where(folders.c.address.in_(batch)))
    }


def folders_in(tx: Transaction, folder: str) -> dict[str, int]:
    inside = below(folders.c.address, folder) | (folders.c.address == folder)
    return dict(tx.execute(select(folders).where(inside)).all())


def folders_of(tx: Transaction, path: str) -> list[str]:
    query = select(folders.c.address).join(nodes, nodes.c.id == folders.c.node_id)
    return list(tx.execute(query.where(nodes.c.path == path)).scalars())


def save_folders(tx: Transaction, node_ids: Mapping[str, int | None]) -> None:
    """By address. None forgets a folder."""
    rows: list[dict[str, Any]] = [{"address": a, "node_id": n} for a, n in node_ids.items() if n]
    put_all(tx.connection, folders, rows)
    gone = [address for address, node_id in node_ids.items() if not node_id]
    tx.execute(folders.delete().where(folders.c.address.in_(gone)))


def vanished_in(tx: Transaction, folder: str) -> set[str]:
    query = select(vanished.c.address).where(below(vanished.c.address, folder))
    return set(tx.execute(query).scalars())


def mark_vanished(tx: Transaction, addresses: Iterable[str]) -> None:
    if rows := [{"address": address} for address in addresses]:
        tx.execute(upsert(tx.connection, vanished).on_conflict_do_nothing(), rows)


def unmark_vanished(tx: Transaction, addresses: Collection[str]) -> None:
    tx.execute(vanished.delete().where(vanished.c.address.in_(addresses)))
