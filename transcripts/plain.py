"""Plain text. An empty line ends a paragraph."""

import re

from markupsafe import Markup

from transcripts.documents import Document, Line, Role, Sentence


def read(text: str) -> Document:
    paragraphs = [each.strip() for each in re.split(r"\n\s*\n", "\n".join(text.splitlines()))]
    numbered = list(enumerate(filter(None, paragraphs), 1))
    block = Markup('<div class="p lines" id="s{}" dir="auto">{}</div>')
    return Document(
        sentences=[Sentence([Line(Role.TRANSCRIPTION, "", each)]) for _, each in numbered],
        page=Markup().join(block.format(*each) for each in numbered),
    )
