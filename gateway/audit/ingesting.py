"""Moving decisions from the workers' journals into the store.

It keeps its place in each file in the transaction that stores the lines, so a crash neither loses
nor repeats one.
"""

import fcntl
import logging
import os
from collections import defaultdict
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import BinaryIO

from pydantic_core import from_json

from gateway.access.journal import FOLDER
from gateway.archive import Archive
from gateway.audit.store import decisions as store
from gateway.audit.store.decisions import DecisionRow
from gateway.database import state

BATCH_BYTES = 8_000_000
BATCH_ROWS = 4000
_STAMP_DIGITS = 17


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
                store.add(tx, merged)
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


def _merged(lines: list[bytes]) -> list[DecisionRow]:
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
            first = _at(times[0])
            last = _at(times[-1]) if len(times) > 1 else first
            merged.append(DecisionRow(first, last, len(times), *from_json(text)))
        except (ValueError, TypeError):
            _report_damage(text)
    return merged


def _at(microseconds: int) -> datetime:
    return datetime.fromtimestamp(microseconds / 1e6, UTC)


def _report_damage(line: bytes) -> None:
    """Only a power cut leaves such a line."""
    logging.getLogger(__name__).error("a damaged journal line is lost: %r", line[:500])
