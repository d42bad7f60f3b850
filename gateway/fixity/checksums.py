"""Checksums, and checking that a location still has the bytes that its handle identifies."""

import os
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import timedelta

import httpx

from gateway.archive import Archive
from gateway.base.errors import UnavailableError
from gateway.database import Transaction, state
from gateway.delivery import buckets, files
from gateway.delivery.reading import checksum_of, chunks_of
from gateway.delivery.unpacking import is_packed, unpacked
from gateway.tree.store import fixity, nodes
from gateway.tree.store.fixity import Checksum
from gateway.tree.store.nodes import FILE_KINDS, Location, LocationKind, NodeRow
from gateway.urids.store import handle_records
from handles.client import cause_of
from handles.syntax import fold

BACKGROUND_SECONDS = 2
RESTART_SECONDS = 3600
RECHECKED_BYTES = 256_000_000

_CURSOR = "checksums.cursor"


def with_current_stat(location: Location) -> Location:
    """A file's location with its present size and time. Raises `OSError`."""
    if location.kind == LocationKind.S3:
        return buckets.stat(location)
    descriptor, _version = files.open_file(location.address)
    status = os.fstat(descriptor)
    os.close(descriptor)
    return location._replace(size=status.st_size, modified_ns=status.st_mtime_ns)


def is_untouched(location: Location) -> bool:
    try:
        return location.kind in FILE_KINDS and with_current_stat(location) == location
    except OSError:
        return False


def measure(location: Location, timeout: float) -> tuple[Location, Checksum]:
    """Read all of a file or upstream. Raises `OSError`."""
    if location.kind in FILE_KINDS:
        before = with_current_stat(location)
        checksum = checksum_of(chunks_of(location.address))
        if with_current_stat(location) != before:
            raise OSError("it changed while it was being read")
        return before, checksum
    return location, checksum_of(fetch(location.address, timeout))


def is_of_compressed_body(location: Location, checksum: Checksum, timeout: float) -> bool:
    """Release 0.1.0 took the checksum of what an upstream sent, without unpacking it."""
    try:
        return checksum == checksum_of(fetch(location.address, timeout, unpack=False))
    except OSError:
        return False


def fetch(url: str, timeout: float, *, unpack: bool = True) -> Iterator[bytes]:
    headers = {"Accept-Encoding": "identity", "User-Agent": "damlr"}
    try:
        with httpx.stream("GET", url, headers=headers, timeout=timeout, trust_env=False) as answer:
            if answer.status_code != 200:
                raise OSError(f"HTTP {answer.status_code}")
            raw = answer.iter_raw()
            yield from (
                unpacked(raw) if unpack and is_packed(answer.url.path, answer.headers) else raw
            )
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        raise OSError(cause_of(error)) from None


def first_checksum(locations: Sequence[Location], timeout: float) -> Checksum | None:
    """The checksum of the first readable location that has not changed since it was added."""
    for location in locations:
        if location.kind not in FILE_KINDS or is_untouched(location):
            with suppress(OSError):
                found, checksum = measure(location, timeout)
                if found == location:
                    return checksum
    return None


def store(tx: Transaction, measured: dict[NodeRow, Checksum]) -> None:
    """Store resources' first checksums. Skips any that has meanwhile got one, or a new version."""
    ids = [node.id for node in measured]
    present, known = nodes.by_ids(tx, ids), fixity.checksums_of(tx, ids)
    new = {
        node: checksum
        for node, checksum in measured.items()
        if node.id not in known and node.id in present and present[node.id].handle == node.handle
    }
    fixity.set_checksums(tx, {node.id: checksum for node, checksum in new.items()})
    handle_records.touch(tx, [fold(node.handle) for node in new if node.handle])


def fill_in(archive: Archive) -> None:
    """The background job that computes checksums, which an import skips in order to be fast."""
    if not archive.settings.handles.background_checksums:
        return
    deadline = time.monotonic() + BACKGROUND_SECONDS
    while time.monotonic() < deadline and _fill_batch(archive, deadline):
        pass


def rechecked(
    archive: Archive, locations: Sequence[Location], known: Checksum | None
) -> list[Location]:
    """A file whose time alone has changed, as after a restore, is read and trusted again."""
    return [_recheck(archive, location, known) or location for location in locations]


def _recheck(archive: Archive, location: Location, known: Checksum | None) -> Location | None:
    if known is None or known.size > RECHECKED_BYTES or location.kind not in FILE_KINDS:
        return None
    try:
        present = with_current_stat(location)
        if present == location or present.size != known.size:
            return None
        if archive.short_lived.get("altered", repr(present)):
            return None
        present, checksum = measure(location, 0)
    except OSError:
        return None
    if checksum != known:
        archive.short_lived.put("altered", repr(present), True, timedelta(hours=1))
        return None
    with suppress(UnavailableError), archive.write(wait=False) as tx:
        if nodes.locations_at(tx, [location.address]).get(location.address) == location:
            nodes.update_location(tx, present)
    return present


def _fill_batch(archive: Archive, deadline: float) -> bool:
    with archive.read() as tx:
        now = tx.now.timestamp()
        after, began = before = state.get(tx, _CURSOR) or [0, now]
        batch = fixity.files_without_checksum(tx, after, 500)
        locations, last_id = nodes.locations_of(tx, [node.id for node in batch]), nodes.last_id(tx)
    measured = {}
    for node in batch:
        local = [each for each in locations[node.id] if each.kind in FILE_KINDS]
        if checksum := first_checksum(local, 0):
            measured[node] = checksum
        after = node.id
        if time.monotonic() > deadline:
            break
    if not batch:  # start again now and then, for files that were unreadable
        after, began = (0, now) if now - began > RESTART_SECONDS else (last_id, began)
    if [after, began] != before:
        with archive.write() as tx:
            store(tx, measured)
            state.store(tx, _CURSOR, [after, began])
    return bool(batch)
