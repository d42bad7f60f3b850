"""Portals, and the collections at which they are mounted."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sqlalchemy import JSON, Boolean, Column, ForeignKey, Table, Text, false, select

from gateway.database.sql import metadata, put
from gateway.database.transaction import Changed, Transaction
from gateway.tree.store.nodes import NodeRow, nodes
from policies.paths import is_within

mounts = Table(
    "mounts",
    metadata,
    Column("node_id", ForeignKey("nodes.id", ondelete="CASCADE"), primary_key=True),
    Column("url", Text),
    Column("post_reads", Boolean, nullable=False),
    Column("attributes", JSON, nullable=False),
    Column("keep_host", Boolean, nullable=False),
    Column("websocket_reads", Boolean, nullable=False, server_default=false()),
    Column("pass_authorization", Boolean, nullable=False, server_default=false()),
)


class Mount(NamedTuple):
    path: str
    url: str | None = None  # None where another server does the proxying, and asks /auth
    post_reads: bool = False
    attributes: tuple[str, ...] = ()
    keep_host: bool = False
    websocket_reads: bool = False
    pass_authorization: bool = False


def deepest_first(tx: Transaction) -> tuple[Mount, ...]:
    query = select(nodes.c.path, *(mounts.c[name] for name in Mount._fields[1:]))
    # By way of the mounts and with no ORDER BY, or SQLite would walk the whole tree.
    is_mounted = nodes.c.id.in_(select(mounts.c.node_id).correlate(None))
    rows = tx.execute(query.join(nodes).where(is_mounted))
    found = (Mount(*row)._replace(attributes=tuple(row.attributes)) for row in rows)
    return tuple(sorted(found, key=lambda mount: mount.path, reverse=True))


def save(tx: Transaction, node: NodeRow, mount: Mount) -> None:
    values = {name: value for name, value in mount._asdict().items() if name != "path"}
    put(tx.connection, mounts, node_id=node.id, **values)
    tx.changed(Changed.EVERYTHING, "mounts")


def remove(tx: Transaction, node: NodeRow) -> bool:
    tx.changed(Changed.EVERYTHING, "mounts")
    return tx.execute(mounts.delete().where(mounts.c.node_id == node.id)).rowcount > 0


def paths_in(tx: Transaction, node: NodeRow) -> Iterator[str]:
    """The paths of the node's children."""
    return iter(tx.execute(select(nodes.c.path).where(nodes.c.parent_id == node.id)).scalars())


def mount_over(mounts: Sequence[Mount], path: str) -> Mount | None:
    """`mounts` come deepest first."""
    for mount in mounts:
        if path.startswith(mount.path) and is_within(path, mount.path):  # the first is quicker
            return mount
    return None
