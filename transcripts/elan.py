"""ELAN files. Each annotation of an independent tier is a sentence, with all that depends on it."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field

from transcripts.documents import Document, Line, Role, Sentence, Word, complete
from transcripts.elements import Element, attribute, child, children, file_name, text
from transcripts.errors import TranscriptError
from transcripts.languages import language_tag
from transcripts.times import time_in

MAX_DEPTH = 20
MILLISECOND = 0.001

# ELAN does not say what a tier is for, so this goes by Toolbox's and FLEx's usual names.
_NAMES = {
    Role.NOTE: r"nt|cm|com|notes?|comments?",
    Role.TRANSLATION: r"f[tn]\w?|tr|trans|translat\w*|traduc\w*|free|gls",
    Role.TRANSCRIPTION: r"st|tx|txt|text|transcri\w*|ortho\w*|phon\w*|ipa|utterances?|sentences?",
}
_LABELS = ("ref", "id", "segnum")


@dataclass
class _Tier:
    name: str
    parent: str
    speaker: str
    lang: str
    divides: bool
    role: Role | None
    line: int | None
    annotations: list["_Annotation"] = field(default_factory=list)


@dataclass(eq=False)
class _Annotation:
    tier: _Tier
    element: Element
    start: float | None = None
    end: float | None = None
    dependents: list["_Annotation"] = field(default_factory=list)

    @property
    def value(self) -> str:
        return text(child(self.element, "ANNOTATION_VALUE"))

    def get(self, name: str) -> str:
        return self.element.get(name, "")


def read(root: Element) -> Document:
    tiers = _tiers(root)
    by_id = {a.get("ANNOTATION_ID"): a for tier in tiers.values() for a in tier.annotations}
    for tier in sorted(tiers.values(), key=lambda tier: _depth(tier, tiers)):
        if tier.parent:
            _attach_by_reference(tier, tiers[tier.parent], by_id)
            _attach_by_time(tier, tiers[tier.parent])
    sentences = [_sentence(a) for t in tiers.values() if not t.parent for a in t.annotations]
    sentences.sort(key=lambda each: (each.start is None, each.start))
    media = {
        name: time_in(each, "TIME_ORIGIN", MILLISECOND) or 0.0
        for each in children(child(root, "HEADER"), "MEDIA_DESCRIPTOR")
        if (name := file_name(attribute(each, "MEDIA_URL") or each.get("RELATIVE_MEDIA_URL", "")))
    }
    return Document(sentences=[each for each in sentences if any(each.all_lines())], media=media)


def _tiers(root: Element) -> dict[str, _Tier]:
    slots = {
        each.get("TIME_SLOT_ID"): time_in(each, "TIME_VALUE", MILLISECOND)
        for each in children(child(root, "TIME_ORDER"))
    }
    constraints = {
        each.get("LINGUISTIC_TYPE_ID"): each.get("CONSTRAINTS", "")
        for each in children(root, "LINGUISTIC_TYPE")
    }
    tiers = {}
    for element in children(root, "TIER"):
        tier_id, kind = element.get("TIER_ID", ""), element.get("LINGUISTIC_TYPE_REF", "")
        name = tier_id.partition("@")[0] or tier_id
        tiers[tier_id] = tier = _Tier(
            name,
            element.get("PARENT_REF", ""),
            attribute(element, "PARTICIPANT") or tier_id.partition("@")[2],
            language_tag(attribute(element, "LANG_REF")),
            constraints.get(kind) in ("Symbolic_Subdivision", "Time_Subdivision", "Included_In"),
            _role(name) or _role(kind),
            element.sourceline,
        )
        for inner in element.iter("{*}ALIGNABLE_ANNOTATION", "{*}REF_ANNOTATION"):
            ends = [
                ref for name in ("TIME_SLOT_REF1", "TIME_SLOT_REF2") if (ref := inner.get(name))
            ]
            if unknown := [ref for ref in ends if ref not in slots]:
                raise TranscriptError(f"there is no time slot {unknown[0]}", inner.sourceline)
            start, end = map(slots.get, ends) if len(ends) == 2 else (None, None)
            tier.annotations.append(_Annotation(tier, inner, start, end))
    return tiers


def _role(name: str) -> Role | None:
    words = re.findall(r"[a-z]+", name.lower())
    for role, pattern in _NAMES.items():
        if any(re.fullmatch(pattern, word) for word in words):
            return role
    return None


def _depth(tier: _Tier, tiers: dict[str, _Tier]) -> int:
    for depth in range(MAX_DEPTH):
        if not tier.parent:
            return depth
        if tier.parent not in tiers:
            raise TranscriptError(f"there is no tier {tier.parent}", tier.line)
        tier = tiers[tier.parent]
    raise TranscriptError(f"tiers form a circle, or nest over {MAX_DEPTH} deep", tier.line)


def _attach_by_reference(tier: _Tier, above: _Tier, by_id: dict[str, _Annotation]) -> None:
    referring = [each for each in tier.annotations if each.get("ANNOTATION_REF")]
    following = {each.get("PREVIOUS_ANNOTATION"): each for each in referring}
    ordered: dict[_Annotation, None] = {}
    for first in sorted(referring, key=lambda each: bool(each.get("PREVIOUS_ANNOTATION"))):
        link: _Annotation | None = first
        while link and link not in ordered:
            ordered[link] = None
            link = following.get(link.get("ANNOTATION_ID"))
    for each in ordered:
        parent = by_id.get(each.get("ANNOTATION_REF"))
        if parent is None or parent.tier is not above:
            message = f"the tier {tier.parent} has no annotation {each.get('ANNOTATION_REF')}"
            raise TranscriptError(message, each.element.sourceline)
        parent.dependents.append(each)


def _attach_by_time(tier: _Tier, above: _Tier) -> None:
    """Subdivisions share their slots, which need have no time. Others lie within a parent."""
    waiting = {a.get("TIME_SLOT_REF1"): a for a in tier.annotations if a.get("TIME_SLOT_REF1")}
    loose = dict.fromkeys(a for a in tier.annotations if not a.get("ANNOTATION_REF"))
    found: dict[_Annotation, list[_Annotation]] = {}

    def follow(parent: _Annotation, slot: str) -> None:
        while slot != parent.get("TIME_SLOT_REF2") and (link := waiting.pop(slot, None)):
            found.setdefault(parent, []).append(link)
            del loose[link]
            slot = link.get("TIME_SLOT_REF2")
            if link.end is not None and parent.end is not None and link.end >= parent.end:
                return

    for parent in above.annotations:
        follow(parent, parent.get("TIME_SLOT_REF1"))
    timed = sorted((a for a in above.annotations if a.start is not None), key=_start)
    for each in sorted((a for a in loose if a.start is not None), key=_start):
        if each in loose and (index := bisect_right(timed, _start(each), key=_start)):
            waiting[each.get("TIME_SLOT_REF1")] = each
            follow(timed[index - 1], each.get("TIME_SLOT_REF1"))
    for each in loose:
        message = f"this annotation lies in none of the tier {tier.parent}"
        raise TranscriptError(message, each.element.sourceline)
    for parent, dependents in found.items():
        parent.dependents += dependents


def _start(annotation: _Annotation) -> float:
    return annotation.start or 0.0


def _sentence(top: _Annotation) -> Sentence:
    sentence = Sentence(start=top.start, end=top.end, speaker=top.tier.speaker)
    own, rows = _gather(top)
    for each in own:
        if each.tier.name.lower() in _LABELS:
            sentence.label = each.value
        elif each.value:
            usual = Role.TRANSCRIPTION if each is top else Role.NOTE
            sentence.lines.append(_line(each, each.tier.role or usual))
    sentence.rows = [[_word(each) for each in row] for row in rows]
    complete(sentence)
    if sentence.label and not any(sentence.all_lines()):
        sentence.lines.append(Line(Role.NOTE, top.tier.name, sentence.label))
        sentence.label = ""
    return sentence


def _word(top: _Annotation) -> Word:
    own, rows = _gather(top)
    lines = [
        _line(each, Role.TRANSCRIPTION if _is_form(each, top) else Role.GLOSS)
        for each in own
        if each.value
    ]
    return Word(lines, [_word(each) for row in rows for each in row], top.start, top.end)


def _is_form(annotation: _Annotation, top: _Annotation) -> bool:
    role = annotation.tier.role
    return role is Role.TRANSCRIPTION or (annotation is top and role is None)


def _gather(top: _Annotation) -> tuple[list[_Annotation], list[list[_Annotation]]]:
    """What is said of the same stretch, and each tier's division of it."""
    own = list(_associated(top))
    rows: dict[int, list[_Annotation]] = {}
    for each in (dependent for annotation in own for dependent in annotation.dependents):
        if _divides(each):
            rows.setdefault(id(each.tier), []).append(each)
    return own, list(rows.values())


def _associated(annotation: _Annotation) -> Iterator[_Annotation]:
    yield annotation
    for each in annotation.dependents:
        if not _divides(each):
            yield from _associated(each)


def _divides(annotation: _Annotation) -> bool:
    return annotation.tier.divides and annotation.tier.role not in (Role.TRANSLATION, Role.NOTE)


def _line(annotation: _Annotation, role: Role) -> Line:
    return Line(role, annotation.tier.name, annotation.value, annotation.tier.lang)
