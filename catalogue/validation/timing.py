"""A transcript's time anchors and the recordings that they point into."""

import math
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from tinytag import TinyTag, TinyTagException

from catalogue.findings import Findings
from catalogue.xmlinput import Element, attribute

SLACK = 0.5  # seconds; tools round a recording's length, and compressed files only estimate it


class Span(NamedTuple):
    """In seconds."""

    start: float | None
    end: float | None
    line: int | None


class Recording(NamedTuple):
    links: tuple[str, ...]  # ways to the same file, the best first
    line: int | None
    offset: float = 0.0  # where in it the transcript's zero lies


class Timing(NamedTuple):
    spans: list[Span]
    recordings: list[Recording]


def time_of(
    element: Element, name: str, file: object, findings: Findings, unit: float = 1.0
) -> float | None:
    if not (written := attribute(element, name)):
        return None
    with suppress(ValueError):
        if math.isfinite(value := float(written.replace(",", "."))):
            return value * unit
    findings.fault(file, element.sourceline, f'{name}="{written[:40]}" is not a time')
    return None


def check(
    timing: Timing, file: object, findings: Findings, find: Callable[[Recording], Path | None]
) -> None:
    """`find` reports the recordings that are missing."""
    for start, end, line in timing.spans:
        if (earliest := min(start or 0, end or 0)) < 0:
            findings.fault(file, line, f"the time {_shown(earliest)} is before the beginning")
        elif start is not None and end is not None and end < start:
            message = f"this ends at {_shown(end)}, before its start at {_shown(start)}"
            findings.fault(file, line, message)
    lengths = [
        (length - each.offset, found.name) if found and (length := _duration(found)) else None
        for each in timing.recordings
        for found in [find(each)]
    ]
    if not lengths or None in lengths:  # the one that cannot be measured may be the longest
        return
    length, name = max(filter(None, lengths))
    late = [each for each in timing.spans if max(each.start or 0, each.end or 0) > length + SLACK]
    if late:
        time = max(late[0].start or 0, late[0].end or 0)
        more = f", and so are {len(late) - 1:,} more anchors" * (len(late) > 1)
        message = f"{_shown(time)} is after the end of {name} at {_shown(length)}{more}"
        findings.fault(file, late[0].line, message)


def _duration(file: Path) -> float | None:
    try:
        return TinyTag.get(file, tags=False).duration
    except (TinyTagException, OSError):
        return None


def _shown(seconds: float) -> str:
    return f"{seconds:.3f}".rstrip("0").rstrip(".") + " s"
