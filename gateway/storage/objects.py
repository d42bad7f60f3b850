"""Committing a version of an OCFL object, and purging a file from one.

A change takes effect when the object's root inventory is replaced, which is one atomic write.
Before it starts, it leaves a note in `work/`. If it is interrupted, the next change of the object
or the timed job finds the note, and makes the object's other files agree with the root inventory.
"""

import hashlib
import json
import re
import time
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import NamedTuple

from gateway.archive import Archive
from gateway.base.errors import DamlrError, InputError, UnavailableError
from gateway.storage import incoming, ocfl, storages
from gateway.storage.backend import OCFL, WORK
from gateway.storage.extras import COPIES
from gateway.storage.ocfl import Content, Inventory
from gateway.storage.storages import Storage
from gateway.tree.store.fixity import Checksum
from gateway.tree.store.nodes import Location

WAIT_SECONDS = 60

_NOTES = f"{WORK}/changing"
_CONTENT_KEY = re.compile(
    rf"({OCFL}/(?:[0-9a-f]{{3}}/){{3}}[^/]+)/(v[0-9]+/content/[0-9a-f]{{32}})"
)


class Stored(NamedTuple):
    location: Location  # its `node_id` is still to be filled in
    checksum: Checksum
    version: int


def commit(
    storage: Storage,
    object_id: str,
    files: Mapping[str, str | bytes],
    *,
    key: str,
    message: str = "Deposit",
    removed: Collection[str] = (),
) -> dict[str, Stored]:
    """Add a version in which `files` are new or replaced, and the paths in `removed` are gone.

    `object_id` is a URI, and the object is made if need be. `files` go by logical path. If a
    version was committed with this `key` already, its files are returned and nothing is written.
    The key and the message stay in the object for ever, so they must name no person.
    """
    backend, top = storage.backend, f"{OCFL}/{ocfl.object_path(object_id)}"
    mark = f" [{hashlib.sha256(key.encode()).hexdigest()[:32]}]"
    ocfl.require_logical_paths(files)
    with _alone(storage, top):
        _settle(storage, top)
        inventory = _inventory(storage, top) or Inventory(object_id)
        if any(backend.names(f"{top}/v{inventory.head + 1}")):
            # Tidying up after a failure would otherwise delete that version.
            raise UnavailableError(f"{top}/{ocfl.INVENTORY} in the storage is missing or outdated")
        for number, version in enumerate(inventory.versions, 1):
            if version.about["message"].endswith(mark):
                return _written(storage, top, inventory, number)
        digests = {
            path: incoming.digests(storage, file)
            if isinstance(file, str)
            else incoming.digests_of(iter([file]))
            for path, file in files.items()
        }
        settings = storage.archive.settings
        inventory.add_version(
            {path: Content(each.sha512, each.sha256) for path, each in digests.items()},
            removed,
            storage.archive.clock(),
            {"message": message + mark, "user": {"name": settings.name, "address": settings.url}},
        )
        contents = {path: ocfl.content_path(inventory.head, path) for path in files}
        text = inventory.text(inventory.head)
        _leave_note(storage, top, written=contents.values())
        try:
            backend.write(f"{top}/{ocfl.DECLARATION}", ocfl.DECLARED)
            for path, file in files.items():
                target, (sha256, _sha512, size) = f"{top}/{contents[path]}", digests[path]
                if isinstance(file, str):
                    backend.keep_incoming(incoming.folder_of(file), size, sha256, target)
                else:
                    backend.write(target, file)
            _write_inventory(storage, f"{top}/v{inventory.head}", text)
        except DamlrError:
            with suppress(DamlrError):  # gives the room back at once, if it can
                _settle(storage, top)
            raise
        # Nothing is taken back if this fails, because a write that timed out may still arrive.
        _write_inventory(storage, top, text)
        backend.remove(_note_of(top))
        return _written(storage, top, inventory, inventory.head)


def history(storage: Storage, object_id: str, logical_path: str) -> list[Stored]:
    """Each content that has been written at this path and not purged, the oldest first."""
    top = f"{OCFL}/{ocfl.object_path(object_id)}"
    inventory = _inventory(storage, top) or Inventory(object_id)
    contents = (ocfl.content_path(n, logical_path) for n in range(1, inventory.head + 1))
    return [
        _stored(storage, top, inventory, each) for each in contents if each in inventory.contents
    ]


