"""What we ask of an HTTP upstream, and what we make of its answer."""

from collections.abc import Iterator, Mapping

from gateway.delivery.errors import CutShortError
from gateway.delivery.replies import (
    CONDITIONS,
    FileVersion,
    ReplyPlan,
    describe,
    plan_reply,
    requested_span,
)

_RELAYED = ("etag", "last-modified", "content-range", "content-encoding")


class UnusableAnswerError(OSError):
    """The upstream sent an error or a redirect.

    Redirects are not followed, because only the operator may choose where we fetch from.
    """


def request_headers(asked: Mapping[str, str]) -> dict[str, str]:
    """Nothing that identifies the reader goes upstream."""
    headers = {name: asked[name] for name in CONDITIONS if name in asked}
    if requested_span(asked.get("range", ""), 1) is not None:
        headers["range"] = asked["range"]
    plain = {name: value for name, value in headers.items() if value.isascii()}
    return plain | {"accept-encoding": "identity", "user-agent": "damlr"}


def plan_relay(
    name: str, status: int, answered: Mapping[str, str], asked: Mapping[str, str]
) -> ReplyPlan:
    """Where the upstream ignores a range or a condition, we apply it."""
    if status not in (200, 206, 304, 412, 416):
        raise UnusableAnswerError(f"the upstream answered {status}")
    declared = answered.get("content-length", "")
    length = int(declared) if declared.isascii() and declared.isdigit() else None
    relayed = {key: answered[key] for key in _RELAYED if answered.get(key, "\0").isprintable()}
    relayed = {key: value for key, value in relayed.items() if value.isascii()}
    if status == 200 and length is not None and "content-encoding" not in relayed:
        return plan_reply(
            name, FileVersion(length, relayed.get("etag"), relayed.get("last-modified")), asked
        )
    headers = [*describe(name), *relayed.items()]
    if status == 304:
        return ReplyPlan(status, headers)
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
