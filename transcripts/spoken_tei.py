"""TEI transcriptions of speech (ISO 24624), with their speakers, times and annotations."""

from collections.abc import Iterator

from transcripts import tei_header, tiers
from transcripts.corrections import Corrections
from transcripts.documents import Document, TierRole
from transcripts.elements import (
    Element,
    attribute,
    child,
    children,
    descendants,
    file_name,
    local_name,
    one_line,
    text,
)
from transcripts.languages import language_tag
from transcripts.tei_timeline import Timeline
from transcripts.tiers import Annotation, SourceTier, names

_BLOCKS = ("annotationBlock", "annotationGrp", "annotatedU")
_EVENTS = ("incident", "vocal", "kinesic")
_OF_WORDS = {
    "norm": TierRole.TRANSCRIPTION,
    "lemma": TierRole.LEMMA,
    "pos": TierRole.POS,
    "msd": TierRole.GLOSS,
}


def is_spoken(root: Element) -> bool:
    """A printed text may quote an utterance or two among its paragraphs."""
    said = sum(1 for _ in descendants(root, "u"))
    written = sum(1 for body in descendants(root, "body") for _ in descendants(body, "p", "l"))
    return said > written or (said > 0 and any(True for _ in descendants(root, "when")))


def read(root: Element, corrections: Corrections) -> Document:
    document = tei_header.read(root)
    sounds = [file_name(attribute(each, "url")) for each in descendants(root, "media")]
    document.media = dict.fromkeys(filter(None, sounds), 0.0)
    speech = _Speech(root, document.lang)
    for element in descendants(root, "u", *_EVENTS):
        if next(element.iterancestors("{*}u", "{*}teiHeader"), None) is None:
            speech.add(element)
    for group in descendants(root, "spanGrp"):
        speech.annotate(group)
    return tiers.fill(document, list(speech.tiers.values()), corrections)


