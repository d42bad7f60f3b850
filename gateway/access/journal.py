"""Decisions go to a file before any byte leaves. `audit.ingesting` moves them into the store.

Each process appends to a file of its own, and holds a lock on it.
"""

import fcntl
import os
import secrets
import threading
from collections.abc import Sequence
from datetime import datetime
from functools import lru_cache
from pathlib import Path

from pydantic_core import to_json

from gateway.access.entries import Caller, JournalLine
from gateway.base import counters
from gateway.base.errors import UnavailableError
from gateway.tree.store.nodes import NodeRow
from policies import Decision, Question

FOLDER = "journal"
FILE_BYTES = 32_000_000

_address_text = lru_cache(10_000)(str)


def line_for(
    door: str, caller: Caller, node: NodeRow, question: Question, decision: Decision
) -> JournalLine:
    account, person = caller.account, caller.subject.person
    fields = (  # those of `DecisionRow` from account_id on
        account and account.id,
        account.user_id if account else person and person.user_ids[0],
        decision.link.name if decision.link else caller.application,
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
    return JournalLine(to_json(fields), counters.DECISIONS[decision.reason])


class Journal:
    """Each line is a time in microseconds since 1970, a space, and a JSON array."""

    def __init__(self, data: Path) -> None:
        self._folder = data / FOLDER
        self._lock = threading.Lock()
        self._descriptor: int | None = None
        self._written = 0

    def append(self, now: datetime, line: JournalLine) -> None:
        self.append_all(now, (line,))

    def append_all(self, now: datetime, lines: Sequence[JournalLine]) -> None:
        """In one write. Raises if they cannot be recorded: then nothing may be served."""
        stamp = b"%d " % (now.timestamp() * 1e6)
        with self._lock:
            self._write(b"%b%b\n" % (stamp, (b"\n" + stamp).join([text for text, _ in lines])))
            for _text, counter in lines:
                counters.row[counter] += 1

    def close(self) -> None:
        with self._lock:
            self._close()

    def _write(self, lines: bytes) -> None:
        try:
            if self._descriptor is None:
                self._folder.mkdir(mode=0o700, exist_ok=True)
                draft = self._folder / secrets.token_hex(12)
                self._descriptor = os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
                fcntl.flock(self._descriptor, fcntl.LOCK_EX)
                draft.rename(draft.with_suffix(".log"))  # `ingest` must not see it unlocked
            if os.write(self._descriptor, lines) < len(lines):
                raise OSError("the disk is full")
        except OSError as error:
            self._close()  # a torn line must be the last of its file
            raise UnavailableError(f"the audit trail cannot be written: {error}") from error
        self._written += len(lines)
        if self._written > FILE_BYTES:
            self._close()

    def _close(self) -> None:
        if self._descriptor is not None:
            os.close(self._descriptor)
        self._descriptor, self._written = None, 0
