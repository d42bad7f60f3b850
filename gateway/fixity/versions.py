"""A handle identifies one version of a file. A file that changes can get a new handle."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from gateway.archive import Archive
from gateway.archive.actors import Actor, record
from gateway.base.errors import ConflictError
from gateway.database import Transaction
from gateway.database.sql import batches
from gateway.fixity import checksums
from gateway.holds import store as holds_store
from gateway.partners.store import copies
from gateway.tree import editing as tree
from gateway.tree.store import fixity, nodes
from gateway.tree.store.fixity import Checksum, Version
from gateway.tree.store.nodes import DISTRUSTED, Location, LocationKind, NodeRow
from gateway.urids.store import handle_records
from handles import Handle
from handles.syntax import fold


@dataclass
class Review:
    unchanged: int = 0
    changed: int = 0
    notes: list[str] = field(default_factory=list)


def review(
    archive: Archive,
    actor: Actor,
    touched: Sequence[Location],
    *,
    new_versions: bool = False,
    dry_run: bool = False,
) -> Review:
    """For importers: `touched` are stored locations whose size or time is no longer the same.

    Call it outside any transaction, and never store the new size and time yourself: that would
    make the old handle serve the new bytes.
    """
    actor.require_administrator()
    result = Review()
    for batch in batches(touched, 50):
        measured = {}
        for location in batch:
            try:
                measured[location] = checksums.measure(location, 0)
            except OSError as error:
                result.changed += 1
                result.notes.append(f"{location.address!r} cannot be read: {error}")
        with archive.write(dry_run=dry_run) as tx:
            stored = nodes.locations_at(tx, [location.address for location in measured])
            for location, (present, checksum) in measured.items():
                if stored.get(location.address) == location:
                    _review_file(tx, actor, present, checksum, new_versions, result)
    return result


def supersede(
    tx: Transaction, node: NodeRow, handle: Handle, location: Location, checksum: Checksum
) -> None:
    """Give the node a new handle and file. The old handle keeps any unchanged copy of its bytes."""
    if node.handle:
        old = fixity.checksums_of(tx, [node.id]).get(node.id)
        others = nodes.locations_of(tx, [node.id]).get(node.id, [])
        for other in [] if old else others:
            holds_store.remember_bytes(tx, node.id, other.size, None)
        kept = next((each for each in others if _still_has_old_bytes(each, location)), None)
        version = Version(
            fold(node.handle),
            node.handle,
            node.id,
            old.sha256 if old else None,
            old.size if old else kept.size if kept else None,
            str(handle),
            tx.now,
            kept.address if kept else None,
            kept.modified_ns if kept else None,
        )
        fixity.save_version(tx, version)
        handle_records.touch(tx, [version.handle_key, handle.key])
        for other in others:
            nodes.remove_location(tx, other.address)
    nodes.add_locations(tx, [location._replace(node_id=node.id)])
    nodes.update(tx, node, handle=handle)
    fixity.set_checksums(tx, {node.id: checksum})


def _still_has_old_bytes(old: Location, new: Location) -> bool:
    """S3 is not asked: a moment's outage must not lose a version, and delivery checks anyway."""
    if old.kind == LocationKind.S3:
        return old.address != new.address and old.modified_ns != DISTRUSTED
    return checksums.is_untouched(old)


def _review_file(
    tx: Transaction,
    actor: Actor,
    present: Location,
    checksum: Checksum,
    new_versions: bool,
    result: Review,
) -> None:
    node, file = nodes.by_id(tx, present.node_id), repr(present.address)
    known = fixity.checksums_of(tx, [node.id]).get(node.id)
    if checksum == known:
        nodes.update_location(tx, present)
        result.unchanged += 1
        return
    result.changed += 1
    # Its path serves the new bytes from now on, with or without a new handle.
    holds_store.remember_bytes(tx, node.id, checksum.size, checksum.sha256)
    if node.handle is None:
        stored = nodes.locations_at(tx, [present.address])[present.address]
        holds_store.remember_bytes(tx, node.id, stored.size, known.sha256 if known else None)
        nodes.update_location(tx, present)
        fixity.set_checksums(tx, {node.id: checksum})
        result.notes.append(f"{file} has changed since it was imported")
    elif copies.partners_of(tx, [node.id]):
        result.notes.append(f"{file} has changed, and is a copy: `damlr replicate` repairs it")
    elif not new_versions:
        result.notes.append(
            f"{file} has changed since it was imported, so {node.handle} no longer serves it: "
            "put the file back, or import with --new-versions"
        )
    elif handle := tree.new_handle(tx):
        supersede(tx, node, handle, present, checksum)
        record(tx, actor, "version-added", node.path, handle=str(handle), replaces=node.handle)
        result.notes.append(f"{file} is now {handle}, which replaces {node.handle}")
    else:
        raise ConflictError("a new version needs a new handle: set `prefix` in damlr.toml")
