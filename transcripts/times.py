import math

from transcripts.elements import Element, attribute
from transcripts.errors import TranscriptError


def time_in(element: Element, name: str, unit: float = 1.0) -> float | None:
    """In seconds, or None if the attribute is absent."""
    written = attribute(element, name)
    if not written:
        return None
    try:
        value = float(written.replace(",", ".") if unit == 1.0 else written)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise TranscriptError(f'{name}="{written[:40]}" is not a time', element.sourceline)
    return round(value * unit, 3)
