"""Copies and media forms, which a bucket also holds so that hosts need no shared disk."""

from functools import partial
from pathlib import Path

from gateway.archive import Archive
from gateway.database import Transaction
from gateway.storage import storages
from gateway.storage.bucket import Bucket
from gateway.tree.store.nodes import S3_SCHEME, Location

COPIES, MEDIA = "copies", "media"


def default_bucket(tx: Transaction) -> str | None:
    """The address of the default storage, if that is in S3."""
    addresses = (each.address for each in storages.listing(tx) if each.is_default)
    return next((each for each in addresses if each.startswith(S3_SCHEME)), None)


def buckets(archive: Archive) -> list[Bucket]:
    return [each.backend for each in storages.every(archive) if isinstance(each.backend, Bucket)]


def move_to(bucket: Bucket, file: Path, key: str) -> Location:
    bucket.abandon(key)
    with file.open("rb") as stream:
        bucket.write_large(key, file.stat().st_size, iter(partial(stream.read, 2**20), b""))
    location = bucket.location(key)
    file.unlink()
    return location
