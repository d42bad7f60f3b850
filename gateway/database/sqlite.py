"""The default database: one file, for one host."""

import fcntl
import sqlite3
import threading
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, create_engine, event
from sqlalchemy.exc import OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError

from gateway.base.disk import NoRoomError
from gateway.base.errors import UnavailableError
from gateway.database.backend import WRITE_WAIT_MS
from gateway.database.write_queue import WriteQueue

FILE_NAME = "damlr.sqlite"
OLDEST_VERSION = (3, 35)  # for RETURNING, and for ON CONFLICT DO UPDATE without a target
_OWN_CACHE_KB = 16_000

# A build of SQLite may leave these out. Each statement fails if it has.
_EXTENSIONS = {
    "FTS5": "CREATE VIRTUAL TABLE probe USING fts5(body)",
    "JSON": "SELECT json_extract('[]', '$')",
}
_REMEDY = (
    "Upgrade the system's SQLite library, or install damlr with a Python that brings its own, "
    "such as conda-forge's. An archive on PostgreSQL needs it too, for set-up, imports and backups."
)


def require_version() -> None:
    if sqlite3.sqlite_version_info < OLDEST_VERSION:
        oldest = ".".join(map(str, OLDEST_VERSION))
        raise UnavailableError(
            f"damlr needs SQLite {oldest} or later, "
            f"but this Python uses SQLite {sqlite3.sqlite_version}. {_REMEDY}"
        )


def _require_extensions() -> None:
    with closing(sqlite3.connect(":memory:")) as connection:
        for name, statement in _EXTENSIONS.items():
            try:
                connection.execute(statement)
            except sqlite3.DatabaseError as error:
                raise UnavailableError(
                    f"damlr needs SQLite's {name} extension, "
                    f"but this Python's SQLite was built without it. {_REMEDY}"
                ) from error


class Sqlite:
    def __init__(self, file: Path) -> None:
        require_version()
        _require_extensions()
        self.name = str(file)
        self._locks = file.with_name("locks")
        self._queue = WriteQueue(self._locks / "writers")
        # An empty database in place of a lost one would forget every DENY and withdrawal.
        if not file.is_file():
            raise UnavailableError(f"the archive's database, {file}, is missing")
        self.engine = create_engine(
            URL.create("sqlite", database=str(file)),
            pool_size=8,
            max_overflow=64,
            pool_timeout=10,
            pool_use_lifo=True,  # a write on any other connection empties the cache of this one
            hide_parameters=True,
        )
        event.listen(self.engine, "connect", _configure)
        self._own: sqlite3.Connection | None = None
        self._own_turn = threading.Lock()

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        try:
            with self.engine.connect() as connection:
                yield connection
        except OperationalError as error:
            if _code_of(error) == sqlite3.SQLITE_FULL:  # its own disk, or its temporary files'
                raise NoRoomError from error
            raise UnavailableError(f"the database is busy or out of reach: {error.orig}") from error
        except PoolTimeoutError as error:
            raise UnavailableError("every connection to the database is in use") from error

    def begin_read(self, connection: Connection) -> None:
        connection.exec_driver_sql("BEGIN")

    def begin_write(self, connection: Connection, lock: str, wait_ms: int) -> None:
        """SQLite has one lock for all writers. They get it in the order in which they came."""
        _set(connection, "busy_timeout = 0")
        try:
            with closing(self._queue.turns(wait_ms / 1000)) as turns:
                if not any(_takes_lock(connection) for _ in turns):
                    raise UnavailableError("the database is busy: another change is under way")
        finally:
            _set(connection, f"busy_timeout = {WRITE_WAIT_MS}")

    @contextmanager
    def unflushed(self, connection: Connection) -> Iterator[None]:
        """The log is written in order, so the next ordinary commit flushes these writes too."""
        _set(connection, "synchronous = NORMAL")
        try:
            yield
        finally:
            if not connection.invalidated:
                connection.rollback()  # the level cannot change within a transaction
                _set(connection, "synchronous = FULL")

    def one_row(self, statement: str, values: Sequence[str]) -> Sequence[Any]:
        """On a connection of its own, whose larger cache holds the upper pages of the indexes."""
        try:
            with self._own_turn:
                if self._own is None:
                    uri = f"{Path(self.name).resolve().as_uri()}?mode=rw"
                    _configure(own := sqlite3.connect(uri, uri=True, check_same_thread=False), None)
                    own.execute(f"PRAGMA cache_size = -{_OWN_CACHE_KB}")
                    self._own = own
                row: Sequence[Any] = self._own.execute(statement, values).fetchone()
                return row
        except sqlite3.OperationalError as error:
            raise UnavailableError(f"the database is busy or out of reach: {error}") from error

    def close(self) -> None:
        with self._own_turn:
            if self._own is not None:
                self._own.close()
            self._own = None
        self.engine.dispose()

    @contextmanager
    def alone(self, name: str) -> Iterator[bool]:
        self._locks.mkdir(exist_ok=True)
        with (self._locks / name).open("w") as file:
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                is_ours = True
            except BlockingIOError:
                is_ours = False
            yield is_ours


def _set(connection: Connection, pragma: str) -> None:
    driver: Any = connection.connection.driver_connection
    driver.execute(f"PRAGMA {pragma}")


def _takes_lock(connection: Connection) -> bool:
    try:
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    except OperationalError as error:
        if _code_of(error) != sqlite3.SQLITE_BUSY:
            raise
        return False
    return True


def _code_of(error: OperationalError) -> int:
    """The primary result code, which is the low byte of the extended one."""
    return getattr(error.orig, "sqlite_errorcode", 0) & 0xFF


def _configure(connection: sqlite3.Connection, _record: object) -> None:
    connection.isolation_level = None  # we say BEGIN ourselves; the driver would not for a read
    for pragma in (
        f"busy_timeout = {WRITE_WAIT_MS}",
        "journal_mode = WAL",
        "synchronous = FULL",
        "foreign_keys = ON",
        "secure_delete = FAST",
    ):
        connection.execute(f"PRAGMA {pragma}")
