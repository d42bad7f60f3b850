"""Delivery for code that runs in a thread."""

import os
from collections.abc import Generator, Mapping, Sequence
from typing import cast

import httpx

from gateway.delivery import files, upstreams
from gateway.delivery.errors import broken_off, failure_at, no_location
from gateway.delivery.replies import ReplyPlan, plan_reply
from gateway.tree.store.nodes import Location, LocationKind

Body = Generator[bytes, None, None]
_PlanThenBody = Generator[ReplyPlan | bytes, None, None]


def deliver(
    name: str,
    locations: Sequence[Location],
    asked: Mapping[str, str],
    timeout: float,
    *,
    pinned: bool = False,
) -> tuple[ReplyPlan, Body]:
    """From the first location that works. Close the body, whether or not it was read.

    `pinned` is for a request by handle: a file that has changed since its import is passed over.
    """
    failure = no_location()
    for location in locations:
        if location.kind == LocationKind.FILE:
            steps = _from_file(name, location, asked, pinned)
        else:
            steps = _from_upstream(name, location.address, asked, timeout)
        try:
            if pinned:
                files.require_trusted(location)
            return cast(ReplyPlan, next(steps)), cast(Body, steps)
        except (OSError, httpx.HTTPError) as error:
            failure = failure_at(location, error, isinstance(error, httpx.TimeoutException))
    raise failure


def _from_file(
    name: str, location: Location, asked: Mapping[str, str], pinned: bool
) -> _PlanThenBody:
    descriptor, version = opened = files.open_file(location.address)
    if pinned:
        files.require_unchanged(opened, location)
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
        try:
            yield from upstreams.RangeCutter(plan).over(answer.iter_raw())
        except httpx.HTTPError as error:
            raise broken_off(error) from None
