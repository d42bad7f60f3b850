"""Annotation formats, each read onto one model of texts, tiers and times.

`read` turns a file's bytes into a `Document`, and `captions` turns a `Document` into WebVTT.
"""

from transcripts.documents import Document, Line, Role, Sentence, Tier, TierRole, Word, direction
from transcripts.errors import TranscriptError, UnknownFormatError
from transcripts.formats import MAX_BYTES, may_be_transcript, read
from transcripts.webvtt import captions

__all__ = [
    "MAX_BYTES",
    "Document",
    "Line",
    "Role",
    "Sentence",
    "Tier",
    "TierRole",
    "TranscriptError",
    "UnknownFormatError",
    "Word",
    "captions",
    "direction",
    "may_be_transcript",
    "read",
]
