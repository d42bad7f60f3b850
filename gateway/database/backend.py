"""What SQLite and PostgreSQL each do in their own way."""

from contextlib import AbstractContextManager
from typing import Protocol

from sqlalchemy import Connection, Engine

WRITE_WAIT_MS = 30_000
BRIEF_WAIT_MS = 50
# Writers with this lock hold the whole archive still.
ARCHIVE_LOCK = "archive"


class Backend(Protocol):
    engine: Engine
    name: str  # for messages, so with no password

    def connect(self) -> AbstractContextManager[Connection]:
        """Its failures are `DamlrError`s."""

    def begin_read(self, connection: Connection) -> None:
        """All that follows sees one moment."""

    def begin_write(self, connection: Connection, lock: str, wait_ms: int) -> None:
        """Wait until no other writer has this lock."""

    def alone(self, name: str) -> AbstractContextManager[bool]:
        """True unless somebody else is in such a block. A process that dies leaves its block."""
