"""What tiers are usually called, in Toolbox, FLEx, CHAT, Praat and several languages."""

import re
import unicodedata

from transcripts.documents import TierRole

_SOUNDS = r"ph|phones?|phonemes?|segments?|syll\w*|silben?|mau"
# In order of precedence: a "word gloss" is a gloss, and a "translation note" is a note.
_WORDS = {
    TierRole.NOTE: r"nt\w?|cm|cmt|com|comm|notes?|notas?|comment\w*|comentario\w*|kommentar\w*"
    r"|remarks?|anmerkung\w*|catatan|act|sit|add|gpx|events?|gestures?|noises?|title|source"
    r"|hn|type|spk|speakers?|备注|注释|комментари\w*",
    TierRole.POS: r"p|ps|pos|postags?|upos|xpos|msa|rx|cat|wortart|词性",
    TierRole.LEMMA: r"lem|lemmas?|lemmes?|lema|lemmata|cf|lx|lexemes?",
    TierRole.TRANSLATION: r"f|f[tn]\w?|f[egr]|tf\w?|tl|tr|transl\w*|trad|tradu\w*|free|lit|literal"
    r"|lt\w?|ubersetzung\w*|uebersetzung\w*|vertaling|terjemahan|перевод|翻译|译文",
    TierRole.GLOSS: r"g|g[elnr]|gls|mg|mgl|wg|glos+(?:e[ns]?|as?|ing)?|глосс\w*",
    TierRole.LABEL: r"ref|rf|id|segnum|reference|number|num|nr",
    TierRole.MORPHEMES: r"m|mb|mr|mph|mor|morph|morphs|morphem\w*|morfem\w*|морфем\w*|语素",
    TierRole.WORDS: r"w|gw|wd|words?|tok|tokens?|mots?|wort|worter|palabras?|palavras?|kata|ort"
    r"|слова|词",
    TierRole.TRANSCRIPTION: r"t|st|ts|tx|txt|text[eo]?|transcri\w*|transkri\w*|orth\w*|phon\w*|ipa"
    r"|utt|utterances?|sentences?|phrases?|speech|spch|script|norm|au(?:ss|ß)erung\w*|satz"
    rf"|frases?|транскрипци\w*|текст|转写|{_SOUNDS}",
}
_PATTERNS = {role: re.compile(words) for role, words in _WORDS.items()}
# English and French are as often spoken as translated into, so these count only where nothing else
# does, and only for a tier that depends on another. The same goes for "trans".
_WEAK_TRANSLATION = re.compile(
    r"trans|en|eng|english|french|francais|spanish|espanol|portugu\w*|german|deutsch|russian"
    r"|indonesian?|chinese|mandarin|bislama|pisin"
)
_FALSE_FRIENDS = re.compile(r"MOT|(?i:tok.?pisin)")  # CHAT's mother, and a language
_FLEX = re.compile(r"(?:phrase|word|morph|text)-[A-Za-z]+-([a-z]{2,3}(?:-[\w-]+)?)$")


def roles(name: str, speaker: str = "") -> list[TierRole]:
    if name == speaker:
        return []
    words = _words(_FALSE_FRIENDS.sub("", name.removesuffix(language_in(name))))
    own = set(_words(speaker))
    # One letter counts only as a whole name: "M-Speech" is somebody's speech.
    words = [w for w in words if w not in own and (len(w) > 1 or len(words) == 1 or w > "z")]
    if re.fullmatch(r"[A-Z]{1,2}\d*", name) and name not in ("FT", "TX", "ID", "MB"):
        return []  # somebody's initials
    return [role for role, pattern in _PATTERNS.items() if any(map(pattern.fullmatch, words))]


def hints_at_translation(name: str) -> bool:
    return any(map(_WEAK_TRANSLATION.fullmatch, _words(name)))


def is_of_sounds(name: str) -> bool:
    return any(re.fullmatch(_SOUNDS, word) for word in _words(name))


def language_in(name: str) -> str:
    """FLEx ends a tier's name with its language: `A_phrase-gls-en`."""
    found = _FLEX.search(name[-200:])
    return found[1] if found else ""


def _words(name: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name[:200])
    bare = "".join(c for c in unicodedata.normalize("NFD", spaced) if not unicodedata.combining(c))
    return re.findall(r"[^\W\d_]+", bare.lower())
