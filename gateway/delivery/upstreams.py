"""What we ask of an HTTP upstream, and what we make of its answer."""

from collections.abc import Iterator, Mapping

from gateway.base.mediatypes import TEXT_TYPES
from gateway.delivery import charsets
from gateway.delivery.errors import CutShortError
from gateway.delivery.replies import (
    CONDITIONS,
    FileVersion,
    ReplyPlan,
    describe,
    plan_reply,
    plan_unmet,
    requested_span,
    without_range,
)
from gateway.delivery.unpacking import is_packed

_RELAYED = ("etag", "last-modified", "content-range")


class UnusableAnswerError(OSError):
    """The upstream sent an error or a redirect.

    Redirects are not followed, because only the operator may choose where we fetch from.
    """


def request_headers(asked: Mapping[str, str]) -> dict[str, str]:
    """Nothing that identifies the reader goes upstream."""
    headers = {name: asked[name] for name in CONDITIONS if name in asked}
    if requested_span(asked.get("range", ""), 1) is not None:
        headers["range"] = asked["range"]
    if not headers.get("if-range", "").isascii():
        headers = without_range(headers)
    plain = {name: value for name, value in headers.items() if value.isascii()}
    return plain | {"accept-encoding": "identity", "user-agent": "damlr"}


def must_ask_for_all(name: str, status: int, answered: Mapping[str, str]) -> bool:
    """A range of compressed data is of no use, and its length says nothing of the file's."""
    return status in (206, 416) and is_packed(name, answered)


def plan_relay(
    name: str, status: int, answered: Mapping[str, str], asked: Mapping[str, str]
) -> ReplyPlan:
    """Where the upstream ignores a range or a condition, we apply it.

    The plan is for the file itself: where `is_packed` says so, the caller unpacks the body.
    """
    if status not in (200, 206, 304, 412, 416) or must_ask_for_all(name, status, answered):
        raise UnusableAnswerError(f"the upstream answered {status}")
    plan = _plan(name, status, answered, asked)
    if plan.headers[0][1] not in TEXT_TYPES:
        return plan
    label = charsets.stated_in(answered.get("content-type", ""))
    return plan._replace(headers=charsets.labelled(plan.headers, label))


def _plan(
    name: str, status: int, answered: Mapping[str, str], asked: Mapping[str, str]
) -> ReplyPlan:
    declared = answered.get("content-length", "")
    length = int(declared) if declared.isascii() and declared.isdigit() else None
    relayed = {key: answered[key] for key in _RELAYED if answered.get(key, "\0").isprintable()}
    relayed = {key: value for key, value in relayed.items() if value.isascii()}
    if is_packed(name, answered):
        length = None
        if "etag" in relayed:  # it is the tag of other bytes, so nobody should resume by it
            relayed["etag"] = "W/" + relayed["etag"].removeprefix("W/")
    version = FileVersion(length or 0, relayed.get("etag"), relayed.get("last-modified"))
    if status == 200 and length is not None:
        return plan_reply(name, version, asked)
    headers = [*describe(name), *relayed.items()]
    if status == 200:
        return plan_unmet(headers, version, asked) or ReplyPlan(status, headers, 0, None)
    if status == 304:
        return ReplyPlan(status, headers[1:])
    if status == 206:
        headers.append(("accept-ranges", "bytes"))
    length = 0 if status >= 400 else length
    if length is not None:
        headers.append(("content-length", str(length)))
    return ReplyPlan(status, headers, 0, length)


class RangeCutter:
    """Cuts a plan's range out of a stream of chunks."""

    def __init__(self, plan: ReplyPlan) -> None:
        self._skip, self._remaining = plan.start, plan.length

    @property
    def is_full(self) -> bool:
        return self._remaining == 0

    def cut(self, chunk: bytes) -> bytes:
        kept = chunk[self._skip :][: self._remaining]
        self._skip = max(0, self._skip - len(chunk))
        if self._remaining is not None:
            self._remaining -= len(kept)
        return kept

    def over(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        while not self.is_full and (chunk := next(chunks, None)) is not None:
            yield self.cut(chunk)
        self.require_full()

    def require_full(self) -> None:
        if self._remaining:
            raise CutShortError("the upstream sent less than it announced")
