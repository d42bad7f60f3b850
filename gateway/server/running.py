"""The main process of `damlr serve`, which keeps the workers and the jobs running.

Workers come in generations. On SIGHUP a new generation starts beside the old one, with the settings
and code that are then on disk. Once it listens, the old one finishes its replies and exits. Each
process is given the text of damlr.toml, so that a restarted one does not pick up later edits.
"""

import logging
import multiprocessing
import os
import resource
import signal
import socket
import threading
import time
from contextlib import suppress
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess
from pathlib import Path
from urllib.parse import urlsplit

from gateway.app import scheduler
from gateway.archive import Archive, settings_text
from gateway.base import logs
from gateway.base.errors import DamlrError, InputError, UnavailableError
from gateway.base.settings import FILE_NAME, Settings, is_loopback, parse_file
from gateway.server.worker_generation import (
    FORK,
    ORPHAN_SECONDS,
    RETRY_SECONDS,
    end_with,
    log_fault,
    run_generation,
)
from policies.principals import parse_address

START_SECONDS = 600  # a generation may have to upgrade the schema
_TICK = 0.1
_SPAWN = multiprocessing.get_context("spawn")

log = logging.getLogger(__name__)


def listening_address(settings: Settings, bind: str | None) -> tuple[str, int]:
    server = settings.server
    if bind is None:
        url = urlsplit(settings.url)
        if not is_loopback(url.hostname) or (settings.secure and not server.tls_certificate):
            raise InputError(f"say where to listen for {settings.url}: --bind 127.0.0.1:8000")
        bind = url.netloc if url.port else f"{url.netloc}:{443 if settings.secure else 80}"
    host, _, port = bind.rpartition(":")
    host = "127.0.0.1" if host == "localhost" else host.strip("[]")
    try:
        parse_address(host)
        if not 0 < int(port) < 65536:
            raise ValueError
    except ValueError:
        raise InputError("--bind: write an address and a port like 127.0.0.1:8000") from None
    protected = settings.secure and (server.tls_certificate or server.trusted_proxies)
    if not is_loopback(host) and not protected:
        raise InputError(
            "plain HTTP is accepted on loopback only: use an https:// url, with "
            "server.tls_certificate, or with server.trusted_proxies behind a TLS proxy"
        )
    return host, int(port)


