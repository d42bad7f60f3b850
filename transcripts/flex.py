"""FLEx interlinear texts (`.flextext`). Tiers are named as ELAN names them: `morph-gls-en`."""

from transcripts.documents import Document, Line, Role, Sentence, Word
from transcripts.elements import (
    Element,
    attribute,
    child,
    children,
    descendants,
    file_name,
    text,
)
from transcripts.languages import language_tag
from transcripts.times import MILLISECOND, time_in

_FORMS = dict.fromkeys(("txt", "punct"), Role.TRANSCRIPTION)
_OF_PHRASES = _FORMS | dict.fromkeys(("gls", "lit"), Role.TRANSLATION)
_OF_WORDS = _FORMS | {"gls": Role.GLOSS, "cf": Role.LEMMA, "pos": Role.POS, "msa": Role.POS}
_NOT_LINES = ("segnum", "hn")  # a homograph's number means nothing without the lexicon
_OPENING = tuple("([{¿¡«“‘")


def read(root: Element) -> Document:
    texts = list(root.iter("{*}interlinear-text"))
    titles = [text(i) for t in texts for i in children(t, "item") if i.get("type") == "title"]
    spoken = [e for e in descendants(root, "language") if attribute(e, "vernacular") == "true"]
    sounds = [file_name(attribute(each, "location")) for each in descendants(root, "media")]
    return Document(
        next(filter(None, titles), ""),
        lang=language_tag(attribute(spoken[0], "lang")) if spoken else "",
        # Some versions of FLEx write <word> for <phrase>.
        sentences=[_sentence(e) for group in descendants(root, "phrases") for e in children(group)],
        media=dict.fromkeys(filter(None, sounds), 0.0),
    )


def _sentence(phrase: Element) -> Sentence:
    elements = [word for words in children(phrase, "words") for word in children(words, "word")]
    words = [_word(each) for each in elements]
    lines = _lines(phrase, "phrase", _OF_PHRASES)
    forms = [line for word in words for line in word.lines if line.role is Role.TRANSCRIPTION]
    if forms and not any(line.role is Role.TRANSCRIPTION for line in lines):
        name = forms[0].name.replace("word", "phrase", 1)
        lines.insert(0, Line(Role.TRANSCRIPTION, name, _running(elements), forms[0].lang))
    return Sentence(
        lines,
        [words] * bool(words),
        time_in(phrase, "begin-time-offset", MILLISECOND),
        time_in(phrase, "end-time-offset", MILLISECOND),
        attribute(phrase, "speaker"),
        next((text(i) for i in children(phrase, "item") if i.get("type") == "segnum"), ""),
    )


def _running(words: list[Element]) -> str:
    """The baseline, which FLEx leaves out. Punctuation clings to its word."""
    pieces, clings, in_quotes = [], True, False
    for word in words:
        item = next((i for i in children(word, "item") if i.get("type") in _FORMS), None)
        if item is not None:
            form, is_mark = text(item), item.get("type") == "punct"
            opens = is_mark and (form.startswith(_OPENING) or (form == '"' and not in_quotes))
            in_quotes ^= bool(form.count('"') % 2)
            pieces.append(form if clings or (is_mark and not opens) else f" {form}")
            clings = opens
    return "".join(pieces)


def _word(word: Element) -> Word:
    morphs = children(child(word, "morphemes"), "morph")
    parts = [Word(_lines(each, "morph", _OF_WORDS)) for each in morphs]
    return Word(_lines(word, "word", _OF_WORDS), [each for each in parts if each.lines])


def _lines(element: Element, level: str, roles: dict[str, Role]) -> list[Line]:
    lines = []
    for item in children(element, "item"):
        kind, lang = item.get("type", ""), item.get("lang", "")
        if kind not in _NOT_LINES and (value := text(item)):
            name = "-".join(filter(None, [level, "txt" if kind == "punct" else kind, lang]))
            lines.append(Line(roles.get(kind, Role.NOTE), name, value, language_tag(lang)))
    return lines
