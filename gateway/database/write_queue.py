"""The queue for SQLite's write lock, shared by all threads and processes of a host.

SQLite keeps no queue: a waiter sleeps and tries again, so a loop of transactions can starve it.
Here a waiter leaves a ticket, an empty file named after its time of arrival, and tries only when no
older ticket is left. The queue decides only the order. SQLite's own lock keeps writers apart.
"""

import os
import threading
import time
from collections.abc import Generator
from contextlib import suppress
from pathlib import Path

# A waiter keeps touching its ticket. One that is left alone belongs to a killed or stopped process.
ABANDONED_SECONDS = 0.3
_PAUSE_SECONDS = 0.001
_LONGEST_PAUSE_SECONDS = 0.02


class WriteQueue:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def turns(self, seconds: float) -> Generator[None, None, None]:
        """Yields whenever nobody is ahead, until the time is up. Close it to leave the queue."""
        deadline = time.monotonic() + seconds
        ticket = f"{time.monotonic_ns():020}-{os.getpid()}-{threading.get_native_id()}"
        if not self._ahead_of(ticket):
            yield
        try:
            while time.monotonic() < deadline:
                self._touch(ticket)
                ahead = self._ahead_of(ticket)
                if not ahead:
                    yield
                time.sleep(min(_PAUSE_SECONDS * max(1, ahead), _LONGEST_PAUSE_SECONDS))
        finally:
            with suppress(OSError):
                (self._folder / ticket).unlink()

    def _touch(self, ticket: str) -> None:
        with suppress(OSError):  # on a full disk, a writer without a ticket still gets its turn
            try:
                (self._folder / ticket).touch(0o600)
            except FileNotFoundError:
                self._folder.parent.mkdir(0o700, exist_ok=True)
                self._folder.mkdir(0o700, exist_ok=True)
                (self._folder / ticket).touch(0o600)

    def _ahead_of(self, ticket: str) -> int:
        try:
            older = sorted(name for name in os.listdir(self._folder) if name < ticket)
        except OSError:
            return 0
        for place, name in enumerate(older):
            file = self._folder / name
            with suppress(OSError):  # it has just been served
                if abs(time.time() - file.stat().st_mtime) < ABANDONED_SECONDS:
                    return len(older) - place
                file.unlink()
        return 0
