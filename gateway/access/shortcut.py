"""Deciding from what a worker has in memory, for many requests at once."""

import time
from collections.abc import Sequence
from datetime import datetime

from gateway.access.cache import Cache
from gateway.access.cached_decisions import cached_decision, judge_deepest
from gateway.access.callers import Callers
from gateway.access.entries import (
    CachedDecision,
    Caller,
    JournalLine,
    NodeEntry,
    Outcome,
    outcome_of,
)
from gateway.access.journal import Journal
from gateway.access.path_lookup import deepest_known_node, exact_path
from gateway.access.request_reader import Ask
from gateway.archive import Archive
from gateway.base.errors import DamlrError

# With the names of a path that another server will answer, the deepest known node decides.
Asked = tuple[Ask, Sequence[str] | None]
Answer = Outcome | DamlrError | None  # None where memory is not enough

SLOW_SECONDS = 0.025
PAUSE_SECONDS = 10.0


class Shortcut:
    def __init__(self, archive: Archive, cache: Cache, callers: Callers, journal: Journal) -> None:
        self._cache, self._callers, self._journal = cache, callers, journal
        self._clock, self._is_shared = archive.clock, archive.database.is_shared
        self._paused_until = 0.0

    def check_all(self, questions: Sequence[Asked], *, may_load: bool = False) -> list[Answer]:
        """Every outcome is in the journal before any is returned.

        With `may_load`, one statement first loads the nodes that are missing, if that is quick and
        no other thread is loading.
        """
        cache, now = self._cache, self._clock()
        if (version := cache.version()) is None:
            return [None] * len(questions)
        lines: list[JournalLine] = []
        answers = [self._answer(ask, names, now, lines) for ask, names in questions]
        if may_load and None in answers:
            missed = [at for at, answer in enumerate(answers) if answer is None]
            if self._load([questions[at][0] for at in missed]):
                for at in missed:
                    answers[at] = self._answer(*questions[at], now, lines)
        if not cache.is_still_at(version):
            return [None] * len(questions)
        if lines:
            self._journal.append_all(now, lines)
        return answers

    def _load(self, asks: Sequence[Ask]) -> bool:
        """Handing a statement to a thread costs as much as running it on a local database.

        But the caller's other requests wait meanwhile, so a slow disk sends us back to threads.
        """
        began = time.monotonic()
        if self._is_shared or began < self._paused_until:
            return False
        worked = time.thread_time()
        try:
            names = [(ask.path, ask.handle_key) for ask in asks]
            return bool(self._cache.load_at_once(names, wait=False))
        except DamlrError:
            return False  # those who need the database meet this fault again; the others go on
        finally:
            ended = time.monotonic()
            if ended - began - (time.thread_time() - worked) > SLOW_SECONDS:
                self._paused_until = ended + PAUSE_SECONDS

    def _answer(
        self, ask: Ask, names: Sequence[str] | None, now: datetime, lines: list[JournalLine]
    ) -> Answer:
        try:
            if names is not None:
                return self._at_deepest(ask, names, now, lines)
            if (entry := self._cache.peek_entry(ask.path, ask.handle_key)) is None:
                return None
            if (caller := self._callers.peek(ask, now)) is None:
                return None
        except DamlrError as error:
            return error
        cached = cached_decision(ask, caller, entry, now)
        if self._is_shared and _may_be_outdated(caller, cached):
            return None
        _subject, _asked, decision, line = cached
        if entry.is_resource:
            lines.append(line)
        return outcome_of(caller, entry, decision)

    def _at_deepest(
        self, ask: Ask, names: Sequence[str], now: datetime, lines: list[JournalLine]
    ) -> Outcome | None:
        cache = self._cache
        found: tuple[NodeEntry, Sequence[str]] | None
        if exact := cache.peek_entry(exact_path(names)):
            found = exact, ()
        else:
            found = deepest_known_node(names, cache.peek_entry, cache.peek_stems)
        caller = self._callers.peek(ask, now)
        if found is None or caller is None or cache.former_paths.others(names) != []:
            return None
        entry, cached = judge_deepest(ask, caller, *found, now)
        if cached.decision.concealed or (self._is_shared and _may_be_outdated(caller, cached)):
            return None
        lines.append(cached.line)
        return Outcome(caller, (entry, cached.decision))


def _may_be_outdated(caller: Caller, cached: CachedDecision) -> bool:
    """Whether a cached refusal needs checking: another host may just have given them access."""
    return bool(caller.account or caller.browser) and not cached.decision.allowed
