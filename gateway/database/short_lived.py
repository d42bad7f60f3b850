"""State that all workers share for minutes: sign-ins under way, one-use marks, counters."""

import hashlib
import json
from collections.abc import Callable
from contextlib import AbstractContextManager
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import JSON, Column, Connection, Table, Text, bindparam, cast, select

from gateway.database.bundles import Bundle
from gateway.database.connections import Database
from gateway.database.sql import Instant, delete_some, metadata, put_all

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


_ROWS = short_lived.c
_IS_LIVE = (_ROWS.key == bindparam("name")) & (_ROWS.expires_at > bindparam("now"))
_GET = select(_ROWS.value).where(_IS_LIVE)
_TAKE = short_lived.delete().where(_IS_LIVE).returning(_ROWS.value)
_CHANGE = short_lived.update().where(_ROWS.key == bindparam("name"))
_TAKEN = select(_ROWS.key).where(_IS_LIVE, _ROWS.expires_at <= bindparam("latest"))
_READ = Bundle(
    lambda spelling: [
        select(cast(_ROWS.value, Text).label("value"), _ROWS.expires_at).where(
            spelling.among(_ROWS.key, spelling.listed(1))
        )
    ]
)


class ShortLived:
    """Each call is atomic and stands alone: make none inside `Archive.write`. Values are JSON.

    A power cut may lose the last values and counts. It never makes a used value usable again,
    unless the caller passes `flush=False`. That is for a use which has no effect without a later
    `Archive.write`, since the two are then lost or kept together.
    """

    def __init__(self, database: Database, clock: Callable[[], datetime]) -> None:
        self._database = database
        self._clock = clock

    def put(self, kind: str, key: str, value: object, lifetime: timedelta) -> None:
        with self._turn(kind, key, flush=False) as connection:
            self._put(connection, kind, key, value, lifetime)

    def get(self, kind: str, key: str) -> Any:
        return self._read(kind, key)

    def take(self, kind: str, key: str, *, flush: bool = True) -> Any:
        """Remove and return the value. Of several callers, one gets it and the rest None."""
        with self._turn(kind, key, flush) as connection:
            return connection.scalar(_TAKE, self._live(kind, key))

    def claim(self, kind: str, key: str, lifetime: timedelta, *, flush: bool = True) -> bool:
        """True for the first caller within the lifetime."""
        with self._turn(kind, key, flush) as connection:
            if is_first := connection.scalar(_GET, self._live(kind, key)) is None:
                self._put(connection, kind, key, 1, lifetime)
            return is_first

    def take_turn(self, kind: str, key: str, period: timedelta) -> bool:
        """Like `claim`, for recurring work. It ignores a claim made while the clock was ahead."""
        with self._turn(kind, key) as connection:
            credible = {"latest": self._clock() + period + _CLOCKS_DIFFER}
            if is_ours := connection.scalar(_TAKEN, self._live(kind, key) | credible) is None:
                self._put(connection, kind, key, 1, period)
            return is_ours

    def is_claimed(self, kind: str, key: str) -> bool:
        return self._read(kind, key) is not None

    def count(self, kind: str, key: str, lifetime: timedelta) -> int:
        """Add one to a counter that lapses `lifetime` after its first use."""
        with self._turn(kind, key, flush=False) as connection:
            total: int = (connection.scalar(_GET, self._live(kind, key)) or 0) + 1
            if total == 1:
                self._put(connection, kind, key, total, lifetime)
            else:
                connection.execute(_CHANGE, {"name": stored_key(kind, key), "value": total})
            return total

    def sweep(self, now: datetime | None = None) -> None:
        lapsed, is_left = short_lived.c.expires_at < (now or self._clock()), True
        while is_left:
            with self._database.write() as connection:
                is_left = delete_some(connection, short_lived, lapsed)

    def close(self) -> None:
        """Nothing to do: the archive closes the database."""

    def _turn(self, kind: str, key: str, flush: bool = True) -> AbstractContextManager[Connection]:
        return self._database.write(lock=stored_key(kind, key), flush=flush)

    def _live(self, kind: str, key: str) -> dict[str, object]:
        return {"name": stored_key(kind, key), "now": self._clock()}

    def _read(self, kind: str, key: str) -> Any:
        [rows] = _READ.run(self._database, [stored_key(kind, key)])
        return next((json.loads(value) for value, ends in rows if ends > self._clock()), None)

    def _put(
        self, connection: Connection, kind: str, key: str, value: object, lifetime: timedelta
    ) -> None:
        ends = self._clock() + lifetime
        row = {"key": stored_key(kind, key), "value": value, "expires_at": ends}
        put_all(connection, short_lived, [row])
