"""Connections and transactions, on either database."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

from sqlalchemy import Connection

from gateway.base.settings.store import StoreSettings
from gateway.database import sandbox
from gateway.database.backend import ARCHIVE_LOCK, BRIEF_WAIT_MS, WRITE_WAIT_MS, Backend
from gateway.database.sqlite import FILE_NAME, Sqlite


class Database:
    """`folder` holds the database if that is SQLite."""

    def __init__(self, folder: Path, settings: StoreSettings) -> None:
        backend: Backend
        if url := settings.postgresql:
            from gateway.database.postgresql import Postgresql

            backend = Postgresql(url, settings.connections, settings.timeout_seconds)
        else:
            backend = Sqlite(folder / FILE_NAME)
        self._backend = backend
        self.is_shared = url is not None  # the change signal does not reach other hosts
        self.name = backend.name
        self.connect = backend.connect
        self.alone = backend.alone
        self.one_row = backend.one_row
        self.dialect = backend.engine.dialect

    @contextmanager
    def read(self) -> Iterator[Connection]:
        with self.connect() as connection:
            self._backend.begin_read(connection)
            yield connection

    @contextmanager
    def write(
        self,
        *,
        commit: bool = True,
        wait: bool = True,
        lock: str = ARCHIVE_LOCK,
        flush: bool = True,
    ) -> Iterator[Connection]:
        """Writers with one `lock` take turns, so what one has read still holds when it commits.

        Without `flush`, a power cut may undo the write, but only together with all later ones.
        """
        with (
            self.connect() as connection,
            nullcontext() if flush else self._backend.unflushed(connection),
        ):
            self._backend.begin_write(connection, lock, WRITE_WAIT_MS if wait else BRIEF_WAIT_MS)
            yield connection
            if commit:
                connection.commit()

    @contextmanager
    def sandbox(self) -> Iterator[Connection]:
        """A snapshot that also shows its own writes. It takes no lock, and saves nothing."""
        with self.connect() as connection:
            try:
                sandbox.begin(connection)
                yield connection
            finally:
                connection.invalidate()

    def close(self) -> None:
        self._backend.close()