class _Speech:
    def __init__(self, root: Element, lang: str) -> None:
        self.tiers: dict[tuple[str, str, SourceTier | None], SourceTier] = {}
        self._timeline, self._lang = Timeline(root), lang
        self._by_id: dict[str, Annotation] = {}
        self._in_block: dict[Element, list[Annotation]] = {}
        self._speakers = {
            code: text(child(person, "persName")) or attribute(person, "n") or code
            for person in descendants(root, "person")
            for code in [attribute(person, "id")]
            + [attribute(alt, "type") for alt in descendants(person, "alt")]
            if code
        }

    def add(self, element: Element) -> None:
        parent = element.getparent()
        block = parent if parent is not None and local_name(parent) in _BLOCKS else element
        codes = (attribute(element, "who") or attribute(block, "who")).replace("#", "").split()
        speaker = ", ".join(self._speakers.get(code, code) for code in codes)
        start, end = self._timeline.stretch(element, block)
        if local_name(element) != "u":
            self._tier("event", speaker, stated=TierRole.NOTE).add(_shown(element), start, end)
            return
        if codes and speaker == codes[0] and len(speaker) > 2 and _is_a_tier(speaker):
            tier = self._tier(speaker, "")
        else:
            tier = self._tier("u", speaker, stated=TierRole.TRANSCRIPTION)
        tier.lang = self._lang
        segments = [each for each in children(element, "seg") if attribute(each, "id")]
        loose = "".join(filter(None, [element.text, *(each.tail for each in element)])).strip()
        others = [e for e in element if local_name(e) != "anchor"]
        is_divided = len(others) == len(segments) > 1 and not loose
        for piece in segments if is_divided else [element]:
            first, last = self._timeline.stretch(piece) if is_divided else (None, None)
            said = one_line("".join(_said(piece)))
            top = tier.add(
                "" if said in ("_", "0") else said,  # silence, in Praat and in CHAT
                start if first is None else first,
                end if last is None else last,
            )
            self._in_block.setdefault(block, []).append(top)
            for each in (block, element, *descendants(piece, "seg"), piece):
                self._by_id.setdefault(attribute(each, "id"), top)
            self._add_words(piece, top)

    def _add_words(self, piece: Element, top: Annotation) -> None:
        for note in descendants(piece, "note"):
            self._below(top, "note", TierRole.NOTE).add(text(note), above=top)
        for element in descendants(piece, "w"):
            form = one_line("".join(_said(element)))
            tier = self._below(top, "w", TierRole.WORDS)
            word = tier.add(form, *self._timeline.stretch(element), above=top)
            self._by_id[attribute(element, "id")] = word
            for name, role in _OF_WORDS.items():
                if value := attribute(element, name):
                    self._below(word, name, role).add(value, above=word)
            for part in children(element, "m"):
                self._below(word, "m", TierRole.MORPHEMES).add(text(part), above=word)

    def annotate(self, group: Element) -> None:
        name = attribute(group, "type") or "span"
        block = next((e for e in group.iterancestors() if e in self._in_block), None)
        for span in children(group, "span"):
            above = self._described(span, [] if block is None else self._in_block[block])
            parts = list(children(span, "span")) or [span]
            for part in parts:
                # The glosses of morphemes point at the spans that hold those.
                target = (self._described(part, []) if part is not span else None) or above
                if target is None:
                    tier = self._tier(name, "", stated=TierRole.NOTE)
                    tier.add(text(part), *self._timeline.stretch(span))
                    continue
                tier = self._below(target, name)
                tier.divides = tier.divides or part is not span
                tier.lang = language_tag(attribute(group, "lang"))
                added = tier.add(one_line(part.text or ""), above=target)
                if target.tier.stated:  # which keeps spans from nesting without end
                    self._by_id[attribute(part, "id")] = added

    def _described(self, span: Element, sentences: list[Annotation]) -> Annotation | None:
        first = (attribute(span, "from") or attribute(span, "target")).lstrip("#")
        if first and (found := self._by_id.get(first.split()[0])):
            is_wider = attribute(span, "to").lstrip("#") not in ("", first)
            return (found.above or found) if is_wider else found
        start = self._timeline.stretch(span)[0] or 0.0
        begun = (each for each in reversed(sentences) if (each.start or 0.0) <= start)
        return next(begun, sentences[0] if sentences else None)

    def _below(self, above: Annotation, name: str, stated: TierRole | None = None) -> SourceTier:
        return self._tier(name, above.tier.speaker, above.tier, stated)

    def _tier(
        self,
        name: str,
        speaker: str,
        parent: SourceTier | None = None,
        stated: TierRole | None = None,
    ) -> SourceTier:
        if (key := (name, speaker, parent)) not in self.tiers:
            self.tiers[key] = SourceTier(name, speaker, parent=parent, stated=stated)
        return self.tiers[key]


def _is_a_tier(who: str) -> bool:
    """Converters put a tier's name where the speaker belongs."""
    return who.islower() and bool(names.roles(who))


def _said(element: Element) -> Iterator[str]:
    yield element.text or ""
    for inner in element:
        name = local_name(inner)
        if name in (*_EVENTS, "pause", "gap"):
            yield f" {_shown(inner)} "
        elif name == "choice":
            yield from (piece for first in inner[:1] for piece in _said(first))
        elif name == "pc":
            yield text(inner)
        elif name not in ("note", "spanGrp", "desc"):
            yield " " * (name in ("w", "seg", "s", "lb"))
            yield "".join(_said(inner)).rstrip() if name == "w" else "".join(_said(inner))
        following = inner.getnext()
        # Space between tags is only layout, where a word or a mark follows.
        is_layout = following is not None and local_name(following) in ("w", "pc")
        yield "" if is_layout and not (inner.tail or "").strip() else inner.tail or ""


def _shown(event: Element) -> str:
    if local_name(event) == "pause":
        length = attribute(event, "dur").removeprefix("PT").removesuffix("S")
        return attribute(event, "rend") or f"({length or '.'})"
    return f"[{text(event) or attribute(event, 'type') or '…'}]"
