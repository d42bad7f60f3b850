"""Every refusal is a `SamlError`: a code for programs and a sentence for the log."""

from enum import StrEnum


class Problem(StrEnum):
    MALFORMED = "malformed"
    TOO_LARGE = "too-large"
    UNSIGNED = "unsigned"
    BAD_SIGNATURE = "bad-signature"
    WEAK_ALGORITHM = "weak-algorithm"
    UNDECRYPTABLE = "undecryptable"
    BAD_KEY = "bad-key"
    WRONG_ISSUER = "wrong-issuer"
    WRONG_AUDIENCE = "wrong-audience"
    WRONG_RECIPIENT = "wrong-recipient"
    WRONG_REQUEST = "wrong-request"
    WRONG_SUBJECT = "wrong-subject"
    NOT_YET_VALID = "not-yet-valid"
    EXPIRED = "expired"
    REPLAYED = "replayed"
    REFUSED_BY_IDP = "refused-by-idp"
    NO_AUTHN_CONTEXT = "no-authn-context"
    NO_IDENTIFIER = "no-identifier"
    UNSUPPORTED = "unsupported"
    UNREACHABLE = "unreachable"
    UNTRUSTED_CHANNEL = "untrusted-channel"


class SamlError(Exception):
    """The sentence may quote what a stranger sent: log it, but do not show it on a page."""

    def __init__(self, problem: Problem, message: str) -> None:
        super().__init__(problem, message)
        self.problem = problem
        self.message = message

    def __str__(self) -> str:
        return self.message


class UnreadableAssertionError(SamlError):
    """The assertion's signature is valid, but part of it cannot be read."""


def quoted(value: object, limit: int = 200) -> str:
    """An untrusted value as one short line, for a log."""
    shown = repr(value)
    return shown if len(shown) <= limit else shown[:limit] + "…"
