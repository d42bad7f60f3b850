"""The database for several hosts. It is imported only by an archive that uses it."""

import hashlib
import logging
import re
import shlex
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any, TypeVar

import psycopg
from psycopg.abc import PQGen
from psycopg.conninfo import conninfo_to_dict
from psycopg.errors import (
    ConnectionTimeout,
    DuplicatePreparedStatement,
    InvalidSqlStatementName,
    LockNotAvailable,
    ProgramLimitExceeded,
)
from psycopg.sql import Literal
from sqlalchemy import Connection, create_engine
from sqlalchemy.exc import DBAPIError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError

from gateway.base.errors import DamlrError, InputError, StoreLoginError, UnavailableError

T = TypeVar("T")
log = logging.getLogger(__name__)

STATEMENT_SECONDS = 900
# After a time-out, calls fail at once for this long, instead of each waiting for its own time-out.
REST_SECONDS = 1
_TRIES_TO_PREPARE = 4

# TCP keep-alives detect a vanished host within half a minute, which also releases its locks.
_DEFAULTS = {
    "application_name": "damlr",
    "keepalives_idle": 10,
    "keepalives_interval": 5,
    "keepalives_count": 3,
    "tcp_user_timeout": 25_000,
}
_SESSION = """
SELECT current_setting('server_encoding') = 'UTF8' AND 'B' < 'a' AND 'n:z' < 'n;';
SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3;
SET tcp_user_timeout = 25000;
SET jit = off
"""
# READ COMMITTED: a snapshot would be taken before the wait for the lock, and so be out of date. No
# sequential scans: during an import the planner still thinks that the tables are tiny. The idle
# time-out: a frozen host must not keep the lock, or nobody could revoke a right. All this is set
# for each transaction, since a pooler may give each another session.
_BEGIN_WRITE = """
BEGIN ISOLATION LEVEL READ COMMITTED;
SELECT set_config('synchronous_commit', 'on', true)
WHERE current_setting('synchronous_commit') = 'off';
SET LOCAL enable_seqscan = off;
SET LOCAL idle_in_transaction_session_timeout = '5min';
SET LOCAL lock_timeout = {wait_ms};
SELECT pg_advisory_xact_lock({number});
SET LOCAL lock_timeout = DEFAULT
"""
# A failure to connect has no SQLSTATE, so we match the message. A message in another language does
# not match, and is reported as "out of reach".
_REFUSALS = {
    "authentication failed|no password supplied|role .* does not exist": (
        "PostgreSQL refuses this user or password"
    ),
    "database .* does not exist": "PostgreSQL has no database of this name",
    r"pg_hba\.conf": "PostgreSQL's pg_hba.conf does not admit this user from this host",
}


class _Watched(psycopg.Connection[Any]):
    """A connection that notices a hung server.

    libpq alone would wait for ever, because the server's kernel still answers keep-alives.
    """

    patience: float
    prepared: frozenset[str] = frozenset()
    server_answers: Callable[[], bool]

    def wait(self, gen: PQGen[T], *args: Any, **kwargs: Any) -> T:
        return super().wait(self._watching(gen), *args, **kwargs)

    def _watching(self, steps: PQGen[T]) -> PQGen[T]:
        began = heard = time.monotonic()
        try:
            wanted = next(steps)
            while True:
                ready = yield wanted
                now = time.monotonic()
                if ready:
                    heard = now
                elif now - heard > self.patience:
                    if now - began > STATEMENT_SECONDS or not self.server_answers():
                        self.pgconn.finish()
                        raise psycopg.OperationalError("the server does not answer")
                    heard = time.monotonic()
                wanted = steps.send(ready)
        except StopIteration as end:
            result: T = end.value
            return result


