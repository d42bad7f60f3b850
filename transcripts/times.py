"""Times as files write them. The model's are seconds."""

import re

from transcripts.elements import Element, attribute
from transcripts.errors import TranscriptError

MILLISECOND = 0.001
MAX_SECONDS = 1e9

_CLOCK = re.compile(r"(?:(\d{1,4}):)?(\d{1,4}):(\d\d?(?:[.,]\d{1,9})?)")


def time_in(element: Element, name: str, unit: float = 1.0) -> float | None:
    """None if the attribute is absent."""
    written = attribute(element, name)
    if not written:
        return None
    if (value := seconds(written, unit)) is None:
        raise TranscriptError(f'{name}="{written[:40]}" is not a time', element.sourceline)
    return value


def seconds(written: str, unit: float = 1.0) -> float | None:
    """Of a number, or of a clock's reading such as 01:02:03.5. None for anything else."""
    if clock := _CLOCK.fullmatch(written):
        hours, minutes, rest = (float(each.replace(",", ".")) for each in clock.groups("0"))
        return round(hours * 3600 + minutes * 60 + rest, 3)
    try:
        value = float(written.replace(",", ".") if unit == 1.0 else written) * unit
    except ValueError:
        return None
    return round(value, 3) if abs(value) < MAX_SECONDS else None
