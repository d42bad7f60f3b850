"""Normalising text for searching and sorting, and parsing queries."""

import re
import threading
import unicodedata
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import Stemmer

MIN_PREFIX = 3
MAX_LETTERS = 100  # of one word, and of a key to sort by

# Marks that writers leave out at will: Latin, Greek and Cyrillic accents, Hebrew and Arabic points.
_ACCENT = re.compile(
    "[\u0300-\u036f\u0591-\u05bd\u05bf-\u05c7\u0640\u064b-\u065f\u0670\u1ab0-\u1aff\u1dc0-\u1dff"
    "\u20d0-\u20ff\ufe00-\ufe0f\ufe20-\ufe2f\u00ad\u200c\u200d]"
)
# Scripts written without spaces: Thai, Lao, Burmese, Khmer, kana, Han and Yi.
_UNSPACED = re.compile(
    "[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u31ff\u3400-\u9fff\ua000-\ua4cf\uf900-\ufaff"
    "\U00020000-\U000323af]"
)
# Apostrophes, glottal stops, length marks and clicks, and what keyboards offer in their place.
# People leave them out (Hawaii), or take them for the end of a word (l'eau).
_OPTIONAL = frozenset("'`´‘’‛′ʹʺʻʼʽʾʿˀˁˈˌːˑʔɂɁʕꞌꞋꞏǀǁǂǃʘ|‖!≠")
# Letters that Unicode does not take apart. Those named "… WITH HOOK" and so on need no entry.
_PLAIN = dict(zip("ðıȷĸɛǝəɜɔɑɐʌɩɪʊʉɯɣɤʒɾɹʁɡ", "dijkeeeeoaaaiiuuugozrrrg", strict=True))
_PLAIN |= {"æ": "ae", "œ": "oe", "þ": "th", "ʃ": "sh", "ƛ": "tl", "ɵ": "o"}
_ALTERED_LETTER = re.compile(r"LATIN SMALL LETTER ([A-Z]) WITH ")
_QUERY_PART = re.compile(r'["“”„«»]([^"“”„«»]*)["“”„«»]|(\S+)')
_NUMBER = re.compile(r"\d+")

_STEMMER, _STEMMER_LOCK = Stemmer.Stemmer("english", 0), threading.Lock()


class Phrase(NamedTuple):
    """One part of a query. An entry must have all the keys of one of its spellings."""

    spellings: tuple[tuple[str, ...], ...]
    is_prefix: bool  # the last key of each spelling is only a beginning
    length: int  # in words


class _Folding(dict[int, str]):
    def __missing__(self, code: int) -> str:
        decomposed = unicodedata.normalize("NFKD", chr(code))
        letters = unicodedata.normalize("NFKD", decomposed.casefold())
        self[code] = "'" if chr(code) in _OPTIONAL else "".join(map(_fold_letter, letters))
        return self[code]


def _fold_letter(letter: str) -> str:
    if _ACCENT.match(letter):
        return ""
    if letter in _OPTIONAL:
        return "'"
    if unicodedata.category(letter)[0] not in "LMN":
        return " "
    if _UNSPACED.match(letter):
        return f" {letter} "
    altered = _ALTERED_LETTER.match(unicodedata.name(letter, ""))
    return altered[1].lower() if altered else _PLAIN.get(letter, letter)


_FOLDING = _Folding()


def _spellings(text: str) -> list[str]:
    """Hawaiʻi gives "hawaii" and "hawai i", and Yolŋu gives "yolngu" and "yolnu"."""
    folded = text.translate(_FOLDING)
    if "'" not in folded and "ŋ" not in folded:
        return [folded]
    return [folded.replace("'", "").replace("ŋ", "ng"), folded.replace("'", " ").replace("ŋ", "n")]


def fold(text: str) -> str:
    """Lower case, plain letters, a space between words. Each Chinese character counts as a word."""
    return " ".join(_spellings(text)[0].split())


def sort_key(label: str) -> str:
    """Natural order: "Tape 2" comes before "tape 10", and "Été" beside "Ete"."""
    return _NUMBER.sub(_by_size, fold(label[:MAX_LETTERS]))[:MAX_LETTERS]


def _by_size(digits: re.Match[str]) -> str:
    return _with_size(digits[0])


@lru_cache(4096)
def _with_size(digits: str) -> str:
    number = str(int(digits))
    return f"{len(number):02}{number}"


def keys_in(text: str) -> set[str]:
    """Each word, its stem, and each pair of neighbouring words."""
    keys: set[str] = set()
    for spelling in _spellings(text):
        words = _words(spelling)
        keys.update(words, map(_stem, filter(str.isalpha, words)), _pairs(words))
    return keys


def phrases_in(query: str) -> list[Phrase]:
    """What is typed without a space, or in quotes, must stand together and in that order."""
    phrases = []
    for quoted, bare in _QUERY_PART.findall(query):
        spellings = list(filter(None, map(_words, _spellings(quoted or bare))))
        if not spellings:
            continue
        is_prefix = bare.endswith("*") and len(spellings[0][-1]) >= MIN_PREFIX
        if is_prefix:
            spellings = [words for words in spellings if len(words[-1]) >= MIN_PREFIX]
        keys = (
            tuple(_pairs(words) or (words if quoted or is_prefix else map(_stem, words)))
            for words in spellings
        )
        phrases.append(Phrase(tuple(dict.fromkeys(keys)), is_prefix, len(spellings[-1])))
    return list(dict.fromkeys(phrases))


def _words(folded: str) -> list[str]:
    words = folded.split()
    return words if len(folded) <= MAX_LETTERS else [word[:MAX_LETTERS] for word in words]


def _pairs(words: list[str]) -> list[str]:
    """They begin with a sign that no word has, so that no word's beginning matches one."""
    return [f"+{first}+{second}" for first, second in pairwise(words)]


@lru_cache(20_000)
def _stem(word: str) -> str:
    if not (word.isascii() and word.isalpha()):
        return word
    with _STEMMER_LOCK:  # a stemmer has state
        return str(_STEMMER.stemWord(word))
