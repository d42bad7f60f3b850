"""Writing files so that a crash leaves no half of one, and nobody else can read them."""

import os
import secrets
from contextlib import suppress
from pathlib import Path


def write_private(file: Path, data: bytes) -> None:
    """Write a file that only its owner can read, whole or not at all."""
    draft = file.with_name(f".{file.name}.{os.getpid()}")
    with open(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "wb") as stream:
        stream.write(data)
        stream.flush()
        os.fsync(stream.fileno())
    draft.replace(file)


def write_once(file: Path, data: bytes) -> None:
    """For a key that is made at its first use: of several workers, the first one's stands."""
    draft = file.with_name(f".{secrets.token_hex(8)}")
    write_private(draft, data)
    with suppress(FileExistsError):
        os.link(draft, file)
    draft.unlink()


def flush(path: Path) -> None:
    """Wait until a file, or the names in a folder, are on the disk."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
