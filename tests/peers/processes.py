"""Ports, folders and child processes for servers that tests start."""

import fcntl
import functools
import os
import pwd
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

from tests import quick

# Below the range that the kernel gives to outgoing connections, above the ports browsers block.
_untried_ports = iter(range(20000, 32000))


@functools.cache
def _reservations():
    path = Path(tempfile.gettempdir(), f"damlr-test-ports-{os.getuid()}")
    return os.open(path, os.O_CREAT | os.O_RDWR | os.O_NOFOLLOW, 0o600)


def free_port():
    """A loopback port that no other test process is given while this one lives."""
    for port in _untried_ports:
        with suppress(OSError), socket.socket() as probe:
            fcntl.lockf(_reservations(), fcntl.LOCK_EX | fcntl.LOCK_NB, 1, port)
            probe.bind(("127.0.0.1", port))
            return port
    raise RuntimeError("no free port is left")


@contextmanager
def scratch_folder(name):
    """A folder with a path short enough for a Unix socket, which Apache's user can enter."""
    with tempfile.TemporaryDirectory(prefix=f"damlr-{name}-") as folder:
        os.chmod(folder, 0o755)
        yield Path(folder)


def unprivileged(folder):
    """For a server that refuses to run as root: its user, and what to put before its command."""
    if os.getuid() != 0:
        return pwd.getpwuid(os.getuid()).pw_name, []
    user = pwd.getpwnam("nobody")
    os.chown(folder, user.pw_uid, user.pw_gid)
    ids = [f"--reuid={user.pw_uid}", f"--regid={user.pw_gid}"]
    return user.pw_name, ["setpriv", *ids, "--clear-groups"]


@contextmanager
def running(command, log, *, env=None, cwd=None):
    """Run a server with its output in `log`. Afterwards, end it and its children."""
    quick.skip_because("it starts a server")
    with open(log, "ab") as output:
        process = subprocess.Popen(
            [str(part) for part in command],
            env={**os.environ, **(env or {})},
            cwd=cwd,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,  # Apache signals its whole process group when it exits.
        )
    process.log = Path(log)
    try:
        yield process
    finally:
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(5)
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def wait_until(check, what, process=None, seconds=60):
    """Return the first true result of `check`; fail early if the `running` process exits."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline and (process is None or process.poll() is None):
        if result := check():
            return result
        time.sleep(0.05)
    output = process.log.read_text(errors="replace")[-4000:] if process else ""
    raise TimeoutError(f"gave up waiting for {what}\n{output}")


def wait_for_port(port, process=None):
    def listening():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    wait_until(listening, f"port {port}", process)
