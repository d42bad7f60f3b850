"""An import that appears whole or not at all, though it never keeps other writers waiting.

It writes its new nodes in short turns, hidden from everybody else. What it would change in nodes
that exist is written down as steps. One transaction then commits it, and takes as many steps as a
turn allows, which is all of them unless thousands of nodes change. If the process dies, the import
is taken back before that transaction and completed after it.
"""

import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from itertools import count
from typing import Any

from pyroaring import BitMap64

from gateway.archive import Archive
from gateway.archive.short_transactions import TURN_SECONDS
from gateway.base.errors import DamlrError, UnavailableError
from gateway.database import Transaction
from gateway.holds.guard import Case, Guard
from gateway.importing import commit_steps
from gateway.importing.commit_steps import Step
from gateway.tree.store import descriptions, nodes, unfinished_import
from gateway.tree.store.nodes import NodeRow
from gateway.tree.store.unfinished_import import Stage, StoredStep, Unfinished
from policies.paths import MAX_DEPTH

COMMIT_SECONDS = 0.3
WAIT_SECONDS = 600  # for another import to end

_LOCK = "import"

Note = Callable[[str], object]


class Import:
    """Use `tx` for everything, and call `give_way` between batches. It then is another one."""

    def __init__(
        self, archive: Archive, note: Note, note_hold: Callable[[str, str], object]
    ) -> None:
        self.guard = Guard()
        self.is_committed = False
        self._archive, self._note, self._note_hold = archive, note, note_hold
        self._ids = range(0)
        self._unused_ids: Iterator[int] = iter(())
        self._limits = ""
        self._turn = ExitStack()
        self._tx: Transaction | None = None
        self._turn_ends = 0.0
        self._waiting: dict[Step, list[Any]] = defaultdict(list)
        self._numbers = count()
        self._held = BitMap64()
        self.has_loose_levels = False

    def begin(self, most_nodes: int) -> None:
        with self._archive.read() as tx:
            self._limits = commit_steps.digest_of_limits(tx)
        with self._archive.write() as tx:
            self._ids = nodes.set_ids_aside(tx, most_nodes + MAX_DEPTH)
            unfinished_import.begin(tx, Unfinished(self._ids[0], self._ids[-1]))
        self._unused_ids = iter(self._ids)

    @property
    def tx(self) -> Transaction:
        """It sees the new nodes. Whatever it adds must belong to one of them."""
        if self._tx is None:
            self._tx = self._turn.enter_context(self._hidden_turn())
            self._turn_ends = time.monotonic() + TURN_SECONDS
        return self._tx

    def give_way(self, *, now: bool = False) -> None:
        if now or time.monotonic() >= self._turn_ends:
            self._tx = None
            self._turn.close()

    def is_new(self, node_id: int) -> bool:
        return node_id in self._ids

    def later(self, kind: Step, rows: Iterable[Sequence[Any]]) -> None:
        """A change to what others can see. It is made when the import is committed."""
        for row in rows:
            self._waiting[kind].append(row)
            if len(self._waiting[kind]) >= commit_steps.KINDS[kind].rows:
                self._write_down(kind)

    def hold(self, cases: Sequence[Case]) -> None:
        """Where the guard says so."""
        new = [case for case in cases if self.is_new(case.node.id)]
        others = self.guard.judge(self.tx, [c for c in cases if not self.is_new(c.node.id)])
        self.later(Step.HOLD, (hold for _case, hold in others))
        reasons: dict[NodeRow, list[str]] = defaultdict(list)
        for case, hold in [*self.guard.enforce(self.tx, new), *others]:
            reasons[case.node].append(hold.reason)
        for node in [each for each in reasons if each.id not in self._held]:
            self._held.add(node.id)
            self._note_hold(node.path, "; ".join(dict.fromkeys(reasons[node])))

    def commit(self, record: Callable[[Transaction], object]) -> None:
        """`record` writes the entry in the audit trail."""
        used = [self._ids[0], next(self._unused_ids) - 1]
        self.later(Step.APPEAR, [(self._limits if self.has_loose_levels else None, *used, 0)])
        for kind in list(self._waiting):
            self._write_down(kind)
        self.give_way(now=True)
        with self._archive.write() as tx:
            self._require_ours(tx)
            unfinished_import.update(tx, stage=Stage.COMMITTED)
            record(tx)
            is_done = _take_steps(tx, COMMIT_SECONDS, self._note)
        self.is_committed = True
        if not is_done:
            _settle(self._archive, self._note)

    def close(self) -> None:
        """Takes back whatever has not been committed."""
        with suppress(_UndoError), self._turn:
            raise _UndoError
        self._tx = None
        if self._ids and not self.is_committed:
            with suppress(DamlrError):  # the job, or the next import, does it then
                _settle(self._archive, self._note)

    def _write_down(self, kind: Step) -> None:
        if rows := self._waiting.pop(kind):
            step = StoredStep(commit_steps.KINDS[kind].phase, next(self._numbers), kind, rows)
            unfinished_import.add_steps(self.tx, [step])

    def _require_ours(self, tx: Transaction) -> None:
        if unfinished_import.current(tx) != Unfinished(self._ids[0], self._ids[-1]):
            raise UnavailableError("Nothing was imported: the database lost touch with the import")

    @contextmanager
    def _hidden_turn(self) -> Iterator[Transaction]:
        with self._archive.write() as tx:
            self._require_ours(tx)
            unfinished_import.update(tx, hidden=False)
            tx.node_ids = self._unused_ids
            yield tx
            unfinished_import.update(tx, hidden=True)
            tx.forget_changes()


