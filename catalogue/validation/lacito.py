"""What a LACITO or Pangloss text may hold: sentences, words and morphemes, each with its times."""

from catalogue.findings import Findings
from catalogue.validation.structure import Structure
from catalogue.validation.timing import Recording, Span, Timing, time_of
from catalogue.xmlinput import Element, attribute, child, children, local_name

_LINES = "FORM*:line TRANSL*:line NOTE*:line AUDIO* AREA*"
_ENTRIES = {
    "TEXT": f"@id! @lang! HEADER {_LINES} S*",
    "WORDLIST": f"@id! @lang! HEADER {_LINES} W*",
    "HEADER": "TITLE* SOUNDFILE* RECORDING* SPEAKER*",
    "S": f"@id! {_LINES} W* PUNC* PONCT*",
    "W": f"{_LINES} M*",
    "M": _LINES,
    "line": "FOREIGN*",
    "AUDIO": "@start! @end!",
}
_STRUCTURE = Structure("a LACITO text", _ENTRIES, {})
_ROUNDING = 0.05  # seconds


def is_meant(root: Element) -> bool:
    """Other corpora call their root TEXT too."""
    signs = root.iter("{*}FORM", "{*}TRANSL", "{*}AUDIO", "{*}SOUNDFILE")
    return "crdo" in str(root.tag) or bool(attribute(root, "lang")) or next(signs, None) is not None


def check(root: Element, file: object, findings: Findings) -> Timing:
    _STRUCTURE.check(root, local_name(root), file, findings)
    first: dict[str, Element] = {}
    for unit in root.iter("{*}S", "{*}W", "{*}M"):
        if (name := attribute(unit, "id")) and first.setdefault(name, unit) is not unit:
            message = f'id="{name[:80]}" is used on line {first[name].sourceline} too'
            findings.fault(file, unit.sourceline, message)
    spans: list[Span] = []
    _gather(root, None, spans, file, findings)
    sounds = children(child(root, "HEADER"), "SOUNDFILE")
    links = [(attribute(each, "href"), each.sourceline) for each in sounds]
    return Timing(spans, [Recording((link,), line) for link, line in links if link])


def _gather(
    unit: Element, outer: Span | None, spans: list[Span], file: object, findings: Findings
) -> None:
    """Sentences may overlap, but a word lies within its sentence."""
    own = []
    for anchor in children(unit, "AUDIO"):
        start, end = (time_of(anchor, name, file, findings) for name in ("start", "end"))
        own.append(span := Span(start, end, anchor.sourceline))
        if outer and _sticks_out(span, outer):
            message = f"this <{local_name(unit)}> lies outside the times on line {outer.line}"
            findings.warn(file, span.line, message)
    spans += own
    if own:
        outer = own[0]._replace(end=own[-1].end)
    for inner in unit.iterchildren("{*}S", "{*}W", "{*}M"):
        _gather(inner, outer, spans, file, findings)


def _sticks_out(inner: Span, outer: Span) -> bool:
    if inner.start is None or inner.end is None or outer.start is None or outer.end is None:
        return False
    is_inside = outer.start - _ROUNDING <= inner.start and inner.end <= outer.end + _ROUNDING
    return outer.start <= outer.end and not is_inside
