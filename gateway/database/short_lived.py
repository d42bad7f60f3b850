"""State that all workers share for minutes: sign-ins under way, one-use marks, counters."""

import hashlib
from collections.abc import Callable
from contextlib import AbstractContextManager
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import JSON, Column, ColumnElement, Connection, Table, Text, select

from gateway.database.connections import Database
from gateway.database.sql import Instant, delete_some, metadata, put

_CLOCKS_DIFFER = timedelta(seconds=5)  # between our own hosts

short_lived = Table(
    "short_lived",
    metadata,
    Column("key", Text, primary_key=True),
    Column("value", JSON, nullable=False),
    Column("expires_at", Instant, nullable=False, index=True),
)


def stored_key(kind: str, key: str) -> str:
    # Keys are hashed, because many are secrets and some can be of any length.
    return f"{kind}:{hashlib.sha256(key.encode(errors='replace')).hexdigest()}"


class ShortLived:
    """Each call is atomic and stands alone: make none inside `Archive.write`. Values are JSON."""

    def __init__(self, database: Database, clock: Callable[[], datetime]) -> None:
        self._database = database
        self._clock = clock

    def put(self, kind: str, key: str, value: object, lifetime: timedelta) -> None:
        with self._turn(kind, key) as connection:
            self._put(connection, kind, key, value, lifetime)

    def get(self, kind: str, key: str) -> Any:
        with self._database.read() as connection:
            return self._get(connection, kind, key)

    def take(self, kind: str, key: str) -> Any:
        """Remove and return the value. Of several callers, one gets it and the rest None."""
        with self._turn(kind, key) as connection:
            removal = short_lived.delete().where(self._live(kind, key))
            return connection.scalar(removal.returning(short_lived.c.value))

    def claim(self, kind: str, key: str, lifetime: timedelta) -> bool:
        """True for the first caller within the lifetime."""
        with self._turn(kind, key) as connection:
            if is_first := self._get(connection, kind, key) is None:
                self._put(connection, kind, key, 1, lifetime)
            return is_first

    def take_turn(self, kind: str, key: str, period: timedelta) -> bool:
        """Like `claim`, for recurring work. It ignores a claim made while the clock was ahead."""
        with self._turn(kind, key) as connection:
            is_credible = short_lived.c.expires_at <= self._clock() + period + _CLOCKS_DIFFER
            taken = select(short_lived.c.key).where(self._live(kind, key), is_credible)
            if is_ours := connection.scalar(taken) is None:
                self._put(connection, kind, key, 1, period)
            return is_ours

    def is_claimed(self, kind: str, key: str) -> bool:
        with self._database.read() as connection:
            return self._get(connection, kind, key) is not None

    def count(self, kind: str, key: str, lifetime: timedelta) -> int:
        """Add one to a counter that lapses `lifetime` after its first use."""
        with self._turn(kind, key) as connection:
            total: int = (self._get(connection, kind, key) or 0) + 1
            if total == 1:
                self._put(connection, kind, key, total, lifetime)
            else:
                connection.execute(
                    short_lived.update().where(self._live(kind, key)).values(value=total)
                )
            return total

    def sweep(self, now: datetime | None = None) -> None:
        lapsed, is_left = short_lived.c.expires_at < (now or self._clock()), True
        while is_left:
            with self._database.write() as connection:
                is_left = delete_some(connection, short_lived, lapsed)

    def close(self) -> None:
        """Nothing to do: the archive closes the database."""

    def _turn(self, kind: str, key: str) -> AbstractContextManager[Connection]:
        return self._database.write(lock=stored_key(kind, key))

    def _live(self, kind: str, key: str) -> ColumnElement[bool]:
        named = short_lived.c.key == stored_key(kind, key)
        return named & (short_lived.c.expires_at > self._clock())

    def _get(self, connection: Connection, kind: str, key: str) -> Any:
        return connection.scalar(select(short_lived.c.value).where(self._live(kind, key)))

    def _put(
        self, connection: Connection, kind: str, key: str, value: object, lifetime: timedelta
    ) -> None:
        ends = self._clock() + lifetime
        put(connection, short_lived, key=stored_key(kind, key), value=value, expires_at=ends)
