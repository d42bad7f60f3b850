"""The time anchors of the formats that have no other rules here, each with its line."""

import re
from collections.abc import Callable, Iterator

from catalogue.findings import Findings
from catalogue.validation.timing import Recording, Span, Timing, time_of
from catalogue.xmlinput import Element, attribute

_CLOCK = r"(?:(\d{1,4}):)?(\d{1,2}):(\d\d(?:[.,]\d{1,9})?)"
_CUE = re.compile(rf"\s*{_CLOCK}\s*-->\s*{_CLOCK}")
_BULLET = re.compile(r"[\x15•](?:%\w+:\"[^\"]*\"_)?(\d{1,12})_(\d{1,12})-?[\x15•]")
_MEDIA = re.compile(r"@Media:\s*([^,]+)(.*)")
_BOUND = re.compile(r"\s*x(min|max)\s*=\s*(-?\d{1,12}(?:\.\d+)?(?:e-\d+)?)\s*")
_TEI_UNITS = {"s": 1.0, "ms": 0.001, "min": 60.0, "h": 3600.0}


def _exmaralda(root: Element, file: object, findings: Findings) -> Timing:
    points = {each.get("id"): time_of(each, "time", file, findings) for each in root.iter("tli")}
    spans = [_between(each, points, file, findings) for each in root.iter("event")]
    return Timing(spans, list(_recordings(root, "referenced-file", "url")))


def _transcriber(root: Element, file: object, findings: Findings) -> Timing:
    spans = []
    for each in root.iter("Section", "Turn"):
        start, end = (time_of(each, name, file, findings) for name in ("startTime", "endTime"))
        spans.append(Span(start, end, each.sourceline))
        for point in each.iterchildren("Sync"):
            spans.append(Span(time_of(point, "time", file, findings), end, point.sourceline))
    return Timing(spans, list(_recordings(root, "Trans", "audio_filename")))


def _flextext(root: Element, file: object, findings: Findings) -> Timing:
    names = ("begin-time-offset", "end-time-offset")
    spans = [
        Span(start, end, each.sourceline)
        for each in root.iter("phrase")
        for start, end in [[time_of(each, name, file, findings, 0.001) for name in names]]
    ]
    return Timing(spans, list(_recordings(root, "media", "location")))


def _tei(root: Element, file: object, findings: Findings) -> Timing:
    points: dict[str | None, float | None] = {}
    for timeline in root.iter("{*}timeline"):
        for when in timeline.iter("{*}when"):
            unit = _TEI_UNITS.get(when.get("unit") or timeline.get("unit") or "s")
            since = points.get(when.get("since", "").lstrip("#"), 0.0)
            is_known = unit and when.get("interval") not in ("unknown", "regular", "irregular")
            interval = time_of(when, "interval", file, findings, unit or 1) if is_known else None
            points[attribute(when, "id")] = None if interval is None else (since or 0) + interval
    if not points:
        return Timing([], [])
    # A start or an end may also be any other element, such as an anchor.
    points = {attribute(each, "id"): None for each in root.iter("*")} | points
    timed = (each for each in root.iter("*") if each.get("start") or each.get("end"))
    spans = [_between(each, points, file, findings) for each in timed]
    return Timing(spans, list(_recordings(root, "{*}media", "url")))


def _between(
    element: Element, points: dict[str | None, float | None], file: object, findings: Findings
) -> Span:
    start, end = (element.get(name, "").lstrip("#") or None for name in ("start", "end"))
    for name in (start, end):
        if name and name not in points and "#" not in name:
            findings.fault(file, element.sourceline, f"the timeline has no point {name[:80]}")
    return Span(points.get(start), points.get(end), element.sourceline)


def _recordings(root: Element, tag: str, name: str) -> Iterator[Recording]:
    for each in root.iter(tag):
        if link := attribute(each, name):
            yield Recording((link,), each.sourceline)


def _captions(lines: list[str]) -> Timing:
    def seconds(hours: str, minutes: str, rest: str) -> float:
        return int(hours or 0) * 3600 + int(minutes) * 60 + float(rest.replace(",", "."))

    cues = ((_CUE.match(text), line) for line, text in enumerate(lines, 1))
    times = ((cue.groups(""), line) for cue, line in cues if cue)
    return Timing([Span(seconds(*t[:3]), seconds(*t[3:]), line) for t, line in times], [])


def _chat(lines: list[str]) -> Timing:
    timing = Timing([], [])
    for line, text in enumerate(lines, 1):
        if (media := _MEDIA.match(text)) and "missing" not in media[2]:
            timing.recordings.append(Recording((media[1].strip(),), line))
        for start, end in _BULLET.findall(text):
            timing.spans.append(Span(int(start) / 1000, int(end) / 1000, line))
    return timing


def _textgrid(lines: list[str]) -> Timing:
    spans, start = [], None
    for line, bound in enumerate(map(_BOUND.fullmatch, lines), 1):
        if bound and bound[1] == "max":
            spans.append(Span(start, float(bound[2]), line))
        start = float(bound[2]) if bound else None
    return Timing(spans, [])


# By the names that `content` gives the formats.
IN_XML: dict[str, Callable[[Element, object, Findings], Timing]] = {
    "exb": _exmaralda,
    "trs": _transcriber,
    "flextext": _flextext,
    "tei": _tei,
}
IN_TEXT: dict[str, Callable[[list[str]], Timing]] = {
    "srt": _captions,
    "vtt": _captions,
    "cha": _chat,
    "textgrid": _textgrid,
}
