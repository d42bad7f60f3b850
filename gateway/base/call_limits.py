"""Limiting calls to each outside server, so that one that hangs cannot tie up every thread."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from gateway.base.errors import UnavailableError

MOST_CALLS = 4  # to one server, from one process
PATIENCE_SECONDS = 2

_changed = threading.Condition()
_begun: dict[str, list[float]] = {}  # by server, the oldest call first


@contextmanager
def calling(server: str) -> Iterator[None]:
    """Wait for a free slot while the server keeps answering. Fail if it has stopped answering."""
    with _changed:
        while len(calls := _begun.setdefault(server, [])) >= MOST_CALLS:
            patience = calls[-1] + PATIENCE_SECONDS - time.monotonic()
            if patience <= 0:
                raise UnavailableError(f"{server} has left {len(calls)} calls unanswered")
            _changed.wait(patience)
        calls.append(began := time.monotonic())
    try:
        yield
    finally:
        with _changed:
            calls.remove(began)
            if not calls:
                del _begun[server]
            _changed.notify_all()
