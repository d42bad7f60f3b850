"""What `damlr doctor` says of the storages, and of the buckets that files were imported from."""

import secrets
import shutil
from collections.abc import Iterator

from gateway.archive import Archive
from gateway.base.errors import DamlrError
from gateway.base.findings import Finding, Severity
from gateway.storage import s3, storages
from gateway.storage.backend import WORK, OffsetError
from gateway.storage.folder import Folder
from gateway.storage.storages import Storage
from gateway.tree.store import fixity
from gateway.tree.store.nodes import S3_SCHEME

LOW_BYTES = 10**9


def every_storage(archive: Archive) -> Iterator[Finding]:
    for storage in storages.every(archive):
        try:
            verdict, text = _tried(storage)
        except DamlrError as error:
            cause = error.__cause__
            verdict, text = (
                Severity.FAILURE,
                str(getattr(cause, "strerror", None) or cause or error),
            )
        yield Finding(verdict, f"storage {storage.name}", f"{storage.address}: {text}")


def imported_buckets(archive: Archive) -> Iterator[Finding]:
    after = S3_SCHEME
    while True:
        with archive.read() as tx:
            address = fixity.next_address(tx, after)
        if not address or not address.startswith(S3_SCHEME):
            return
        bucket, key = s3.split(address)
        try:
            with s3.calling(bucket) as client:
                client.head_object(Bucket=bucket, Key=key)
            yield Finding(Severity.OK, f"bucket {bucket}", "its files can be read")
        except OSError as error:
            text = (
                f"{address} cannot be read: {error.strerror or error}. See `damlr verify --quick`"
            )
            yield Finding(Severity.FAILURE, f"bucket {bucket}", text)
        after = f"{S3_SCHEME}{bucket}0"  # "0" follows "/"


def _tried(storage: Storage) -> tuple[Severity, str]:
    backend, folder = storage.backend, f"{WORK}/doctor-{secrets.token_hex(8)}"
    if backend.read(storages.OWNER_FILE) is None:
        return Severity.FAILURE, f"its {storages.OWNER_FILE} is missing. Is this the right place?"
    backend.write(f"{folder}/created", b"")
    try:
        backend.append_to_incoming(folder, 0, b"first")
        backend.append_to_incoming(folder, 0, b"second")
    except OffsetError:
        pass
    else:
        return Severity.WARNING, (
            "this service ignores If-None-Match, so an upload that is sent twice at once may fail"
        )
    finally:
        backend.remove_all(folder)
    if isinstance(backend, Folder) and (free := shutil.disk_usage(backend.top).free) < LOW_BYTES:
        return Severity.WARNING, f"only {free // 10**6} MB are free"
    return Severity.OK, "it can be written and read"


CHECKS = [every_storage, imported_buckets]
