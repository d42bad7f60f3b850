"""EXMARaLDA's basic transcriptions (`.exb`).

Events are cut wherever somebody else joins in, so a speaker's events are put together into
sentences. Points of the timeline need have no time: tiers are matched by the points' order.
"""

import re
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from transcripts import tiers
from transcripts.corrections import Corrections
from transcripts.documents import Document, TierRole, Word
from transcripts.elements import (
    Element,
    attribute,
    child,
    children,
    descendants,
    file_name,
    one_line,
    text,
)
from transcripts.errors import TranscriptError
from transcripts.tiers import SourceTier
from transcripts.times import time_in

_ENDED = re.compile(r"""[.?!…。]["'”’»)]{0,3}\s{0,9}$""")
# From Thai to Burmese, Khmer, and from Chinese to Yi.
_SPACE_OR_UNSPACED = re.compile(r"[\s\u0e00-\u109f\u1780-\u17ff\u2e80-\ua4cf]")
_MAX_EVENTS = 40
_OF_SENTENCES = ([TierRole.LABEL], [TierRole.TRANSLATION])


class _Event(NamedTuple):
    start: int
    end: int
    text: str


def read(root: Element, corrections: Corrections) -> Document:
    points = list(descendants(root, "tli"))
    order = {each.get("id", ""): at for at, each in enumerate(points)}
    speakers = {e.get("id"): text(child(e, "abbreviation")) for e in descendants(root, "speaker")}
    spoken: list[tuple[SourceTier, list[_Event]]] = []
    found: list[SourceTier] = []
    for element in descendants(root, "tier"):
        speaker = speakers.get(element.get("speaker")) or attribute(element, "speaker")
        name, kind = attribute(element, "category") or attribute(element, "id"), element.get("type")
        tier, events = SourceTier(name, speaker), _events(element, order)
        if kind == "t" and not _annotates(tier, spoken):
            spoken.append((tier, events))
            continue
        tier.is_dependent = True
        tier.stated = None if kind in ("a", "t") or tier.named else TierRole.NOTE
        found.append(tier)
        for event in events:
            tier.add(one_line(event.text), event.start, event.end)
    for tier, events in reversed(spoken):
        found[:0] = _spoken(tier, events, [each for each in found if each.speaker == tier.speaker])
    sounds = [file_name(attribute(each, "url")) for each in descendants(root, "referenced-file")]
    document = Document(
        text(next(descendants(root, "transcription-name"), None)),
        media=dict.fromkeys(filter(None, sounds), 0.0),
    )
    tiers.fill(document, found, corrections)
    _set_times(document, [time_in(each, "time") for each in points])
    return document


def _events(tier: Element, order: dict[str, int]) -> list[_Event]:
    events = []
    for event in children(tier, "event"):
        ends = event.get("start", ""), event.get("end", "")
        for point in (each for each in ends if each not in order):
            raise TranscriptError(f"the timeline has no point {point[:40]!r}", event.sourceline)
        said = "".join(filter(None, [event.text, *(each.tail for each in event)]))
        events.append(_Event(order[ends[0]], order[ends[1]], said))
    return sorted(events)


def _annotates(tier: SourceTier, spoken: list[tuple[SourceTier, list[_Event]]]) -> bool:
    """Converters give every tier the type of a transcription, though a speaker has only one."""
    own = [each for each, _ in spoken if each.speaker == tier.speaker and each.name != tier.name]
    if tier.named[:1] in ([TierRole.WORDS], [TierRole.MORPHEMES]):
        return False
    if tier.named[:1] not in ([], [TierRole.TRANSCRIPTION]):
        return bool(own)
    return any(each.named[:1] == [TierRole.WORDS] for each in own)


def _are_bare_words(events: list[_Event]) -> bool:
    """Tokens that have lost the spaces between them, in a script that writes spaces."""
    said = [each.text for each in events if each.text]
    are_words = sum(len(each) > 1 for each in said) > max(len(said) / 2, 2)
    return are_words and not any(_SPACE_OR_UNSPACED.search(each) for each in said)


def _spoken(tier: SourceTier, events: list[_Event], beside: list[SourceTier]) -> list[SourceTier]:
    """The tier's sentences, and its events as words if that is what they are."""
    is_tokenized = tier.named[:1] == [TierRole.WORDS] or _are_bare_words(events)
    tier.stated = TierRole.TRANSCRIPTION
    marking = next((t for named in _OF_SENTENCES for t in beside if t.named[:1] == named), None)
    for run in _runs(events, marking):
        said = (" " * is_tokenized).join(each.text for each in run)
        tier.add(one_line(said), run[0].start, run[-1].end)
    single = sum(len(e.text.split()) == 1 and (is_tokenized or e.text[-1] == " ") for e in events)
    if single <= 0.8 * len(events) or len(events) == len(tier.annotations):
        return [tier]
    words = SourceTier(f"{tier.name} words", tier.speaker, stated=TierRole.WORDS)
    for event in events:
        words.add(one_line(event.text), event.start, event.end)
    return [tier, words]


def _runs(events: list[_Event], marking: SourceTier | None) -> Iterator[list[_Event]]:
    """A tier of references or translations shows where sentences end. Else punctuation does."""
    marks = [(a.start or 0, a.end or 0) for a in marking.annotations] if marking else []
    begins, ends = dict(marks), {end for _, end in marks}
    run: list[_Event] = []
    until = 0.0
    for event in events:
        if run and event.start >= until:
            is_marked = event.start in begins or run[-1].end in ends
            is_over = event.start > run[-1].end or _ENDED.search(run[-1].text[-20:])
            if is_marked or is_over or len(run) >= _MAX_EVENTS:
                yield run
                run = []
        until = max(until, begins.get(event.start, 0))
        run.append(event)
    if run:
        yield run


def _set_times(document: Document, times: list[float | None]) -> None:
    """A sentence reaches out to the nearest points that have a time."""

    def latest(known: float | None, time: float | None) -> float | None:
        return known if time is None else time

    def set_exact(words: list[Word]) -> None:
        for word in words:
            word.start, word.end = times[int(word.start or 0)], times[int(word.end or 0)]
            set_exact(word.parts)

    before, after = list(accumulate(times, latest)), list(accumulate(times[::-1], latest))[::-1]
    for each in document.sentences:
        each.start, each.end = before[int(each.start or 0)], after[int(each.end or 0)]
        for row in each.rows:
            set_exact(row)
