"""What an ELAN file may hold, and whether its references lead anywhere."""

from itertools import pairwise

from catalogue.findings import Findings
from catalogue.validation.structure import Structure
from catalogue.validation.timing import Recording, Span, Timing, time_of
from catalogue.xmlinput import Element, attribute, child, children

ROOT = "ANNOTATION_DOCUMENT"

_MILLISECOND = 0.001
_ENTRIES = {
    ROOT: """LICENSE* HEADER TIME_ORDER TIER* LINGUISTIC_TYPE* LOCALE* LANGUAGE* CONSTRAINT*
        CONTROLLED_VOCABULARY* LEXICON_REF* REF_LINK_SET* EXTERNAL_REF*""",
    "HEADER": "MEDIA_DESCRIPTOR* LINKED_FILE_DESCRIPTOR* PROPERTY*",
    "TIME_ORDER": "TIME_SLOT*",
    "TIME_SLOT": "@TIME_SLOT_ID!",
    "TIER": "@TIER_ID! ANNOTATION*",
    "ANNOTATION": "ALIGNABLE_ANNOTATION REF_ANNOTATION",
    "ALIGNABLE_ANNOTATION": "@ANNOTATION_ID! @TIME_SLOT_REF1! @TIME_SLOT_REF2! ANNOTATION_VALUE",
    "REF_ANNOTATION": "@ANNOTATION_ID! @ANNOTATION_REF! ANNOTATION_VALUE",
    "CONTROLLED_VOCABULARY": "DESCRIPTION* CV_ENTRY* CV_ENTRY_ML*",
    "CV_ENTRY_ML": "CVE_VALUE*",
    "REF_LINK_SET": "CROSS_REF_LINK* GROUP_REF_LINK*",
}
_STRUCTURE = Structure("ELAN", _ENTRIES, {})
# The attributes that refer to each kind of id.
_REFERENCES = {
    "TIME_SLOT_ID": ("time slot", "TIME_SLOT_REF1", "TIME_SLOT_REF2"),
    "ANNOTATION_ID": ("annotation", "ANNOTATION_REF", "PREVIOUS_ANNOTATION"),
    "TIER_ID": ("tier", "PARENT_REF"),
    "LINGUISTIC_TYPE_ID": ("linguistic type", "LINGUISTIC_TYPE_REF"),
}
_TARGETS = {name: key for key, (_noun, *names) in _REFERENCES.items() for name in names}


def check(root: Element, file: object, findings: Findings) -> Timing:
    _STRUCTURE.check(root, ROOT, file, findings)
    _check_references(root, file, findings)
    slots = {
        each.get("TIME_SLOT_ID"): time_of(each, "TIME_VALUE", file, findings, _MILLISECOND)
        for each in children(child(root, "TIME_ORDER"))
    }
    spans = []
    for tier in children(root, "TIER"):
        own = [
            Span(slots.get(e.get("TIME_SLOT_REF1")), slots.get(e.get("TIME_SLOT_REF2")), line)
            for e in tier.iter("{*}ALIGNABLE_ANNOTATION")
            for line in [e.sourceline]
        ]
        timed = [(start, end, line or 0) for start, end, line in own if start is not None and end]
        for (_, end, line), (start, _, later) in pairwise(sorted(timed)):
            if start < end:
                findings.warn(file, later, f"this overlaps the tier's annotation on line {line}")
        spans += own
    recordings = [
        Recording(links, each.sourceline, origin or 0.0)
        for each in children(child(root, "HEADER"), "MEDIA_DESCRIPTOR")
        for origin in [time_of(each, "TIME_ORIGIN", file, findings, _MILLISECOND)]
        if (links := _links(each))
    ]
    return Timing(spans, recordings)


def _links(descriptor: Element) -> tuple[str, ...]:
    return tuple(filter(None, (attribute(descriptor, f"{e}MEDIA_URL") for e in ("RELATIVE_", ""))))


def _check_references(root: Element, file: object, findings: Findings) -> None:
    known: dict[tuple[str, str], int | None] = {}
    references, repeated = [], []
    for element in root.iter("*"):
        for name, value in element.items():
            if name in _TARGETS and value:
                references.append((_TARGETS[name], value, element.sourceline))
            elif name in _REFERENCES and (name, value) in known:
                repeated.append((value, known[name, value], element.sourceline))
            elif name in _REFERENCES:
                known[name, value] = element.sourceline
    for value, first, line in repeated[:1]:  # a converter that repeats one id repeats hundreds
        more = f", and {len(repeated) - 1:,} more ids are repeated" * (len(repeated) > 1)
        findings.fault(file, line, f"the id {value[:80]} is used on line {first} too{more}")
    for key, value, line in references:
        if (key, value) not in known:
            # A tier without its type can still be shown.
            report = findings.warn if key == "LINGUISTIC_TYPE_ID" else findings.fault
            report(file, line, f"there is no {_REFERENCES[key][0]} {value[:80]}")
