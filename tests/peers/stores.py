"""PostgreSQL and Redis, each with a password, which a test can stop, freeze and start again."""

import itertools
import os
import signal
import subprocess
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import redis

from tests.peers.installed import program, require
from tests.peers.processes import (
    free_port,
    running,
    scratch_folder,
    unprivileged,
    wait_for_port,
    wait_until,
)

PASSWORD = "hush-hush-42"

_PGBOUNCER = """\
[databases]
* = host=127.0.0.1 port={inner}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = {port}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = users
pool_mode = transaction
server_reset_query_always = 1
"""


class _Server:
    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        self._running = ExitStack()

    def start(self):
        self.process = self._running.enter_context(
            running(self.command, self.folder / "log", cwd=self.folder)
        )
        wait_until(self._answers, type(self).__name__, self.process)

    def crash(self):
        """With no chance to save anything."""
        self.process.send_signal(self.crash_signal)
        self.process.wait(60)
        self._running.close()

    @contextmanager
    def stopped(self):
        self.crash()
        try:
            yield
        finally:
            self.start()

    @contextmanager
    def hung(self):
        """Connections are accepted, and nothing is answered."""
        pid = self.process.pid
        os.kill(pid, signal.SIGSTOP)
        family = [pid, *map(int, Path(f"/proc/{pid}/task/{pid}/children").read_text().split())]
        _signal(family, signal.SIGSTOP)
        try:
            yield
        finally:
            _signal(family, signal.SIGCONT)


def _signal(pids, number):
    for pid in pids:
        with suppress(ProcessLookupError):
            os.kill(pid, number)


class Postgresql(_Server):
    """Set up carelessly, to lose commits in a crash unless its client sees to that."""

    crash_signal = signal.SIGQUIT

    def __init__(self, folder):
        super().__init__(folder)
        self._numbers = itertools.count()
        _user, as_user = unprivileged(folder)
        (folder / "password").write_text(PASSWORD)
        (folder / "password").chmod(0o644)
        options = "-D data -U root -A scram-sha-256 --pwfile=password -N -E UTF8 --locale=C"
        initdb = [*as_user, program("initdb"), *options.split()]
        subprocess.run(initdb, cwd=folder, check=True, capture_output=True)
        settings = (
            "listen_addresses=127.0.0.1",
            "unix_socket_directories=",
            "fsync=off",
            "synchronous_commit=off",
            "wal_writer_delay=10s",
        )
        self.command = [*as_user, program("postgres"), "-D", "data", "-p", self.port]
        self.command += [f"--{setting}" for setting in settings]

    def new_database(self, options=""):
        """The URL of an empty one, for a user who owns it and has no other powers."""
        name = f"archive{next(self._numbers)}"
        with self._connect() as connection:
            connection.execute(f"CREATE USER {name} PASSWORD '{PASSWORD}'")
            connection.execute(f"CREATE DATABASE {name} OWNER {name} {options}")
        return f"postgresql://{name}:{PASSWORD}@127.0.0.1:{self.port}/{name}"

    def _connect(self):
        url = f"postgresql://root:{PASSWORD}@127.0.0.1:{self.port}/postgres"
        return psycopg.connect(url, autocommit=True)

    def _answers(self):
        with suppress(psycopg.OperationalError), self._connect():
            return True


class Redis(_Server):
    """It writes to disk only on `save`."""

    crash_signal = signal.SIGKILL

    def __init__(self, folder):
        super().__init__(folder)
        self.url = f"redis://:{PASSWORD}@127.0.0.1:{self.port}/0"
        self.command = [program("redis-server"), "--bind", "127.0.0.1", "--port", self.port]
        self.command += ["--save", "", "--requirepass", PASSWORD]

    def call(self, *command):
        with redis.Redis.from_url(self.url) as client:
            return client.execute_command(*command)

    def _answers(self):
        with suppress(redis.RedisError):
            return self.call("PING")


@contextmanager
def _started(kind, peer):
    require(peer)
    with scratch_folder(peer) as folder:
        server = kind(folder)
        server.start()
        try:
            yield server
        finally:
            server.crash()


def postgresql():
    return _started(Postgresql, "postgresql")


def redis_server():
    return _started(Redis, "redis")


@contextmanager
def pgbouncer(url):
    """The URL of the same database through a pool in transaction mode.

    The pool resets a session after each transaction, so that nothing is kept by luck.
    """
    require("pgbouncer")
    database, port = urlsplit(url), free_port()
    with scratch_folder("pgbouncer") as folder:
        (folder / "users").write_text(f'"{database.username}" "{database.password}"\n')
        (folder / "pool.ini").write_text(_PGBOUNCER.format(inner=database.port, port=port))
        command = [*unprivileged(folder)[1], program("pgbouncer"), "pool.ini"]
        with running(command, folder / "log", cwd=folder) as process:
            wait_for_port(port, process)
            yield url.replace(f":{database.port}/", f":{port}/")
