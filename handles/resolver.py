"""From a handle to its record: several sources in turn, a cache, and aliases."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from handles.client import ServerError, UnreachableError
from handles.records import ALIAS, Record, RecordError
from handles.syntax import Handle, HandleError, parse_handle

MAX_ALIASES = 8
MAX_CACHED = 2000
MAX_CACHED_CHARACTERS = 20_000  # of one record
MAX_CACHE_SECONDS = 86_400
ABSENCE_SECONDS = 10
DOWN_PAUSE = timedelta(seconds=15)  # skip a source that was down for this long


class Source(NamedTuple):
    """An `authoritative` source's "no such handle" is final; a mirror may just be behind."""

    name: str
    get: Callable[[Handle], Record | None]
    authoritative: bool = True
    cached: bool = True


class Resolver:
    """Safe to share between threads."""

    def __init__(
        self, sources_for: Callable[[Handle], Sequence[Source]], clock: Callable[[], datetime]
    ) -> None:
        self._sources_for = sources_for
        self._clock = clock
        self._lock = threading.Lock()
        self._cache: OrderedDict[str, tuple[datetime, Record | None]] = OrderedDict()
        self._down_until: dict[str, datetime] = {}

    def resolve(self, handle: Handle) -> Record | None:
        """The record at the end of any aliases, or None if there is no such handle."""
        start = handle
        for _ in range(MAX_ALIASES + 1):
            record = self.record(handle)
            alias = record and record.text(ALIAS)
            if not alias:
                return record
            try:
                handle = parse_handle(alias)
            except HandleError as error:
                raise RecordError(f"the alias in {handle}: {error}") from None
        raise RecordError(f"{start} leads through a loop, or more than {MAX_ALIASES} aliases")

    def record(self, handle: Handle) -> Record | None:
        """The handle's own record. Raises `UnreachableError` if no source could say."""
        now = self._clock()
        with self._lock:
            until, held = self._cache.get(handle.key, (now, None))
        if now < until:
            return held
        faults = []
        for source in self._sources_for(handle):
            if now < self._down_until.get(source.name, now):
                faults.append(f"{source.name} was down a moment ago")
                continue
            try:
                record = source.get(handle)
            except (ServerError, RecordError) as error:
                if isinstance(error, UnreachableError):
                    self._down_until[source.name] = self._clock() + DOWN_PAUSE
                faults.append(str(error))
                continue
            if record or source.authoritative:
                if source.cached:
                    self._keep(handle, record, now)
                return record
        if faults:
            raise UnreachableError(f"{handle} cannot be resolved now: {'; '.join(faults)}")
        return None

    def _keep(self, handle: Handle, record: Record | None, now: datetime) -> None:
        if len(repr(record)) > MAX_CACHED_CHARACTERS:
            return
        seconds = record.seconds_to_live(now) if record else ABSENCE_SECONDS
        until = now + timedelta(seconds=min(seconds, MAX_CACHE_SECONDS))
        with self._lock:
            self._cache[handle.key] = (until, record)
            self._cache.move_to_end(handle.key)
            if len(self._cache) > MAX_CACHED:
                self._cache.popitem(last=False)