def purge(archive: Archive, addresses: Iterable[str]) -> None:
    """Destroy stored files, and take their names and checksums out of every version.

    To destroy a resource, pass the address of each of its versions. Each must lie in a storage:
    `storages.holding` tells. OCFL has no such operation, so the object's history is rewritten.
    """
    by_object: dict[tuple[str, str], list[str]] = {}
    for address in addresses:
        storage = storages.holding(archive, address)
        key = address.removeprefix(f"{storage.address}/") if storage else ""
        if storage and key.startswith(f"{COPIES}/"):  # a partner's file, which is in no object
            storage.backend.remove(key)
            continue
        found = _CONTENT_KEY.fullmatch(key)
        if not storage or not found:
            raise InputError(f"{address} is not a file that the archive has stored")
        by_object.setdefault((storage.name, found[1]), []).append(found[2])
    for (name, top), contents in by_object.items():
        storage = storages.named(archive, name)
        with _alone(storage, top):
            _settle(storage, top)
            if inventory := _inventory(storage, top):
                for content in contents:
                    inventory.purge(content)
                _leave_note(storage, top, purged=contents)
                storage.backend.write(f"{top}/{ocfl.INVENTORY}", inventory.text(inventory.head))
                _settle(storage, top)


def settle_all(storage: Storage) -> None:
    """Tidy up after every change that was interrupted."""
    for name in list(storage.backend.names(_NOTES)):
        if note := storage.backend.read(f"{_NOTES}/{name}"):
            top = json.loads(note)["object"]
            with storage.archive.database.alone(_lock_of(top)) as is_alone:
                if is_alone:
                    _settle(storage, top)


def _settle(storage: Storage, top: str) -> None:
    backend = storage.backend
    if (note := backend.read(_note_of(top))) is None:
        return
    for content in json.loads(note).get("written", ()):
        backend.abandon(f"{top}/{content}")
    if inventory := _inventory(storage, top):
        backend.remove_all(f"{top}/v{inventory.head + 1}")
        _write_inventory(storage, top, inventory.text(inventory.head))
        _finish_purge(storage, top, inventory, json.loads(note)["purged"])
    else:
        backend.remove_all(top)
    backend.remove(_note_of(top))


def _finish_purge(storage: Storage, top: str, inventory: Inventory, purged: list[str]) -> None:
    gone = [content for content in purged if content not in inventory.contents]
    for content in gone:
        storage.backend.remove(f"{top}/{content}")
    first = min(map(ocfl.version_of, gone), default=inventory.head + 1)
    for number in range(first, inventory.head + 1):
        _write_inventory(storage, f"{top}/v{number}", inventory.text(number))
        storage.backend.forget_earlier(f"{top}/v{number}/{ocfl.INVENTORY}")
    if gone:
        storage.backend.forget_earlier(f"{top}/{ocfl.INVENTORY}")


def _leave_note(
    storage: Storage, top: str, *, written: Iterable[str] = (), purged: Iterable[str] = ()
) -> None:
    note = {"object": top, "written": [*written], "purged": [*purged]}
    storage.backend.write(_note_of(top), json.dumps(note).encode())


@contextmanager
def _alone(storage: Storage, top: str) -> Iterator[None]:
    deadline = time.monotonic() + WAIT_SECONDS
    while time.monotonic() < deadline:
        with storage.archive.database.alone(_lock_of(top)) as is_alone:
            if is_alone:
                yield
                return
        time.sleep(0.05)
    raise UnavailableError("the storage is busy with another deposit: try again later")


def _lock_of(top: str) -> str:
    """Objects in one first-level folder share a lock, since they make and remove that folder."""
    return f"ocfl-{top.split('/')[1]}"


def _note_of(top: str) -> str:
    return f"{_NOTES}/{hashlib.sha256(top.encode()).hexdigest()}"


def _inventory(storage: Storage, top: str) -> Inventory | None:
    if (text := storage.backend.read(f"{top}/{ocfl.INVENTORY}")) is None:
        return None
    try:
        return Inventory.parse(text)
    except (ValueError, LookupError, TypeError, AttributeError):
        raise UnavailableError(f"{top}/{ocfl.INVENTORY} in the storage is damaged") from None


def _write_inventory(storage: Storage, folder: str, text: bytes) -> None:
    storage.backend.write(f"{folder}/{ocfl.INVENTORY}", text)
    storage.backend.write(f"{folder}/{ocfl.SIDECAR}", ocfl.sidecar_of(text))


def _written(storage: Storage, top: str, inventory: Inventory, version: int) -> dict[str, Stored]:
    return {
        path: _stored(storage, top, inventory, content)
        for path, content in inventory.written(version)
    }


def _stored(storage: Storage, top: str, inventory: Inventory, content: str) -> Stored:
    location = storage.backend.location(f"{top}/{content}")
    checksum = Checksum(inventory.contents[content].sha256, location.size or 0)
    return Stored(location, checksum, ocfl.version_of(content))
