"""Downloading one resource. The file gets its name only once it is whole and checked."""

import hashlib
import time
from collections.abc import Callable
from pathlib import Path
from urllib.parse import quote

from gateway.base.errors import UnavailableError
from gateway.client.connection import Connection, RefusalError
from gateway.oauth.contents import Resource

ATTEMPTS = 3  # failures in a row that make no progress
PAUSE_SECONDS = 1

Progress = Callable[[int], None]  # called with the bytes of this file that there are so far


def download(connection: Connection, resource: Resource, file: Path, progress: Progress) -> bool:
    """False if it was there already."""
    if file.exists():
        if not _matches(file, resource):
            raise RefusalError("exists", f"{file} exists, and is another file: move it away")
        return False
    file.parent.mkdir(parents=True, exist_ok=True)
    key = hashlib.sha256(f"{resource.archive}{resource.path}".encode()).hexdigest()[:16]
    part, tag = file.with_name(f".damlr-{key}.part"), file.with_name(f".damlr-{key}.etag")
    for _ in range(2):
        was_begun = part.exists()
        _complete(connection, resource, part, tag, progress)
        tag.unlink(missing_ok=True)
        if _matches(part, resource):
            part.rename(file)
            return True
        part.unlink()
        if not was_begun:  # a resumed file may have been damaged, so try once more
            break
    raise RefusalError("checksum", "what arrived differs from the archive's checksum")


def _complete(
    connection: Connection, resource: Resource, part: Path, tag: Path, progress: Progress
) -> None:
    failures = furthest = 0
    while True:
        try:
            return _continue(connection, resource, part, tag, progress)
        except UnavailableError:
            size = part.stat().st_size if part.exists() else 0
            failures, furthest = (failures + 1 if size <= furthest else 1), max(size, furthest)
            if failures >= ATTEMPTS:
                raise
            time.sleep(PAUSE_SECONDS * failures)


def _continue(
    connection: Connection, resource: Resource, part: Path, tag: Path, progress: Progress
) -> None:
    held = part.stat().st_size if part.exists() and tag.exists() else 0
    # Ask again for the last byte, so that the range is valid even if the part is already whole.
    start = max(0, held - 1)
    asked = {"Range": f"bytes={start}-", "If-Range": tag.read_text()} if start else {}
    with connection.stream("GET", "/r" + quote(resource.path or ""), asked) as response:
        if response.status_code != 206:
            start = 0
        tag.unlink(missing_ok=True)
        with part.open("ab") as stream:
            stream.truncate(start)
            if (etag := response.headers.get("ETag", "")).isascii() and etag.startswith('"'):
                tag.write_text(etag)
            for chunk in response.iter_bytes():
                start += stream.write(chunk)
                progress(start)
                if resource.size is not None and start > resource.size:
                    return


def _matches(file: Path, resource: Resource) -> bool:
    if resource.size not in (None, file.stat().st_size):
        return False
    if resource.sha256 is None:
        return True
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest() == resource.sha256
