"""Decisions go to a file before any byte leaves, and from there into the store.

Each process appends to a file of its own and holds a lock on it. `ingest` keeps its place in each
file in the transaction that stores the lines, so a crash neither loses nor repeats one.
"""

import fcntl
import logging
import os
import secrets
import threading
from collections import defaultdict
from contextlib import suppress
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path
from typing import BinaryIO, NamedTuple

from pydantic_core import from_json, to_json

from gateway.access.cache import Caller
from gateway.archive import Archive
from gateway.audit import store as decisions
from gateway.audit.store import Recorded
from gateway.base import counters
from gateway.base.errors import UnavailableError
from gateway.database import state
from gateway.tree.store.nodes import NodeRow
from policies import Decision, Question

FOLDER = "journal"
FILE_BYTES = 32_000_000
BATCH_BYTES = 8_000_000
BATCH_ROWS = 1500

_STAMP_DIGITS = 17
_address_text = lru_cache(10_000)(str)


class Line(NamedTuple):
    """A decision as the journal holds it, but for its time."""

    text: bytes
    counter: int


def line_for(
    door: str, caller: Caller, node: NodeRow, question: Question, decision: Decision
) -> Line:
    account, person = caller.account, caller.subject.person
    fields = (  # those of `Recorded` from account_id on
        account and account.id,
        account.user_id if account else person and person.user_ids[0],
        caller.application,
        question.address and _address_text(question.address),
        door,
        node.id,
        node.path,
        question.right,
        decision.allowed,
        str(decision.reason),
        decision.node,
        decision.rule and decision.rule.body,
    )
    return Line(to_json(fields), counters.DECISIONS[decision.reason])


class Journal:
    """Each line is a time in microseconds since 1970, a space, and a JSON array."""

    def __init__(self, data: Path) -> None:
        self._folder = data / FOLDER
        self._lock = threading.Lock()
        self._descriptor: int | None = None
        self._written = 0

    def append(self, now: datetime, line: Line) -> None:
        """Raises if the decision cannot be recorded: then nothing may be served."""
        text, counter = line
        with self._lock:
            try:
                self._write(b"%d %b\n" % (now.timestamp() * 1e6, text))
            except OSError as error:
                self._close()  # a torn line must be the last of its file
                raise UnavailableError(f"the audit trail cannot be written: {error}") from error
            counters.row[counter] += 1

    def close(self) -> None:
        with self._lock:
            self._close()

    def _write(self, line: bytes) -> None:
        if self._descriptor is None:
            self._folder.mkdir(mode=0o700, exist_ok=True)
            draft = self._folder / secrets.token_hex(12)
            self._descriptor = os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
            fcntl.flock(self._descriptor, fcntl.LOCK_EX)
            draft.rename(draft.with_suffix(".log"))  # only now may `ingest` see it
        if os.write(self._descriptor, line) < len(line):
            raise OSError("the disk is full")
        self._written += len(line)
        if self._written > FILE_BYTES:
            self._close()

    def _close(self) -> None:
        if self._descriptor is not None:
            os.close(self._descriptor)
        self._descriptor, self._written = None, 0


def ingest(archive: Archive) -> None:
    """Bring the store up to date with this host's journals. Any process may call it."""
    for file in sorted((archive.data / FOLDER).glob("*.log")):
        try:
            stream = file.open("rb")
        except FileNotFoundError:
            continue
        with stream:
            _ingest_file(archive, file, stream)


def backlog(archive: Archive) -> int:
    """The bytes that `ingest` has yet to store."""
    total = 0
    with archive.read() as tx:
        for file in (archive.data / FOLDER).glob("*.log"):
            with suppress(FileNotFoundError):
                total += file.stat().st_size - (state.get(tx, f"journal.{file.stem}") or 0)
    return total


def _ingest_file(archive: Archive, file: Path, stream: BinaryIO) -> None:
    key, finished = f"journal.{file.stem}", _is_unlocked(stream)
    end = os.fstat(stream.fileno()).st_size
    with archive.read() as tx:
        offset = state.get(tx, key) or 0
    while offset < end:
        stream.seek(offset)
        lines = _some_lines(stream)
        if not lines:
            break
        merged, after = _merged(lines), offset + sum(map(len, lines)) + len(lines)
        with archive.write() as tx:
            if not file.exists():
                return
            stored = state.get(tx, key) or 0
            if stored == offset:  # otherwise another process was first
                decisions.add(tx, merged)
                state.store(tx, key, stored := after)
            offset = stored
    if finished:
        with archive.write() as tx:
            file.unlink(missing_ok=True)
            state.discard(tx, key)


def _is_unlocked(stream: BinaryIO) -> bool:
    try:
        fcntl.flock(stream, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _some_lines(stream: BinaryIO) -> list[bytes]:
    """The next whole lines: as many as make few enough rows for a short transaction."""
    lines, rows, size = [], set[tuple[bytes, bytes]](), 0
    while len(rows) < BATCH_ROWS and size < BATCH_BYTES:
        line = stream.readline()
        if not line.endswith(b"\n"):
            break
        lines.append(line[:-1])
        size += len(line)
        stamp, _, text = line.partition(b" ")
        rows.add((stamp[:-7], text))  # a span of ten seconds, which lies within one minute
    return lines


def _merged(lines: list[bytes]) -> list[Recorded]:
    """Equal decisions within one minute share a row."""
    moments: dict[tuple[int, bytes], list[int]] = defaultdict(list)
    for line in lines:
        stamp, _, text = line.partition(b" ")
        if stamp.isdigit() and len(stamp) <= _STAMP_DIGITS:
            moments[(moment := int(stamp)) // 60_000_000, text].append(moment)
        else:
            _report_damage(line)
    merged = []
    for (_minute, text), times in moments.items():
        try:
            merged.append(Recorded(_at(times[0]), _at(times[-1]), len(times), *from_json(text)))
        except (ValueError, TypeError):
            _report_damage(text)
    return merged


def _at(microseconds: int) -> datetime:
    return datetime.fromtimestamp(microseconds / 1e6, UTC)


def _report_damage(line: bytes) -> None:
    """Only a power cut leaves such a line."""
    logging.getLogger(__name__).error("a damaged journal line is lost: %r", line[:500])
