"""One generation of workers: Granian's main process, and the workers that it starts."""

import gc
import logging
import multiprocessing
import os
import signal
import sys
import threading
import time
from contextlib import suppress
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path

from granian import Granian
from granian.constants import Interfaces
from granian.log import LogLevels

from gateway import counters, logs
from gateway.archive import Archive
from gateway.errors import DamlrError
from gateway.server.front import Front
from gateway.services import startup

MAX_CONNECTIONS = 10_000  # for each worker
ORPHAN_SECONDS = 2
LISTEN_SECONDS = 0.3  # Granian binds as soon as it has the application, and does not say when

# Forking is not safe with the system libraries of macOS.
FORK: multiprocessing.context.ForkContext | multiprocessing.context.SpawnContext = (
    multiprocessing.get_context("fork")
    if sys.platform == "linux"
    else multiprocessing.get_context("spawn")
)

log = logging.getLogger(__name__)


def run_generation(
    home: Path, host: str, port: int, workers: int, parent: int, listening: Connection
) -> None:
    """An earlier release calls this after an upgrade, so its name and parameters must stay."""
    logs.configure()
    end_with(parent)
    try:
        with Archive(home) as archive:  # closed again, because the workers are forked
            startup.require_sound(archive)
    except DamlrError as error:
        log.error("%s", " ".join(str(error).split()))
        raise SystemExit(1) from None
    settings = archive.settings.server
    multiprocessing.set_start_method(FORK.get_start_method(), force=True)
    server = Granian(
        "damlr",
        address=host,
        port=port,
        interface=Interfaces.ASGI,
        workers=workers,
        websockets=False,
        backpressure=MAX_CONNECTIONS,
        respawn_failed_workers=True,
        workers_kill_timeout=settings.drain_seconds,
        log_level=LogLevels.warning,
        log_dictconfig={"loggers": {"_granian": {"handlers": [], "propagate": True}}},
        ssl_cert=settings.tls_certificate and home / settings.tls_certificate,
        ssl_key=settings.tls_key and home / settings.tls_key,
    )
    board = counters.Board(FORK, workers)
    start = partial(_start_worker, home, os.getpid(), board, listening)
    server.serve(target_loader=start, wrap_loader=False)


def end_with(parent: int) -> None:
    """A parent that is killed outright cannot stop its children."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.25)
        os.kill(os.getpid(), signal.SIGTERM)
        time.sleep(ORPHAN_SECONDS)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _start_worker(home: Path, parent: int, board: counters.Board, listening: Connection) -> Front:
    def report() -> None:
        with suppress(OSError):  # nobody waits for a worker that replaces a dead one
            listening.send_bytes(b"")

    # Until Granian sets a worker's own handlers, those of its main process would swallow these.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_DFL)
    logs.configure()
    end_with(parent)
    board.join()
    front = Front(home)
    gc.freeze()  # what is loaded by now stays, and need not be searched for garbage
    threading.Timer(LISTEN_SECONDS, report).start()
    return front
