"""Single resources, and where their bytes are."""

from collections.abc import Sequence
from pathlib import Path
from urllib.parse import urlsplit

from gateway.archive import Archive
from gateway.archive.actors import Actor, record
from gateway.base.errors import ConflictError, InputError
from gateway.base.mediatypes import resource_type
from gateway.database import Transaction
from gateway.fixity import checksums
from gateway.holds import moving, portal_pages
from gateway.holds.guard import Case, Guard
from gateway.holds.renamed_files import doubts_about_files
from gateway.partners.store import copies
from gateway.resources.private_files import PrivateFiles
from gateway.storage import s3, storages
from gateway.tree import editing as tree
from gateway.tree.store import fixity, nodes
from gateway.tree.store.nodes import RESOURCE, Location, LocationKind, NewNode, NodeRow
from handles import Handle
from policies.names import parse_type
from policies.paths import lineage, name_of, parent_of, parse_path


def parse_location(archive: Archive, text: str) -> Location:
    """A file or S3 object that exists, or an HTTP upstream. Its `node_id` is not yet set."""
    if text.startswith(nodes.S3_SCHEME):
        return _object_at(archive, s3.parse_address(text))
    if "://" in text:
        return Location(0, LocationKind.UPSTREAM, parse_upstream(text))
    file = Path(text).resolve()
    if not file.is_file():
        raise InputError(f"{text} is not a file")
    PrivateFiles(archive).require_public(str(file))
    status = file.stat()
    return Location(0, LocationKind.FILE, str(file), status.st_size, status.st_mtime_ns)


def _object_at(archive: Archive, address: str) -> Location:
    if storage := storages.holding(archive, address):
        raise InputError(f"{address} cannot be served: it is in the storage {storage.name}")
    try:
        return checksums.with_current_stat(Location(0, LocationKind.S3, address))
    except OSError as error:
        raise InputError(f"{address} cannot be read: {error.strerror or error}") from None


def require_no_copy(tx: Transaction, path: str) -> None:
    above = {node.id: node for node in nodes.by_paths(tx, lineage(path)).values()}
    for node_id in copies.partners_of(tx, above):
        raise ConflictError(f"{above[node_id].path} is a copy, which nobody can change")


def require_same_bytes(archive: Archive, path: str, locations: Sequence[Location]) -> None:
    """Before `add`: a handle must serve the same from each location of its resource."""
    with archive.read() as tx:
        node = nodes.by_path(tx, parse_path(path))
        known = fixity.checksums_of(tx, [node.id]).get(node.id) if node else None
    for location in locations if known else ():
        try:
            _, found = checksums.measure(location, archive.settings.server.upstream_timeout_seconds)
        except OSError as error:
            raise InputError(f"{location.address} cannot be read: {error}") from None
        if found != known:
            raise ConflictError(f"{location.address} has the wrong checksum for {path}")


def add_guarded(
    archive: Archive,
    actor: Actor,
    path: str,
    locations: Sequence[Location],
    type_: str | None = None,
    handle: Handle | None = None,
) -> tuple[NodeRow, list[str]]:
    """`add`, holding the resource if fewer people may read its bytes elsewhere. With warnings."""
    guard = Guard()
    require_same_bytes(archive, path, locations)
    doubts = doubts_about_files(archive, guard, locations)
    with archive.write() as tx:
        node = add(tx, actor, path, locations, type_=type_, handle=handle)
        warnings = guard.hold(tx, actor, [Case(node, d) for each in doubts.values() for d in each])
        for url in [each.address for each in locations if each.kind == LocationKind.UPSTREAM]:
            warnings += portal_pages.check(tx, actor, node, url)
            warnings += moving.take_over(tx, actor, node)
    return node, warnings


def add(
    tx: Transaction,
    actor: Actor,
    path: str,
    locations: Sequence[Location],
    *,
    type_: str | None = None,
    handle: Handle | None = None,
) -> NodeRow:
    """Make a resource, or give one further locations. They are tried in order."""
    actor.require_administrator()
    path = parse_path(path)
    if handle and (holder := nodes.by_handle(tx, handle.key)) and holder.path != path:
        raise ConflictError(f"the handle {handle} names {holder.path} already")
    if handle and fixity.versions_by_keys(tx, [handle.key]):
        raise ConflictError(f"the handle {handle} names an earlier version of a resource")
    if nodes.by_path(tx, path) is None:
        require_no_copy(tx, path)
        parent = tree.ensure_collection(tx, parent_of(path))
        kind = parse_type(type_) if type_ else resource_type(name_of(path))
        nodes.add(tx, [NewNode(parent.id, path, RESOURCE, kind, handle or tree.new_handle(tx))])
    node = tree.find(tx, path)
    if not node.is_resource:
        raise ConflictError(f"{path} is a collection")
    if handle and nodes.by_handle(tx, handle.key) is None:
        raise ConflictError(f"{path} exists, and keeps the handle that it has")
    tree.classify(tx, actor, path, type_, None)
    new = {each.address: each._replace(node_id=node.id) for each in locations}
    for address, known in nodes.locations_at(tx, list(new)).items():
        if known.node_id != node.id:
            raise ConflictError(f"{address} belongs to {nodes.by_id(tx, known.node_id).path}")
        del new[address]
    nodes.add_locations(tx, list(new.values()))
    record(tx, actor, "locations-added", path, locations=list(new))
    return tree.find(tx, path)


def parse_upstream(text: str) -> str:
    try:
        url = urlsplit(text)
        usable = url.scheme in ("http", "https") and url.hostname and url.port != 0
    except ValueError:
        usable = False
    if not usable or not text.isascii() or not text.isprintable() or " " in text:
        raise InputError(f"{text[:200]!r} is not an http or https URL, percent-encoded")
    if "@" in url.netloc:
        raise InputError("a location cannot hold a password: it would show in listings and logs")
    return text.partition("#")[0]
