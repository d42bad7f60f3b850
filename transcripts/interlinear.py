"""A sentence as interlinear HTML, for any page that also loads `STYLESHEET`.

Every tag and class comes from here, and all that comes from the document is escaped.
"""

from collections.abc import Collection, Iterable
from html import escape
from pathlib import Path

from markupsafe import Markup

from transcripts.documents import Document, Line, Role, Sentence, Word, direction

STYLESHEET = Path(__file__).with_name("transcript.css")


def choices_of(document: Document) -> list[Line]:
    """One line of each kind that can be shown or hidden. Its place in the list is its number."""
    return [line for lines in document.choices.values() for line in lines]


class Interlinear:
    """Each line has its kind's number as `data-tier`, and timed words have `data-start` and
    `data-end`. `offset` is where in the recording the document's times begin."""

    def __init__(
        self, choices: Iterable[Line], hidden: Collection[int] = (), offset: float = 0.0
    ) -> None:
        self._numbers = {line.choice: number for number, line in enumerate(choices)}
        self._hidden, self._offset = hidden, offset

    def number_of(self, line: Line) -> int:
        return self._numbers[line.choice]

    def html(self, sentence: Sentence) -> Markup:
        forms = [line for line in sentence.lines if line.role is Role.TRANSCRIPTION]
        others = [line for line in sentence.lines if line.role is not Role.TRANSCRIPTION]
        pieces = [*map(self._line, forms), *map(self._row, sentence.rows), *map(self._line, others)]
        return Markup("\n".join(pieces))  # noqa: S704 (all text in it has been escaped)

    def _line(self, line: Line) -> str:
        number, text = self.number_of(line), escape(line.text)
        if line.role is Role.NOTE and line.name not in ("", line.lang):
            text = f"<bdi>{escape(line.name)}</bdi>: {text}"
        return (
            f'<div class="line {line.role}{" built" * line.built}" data-tier="{number}" dir="auto"'
            f' lang="{escape(line.lang)}" title="{escape(line.name)}"'
            f"{' hidden' * (number in self._hidden)}>{text}</div>"
        )

    def _row(self, words: list[Word]) -> str:
        lines = [line for word in words for line in word.all_lines()]
        forms = "".join(line.text for line in lines if line.role is Role.TRANSCRIPTION)
        is_hidden = all(self.number_of(line) in self._hidden for line in lines)
        inner = "".join(map(self._word, words))
        return f'<div class="words" dir="{direction(forms)}"{" hidden" * is_hidden}>{inner}</div>'

    def _word(self, word: Word) -> str:
        times = ""
        if word.is_timed:
            start, end = ((each or 0) + self._offset for each in (word.start, word.end))
            times = f' data-start="{start:.3f}" data-end="{end:.3f}"'
        # What is said of the whole word follows its parts, as a translation follows the words.
        forms = [self._line(line) for line in word.lines if line.role is Role.TRANSCRIPTION]
        others = [self._line(line) for line in word.lines if line.role is not Role.TRANSCRIPTION]
        parts = self._row(word.parts) if word.parts else ""
        return f'<div class="word"{times}>{"".join(forms)}{parts}{"".join(others)}</div>'
