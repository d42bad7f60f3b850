"""How much clock difference we tolerate, and how replays are refused."""

from datetime import datetime, timedelta
from typing import Protocol

from idp_bridge.errors import Problem, SamlError
from idp_bridge.xmldoc import instant

CLOCK_SKEW = timedelta(minutes=4)
# Applies whatever lifetime a message claims, which bounds how long its ID must be remembered.
MAX_MESSAGE_AGE = timedelta(minutes=10)


class FirstUse(Protocol):
    def __call__(self, key: str, until: datetime, /) -> bool:
        """Remember `key` until then, atomically and for every worker. False if it was known."""


def check_window(what: str, start: datetime | None, end: datetime | None, now: datetime) -> None:
    if start and now + CLOCK_SKEW < start:
        raise SamlError(
            Problem.NOT_YET_VALID,
            f"{what} is valid from {instant(start)},"
            f" {(start - now).total_seconds():.0f} s ahead of our clock",
        )
    if end and now - CLOCK_SKEW >= end:
        raise SamlError(
            Problem.EXPIRED,
            f"{what} expired at {instant(end)},"
            f" {(now - end).total_seconds():.0f} s ago by our clock",
        )


def check_fresh(what: str, issued_at: datetime, now: datetime) -> None:
    check_window(what, issued_at, None, now)
    if now - issued_at >= MAX_MESSAGE_AGE + CLOCK_SKEW:
        raise SamlError(
            Problem.EXPIRED,
            f"{what} has expired: it was issued at {instant(issued_at)},"
            f" {(now - issued_at).total_seconds():.0f} s ago by our clock",
        )


def use_once(first_use: FirstUse, issuer: str, message_id: str, issued_at: datetime) -> None:
    """For a message that passed `check_fresh`."""
    # The second skew allows for our own hosts' clocks.
    if not first_use(f"{issuer}\n{message_id}", issued_at + MAX_MESSAGE_AGE + 2 * CLOCK_SKEW):
        raise SamlError(Problem.REPLAYED, "this message has been used before")
