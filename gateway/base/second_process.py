"""Sharing work that changes nothing with a second process, so that it gets a second core.

That process only saves time. If it cannot start, or dies, this one does its share too.
"""

import gc
import os
import pickle
import select
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from typing import IO, Any, Generic, TypeVar

T = TypeVar("T")
R = TypeVar("R")

ASKED_AHEAD = 2  # items that the second process has been given at one time
DONE_AHEAD = 4  # items whose results may wait in memory

# Not a fork, which SQLite's open files would not survive. `-P` keeps the working folder out.
_PROGRAM = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import _serve; _serve()"
_SIZE_BYTES = 8


@dataclass
class _Task(Generic[T, R]):
    item: T
    result: tuple[R] | None = None


class SharedWork(Generic[T, R]):
    """The function, its items and its results must be fit for `pickle`. Close it after use.

    The second process starts once `worth_it` items have come, since starting takes a second.
    """

    def __init__(self, function: Callable[[T], R], worth_it: int) -> None:
        self._function = function
        self._until_start = worth_it
        self._process: subprocess.Popen[bytes] | None = None
        self._is_ready = False
        self._asked: deque[_Task[T, R]] = deque()

    def map(self, items: Iterable[T]) -> Iterator[tuple[T, R]]:
        """Each item with its result, in order. Items are taken a few ahead of their turn."""
        tasks, waiting = map(self._task, items), deque[_Task[T, R]]()
        while True:
            self._collect(wait=False)
            while self._is_ready and len(self._asked) < ASKED_AHEAD and len(waiting) < DONE_AHEAD:
                if (task := next(tasks, None)) is None:
                    break
                waiting.append(task)
                self._ask(task)
            if waiting and (first := waiting[0]).result:
                waiting.popleft()
                yield first.item, first.result[0]
            elif waiting and not self._asked:  # the second process has died
                waiting[0].result = (self._function(waiting[0].item),)
            elif len(waiting) < DONE_AHEAD and (task := next(tasks, None)):
                task.result = (self._function(task.item),)
                waiting.append(task)
            elif waiting:
                self._collect(wait=True)
            else:
                return

    def close(self) -> None:
        process, self._process, self._is_ready = self._process, None, False
        self._asked.clear()
        if process:
            with suppress(OSError), process:
                process.kill()

    def _task(self, item: T) -> _Task[T, R]:
        self._until_start -= 1
        if self._until_start == 0 and _cores() > 1 and sys.executable:
            self._start()
        return _Task(item)

    def _start(self) -> None:
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _PROGRAM, *sys.path],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,  # whatever fails there is tried again here
            )
        except OSError:
            return
        self._send(self._function)

    def _ask(self, task: _Task[T, R]) -> None:
        self._asked.append(task)
        self._send(task.item)

    def _send(self, value: object) -> None:
        try:
            if self._process and self._process.stdin:
                _write(self._process.stdin, pickle.dumps(value))
        except OSError:
            self.close()

    def _collect(self, *, wait: bool) -> None:
        while self._process and (pipe := self._process.stdout) and (wait or _has_data(pipe)):
            try:
                answer = _read(pipe)
            except (EOFError, OSError):
                self.close()
                return
            if self._is_ready:
                self._asked.popleft().result = (answer,)
            self._is_ready, wait = True, False


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def _has_data(pipe: IO[bytes]) -> bool:
    watcher = select.poll()
    watcher.register(pipe, select.POLLIN)
    return bool(watcher.poll(0))


def _write(pipe: IO[bytes], data: bytes) -> None:
    rest = memoryview(len(data).to_bytes(_SIZE_BYTES) + data)
    while rest:
        rest = rest[os.write(pipe.fileno(), rest) :]


def _read(pipe: IO[bytes]) -> Any:
    size = int.from_bytes(_take(pipe, _SIZE_BYTES))
    return pickle.loads(_take(pipe, size))  # noqa: S301 - from our own process


def _take(pipe: IO[bytes], size: int) -> bytes:
    data = bytearray()
    while len(data) < size:
        if not (part := os.read(pipe.fileno(), min(size - len(data), 65_536))):
            raise EOFError
        data += part
    return bytes(data)


def _serve() -> None:
    """The second process. It ends when its input does, so it never outlives the first."""
    requests, answers = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr
    try:
        function = _read(requests)
        gc.freeze()
        gc.set_threshold(10_000)
        # A thread sends the answers, so that the work goes on while the first process is busy.
        sender = ThreadPoolExecutor(1)
        _write(answers, pickle.dumps("ready"))
        while True:
            sender.submit(_write, answers, pickle.dumps(function(_read(requests))))
    finally:
        os._exit(0)  # without waiting for that thread
