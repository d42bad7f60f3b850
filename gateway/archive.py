"""An archive: one folder with its settings, keys and database."""

import os
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Self

from gateway.errors import InputError
from gateway.settings import FILE_NAME, load_settings
from gateway.store import Database, Transaction
from gateway.store.shortlived import ShortLived

Clock = Callable[[], datetime]


def system_clock() -> datetime:
    return datetime.now(UTC)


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


class Archive:
    """What every service needs. Open one per process, and close it."""

    def __init__(self, home: Path, clock: Clock = system_clock) -> None:
        self.home = home.resolve()
        if not (self.home / FILE_NAME).is_file():
            raise InputError(
                f"{self.home} is not an archive: it has no {FILE_NAME}. "
                "Run `damlr init`, or name the folder with --home or DAMLR_HOME"
            )
        self.settings = load_settings(self.home / FILE_NAME)
        self.clock = clock
        self.keys = self.home / "keys"
        self.data = self.home / "data"
        self.database = Database(self.data)
        self.short_lived = ShortLived(self.database, clock)

    @contextmanager
    def read(self) -> Iterator[Transaction]:
        """A consistent view of the store."""
        with self.database.read() as connection:
            yield Transaction(connection, self.settings, self.clock())

    @contextmanager
    def write(self, *, dry_run: bool = False, wait: bool = True) -> Iterator[Transaction]:
        """One change at a time, whole or not at all. Never open one inside another."""
        with self.database.write(commit=not dry_run, wait=wait) as connection:
            transaction = Transaction(connection, self.settings, self.clock())
            yield transaction
            announced = transaction.publish_changes()
        if announced and not dry_run:
            self.database.bell.ring()

    def close(self) -> None:
        self.database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
