"""Delivery for code that runs in a thread."""

import os
from collections.abc import Generator, Mapping, Sequence
from typing import cast

import httpx

from gateway.delivery import files, upstreams
from gateway.delivery.errors import failure_at, no_location
from gateway.delivery.replies import Plan, plan_reply
from gateway.store.nodes import Location, LocationKind

Body = Generator[bytes, None, None]
_PlanThenBody = Generator[Plan | bytes, None, None]


def deliver(
    name: str, locations: Sequence[Location], asked: Mapping[str, str], timeout: float
) -> tuple[Plan, Body]:
    """From the first location that works. Close the body, whether or not it was read."""
    failure = no_location()
    for location in locations:
        if location.kind == LocationKind.FILE:
            steps = _from_file(name, location.address, asked)
        else:
            steps = _from_upstream(name, location.address, asked, timeout)
        try:
            return cast(Plan, next(steps)), cast(Body, steps)
        except (OSError, httpx.HTTPError) as error:
            failure = failure_at(location, error, isinstance(error, httpx.TimeoutException))
    raise failure


def _from_file(name: str, path: str, asked: Mapping[str, str]) -> _PlanThenBody:
    descriptor, version = files.open_file(path)
    try:
        yield (plan := plan_reply(name, version, asked))
        offset, end = plan.start, plan.start + (plan.length or 0)
        while offset < end:
            yield (chunk := files.read(descriptor, offset, end - offset))
            offset += len(chunk)
    finally:
        os.close(descriptor)


def _from_upstream(name: str, url: str, asked: Mapping[str, str], timeout: float) -> _PlanThenBody:
    headers = upstreams.request_headers(asked)
    with httpx.stream("GET", url, headers=headers, timeout=timeout, trust_env=False) as answer:
        yield (plan := upstreams.plan_relay(name, answer.status_code, answer.headers, asked))
        window, chunks = upstreams.Window(plan), answer.iter_raw()
        while not window.is_full and (chunk := next(chunks, None)) is not None:
            yield window.cut(chunk)
        window.require_full()
