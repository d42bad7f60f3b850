"""Stopping a download that is no longer allowed."""

import time
from collections.abc import Callable, Iterable, Iterator

from gateway.base.errors import DamlrError
from gateway.delivery.errors import RevokedError

CHECK_SECONDS = 1.0
UNCHANGED_SECONDS = 30  # if nothing is changed, a right can still expire
ENVIRON_KEY = "damlr.permit"  # a list through which a view passes its permit to the server


class Permit:
    """Checks again, during a download, that it is still allowed.

    `holds` makes the check, and may block. `version` must not block. It returns the database's
    revision, or None if that is unknown.
    """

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
        """Yield the chunks while the download is allowed. This blocks, so it is for threads.

        The check comes after each read, since a read may take long.
        """
        check_at = time.monotonic() + CHECK_SECONDS
        for chunk in chunks:
            if time.monotonic() >= check_at:
                if self.needs_check():
                    self.check()
                check_at = time.monotonic() + CHECK_SECONDS
            yield chunk
