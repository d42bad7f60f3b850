"""For formats that do not say what their tiers are for, such as ELAN and Praat's.

A reader lists the tiers and their annotations. `nesting` finds which independent tiers belong
together, `guessing` gives each tier a role, and `sentences` makes the document of them.
"""

from transcripts.corrections import SAMPLE_LENGTH, Corrections
from transcripts.documents import Document, Tier
from transcripts.errors import TranscriptError
from transcripts.tiers import guessing, nesting, sentences
from transcripts.tiers.source import Annotation, SourceTier

__all__ = ["Annotation", "SourceTier", "fill"]

MAX_TIERS = 1000


def fill(document: Document, tiers: list[SourceTier], corrections: Corrections) -> Document:
    tiers = [each for each in tiers if each.annotations]
    if len(tiers) > MAX_TIERS:
        raise TranscriptError(f"a transcript may have at most {MAX_TIERS:,} tiers")
    for tier in tiers:
        tier.corrected = corrections.role_of(tier.name, tier.full_name or tier.name)
    nesting.nest(tiers)
    guessing.assign_roles(tiers)
    document.sentences = sentences.of(tiers)
    listed: dict[str, Tier] = {}
    for tier in (each for each in tiers if each.values):
        sample = " | ".join(tier.values[:5])[:SAMPLE_LENGTH]
        listed.setdefault(tier.name, Tier(tier.name, tier.role, tier.guessed, sample))
    document.tiers = list(listed.values())
    return document