def require_free(host: str, port: int) -> None:
    """Refuse a port that is in use. SO_REUSEPORT would silently share it with another server."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except OSError as error:
        raise UnavailableError(f"cannot listen on {host}:{port}: {error.strerror}") from None


def serve(home: Path, toml: str, host: str, port: int, workers: int) -> None:
    """Until SIGINT or SIGTERM."""
    settings = parse_file(toml, home / FILE_NAME)
    with suppress(ValueError, OSError):
        hard = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
        resource.setrlimit(resource.RLIMIT_NOFILE, (hard, hard))
    supervisor = _Supervisor(home, toml, host, port, workers)
    try:
        supervisor.run(f"serving {settings.url} on {host}:{port}")
    finally:
        supervisor.stop(settings.server.stop_seconds)


def run_jobs(home: Path, toml: str, parent: int | None = None) -> None:
    """Until SIGINT or SIGTERM. Like `run_generation`, an earlier release may call it."""
    logs.configure()
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    if parent:
        end_with(parent)
    os.nice(5)  # readers come first
    try:
        with Archive(home, settings=parse_file(toml, home / FILE_NAME)) as archive:
            scheduler.run_until(archive, stop)
    except DamlrError as error:
        log_fault(error)
        raise SystemExit(error.exit_code) from None


class _Supervisor:
    def __init__(self, home: Path, toml: str, host: str, port: int, workers: int) -> None:
        self._home, self._host, self._port, self._workers = home, host, port, workers
        self._toml = toml
        self._children: list[BaseProcess] = []
        self._stops, self._is_reload_due = 0, False

    def run(self, announcement: str) -> None:
        # Forking is quick and shares memory, but would give a later generation the old code.
        serving = self._start_generation(self._toml, forked=True)
        if serving is None:
            if not self._stops:
                raise UnavailableError("the workers did not start")
            return
        log.info("%s", announcement)
        _tell_systemd("READY=1")
        jobs, retry_at = self._start_jobs(), 0.0
        while not self._stops:
            if self._is_reload_due:
                self._is_reload_due = False
                if successor := self._reload():
                    serving.terminate()
                    jobs.terminate()
                    serving, jobs = successor, self._start_jobs()
            elif time.monotonic() >= retry_at:
                if not serving.is_alive() and not self._stops:
                    log.error("the workers have stopped, and are started again")
                    serving = self._start_generation(self._toml) or serving
                if not jobs.is_alive() and not self._stops:
                    log.error("the jobs have stopped, and are started again")
                    jobs = self._start_jobs()
                self._children = [each for each in self._children if each.is_alive()]
                retry_at = time.monotonic() + RETRY_SECONDS
            time.sleep(_TICK)

    def stop(self, seconds: float) -> None:
        """Replies get this long to finish, or until a second signal."""
        _tell_systemd("STOPPING=1")
        log.info("stopping; replies under way have %g s to finish", seconds)
        deadline = time.monotonic() + seconds
        for child in self._children:
            child.terminate()
        while any(child.is_alive() for child in self._children):
            if self._stops > 1 or time.monotonic() > deadline:
                log.warning("the wait is over; any reply that is still under way is cut")
                for child in self._children:
                    child.kill()
                    child.join()
            time.sleep(_TICK)
        for child in self._children:
            wait([child.sentinel], ORPHAN_SECONDS + 1)  # forked workers hold it until they end

    def _reload(self) -> BaseProcess | None:
        _tell_systemd("RELOADING=1")
        try:
            successor = self._start_generation(toml := settings_text(self._home))
        except InputError as error:
            log_fault(error)
            successor = None
        if successor:
            self._toml = toml
            log.info("reloaded; the old workers finish their replies")
        else:
            log.error("not reloaded; the old workers go on")
        _tell_systemd("READY=1")
        return successor

    def _start_generation(self, toml: str, *, forked: bool = False) -> BaseProcess | None:
        """Start the workers. Return None unless all of them begin to listen."""
        ready_reader, ready_writer = multiprocessing.Pipe(duplex=False)
        arguments = (
            self._home,
            toml,
            self._host,
            self._port,
            self._workers,
            os.getpid(),
            ready_writer,
        )
        process = (FORK if forked else _SPAWN).Process(target=run_generation, args=arguments)
        with ready_reader, ready_writer:
            process.start()
            self._children.append(process)
            self._handle_signals()  # not before a fork, which would inherit the handlers
            listening, deadline = 0, time.monotonic() + START_SECONDS
            while process.is_alive() and not self._stops and time.monotonic() < deadline:
                if ready_reader.poll(_TICK):
                    ready_reader.recv_bytes()
                    listening += 1
                if listening == self._workers:
                    return process
        process.terminate()
        return None

    def _start_jobs(self) -> BaseProcess:
        process = _SPAWN.Process(target=run_jobs, args=(self._home, self._toml, os.getpid()))
        process.start()
        self._children.append(process)
        return process

    def _handle_signals(self) -> None:
        def note(number: int, _frame: object) -> None:
            if number == signal.SIGHUP:
                self._is_reload_due = True
            else:
                self._stops += 1

        for number in (signal.SIGHUP, signal.SIGINT, signal.SIGTERM):
            signal.signal(number, note)


def _tell_systemd(state: str) -> None:
    """See sd_notify(3)."""
    if address := os.environ.get("NOTIFY_SOCKET"):
        with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as channel:
            channel.sendto(state.encode(), "\0" + address[1:] if address[0] == "@" else address)
