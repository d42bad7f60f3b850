"""Starting the workers, and the process that runs the jobs."""

import gc
import multiprocessing
import os
import resource
import signal
import socket
import threading
import time
from contextlib import suppress
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit

from granian import Granian
from granian.constants import Interfaces
from granian.log import LogLevels

from gateway import jobs, logs
from gateway.archive import Archive
from gateway.errors import InputError, UnavailableError
from gateway.server.front import Front
from gateway.settings import Settings, is_loopback
from policies.principals import parse_address

MAX_CONNECTIONS = 10_000  # for each worker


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
    """The workers share their port by SO_REUSEPORT, and would share it with a stranger too."""
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except OSError as error:
        raise UnavailableError(f"cannot listen on {host}:{port}: {error.strerror}") from None


def serve(home: Path, settings: Settings, host: str, port: int, workers: int) -> None:
    """Until SIGINT or SIGTERM."""
    tls = [
        file and home / file for file in (settings.server.tls_certificate, settings.server.tls_key)
    ]
    if missing := [str(file) for file in tls if file and not os.access(file, os.R_OK)]:
        raise InputError(f"cannot read {' and '.join(missing)}")
    with suppress(ValueError, OSError):
        hard = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
        resource.setrlimit(resource.RLIMIT_NOFILE, (hard, hard))
    server = Granian(
        "damlr",
        address=host,
        port=port,
        interface=Interfaces.ASGI,
        workers=workers,
        websockets=False,
        backpressure=MAX_CONNECTIONS,
        respawn_failed_workers=True,
        workers_kill_timeout=4,
        log_level=LogLevels.warning,
        ssl_cert=tls[0],
        ssl_key=tls[1],
    )
    stopping = threading.Event()
    keeper = threading.Thread(target=_keep_jobs_running, args=(home, stopping))
    keeper.start()
    try:
        server.serve(target_loader=partial(_start_worker, home, os.getpid()), wrap_loader=False)
    finally:
        stopping.set()
        keeper.join()


def run_jobs(home: Path, parent: int | None = None) -> None:
    """Until SIGINT or SIGTERM."""
    logs.configure()
    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    if parent:
        end_with(parent)
    os.nice(5)  # readers come first
    with Archive(home) as archive:
        jobs.run_until(archive, stop)


def end_with(parent: int) -> None:
    """A parent that is killed outright cannot stop its children."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(1)
        os.kill(os.getpid(), signal.SIGTERM)

    threading.Thread(target=watch, daemon=True).start()


def _start_worker(home: Path, parent: int) -> Front:
    logs.configure()
    end_with(parent)
    front = Front(home)
    gc.freeze()  # what is loaded by now stays, and need not be searched for garbage
    return front


def _keep_jobs_running(home: Path, stopping: threading.Event) -> None:
    spawn = multiprocessing.get_context("spawn")
    while not stopping.is_set():
        process = spawn.Process(target=run_jobs, args=(home, os.getpid()), name="damlr-jobs")
        process.start()
        while not stopping.wait(1) and process.is_alive():
            pass
        process.terminate()
        process.join(4)
        process.kill()