class Postgresql:
    def __init__(self, url: str, connections: int, timeout_seconds: int) -> None:
        try:
            given = conninfo_to_dict(url)
        except (psycopg.Error, UnicodeError):  # its message quotes the URL
            raise InputError(
                "store.database: PostgreSQL cannot read this URL. In a password, "
                "write % as %25, and percent-encode other signs too"
            ) from None
        self.name = f"{given.get('dbname', '')} on {given.get('host', 'this host')}".strip()
        self._timeout = timeout_seconds
        self._resting_until = 0.0
        # A standby lags, and would still allow what has been revoked.
        fixed = {"target_session_attrs": "primary", "client_encoding": "UTF8"}
        self._options: dict[str, Any] = _DEFAULTS | given | fixed
        self._options["connect_timeout"] = timeout_seconds
        self.engine = create_engine(
            "postgresql+psycopg://",
            creator=self._open,
            pool_size=4,
            max_overflow=connections - 4,
            pool_timeout=10,
            pool_pre_ping=True,
            hide_parameters=True,
        )

    @contextmanager
    def connect(self) -> Iterator[Connection]:
        try:
            self._refuse_while_resting()
            with self.engine.connect() as connection:
                yield connection
        except (DBAPIError, psycopg.Error) as error:
            cause = error.orig if isinstance(error, DBAPIError) else error
            if explained := _explained(cause):
                raise explained from error
            raise
        except PoolTimeoutError as error:
            raise UnavailableError("every connection to the database is in use") from error

    def begin_read(self, connection: Connection) -> None:
        connection.exec_driver_sql("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")

    def begin_write(self, connection: Connection, lock: str, wait_ms: int) -> None:
        connection.exec_driver_sql(_BEGIN_WRITE.format(wait_ms=wait_ms, number=_number_of(lock)))

    def unflushed(self, connection: Connection) -> AbstractContextManager[None]:
        """Every commit waits: other hosts would go on, and act on what a crash here then undid."""
        return nullcontext()

    def one_row(self, statement: str, values: Sequence[str]) -> Sequence[Any]:
        """Behind a pooler, each call may meet another session, which has it prepared or not."""
        name = f"damlr_{_number_of(statement):x}"
        with self.connect() as connection:
            driver: Any = connection.connection.driver_connection
            quoted = ", ".join(Literal(each).as_string(driver) for each in values)
            execute = f"EXECUTE {name}({quoted})"
            prepare = (
                f"PREPARE {name}({', '.join(['text'] * len(values))}) AS {statement}; {execute}"
            )
            for _ in range(_TRIES_TO_PREPARE):
                try:
                    cursor = driver.execute(execute if name in driver.prepared else prepare)
                except (DuplicatePreparedStatement, InvalidSqlStatementName):
                    driver.prepared ^= {name}
                else:
                    driver.prepared |= {name}
                    cursor.nextset()
                    row: Sequence[Any] = cursor.fetchone()
                    return row
        raise UnavailableError("the database's pooler keeps changing sessions")

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def alone(self, name: str) -> Iterator[bool]:
        with self.connect() as connection:
            connection.detach()  # it is closed afterwards, and takes no place in the pool
            number = _number_of(f"alone: {name}")
            connection.exec_driver_sql("BEGIN ISOLATION LEVEL READ COMMITTED")
            connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = 0")
            taking = f"SELECT pg_try_advisory_xact_lock({number})"
            yield bool(connection.exec_driver_sql(taking).scalar())

    def _open(self) -> _Watched:
        self._refuse_while_resting()
        try:
            # We say BEGIN ourselves.
            connection = _Watched.connect(autocommit=True, prepare_threshold=None, **self._options)
        except ConnectionTimeout:
            self._resting_until = time.monotonic() + REST_SECONDS
            raise
        info = connection.info
        server = {"host": info.host, "hostaddr": info.hostaddr, "port": info.port}
        connection.patience = self._timeout
        connection.server_answers = lambda: self._answers(server)
        if connection.execute(_SESSION).fetchone() != (True,):
            names = shlex.join(["--owner", info.user, info.dbname])
            connection.close()
            raise InputError(
                f"the database {self.name} must be in UTF-8 and sort by code point. Make it with: "
                f"createdb --template template0 --encoding UTF8 --locale C {names}"
            )
        return connection

    def _answers(self, server: dict[str, Any]) -> bool:
        """Whether a new connection gets a reply. If so, the statement is only slow."""
        try:
            psycopg.connect(**self._options | server).close()
        except ConnectionTimeout:
            self._resting_until = time.monotonic() + REST_SECONDS
            return False
        except psycopg.OperationalError:  # a refusal is an answer
            pass
        return True

    def _refuse_while_resting(self) -> None:
        if time.monotonic() < self._resting_until:
            raise UnavailableError("the database is out of reach: the server does not answer")


def _number_of(lock: str) -> int:
    return int.from_bytes(hashlib.blake2b(f"damlr {lock}".encode(), digest_size=7).digest())


def _explained(error: BaseException | None) -> DamlrError | None:
    if not isinstance(error, psycopg.Error):
        return None
    first_line = str(error).partition("\n")[0]
    if isinstance(error, psycopg.DataError | ProgramLimitExceeded):
        return InputError(f"the database cannot hold such a value: {first_line}")
    if isinstance(error, LockNotAvailable):
        return UnavailableError("the database is busy: another change is under way")
    if isinstance(error, psycopg.errors.DiskFull | psycopg.errors.ConfigurationLimitExceeded):
        return UnavailableError(f"the database's server has no room left: {first_line}")
    if isinstance(error, psycopg.errors.InsufficientPrivilege):
        return UnavailableError(f"the database's user must be its owner: {first_line}")
    if isinstance(error, psycopg.OperationalError) or (error.sqlstate or "").startswith("25"):
        # The cause names hosts and users, which is not for a visitor's eyes.
        log.error("PostgreSQL: %s", first_line)
        for pattern, cause in _REFUSALS.items():
            if re.search(pattern, first_line):
                return StoreLoginError(f"store.database: {cause}")
        return UnavailableError("the database is out of reach")
    return None
