"""Recognising an XML transcript by its root element."""

from transcripts import elan, pangloss, tei
from transcripts.documents import Document
from transcripts.elements import Element, local_name


def read(root: Element, read_tei_header: tei.HeaderReader) -> Document | None:
    """None if the format is unknown.

    The caller parses the file, without comments and processing instructions, and reads a TEI
    header. `catalogue` does both already, and guards against entities and wrong encodings.
    """
    match local_name(root):
        case "TEXT" | "WORDLIST":
            return pangloss.read(root)
        case "ANNOTATION_DOCUMENT":
            return elan.read(root)
        case "TEI" | "TEI.2" | "teiCorpus":
            return tei.read(root, read_tei_header)
        case _:
            return None
