"""Delivery for code that runs in a thread."""

import os
from collections.abc import Generator, Mapping, Sequence
from contextlib import closing
from typing import cast

import httpx

from gateway.archive import Archive
from gateway.base.mediatypes import TEXT_TYPES
from gateway.delivery import buckets, charsets, files, upstreams
from gateway.delivery.errors import broken_off, failure_at, no_location
from gateway.delivery.replies import ReplyPlan, plan_reply, without_range
from gateway.delivery.unpacking import is_packed, unpacked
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
    label_from: Archive | None = None,
    redirect_seconds: int = 0,
) -> tuple[ReplyPlan, Body]:
    """From the first location that works. Close the body, whether or not it was read.

    `pinned` is for a request by handle: a file that has changed since its import is passed over.
    With `label_from`, the archive that has its metadata, a text file gets its charset.
    With `redirect_seconds`, the plan for a recording in S3 is a redirect to a signed URL.
    """
    failure = no_location()
    for location in locations:
        if location.kind == LocationKind.FILE:
            steps = _from_file(name, location, asked, pinned, label_from)
        elif location.kind == LocationKind.S3 and buckets.is_redirected(
            name, redirect_seconds, asked
        ):
            steps = _to_bucket(name, location, pinned, redirect_seconds)
        elif location.kind == LocationKind.S3:
            steps = _from_bucket(name, location, asked, pinned, timeout, label_from)
        else:
            steps = _from_upstream(name, location.address, asked, timeout)
        try:
            if pinned:
                files.require_trusted(location)
            return cast(ReplyPlan, next(steps)), cast(Body, steps)
        except (OSError, httpx.HTTPError) as error:
            timed_out = isinstance(error, httpx.TimeoutException | TimeoutError)
            failure = failure_at(location, error, timed_out)
    raise failure


def _from_file(
    name: str, location: Location, asked: Mapping[str, str], pinned: bool, archive: Archive | None
) -> _PlanThenBody:
    descriptor, version = opened = files.open_file(location.address)
    if pinned:
        files.require_unchanged(opened, location)
    try:
        plan = plan_reply(name, version, asked)
        if archive and plan.headers[0][1] in TEXT_TYPES:
            label = charsets.find(archive, descriptor, location.node_id)
            plan = plan._replace(headers=charsets.labelled(plan.headers, label))
        yield plan
        offset, end = plan.start, plan.start + (plan.length or 0)
        while offset < end:
            yield (chunk := files.read(descriptor, offset, end - offset))
            offset += len(chunk)
    finally:
        os.close(descriptor)


def _from_bucket(
    name: str,
    location: Location,
    asked: Mapping[str, str],
    pinned: bool,
    timeout: float,
    archive: Archive | None,
) -> _PlanThenBody:
    with closing(buckets.relayed(name, location, asked, pinned, timeout)) as steps:
        plan, present = cast(tuple[ReplyPlan, Location], next(steps))
        if archive and plan.headers[0][1] in TEXT_TYPES:
            label = charsets.find_in_bucket(archive, present)
            plan = plan._replace(headers=charsets.labelled(plan.headers, label))
        yield plan
        yield from cast(Body, steps)


def _to_bucket(name: str, location: Location, pinned: bool, seconds: int) -> _PlanThenBody:
    buckets.require_unchanged(buckets.stat(location), location, pinned)
    yield buckets.plan_redirect(name, location, seconds)


def _from_upstream(name: str, url: str, asked: Mapping[str, str], timeout: float) -> _PlanThenBody:
    for asking in (asked, without_range(asked)):
        headers = upstreams.request_headers(asking)
        with httpx.stream("GET", url, headers=headers, timeout=timeout, trust_env=False) as answer:
            status, answered = answer.status_code, answer.headers
            if asking is asked and upstreams.must_ask_for_all(name, status, answered):
                continue
            yield (plan := upstreams.plan_relay(name, status, answered, asked))
            try:
                raw = answer.iter_raw()
                chunks = unpacked(raw) if is_packed(name, answered) else raw
                yield from upstreams.RangeCutter(plan).over(chunks)
            except httpx.HTTPError as error:
                raise broken_off(error) from None
            return
