"""Finding and destroying what has been made from a resource."""

import os
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from enum import StrEnum
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from gateway.archive import Archive
from gateway.base.mediatypes import media_type
from gateway.database import Transaction
from gateway.database.sql import batches
from gateway.media import originals, store
from gateway.media.store import Conversion
from gateway.storage import extras
from gateway.storage.bucket import Bucket
from gateway.tree.store import nodes
from gateway.tree.store.nodes import Location, LocationKind

INSTALL = "pip install 'damlr-gateway[media]'"

_OUR_FILE = re.compile(r"([0-9]{1,18})-([0-9a-f]{32})-[a-z]+\.[a-z0-9]+")
_PER_FOLDER = 1000


class Form(StrEnum):
    WAVEFORM = "waveform"
    AUDIO = "audio"
    VIDEO = "video"
    THUMBNAIL = "thumbnail"
    PICTURE = "picture"

    @property
    def extension(self) -> str:
        return {"waveform": ".json", "audio": ".opus", "video": ".mp4"}.get(self, ".webp")

    @property
    def media_type(self) -> str:
        return media_type(self.extension)


class Made(NamedTuple):
    forms: frozenset[Form]
    duration: float | None
    width: int | None
    height: int | None


def is_installed() -> bool:
    """PyAV is only ever imported in the child process."""
    return find_spec("av") is not None


def url_of(path: str, form: Form) -> str:
    return f"/media/{form}{quote(path)}"


def of(tx: Transaction, archive: Archive, node_ids: Collection[int]) -> dict[int, Made]:
    """It asks the disk about each resource that has forms, so give it one page of them."""
    stored = {key: each for key, each in store.of(tx, node_ids).items() if each.forms}
    locations = nodes.locations_of(tx, stored)
    return {
        key: Made(on_disk(archive, each), each.duration, each.width, each.height)
        for key, each in stored.items()
        if is_current(each, locations.get(key, ()), asking=False)
    }


def is_current(
    conversion: Conversion,
    locations: Sequence[Location],
    *,
    pinned: bool = False,
    asking: bool = True,
) -> bool:
    try:
        with originals.opened(locations, asking=asking) as original:
            is_sound = not pinned or original.is_as_imported()
            return is_sound and original.stamp() == conversion.stamp
    except OSError:
        return False


def destroy(tx: Transaction, archive: Archive, node_id: int) -> None:
    """Delete everything that was made from a resource, and discard what is being made.

    The files go at once, even if the transaction is then undone. While the resource still has its
    file, the job will make them again.
    """
    for conversion in store.of(tx, [node_id]).values():
        if conversion.bucket:
            Bucket(conversion.bucket).remove_all(f"{extras.MEDIA}/{node_id}")
    store.remove(tx, node_id)
    for file in _folder_of(archive, node_id).glob(f"{node_id}-*"):
        if _OUR_FILE.fullmatch(file.name):
            file.unlink(missing_ok=True)


def remove_strays(archive: Archive) -> None:
    """Delete the files that the database does not know, such as those of a deleted node."""
    for names in _files_by_folder(archive):
        with archive.read() as tx:  # after the listing, since a row is written before its files
            known = store.of(tx, {int(name[1]) for name in names.values()})
        for file, name in names.items():
            if (conversion := known.get(int(name[1]))) is None or conversion.key != name[2]:
                file.unlink(missing_ok=True)
    for bucket in extras.buckets(archive):
        for ids in batches([int(name) for name in bucket.names(extras.MEDIA) if name.isdecimal()]):
            with archive.read() as tx:
                kept = {key for key, each in store.of(tx, ids).items() if each.bucket}
            for node_id in set(ids) - kept:
                bucket.remove_all(f"{extras.MEDIA}/{node_id}")


def move_to_bucket(archive: Archive, conversion: Conversion) -> None:
    """Where deposits go to S3, forms do too, so that every host can serve them."""
    for form in map(Form, conversion.forms if conversion.bucket else ()):
        file = file_of(archive, conversion, form)
        extras.move_to(Bucket(conversion.bucket or ""), file, _key_of(archive, conversion, form))


def discard(archive: Archive, conversion: Conversion) -> None:
    """Delete the forms of a conversion that has come to nothing."""
    for form in Form:
        file_of(archive, conversion, form).unlink(missing_ok=True)
        if conversion.bucket and form in conversion.forms:
            Bucket(conversion.bucket).remove(_key_of(archive, conversion, form))


def location_of(archive: Archive, conversion: Conversion, form: Form) -> Location:
    if conversion.bucket:
        address = f"{conversion.bucket}/{_key_of(archive, conversion, form)}"
        return Location(conversion.node_id, LocationKind.S3, address)
    return Location(conversion.node_id, LocationKind.FILE, str(file_of(archive, conversion, form)))


def are_all_there(archive: Archive, conversion: Conversion) -> bool:
    if not (conversion.bucket and conversion.forms):
        return len(on_disk(archive, conversion)) == len(conversion.forms)
    names = set(Bucket(conversion.bucket).names(f"{extras.MEDIA}/{conversion.node_id}"))
    return all(file_of(archive, conversion, Form(each)).name in names for each in conversion.forms)


def folder(archive: Archive) -> Path:
    return (archive.home / archive.settings.media.folder).resolve()


def file_of(archive: Archive, conversion: Conversion, form: Form) -> Path:
    name = f"{conversion.node_id}-{conversion.key}-{form}{form.extension}"
    return _folder_of(archive, conversion.node_id) / name


def on_disk(archive: Archive, conversion: Conversion) -> frozenset[Form]:
    """Backups leave these files out, so the database may know of more."""
    made = map(Form, conversion.forms)
    if conversion.bucket:  # no page waits for S3
        return frozenset(made)
    return frozenset(form for form in made if os.path.exists(file_of(archive, conversion, form)))


def _key_of(archive: Archive, conversion: Conversion, form: Form) -> str:
    return f"{extras.MEDIA}/{conversion.node_id}/{file_of(archive, conversion, form).name}"


def _folder_of(archive: Archive, node_id: int) -> Path:
    return folder(archive) / str(node_id // _PER_FOLDER)


def _files_by_folder(archive: Archive) -> Iterator[dict[Path, re.Match[str]]]:
    for inner in folder(archive).glob("[0-9]*"):
        with suppress(NotADirectoryError, FileNotFoundError):
            yield {
                file: name for file in inner.iterdir() if (name := _OUR_FILE.fullmatch(file.name))
            }
