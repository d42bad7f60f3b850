"""Errors whose message is meant for the person who asked."""

from collections.abc import Sequence
from datetime import timedelta


class DamlrError(Exception):
    """`status` is for HTTP and `exit_code` for the command line."""

    status = 500
    exit_code = 1
    reason = "error"
    next: str | None = None  # a URL at which a person can take the next step


class InputError(DamlrError):
    status = 400
    exit_code = 2
    reason = "bad-input"

    @classmethod
    def listing(cls, summary: str, faults: Sequence[str], most: int = 1000) -> "InputError":
        more = [f"and {len(faults) - most} more"] * (len(faults) > most)
        return cls("\n  ".join([summary, *faults[:most], *more]))


class NotFoundError(InputError):
    status = 404
    reason = "not-found"


class ForbiddenError(DamlrError):
    status = 403
    reason = "forbidden"


class ConflictError(DamlrError):
    """The request is well formed, but the archive's present state does not permit it."""

    status = 409
    reason = "conflict"


class ThrottledError(DamlrError):
    status = 429
    reason = "throttled"

    def __init__(self, advice: str, retry_after: timedelta) -> None:
        super().__init__(advice)
        self.retry_after = retry_after


class UnavailableError(DamlrError):
    """Something that we depend on is down or busy; trying again may help."""

    status = 503
    reason = "unavailable"


class StoreLoginError(UnavailableError):
    """PostgreSQL or Redis is reachable, but refuses the login that the settings give."""
