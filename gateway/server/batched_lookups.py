"""Collecting the requests that arrive together, so that they share the work of being decided.

They share one write to the journal, and one statement for the nodes that are not in memory. What
the gate's shortcut cannot answer is looked up in a thread, again in batches.
"""

import asyncio
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from gateway.access.entries import Outcome
from gateway.access.gate import Facts, Gate
from gateway.access.request_reader import Ask
from gateway.access.shortcut import Asked
from gateway.base.errors import DamlrError

_Waiter = tuple[Ask, asyncio.Future[Facts | DamlrError]]


class BatchedLookups:
    """One batch runs at a time. No request joins one that has begun, whose facts may be old."""

    def __init__(self, gate: Gate) -> None:
        self._gate = gate
        self._thread = ThreadPoolExecutor(1, "look-ups")
        self._waiting: list[_Waiter] = []
        self._is_running = False
        self._asked: list[Asked] = []
        self._answers: list[asyncio.Future[Outcome | None]] = []

    async def check(self, ask: Ask) -> Outcome:
        return await self._by_shortcut(ask, None) or self._gate.judge(ask, await self._look_up(ask))

    async def check_deepest(self, ask: Ask, names: Sequence[str]) -> Outcome:
        """Like `Gate.check_deepest`."""
        if outcome := await self._by_shortcut(ask, names):
            return outcome
        await self._look_up(ask)  # enough where the path is a node's own
        outcome = await self._by_shortcut(ask, names)
        return outcome or await asyncio.to_thread(self._gate.check_deepest, ask, names)

    def close(self) -> None:
        self._thread.shutdown(wait=False)

    def _by_shortcut(self, ask: Ask, names: Sequence[str] | None) -> asyncio.Future[Outcome | None]:
        if self._answers:
            loop = self._answers[0].get_loop()  # `get_running_loop` would cost a system call
        else:
            (loop := asyncio.get_running_loop()).call_soon(self._take_shortcut)
        self._asked.append((ask, names))
        self._answers.append(future := loop.create_future())
        return future

    def _take_shortcut(self) -> None:
        asked, futures, self._asked, self._answers = self._asked, self._answers, [], []
        answers: Sequence[Outcome | Exception | None]
        try:
            answers = self._gate.shortcut.check_all(asked, may_load=True)
        except Exception as error:  # noqa: BLE001 (each request raises it)
            answers = [error] * len(futures)
        for future, answer in zip(futures, answers, strict=True):
            if future.cancelled():
                continue
            if isinstance(answer, Exception):
                future.set_exception(answer)
            else:
                future.set_result(answer)

    def _look_up(self, ask: Ask) -> asyncio.Future[Facts | DamlrError]:
        loop = asyncio.get_running_loop()
        self._waiting.append((ask, future := loop.create_future()))
        if not self._is_running:
            self._is_running = True
            loop.call_soon(self._begin, loop)
        return future

    def _begin(self, loop: asyncio.AbstractEventLoop) -> None:
        batch, self._waiting = self._waiting, []
        self._is_running = bool(batch)
        if batch:
            self._thread.submit(self._run, loop, batch)

    def _run(self, loop: asyncio.AbstractEventLoop, batch: list[_Waiter]) -> None:
        answers: list[Facts | DamlrError] | Exception
        try:
            answers = self._gate.look_up([ask for ask, _future in batch])
        except Exception as error:  # noqa: BLE001 (each request raises it)
            answers = error
        loop.call_soon_threadsafe(self._end, loop, batch, answers)

    def _end(
        self,
        loop: asyncio.AbstractEventLoop,
        batch: list[_Waiter],
        answers: list[Facts | DamlrError] | Exception,
    ) -> None:
        for position, (_ask, future) in enumerate(batch):
            if future.cancelled():
                continue
            if isinstance(answers, Exception):
                future.set_exception(answers)
            else:
                future.set_result(answers[position])
        loop.call_soon(self._begin, loop)
