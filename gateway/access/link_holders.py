"""Adding the links that a browser has opened to whoever is calling with it."""

from datetime import date
from typing import NamedTuple

from gateway.access.entries import Caller
from gateway.database import Transaction
from gateway.rights import links
from policies import Subject

CAPACITY = 5000


class _Holder(NamedTuple):
    revision: int
    day: date
    plain: Subject
    with_links: Subject


class LinkHolders:
    """One worker's cache. A link rests on many facts, so any change at all makes it look again."""

    def __init__(self) -> None:
        self._by_browser: dict[str, _Holder] = {}

    def peek(self, caller: Caller, browser: str, revision: int | None, day: date) -> Caller | None:
        """It never blocks. None means that `load` has to ask the store."""
        known = self._by_browser.get(browser)
        if known is None or (known.revision, known.day) != (revision, day):
            return None
        if known.plain is not caller.subject:
            return None
        return caller._replace(subject=known.with_links, browser=browser)

    def load(self, tx: Transaction, caller: Caller, browser: str) -> Caller:
        revision = tx.revision()
        if known := self.peek(caller, browser, revision, tx.today):
            return known
        if len(self._by_browser) >= CAPACITY:
            self._by_browser = {}
        subject = caller.subject._replace(links=links.held_by(tx, browser))
        self._by_browser[browser] = _Holder(revision, tx.today, caller.subject, subject)
        return caller._replace(subject=subject, browser=browser)
