"""Short-lived state in Redis, so that anonymous traffic causes no writes to the database.

Redis can lose data or return to an older state. That must never make a one-time value usable again,
so the record of what has been used stays in the database.
"""

import json
import logging
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import Any

from redis import AuthenticationError, Redis, RedisError
from redis.backoff import NoBackoff
from redis.retry import Retry

from gateway.base.errors import InputError, StoreLoginError, UnavailableError
from gateway.base.settings import Settings
from gateway.database.connections import Database
from gateway.database.short_lived import ShortLived, stored_key

log = logging.getLogger(__name__)

# The record of a use outlives its value by this much, in case the clocks differ.
_MARGIN = timedelta(minutes=5)


class RedisShortLived(ShortLived):
    """Each key holds either a counter or a list: the value, its lifetime and a unique id."""

    def __init__(
        self, database: Database, clock: Callable[[], datetime], url: str, settings: Settings
    ) -> None:
        super().__init__(database, clock)
        self._stem = f"damlr:{settings.url}:"
        seconds = settings.store.timeout_seconds
        try:
            self._redis = Redis.from_url(
                url,
                socket_timeout=seconds,
                socket_connect_timeout=seconds,
                retry=Retry(NoBackoff(), 0),  # a repeated command could count twice
                max_connections=1000,
            )
            self._redis.connection_pool.make_connection()  # finds unknown options; sends nothing
        except (ValueError, TypeError, RedisError):  # the message may quote the password
            raise InputError("store.redis: Redis cannot read this URL") from None

    def put(self, kind: str, key: str, value: object, lifetime: timedelta) -> None:
        entry = [value, _milliseconds(lifetime), secrets.token_hex(16)]
        with _reaching():
            self._redis.set(self._key(kind, key), json.dumps(entry), px=_milliseconds(lifetime))

    def get(self, kind: str, key: str) -> Any:
        with _reaching():
            entry = _decoded(self._redis.get(self._key(kind, key)))
        return entry[0] if isinstance(entry, list) else entry

    def take(self, kind: str, key: str, *, flush: bool = True) -> Any:
        with _reaching():
            entry = _decoded(self._redis.getdel(self._key(kind, key)))
        if not isinstance(entry, list):
            return entry
        value, milliseconds, name = entry
        # Always flushed: Redis may outlive a power cut here, and return to an older state.
        is_first = self.claim("taken", name, timedelta(milliseconds=milliseconds) + _MARGIN)
        return value if is_first else None

    def count(self, kind: str, key: str, lifetime: timedelta) -> int:
        name = self._key(kind, key)
        with _reaching(), self._redis.pipeline() as atomic:
            atomic.set(name, 0, px=_milliseconds(lifetime), nx=True)
            atomic.incr(name)
            return int(atomic.execute()[1])

    def close(self) -> None:
        self._redis.close()

    def _key(self, kind: str, key: str) -> str:
        return self._stem + stored_key(kind, key)


@contextmanager
def _reaching() -> Iterator[None]:
    try:
        yield
    except RedisError as error:
        log.error("Redis: %s", error)
        if isinstance(error, AuthenticationError):
            raise StoreLoginError("store.redis: Redis refuses this user or password") from None
        raise UnavailableError("Redis is out of reach") from None


def _decoded(stored: Any) -> Any:
    return None if stored is None else json.loads(stored)


def _milliseconds(lifetime: timedelta) -> int:
    return max(1, lifetime // timedelta(milliseconds=1))
