"""Collecting the requests that miss the cache, so that one transaction looks them all up."""

import asyncio

from gateway.access.gate import Facts, Gate, Outcome
from gateway.access.request_reader import Ask
from gateway.base.errors import DamlrError

_Answers = list[Facts | DamlrError]


class BatchedLookups:
    def __init__(self, gate: Gate) -> None:
        self._gate = gate
        self._one_at_a_time = asyncio.Lock()
        self._gathering: tuple[list[Ask], asyncio.Task[_Answers]] | None = None

    async def check(self, ask: Ask) -> Outcome:
        if self._gathering is None:
            asks: list[Ask] = []
            self._gathering = asks, asyncio.create_task(self._look_up(asks))
        asks, answers = self._gathering
        position = len(asks)
        asks.append(ask)
        return self._gate.judge(ask, (await asyncio.shield(answers))[position])

    async def _look_up(self, asks: list[Ask]) -> _Answers:
        async with self._one_at_a_time:
            self._gathering = None  # a later request needs a later snapshot
            return await asyncio.to_thread(self._gate.look_up, asks)
