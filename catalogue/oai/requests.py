"""Checking a request's arguments, and resumption tokens."""

import base64
import json
import re
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import NamedTuple

from catalogue.oai.protocol import parse_datestamp
from catalogue.oai.repository import Selection

MAX_ARGUMENT_LENGTH = 10_000

_LISTING = ({"metadataPrefix"}, {"from", "until", "set", "resumptionToken"})
# The required arguments, and the optional ones.
_VERBS: dict[str, tuple[set[str], set[str]]] = {
    "Identify": (set(), set()),
    "ListMetadataFormats": (set(), {"identifier"}),
    "ListSets": (set(), {"resumptionToken"}),
    "GetRecord": ({"identifier", "metadataPrefix"}, set()),
    "ListIdentifiers": _LISTING,
    "ListRecords": _LISTING,
}
_WORD = r"[A-Za-z0-9_.!~*'()-]+"
_SYNTAX = {
    "metadataPrefix": re.compile(_WORD),
    "set": re.compile(f"{_WORD}(:{_WORD})*"),
    "identifier": re.compile(r"[!#-;=?-\[\]_a-z~]+"),
}


class OaiError(Exception):
    """One of the protocol's own error conditions."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


class ListPosition(NamedTuple):
    """A list request and how far it has got. A resumption token encodes it, and never expires."""

    arguments: Mapping[str, str]
    after: int = 0
    cursor: int = 0

    def token(self) -> str:
        written = json.dumps([self.arguments, self.after, self.cursor], separators=(",", ":"))
        return base64.urlsafe_b64encode(written.encode()).decode().rstrip("=")


def checked(pairs: Sequence[tuple[str, str]]) -> dict[str, str]:
    arguments = dict(pairs)
    verbs = [value for name, value in pairs if name == "verb"]
    if len(verbs) != 1 or verbs[0] not in _VERBS:
        raise OaiError("badVerb", f"give one verb of {', '.join(_VERBS)}")
    if len(arguments) != len(pairs):
        raise OaiError("badArgument", "an argument is repeated")
    required, optional = _VERBS[verbs[0]]
    given = set(arguments) - {"verb"}
    if given - required - optional:
        allowed = ", ".join(sorted(required | optional)) or "no arguments"
        raise OaiError("badArgument", f"{verbs[0]} takes {allowed}")
    if "resumptionToken" in given:
        if len(given) > 1:
            raise OaiError("badArgument", "resumptionToken goes with no other argument")
    elif required - given:
        raise OaiError("badArgument", f"{verbs[0]} needs {' and '.join(sorted(required))}")
    for name, value in arguments.items():
        syntax = _SYNTAX.get(name)
        if not 0 < len(value) <= MAX_ARGUMENT_LENGTH or (syntax and not syntax.fullmatch(value)):
            raise OaiError("badArgument", f"the value of {name} is not legal")
    _period(arguments)
    return arguments


def position_of(arguments: Mapping[str, str]) -> ListPosition:
    if (token := arguments.get("resumptionToken")) is None:
        return ListPosition(arguments)
    try:
        match json.loads(base64.urlsafe_b64decode(token + "==")):
            case [dict(first), int(after), int(cursor)] if (
                all(isinstance(value, str) for value in first.values())
                and first.get("verb") == arguments["verb"]
                and "resumptionToken" not in first
                and 0 <= after < 2**62
                and 0 <= cursor < 2**62
            ):
                return ListPosition(checked(list(first.items())), int(after), int(cursor))
    except (ValueError, RecursionError, OaiError):
        pass
    raise OaiError("badResumptionToken", "this repository did not issue that token for this verb")


def selection_of(arguments: Mapping[str, str]) -> Selection:
    return Selection(arguments["metadataPrefix"], arguments.get("set"), *_period(arguments))


def _period(arguments: Mapping[str, str]) -> tuple[datetime | None, datetime | None]:
    written = {name: arguments[name] for name in ("from", "until") if name in arguments}
    times = {name: parse_datestamp(value) for name, value in written.items()}
    if None in times.values():
        raise OaiError("badArgument", "write a time as 2026-01-31 or 2026-01-31T12:00:00Z")
    if len({len(value) for value in written.values()}) > 1:
        raise OaiError("badArgument", "from and until must have the same granularity")
    start, end = times.get("from"), times.get("until")
    if start and end and start > end:
        raise OaiError("badArgument", "from is later than until")
    if end and "T" not in written["until"]:
        end = end.replace(hour=23, minute=59, second=59)
    return start, end and end.replace(microsecond=999_999)
