"""The times of a TEI transcription of speech."""

import re

from transcripts.elements import Element, attribute, descendants, local_name
from transcripts.errors import TranscriptError
from transcripts.times import MILLISECOND, seconds, time_in

_UNITS = {"ms": MILLISECOND, "s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0}


class Timeline:
    """Its first point is the start of the recording, unless it gives a time within that."""

    def __init__(self, root: Element) -> None:
        self._times: dict[str, float | None] = {}
        for timeline in descendants(root, "timeline"):
            self._add(timeline)

    def stretch(self, *elements: Element) -> tuple[float | None, float | None]:
        """By the attributes of the first element that has them, or else by anchors."""
        start = self._first(elements, "start", "from", "synch")
        end = self._first(elements, "end", "to")
        element = elements[0]
        inside = [] if local_name(element) == "w" else list(descendants(element, "anchor"))
        before, after = _anchor(element.getprevious()), _anchor(element.getnext())
        if start is None:
            start = self._first((*before, *inside[:1]), "synch")
        if end is None:
            end = self._first((*after, *inside[-1:]), "synch")
        return start, end

    def _first(self, elements: tuple[Element, ...], *names: str) -> float | None:
        for element in elements:
            for name in names:
                point = element.get(name, "").strip().lstrip("#")
                if point in self._times:
                    return self._times[point]
                if point and name in ("start", "end"):
                    if (time := seconds(point)) is None and self._times:
                        message = f"the timeline has no point {point[:40]!r}"
                        raise TranscriptError(message, element.sourceline)
                    return time
        return None

    def _add(self, timeline: Element) -> None:
        points = {attribute(each, "id"): each for each in descendants(timeline, "when")}
        origin = attribute(timeline, "origin").lstrip("#") or next(iter(points), "")
        zero = _absolute(points[origin]) if origin in points else None
        # A time of day, such as 12:20:01, is no place in a recording.
        shift = zero if zero is not None and zero >= 3 * 3600 else 0.0

        def since(name: str) -> str | None:
            if name == origin or not attribute(points[name], "interval"):
                return None
            return attribute(points[name], "since").lstrip("#") or origin

        for name in points:
            chain: dict[str, None] = {}
            step: str | None = name
            while step is not None and step in points and step not in self._times:
                if step in chain:
                    message = "the points of the timeline form a circle"
                    raise TranscriptError(message, points[step].sourceline)
                chain[step], step = None, since(step)
            for each in reversed(chain):
                base = self._times.get(since(each) or origin, 0.0)
                self._times[each] = _time(points[each], timeline, base, shift)
                if each == origin and self._times[each] is None:
                    self._times[each] = 0.0


def _time(point: Element, timeline: Element, base: float | None, shift: float) -> float | None:
    if (absolute := _absolute(point)) is not None:
        return round(absolute - shift, 3)
    if base is None or attribute(point, "interval") in ("regular", "irregular", "unknown"):
        return None
    unit = _UNITS.get(attribute(point, "unit") or attribute(timeline, "unit"), 1.0)
    interval = time_in(point, "interval", unit)
    return None if interval is None else round(base + interval, 3)


def _absolute(point: Element) -> float | None:
    clock = attribute(point, "absolute").rpartition("T")[2]
    return seconds(re.sub(r"Z$|[+-]\d\d:\d\d$", "", clock))


def _anchor(element: Element | None) -> list[Element]:
    return [element] if element is not None and local_name(element) == "anchor" else []
