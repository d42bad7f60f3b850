"""Stopping a download that is no longer allowed."""

import time
from collections.abc import Callable, Iterable, Iterator

from gateway.base.errors import DamlrError
from gateway.delivery.errors import RevokedError

CHECK_SECONDS = 1.0
UNCHANGED_SECONDS = 30  # with no change in the store, only the clock can end a right
ENVIRON_KEY = "damlr.permit"  # a list, in which Flask hands one to the front


class Permit:
    """`holds` may block. `version` must not, and gives the store's revision if that is known."""

    def __init__(
        self, holds: Callable[[], bool], version: Callable[[], int | None] = lambda: None
    ) -> None:
        self._holds, self._version = holds, version
        self._checked: tuple[int | None, float] = (None, 0)

    def needs_check(self) -> bool:
        version, until = self._checked
        return version is None or version != self._version() or time.monotonic() > until

    def check(self) -> None:
        """Raises `RevokedError`, also if the store cannot say."""
        version = self._version()
        try:
            holds = self._holds()
        except DamlrError as error:
            raise RevokedError(f"a download was stopped: {error}") from None
        if not holds:
            raise RevokedError("a download was stopped: it is no longer allowed")
        self._checked = (version, time.monotonic() + UNCHANGED_SECONDS)

    def over(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        """For a thread. A chunk is checked once it has been read, since reading may take long."""
        check_at = time.monotonic() + CHECK_SECONDS
        for chunk in chunks:
            if time.monotonic() >= check_at:
                if self.needs_check():
                    self.check()
                check_at = time.monotonic() + CHECK_SECONDS
            yield chunk
