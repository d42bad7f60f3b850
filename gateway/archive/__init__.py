"""An archive: one folder with its settings, keys and database.

The files beside this one hold what every subject needs of it: who is acting, rate limits, TLS for
outgoing calls, short transactions, and a time that can be trusted.
"""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Self

from gateway.archive import s3_accounts
from gateway.base.errors import InputError, UnavailableError
from gateway.base.i18n import Languages
from gateway.base.settings import FILE_NAME, MAX_BYTES, Settings, parse_file
from gateway.base.textfiles import read_text
from gateway.database import Database, Transaction, state
from gateway.database.change_signal import ChangeSignal
from gateway.database.migrations import bring_up_to_date
from gateway.database.short_lived import ShortLived

Clock = Callable[[], datetime]

ID_STATE = "id"
UNFINISHED_FILE = f"{FILE_NAME}.unfinished"  # renaming it is the last step of init and restore
_TRIES_FOR_ONE_MOMENT = 50


system_clock: Clock = partial(datetime.now, UTC)


def home_folder(named: str | os.PathLike[str] | None) -> Path:
    return Path(named or os.environ.get("DAMLR_HOME") or ".")


def require_finished(home: Path) -> None:
    if os.path.lexists(home / UNFINISHED_FILE):
        raise InputError(
            f"{home} holds an unfinished `damlr restore` or `init`: delete what that made "
            f"there, {UNFINISHED_FILE} included, and run it again"
        )


def settings_text(home: Path) -> str:
    if not (home / FILE_NAME).is_file():
        require_finished(home)
        raise InputError(
            f"{home} is not an archive: it has no {FILE_NAME}. "
            "Run `damlr init`, or name the folder with --home or DAMLR_HOME"
        )
    return read_text(home / FILE_NAME, MAX_BYTES)


class Archive:
    """An open archive. Open one in each process, and close it."""

    def __init__(
        self, home: Path, clock: Clock = system_clock, *, settings: Settings | None = None
    ) -> None:
        """`settings` take the place of what damlr.toml says now."""
        self.home = home.resolve()
        self.settings = settings or parse_file(settings_text(self.home), self.home / FILE_NAME)
        self.languages = Languages(self.home, self.settings.language, self.settings.languages)
        self.clock = clock
        self.keys = self.home / "keys"
        self.data = self.home / "data"
        with ExitStack() as opened:
            self.database = opened.enter_context(closing(Database(self.data, self.settings.store)))
            bring_up_to_date(self.database)
            self._require_same_id()
            self.data.mkdir(mode=0o700, exist_ok=True)  # a further host starts without one
            self.change_signal = opened.enter_context(closing(ChangeSignal(self.data / "bell")))
            self.short_lived = opened.enter_context(closing(self._open_short_lived()))
            opened.enter_context(s3_accounts.offered(self.home, self.settings))
            self._opened = opened.pop_all()

    def _require_same_id(self) -> None:
        """Refuse a changed id: the local accounts and rules would then name other people."""
        with self.read() as tx:
            known = state.get(tx, ID_STATE)
        if known not in (None, self.settings.id):
            raise InputError(
                f"id: this database belongs to {known}, not {self.settings.id}, and an id "
                f'cannot change. Write id = "{known}" in {self.home / FILE_NAME}'
            )

    def _open_short_lived(self) -> ShortLived:
        if (url := self.settings.store.redis) is None:
            return ShortLived(self.database, self.clock)
        from gateway.database.redis_state import RedisShortLived

        return RedisShortLived(self.database, self.clock, url.get_secret_value(), self.settings)

    @contextmanager
    def read(self) -> Iterator[Transaction]:
        """A consistent view of the store."""
        with self.database.read() as connection:
            yield Transaction(connection, self.settings, self.languages, self.clock())

    @contextmanager
    def write(self, *, dry_run: bool = False, wait: bool = True) -> Iterator[Transaction]:
        """One change at a time, whole or not at all. Never open one inside another."""
        with self.database.write(commit=not dry_run, wait=wait) as connection:
            transaction = Transaction(connection, self.settings, self.languages, self.clock())
            yield transaction
            has_changes = transaction.publish_changes()
        if has_changes and not dry_run:
            self.change_signal.notify()

    @contextmanager
    def sandbox(self) -> Iterator[tuple[Transaction, Transaction]]:
        """Two views of one snapshot: a read-only one, and a sandbox in which to try changes.

        Neither blocks other writers.
        """
        for _ in range(_TRIES_FOR_ONE_MOMENT):
            with self.database.sandbox() as sandbox, self.read() as before:
                after = Transaction(sandbox, self.settings, self.languages, before.now)
                # Each snapshot starts at its first query, so a write may come between the two.
                if before.revision() == after.revision():
                    yield before, after
                    return
        raise UnavailableError("the database is busy: other changes keep coming in")

    def close(self) -> None:
        self._opened.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