class _UndoError(Exception):
    """Rolls back the turn that is open."""


@contextmanager
def alone(
    archive: Archive, note: Note, note_hold: Callable[[str, str], object]
) -> Iterator[Import]:
    """Imports take turns, since one could not know of another's files."""
    deadline = time.monotonic() + WAIT_SECONDS
    while time.monotonic() < deadline:
        with archive.database.alone(_LOCK) as is_alone:
            if is_alone:
                _settle(archive, note)
                with closing(Import(archive, note, note_hold)) as work:
                    yield work
                return
        time.sleep(0.2)
    raise UnavailableError("another import is still running: try again when it has ended")


def settle_interrupted(archive: Archive) -> None:
    """The job: it completes or takes back an import whose process has died."""
    if is_interrupted(archive):
        with archive.database.alone(_LOCK) as is_alone:
            if is_alone:
                _settle(archive, lambda _text: None)


def is_interrupted(archive: Archive) -> bool:
    with archive.read() as tx:
        if unfinished_import.current(tx) is None:
            return False
    with archive.database.alone(_LOCK) as is_alone, archive.read() as tx:
        return is_alone and unfinished_import.current(tx) is not None


def _settle(archive: Archive, note: Note) -> None:
    with archive.read() as tx:
        is_done = unfinished_import.current(tx) is None
    while not is_done:
        with archive.write() as tx:
            unfinished = unfinished_import.current(tx)
            if unfinished is None:
                return
            if unfinished.stage == Stage.COMMITTED:
                is_done = _take_steps(tx, TURN_SECONDS, note)
            else:
                is_done = _take_back(tx, unfinished)


def _take_steps(tx: Transaction, seconds: float, note: Note) -> bool:
    """True when none is left."""
    deadline = time.monotonic() + seconds
    unfinished_import.update(tx, hidden=False)
    while step := unfinished_import.next_step(tx):
        if time.monotonic() >= deadline:
            unfinished_import.update(tx, hidden=step.phase <= commit_steps.KINDS[Step.APPEAR].phase)
            return False
        unfinished_import.remove_step(tx, step)
        for text in commit_steps.KINDS[Step(step.kind)].take(tx, step.rows) or ():
            note(text)
        tx.condense_changes()
    unfinished_import.end(tx)
    return True


def _take_back(tx: Transaction, unfinished: Unfinished) -> bool:
    """True when nothing is left."""
    deadline = time.monotonic() + TURN_SECONDS
    unfinished_import.update(tx, stage=Stage.ABANDONED)
    while time.monotonic() < deadline:
        if step := unfinished_import.next_step(tx):
            unfinished_import.remove_step(tx, step)
        elif not nodes.remove_last_between(tx, unfinished.first_id, unfinished.last_id):
            descriptions.remove_unused_sources(tx)
            unfinished_import.end(tx)
            return True
    return False
