"""Moving decisions from the workers' journals into the store.

It keeps its place in each file in the transaction that stores the lines, so a crash neither loses
nor repeats one.
"""

import fcntl
import logging
import os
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
_NEWLINE = ord("\n")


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
        merged, size = _merged(stream)
        if not size:
            break
        with archive.write() as tx:
            if not file.exists():
                return
            stored = state.get(tx, key) or 0
            if stored == offset:  # otherwise another process was first
                store.add(tx, merged)
                state.store(tx, key, stored := offset + size)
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


def _merged(stream: BinaryIO) -> tuple[list[DecisionRow], int]:
    """The next whole lines, as few enough rows for a short transaction, and their bytes.

    Equal decisions within one minute share a row.
    """
    moments: dict[tuple[int, bytes], list[int]] = {}
    size = 0
    for line in stream:
        if size >= BATCH_BYTES or line[-1] != _NEWLINE:
            break
        stamp, _, text = line.partition(b" ")
        if not (stamp.isdigit() and len(stamp) <= _STAMP_DIGITS):
            _report_damage(line)
        elif times := moments.get(key := ((moment := int(stamp)) // 60_000_000, text)):
            times.append(moment)
        elif len(moments) < BATCH_ROWS:
            moments[key] = [moment]
        else:
            break
        size += len(line)
    merged = []
    for (_minute, text), times in moments.items():
        try:
            first = _at(times[0])
            last = _at(times[-1]) if len(times) > 1 else first
            merged.append(DecisionRow(first, last, len(times), *from_json(text)))
        except (ValueError, TypeError):
            _report_damage(text)
    return merged, size


def _at(microseconds: int) -> datetime:
    return datetime.fromtimestamp(microseconds / 1e6, UTC)


def _report_damage(line: bytes) -> None:
    """Only a power cut leaves such a line."""
    logging.getLogger(__name__).error("a damaged journal line is lost: %r", line[:500])
