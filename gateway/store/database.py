"""Connections and transactions."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import URL, Connection, create_engine, event
from sqlalchemy.exc import OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError

from gateway.errors import UnavailableError
from gateway.store.bell import Bell
from gateway.store.migrations import bring_up_to_date

FILE_NAME = "damlr.sqlite"
WRITE_WAIT_MS = 30_000


class Database:
    def __init__(self, folder: Path) -> None:
        file = folder / FILE_NAME
        # An empty database in place of a lost one would forget every DENY and withdrawal.
        if not file.is_file():
            raise UnavailableError(f"the archive's database, {file}, is missing")
        self.engine = create_engine(
            URL.create("sqlite", database=str(file)),
            pool_size=8,
            max_overflow=64,
            pool_timeout=10,
            hide_parameters=True,
        )
        event.listen(self.engine, "connect", _configure_sqlite)
        try:
            bring_up_to_date(self)
        except BaseException:
            self.engine.dispose()
            raise
        self.bell = Bell(folder / "bell")

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        try:
            with self.engine.connect() as connection:
                yield connection
        except OperationalError as error:
            raise UnavailableError(f"the database is busy or out of reach: {error.orig}") from error
        except PoolTimeoutError as error:
            raise UnavailableError("every connection to the database is in use") from error

    @contextmanager
    def read(self) -> Iterator[Connection]:
        with self.connect() as connection:
            connection.exec_driver_sql("BEGIN")
            yield connection

    @contextmanager
    def write(self, *, commit: bool = True, wait: bool = True) -> Iterator[Connection]:
        """Writers take turns, so what one has read still holds when it commits."""
        with self.connect() as connection:
            connection.exec_driver_sql(f"PRAGMA busy_timeout = {WRITE_WAIT_MS if wait else 50}")
            try:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            finally:
                connection.exec_driver_sql(f"PRAGMA busy_timeout = {WRITE_WAIT_MS}")
            yield connection
            if commit:
                connection.commit()

    def close(self) -> None:
        self.engine.dispose()
        self.bell.close()


def _configure_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    connection.isolation_level = None  # we say BEGIN ourselves; the driver would not for a read
    for pragma in (
        f"busy_timeout = {WRITE_WAIT_MS}",
        "journal_mode = WAL",
        "synchronous = FULL",
        "foreign_keys = ON",
        "secure_delete = FAST",
    ):
        connection.execute(f"PRAGMA {pragma}")
