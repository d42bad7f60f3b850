"""One generation of workers: Granian's main process, and the workers that it starts."""

import logging
import multiprocessing
import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path

from granian import Granian
from granian.constants import Interfaces, RuntimeModes
from granian.http import HTTP1Settings, HTTP2Settings
from granian.log import LogLevels

from gateway.archive import Archive
from gateway.base import counters, logs
from gateway.base.errors import DamlrError
from gateway.base.settings import FILE_NAME, Settings, parse_file
from gateway.catalogue import facet_counts
from gateway.delivery.errors import CutShortError, RevokedError
from gateway.operations import startup
from gateway.server.asgi import ClientStalledError
from gateway.server.front import Front
from gateway.server.tuning import tune_worker

MAX_CONNECTIONS = 10_000  # for each worker
BUFFER_BYTES = 64 * 1024  # for a request's head, and for what waits to be sent
ORPHAN_SECONDS = 2
RETRY_SECONDS = 2

# Forking is not safe with the system libraries of macOS.
FORK: multiprocessing.context.ForkContext | multiprocessing.context.SpawnContext = (
    multiprocessing.get_context("fork")
    if sys.platform == "linux"
    else multiprocessing.get_context("spawn")
)

log = logging.getLogger(__name__)


def run_generation(
    home: Path, toml: str, host: str, port: int, workers: int, parent: int, listening: Connection
) -> None:
    """An earlier release calls this after an upgrade, so its name and parameters must stay."""
    logs.configure()
    end_with(parent)
    try:
        given = parse_file(toml, home / FILE_NAME)
        with Archive(home, settings=given) as archive:  # closed again: the workers are forked
            startup.require_sound(archive)
    except DamlrError as error:
        log_fault(error)
        raise SystemExit(1) from None
    settings = archive.settings.server
    multiprocessing.set_start_method(FORK.get_start_method(), force=True)
    server = Granian(
        "damlr",
        address=host,
        port=port,
        interface=Interfaces.ASGI,
        workers=workers,
        runtime_mode=RuntimeModes.st,
        websockets=True,
        backpressure=MAX_CONNECTIONS,
        http1_settings=HTTP1Settings(max_buffer_size=BUFFER_BYTES),
        http2_settings=HTTP2Settings(max_send_buffer_size=BUFFER_BYTES),
        respawn_failed_workers=True,
        workers_kill_timeout=settings.drain_seconds,
        log_level=LogLevels.warning,
        log_dictconfig={"loggers": {"_granian": {"handlers": [], "propagate": True}}},
        ssl_cert=settings.tls_certificate and home / settings.tls_certificate,
        ssl_key=settings.tls_key and home / settings.tls_key,
    )
    shared_counters = counters.SharedCounters(FORK, workers)
    prepare = partial(_prepare_listener, port, settings.stalled_client_seconds, listening)
    start = partial(
        _start_worker,
        partial(_open_front, home, given, workers),
        os.getpid(),
        shared_counters,
        prepare,
    )
    server.serve(target_loader=start, wrap_loader=False)


def log_fault(error: Exception) -> None:
    log.error("%s", " ".join(str(error).split()))


def end_with(parent: int) -> None:
    """Exit when the parent process is gone, since a killed parent cannot stop its children."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.25)
        os.kill(os.getpid(), signal.SIGTERM)
        time.sleep(ORPHAN_SECONDS)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _start_worker(
    open_front: Callable[[], Front],
    parent: int,
    shared_counters: counters.SharedCounters,
    prepare: Callable[[], None],
) -> Front:
    # Until Granian sets a worker's own handlers, those of its main process would swallow these.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_DFL)
    logs.configure()
    end_with(parent)
    shared_counters.join()
    front = open_front()
    tune_worker()
    logging.getLogger("_granian.utils").addFilter(_is_worth_logging)
    threading.Thread(target=prepare, daemon=True).start()
    return front


def _open_front(home: Path, settings: Settings, workers: int) -> Front:
    """Open the application. A worker that replaces a dead one keeps trying until it can.

    If it exited instead, Granian would stop the healthy workers too.
    """
    while True:
        try:
            with ExitStack() as opened:
                archive = opened.enter_context(Archive(home, settings=settings))
                with archive.read() as tx:
                    facet_counts.load(tx)
                front = Front(archive)
                opened.pop_all()
                return front
        except (DamlrError, OSError) as error:
            log_fault(error)
            if (totals := counters.totals()) is None or totals[counters.STARTS] <= workers:
                raise SystemExit(1) from None
        time.sleep(RETRY_SECONDS)


def _is_worth_logging(record: logging.LogRecord) -> bool:
    last_line = record.getMessage().rstrip().rpartition("\n")[2]
    expected = (ClientStalledError, CutShortError, RevokedError)  # these have had their line
    return not any(each.__name__ in last_line for each in expected)


def _prepare_listener(port: int, stall_seconds: float, listening: Connection) -> None:
    """Wait for Granian's listening socket, tune it, and report that this worker is ready.

    Granian neither announces nor exposes the socket, so we search the open descriptors for it.
    """
    while not any(
        _tune_if_listener(int(each), port, stall_seconds) for each in os.listdir("/dev/fd")
    ):
        time.sleep(0.02)
    with suppress(OSError):  # nobody waits for a worker that replaces a dead one
        listening.send_bytes(b"")


def _tune_if_listener(descriptor: int, port: int, stall_seconds: float) -> bool:
    """If this is our listening socket, set its time-outs and return True.

    Without them, Granian would never disconnect a client that reads nothing.
    """
    try:
        found = socket.socket(fileno=descriptor)
    except OSError:
        return False
    try:
        if found.family == socket.AF_UNIX or found.getsockname()[1] != port:
            return False
        if sys.platform == "linux":  # connections inherit these
            milliseconds = min(round(stall_seconds * 1000), 2**31 - 1)
            found.setsockopt(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT, milliseconds)
            found.setsockopt(socket.IPPROTO_TCP, socket.TCP_NOTSENT_LOWAT, BUFFER_BYTES)
            return bool(found.getsockopt(socket.SOL_SOCKET, socket.SO_ACCEPTCONN))
    except OSError:
        return False
    finally:
        found.detach()
    return True
