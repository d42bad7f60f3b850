"""Collecting the requests that miss the cache, so that one statement looks them all up."""

import asyncio
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from gateway.access.gate import Facts, Gate, Outcome
from gateway.access.request_reader import Ask
from gateway.base.errors import DamlrError

_Waiter = tuple[Ask, asyncio.Future[Facts | DamlrError]]


class BatchedLookups:
    """One batch runs at a time. No request joins one that has begun, whose facts may be old."""

    def __init__(self, gate: Gate) -> None:
        self._gate = gate
        self._thread = ThreadPoolExecutor(1, "look-ups")
        self._waiting: list[_Waiter] = []
        self._is_running = False

    async def check(self, ask: Ask) -> Outcome:
        return self._gate.judge(ask, await self._look_up(ask))

    async def check_deepest(self, ask: Ask, names: Sequence[str]) -> Outcome:
        """Like `Gate.check_deepest`, for when `check_deepest_from_memory` has no answer."""
        await self._look_up(ask)  # enough where the path is a node's own
        gate = self._gate
        outcome = gate.check_deepest_from_memory(ask, names)
        return outcome or await asyncio.to_thread(gate.check_deepest, ask, names)

    def close(self) -> None:
        self._thread.shutdown(wait=False)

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
