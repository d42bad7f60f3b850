"""From tiers that have their roles to sentences, words and morphemes."""

from collections.abc import Iterator

from transcripts.documents import Line, Role, Sentence, TierRole, Word, complete
from transcripts.tiers.source import Annotation, SourceTier

_PAUSE = 0.3  # seconds that end a sentence, where a file has only words
_MAX_WORDS = 30


def of(tiers: list[SourceTier]) -> list[Sentence]:
    found: list[Sentence] = []
    for tier in tiers:
        tops = [each for each in tier.annotations if not each.above]
        if tier.has_units:
            found += (_of_words(run) for run in _runs(tops))
        else:
            found += (each for top in tops for each in _sentences(top, Sentence()))
    found = [each for each in found if any(each.all_lines())]
    # An untimed sentence stays behind the one before it.
    latest, keys = 0.0, []
    for each in found:
        latest = latest if each.start is None else each.start
        keys.append(latest)
    return [each for _, each in sorted(zip(keys, found, strict=True), key=lambda pair: pair[0])]


def _sentences(top: Annotation, around: Sentence) -> Iterator[Sentence]:
    """`around` lends its times, speaker and label to the sentences that it is divided into."""
    own, rows, inner = _gather(top)
    timed = [a for a in own if a.start is not None and a.end is not None]
    stretch = next((a for a in reversed(timed) if a.tier.has_sentences), top if timed else around)
    sentence = Sentence(
        _lines([each for each in own if each.tier.role is not TierRole.LABEL]),
        [words for row in rows if (words := _words(row))],
        stretch.start,
        stretch.end,
        top.tier.speaker or around.speaker or next((a.tier.speaker for a in own[1:]), ""),
    )
    labels = [each for each in own if each.tier.role is TierRole.LABEL and each.value]
    sentence.label = " ".join(each.value for each in labels) or around.label
    complete(sentence)
    if labels and not inner and not any(sentence.all_lines()):
        sentence.lines, sentence.label = _lines(labels), ""
    yield sentence
    for each in inner:
        yield from _sentences(each, sentence)


def _runs(words: list[Annotation]) -> Iterator[list[Annotation]]:
    run: list[Annotation] = []
    for word in words:
        if run and (
            (word.start or 0) - (run[-1].end or 0) >= _PAUSE
            or run[-1].value.endswith((".", "?", "!"))
            or len(run) == _MAX_WORDS
        ):
            yield run
            run = []
        run.append(word)
    if run:
        yield run


def _of_words(run: list[Annotation]) -> Sentence:
    sentence = Sentence([], [_words(run)], run[0].start, run[-1].end, run[0].tier.speaker)
    complete(sentence)
    return sentence


def _words(row: list[Annotation], in_word: bool = False) -> list[Word]:
    words = []
    for top in row:
        own, rows, _ = _gather(top)
        parts = [part for inner in rows for part in _words(inner, in_word=True)]
        word = Word(_lines(own), parts, top.start, top.end)
        if any(word.all_lines()):
            words.append(word)
    if row[0].tier.shape is TierRole.MORPHEMES and not in_word:
        return _joined_at_hyphens(words)
    return words


def _joined_at_hyphens(morphemes: list[Word]) -> list[Word]:
    words: list[Word] = []
    is_open = False
    for morpheme in morphemes:
        form = morpheme.lines[0].text if morpheme.lines else ""
        if not words or not (is_open or form.startswith(("-", "="))):
            words.append(Word(start=morpheme.start))
        words[-1].parts.append(morpheme)
        words[-1].end, is_open = morpheme.end, form.endswith(("-", "="))
    return words


def _gather(top: Annotation) -> tuple[list[Annotation], list[list[Annotation]], list[Annotation]]:
    """What is said of the same stretch, each tier's words in it, and the sentences within it."""
    own, rows, inner = [], dict[SourceTier, list[Annotation]](), []

    def visit(annotation: Annotation) -> None:
        own.append(annotation)
        is_divided = sum(each.tier.has_sentences for each in annotation.dependents) > 1
        for each in annotation.dependents:
            if each.tier.has_units:
                rows.setdefault(each.tier, []).append(each)
            elif each.tier.has_sentences and is_divided:
                inner.append(each)
            else:
                visit(each)

    visit(top)
    return own, list(rows.values()), inner


def _lines(annotations: list[Annotation]) -> list[Line]:
    """One for each tier."""
    values: dict[SourceTier, list[str]] = {}
    for each in annotations:
        if each.value and each.tier.role is not TierRole.HIDDEN:
            values.setdefault(each.tier, []).append(each.value)
    lines = [Line(t.role.of_lines, t.name, " ".join(said), t.lang) for t, said in values.items()]
    return sorted(lines, key=lambda line: line.role is not Role.TRANSCRIPTION)
