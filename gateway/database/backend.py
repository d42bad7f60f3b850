"""The interface that sqlite.py and postgresql.py both implement."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any, Protocol

from sqlalchemy import Connection, Engine

WRITE_WAIT_MS = 30_000
BRIEF_WAIT_MS = 50
# The lock that ordinary writes take, so that only one of them runs at a time.
ARCHIVE_LOCK = "archive"


class Backend(Protocol):
    engine: Engine
    name: str  # for messages, so with no password

    def connect(self) -> AbstractContextManager[Connection]:
        """Open a connection. Database failures are raised as `DamlrError`s."""

    def begin_read(self, connection: Connection) -> None:
        """Start a read-only transaction that sees one snapshot."""

    def begin_write(self, connection: Connection, lock: str, wait_ms: int) -> None:
        """Wait until no other writer has this lock."""

    def unflushed(self, connection: Connection) -> AbstractContextManager[None]:
        """A write made within this may return before it is on the disk."""

    def one_row(self, statement: str, values: Sequence[str]) -> Sequence[Any]:
        """Run a query that is asked for often, outside any transaction. It is prepared once."""

    def close(self) -> None:
        """Close every connection."""

    def alone(self, name: str) -> AbstractContextManager[bool]:
        """Try to take a named lock, and yield whether it was free. A crash releases it."""
