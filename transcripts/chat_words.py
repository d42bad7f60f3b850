"""The words of a CHAT utterance, with their analysis from `%mor` and their times from `%wor`."""

import re

from transcripts.documents import Line, Role, Word

BULLET = re.compile(
    r'[\x15•](?:%\w{3}:\s?"(?P<file>[^"\x15]{0,255})"_)?(?P<start>\d{1,12})_(?P<end>\d{1,12})-?[\x15•]'
)

_TOKEN = re.compile(r"\[[^\[\]]*+\]|[<>]|\+\S*+|[^\s<>\[\]]++")
_RETRACED = ("[/]", "[//]", "[///]", "[/-]", "[/?]", "[e]")
_UNINTELLIGIBLE = ("xxx", "yyy", "www", "xx", "yy")
_MARKS = (",", "„", "‡")  # these have an item in %mor


def times(bullet: re.Match[str]) -> tuple[float, float]:
    return int(bullet["start"]) / 1000, int(bullet["end"]) / 1000


def of(said: str, mor: str, wor: str) -> tuple[list[Word], list[str]]:
    """The words, and which of the two tiers they account for."""
    timed = _timed(wor)
    items = [each for each in mor.split() if "|" in each]
    forms = _analysed_forms(said) if items else []
    if not items or len(forms) != len(items):
        return timed, ["wor"] * bool(timed)
    words = [_word(form, item) for form, item in zip(forms, items, strict=True)]
    at = 0
    for word in words:  # %wor also has fillers and repetitions
        ahead = range(at, min(at + 20, len(timed)))
        match = next((i for i in ahead if timed[i].lines[0].text == word.lines[0].text), None)
        if match is not None:
            word.start, word.end, at = timed[match].start, timed[match].end, match + 1
    return words, ["mor", "wor"]


def _timed(wor: str) -> list[Word]:
    words: list[Word] = []
    for token in BULLET.sub(r" \g<0> ", wor).split():
        if bullet := BULLET.fullmatch(token):
            if words:
                words[-1].start, words[-1].end = times(bullet)
        elif any(map(str.isalnum, token)):
            words.append(Word([Line(Role.TRANSCRIPTION, "word", _bare(token))]))
    return words


def _analysed_forms(said: str) -> list[str]:
    """%mor passes over retracings, fillers, pauses and what was not understood."""
    forms: list[str] = []
    opened: list[int] = []
    latest = 0  # where the word or the <group> begins that a [code] applies to
    for token in _TOKEN.findall(BULLET.sub(" ", said)):
        if token == "<":  # noqa: S105
            opened.append(len(forms))
        elif token == ">":  # noqa: S105
            latest = opened.pop() if opened else latest
        elif token in _RETRACED:
            del forms[latest:]
        elif token.startswith("[: "):
            forms[latest:] = map(_bare, token[3:-1].split())
        elif token[0] != "[":
            latest = len(forms)
            is_word = token[0] not in "&+0" and any(map(str.isalpha, token))
            if (is_word and token not in _UNINTELLIGIBLE) or token in _MARKS:
                forms.append(_bare(token))
    return forms


def _bare(token: str) -> str:
    return re.sub(r"@.*|[()]", "", token) or token


def _word(form: str, item: str) -> Word:
    """An item such as `pro|it~cop|be&3S` is a word with a clitic."""
    tags, lemmas = [], []
    for part in re.split(r"[~$]", item):
        tag, _, rest = part.partition("|")
        stems = [re.split(r"[-&=]", each.rpartition("|")[2])[0] for each in rest.split("+")]
        tags.append(tag.rpartition("#")[2])
        lemmas.append("+".join(filter(None, stems)))
    lines = [
        Line(Role.TRANSCRIPTION, "word", form),
        Line(Role.GLOSS, "mor", item),
        Line(Role.LEMMA, "lemma", " ".join(lemmas).strip()),
        Line(Role.POS, "pos", " ".join(tags).strip()),
    ]
    return Word([line for line in lines if line.text])
