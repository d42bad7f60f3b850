"""A backup's manifest, and copying files with a checksum so that damage is noticed."""

import hashlib
import os
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path, PurePosixPath
from typing import BinaryIO, Literal

from pydantic import BaseModel, ValidationError, field_validator

from gateway.base.errors import InputError
from gateway.base.filenames import HEAD_FILE, LIST_FILE
from gateway.base.inputs import faults_of

CONTENT = "archive"
_MAX_BYTES = 1_000_000  # of the head, and of a line of the list


class Head(BaseModel):
    format: Literal[1] = 1
    id: str
    made_at: datetime
    places: dict[str, str]  # where the folders with served files were, by their name in the home
    list_sha256: str
    keys_were_sound: bool = True


class Item(BaseModel):
    name: str  # relative to the archive's folder
    sha256: str
    modified_ns: int  # a handle stops serving a file whose time has changed

    @field_validator("name")
    @classmethod
    def _stays_inside(cls, name: str) -> str:
        path = PurePosixPath(name)
        if path.is_absolute() or ".." in path.parts or not path.parts or "\0" in name:
            raise ValueError("it leads out of the archive's folder")
        return str(path)


def digest_of(file: Path) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def copy_file(source: BinaryIO, target: Path) -> str:
    """Copy to a new file that only its owner can read. Returns the SHA-256."""
    for folder in reversed([each for each in target.parents[:-1] if not each.exists()]):
        folder.mkdir(mode=0o700)
    digest = hashlib.sha256()
    with open(os.open(target, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "wb") as stream:
        while chunk := source.read(1 << 20):
            digest.update(chunk)
            stream.write(chunk)
        stream.flush()
        os.fsync(stream.fileno())
    return digest.hexdigest()


def damaged(backup: Path, why: str) -> InputError:
    return InputError(f"the backup {backup} cannot be used: {why}")


def read_head(backup: Path) -> Head:
    if not (backup / HEAD_FILE).is_file():
        for above in backup.resolve().parents:
            if (above / HEAD_FILE).is_file():
                raise InputError(f"{backup} is only a part of a backup: name {above}")
        raise InputError(f"{backup} is not a backup: it is no folder with a {HEAD_FILE}")
    with (backup / HEAD_FILE).open("rb") as stream:
        try:
            head = Head.model_validate_json(stream.read(_MAX_BYTES))
        except ValidationError as error:
            why = f"{HEAD_FILE} is damaged, or from a newer damlr ({faults_of(error)[0]})"
            raise damaged(backup, why) from None
    if not (backup / LIST_FILE).is_file() or digest_of(backup / LIST_FILE) != head.list_sha256:
        raise damaged(backup, f"{LIST_FILE} is missing or altered")
    return head


def read_items(backup: Path) -> Iterator[Item]:
    with (backup / LIST_FILE).open("rb") as stream:
        for number, line in enumerate(iter(lambda: stream.readline(_MAX_BYTES), b""), 1):
            try:
                yield Item.model_validate_json(line)
            except ValidationError as error:
                raise damaged(backup, f"{LIST_FILE}:{number}: {faults_of(error)[0]}") from None
