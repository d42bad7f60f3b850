"""Normalising text for the search index, and parsing queries."""

import hashlib
import re
import unicodedata
from functools import cache, lru_cache

import pycountry

from catalogue import Language, Record
from gateway.catalogue.store.documents import Phrase

MIN_PREFIX = 3
# Older IMDI has the Ethnologue's former codes, which in general are not those of ISO 639.
_FORMER_SIL = {
    "x-sil-dut": "nld",
    "x-sil-eng": "eng",
    "x-sil-frn": "fra",
    "x-sil-ger": "deu",
    "x-sil-spn": "spa",
}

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
# Letters that Unicode does not take apart, and apostrophes that it counts as letters.
_PLAIN = dict(zip("øłđðħıŧʼʻ", "olddhit  ", strict=True)) | {"æ": "ae", "œ": "oe", "þ": "th"}
_QUERY_PART = re.compile(r'["“”„«»]([^"“”„«»]*)["“”„«»]|(\S+)')
_SEARCHED_TERMS = (
    *("title", "alternative", "description", "abstract", "subject", "spatial"),
    *("continent", "country", "region", "genre"),
)


class _Folding(dict[int, str]):
    def __missing__(self, code: int) -> str:
        decomposed = unicodedata.normalize("NFKD", chr(code))
        letters = unicodedata.normalize("NFKD", decomposed.casefold())
        self[code] = "".join(map(_fold_letter, letters))
        return self[code]


def _fold_letter(letter: str) -> str:
    if _ACCENT.match(letter):
        return ""
    if unicodedata.category(letter)[0] not in "LMN":
        return " "
    return f" {letter} " if _UNSPACED.match(letter) else _PLAIN.get(letter, letter)


_FOLDING = _Folding()


def fold(text: str) -> str:
    """Lower case, no accents, spaces between words. Each Chinese character counts as a word."""
    return text.translate(_FOLDING)


def phrases_in(query: str) -> list[Phrase]:
    """What is typed without a space, or in quotes, must stand together and in that order."""
    phrases = []
    for quoted, bare in _QUERY_PART.findall(query):
        if words := tuple(fold(quoted or bare).split()):
            phrases.append(Phrase(words, bare.endswith("*") and len(words[-1]) >= MIN_PREFIX))
    return list(dict.fromkeys(phrases))


def words_of(record: Record) -> str:
    """What is searched besides the title and the description, folded."""
    terms = [term.value for term in record.terms if term.name in _SEARCHED_TERMS]
    return f"{fold(' '.join(terms))} {_language_words(record.languages)}"


@lru_cache(10_000)
def _language_words(languages: tuple[Language, ...]) -> str:
    return fold(" ".join(name for language in languages for name in names_of(language)))


@lru_cache(10_000)
def names_of(language: Language) -> tuple[str, ...]:
    """Its name and code as given, and as ISO 639 has them: many records give only a code."""
    code = _FORMER_SIL.get(language.code, language.code).partition("-")[0]
    table = _iso_languages()
    known = table.get(code) or table.get(_iso_codes().get(language.name.casefold(), ""), ())
    return tuple(dict.fromkeys(filter(None, [language.name, *known, language.code])))


@lru_cache(10_000)
def mark(kind: str, value: str) -> str:
    """A *mark* is one made-up word in the index, which stands for one value of a filter."""
    return (
        "m" + hashlib.blake2b(f"{kind} {value}".encode(errors="replace"), digest_size=6).hexdigest()
    )


@lru_cache(10_000)
def language_mark(name: str) -> str:
    return mark("language", " ".join(fold(name).split()))


@lru_cache(10_000)
def language_marks(languages: tuple[Language, ...]) -> str:
    return " ".join(language_mark(name) for language in languages for name in names_of(language))


@cache
def _iso_languages() -> dict[str, tuple[str, ...]]:
    table: dict[str, tuple[str, ...]] = {}
    for each in pycountry.languages:
        codes = [getattr(each, field, "") for field in ("alpha_3", "alpha_2", "bibliographic")]
        table |= dict.fromkeys(filter(None, codes), (each.name.partition(" (")[0], *codes))
    return table


@cache
def _iso_codes() -> dict[str, str]:
    return {each.name.casefold(): each.alpha_3 for each in pycountry.languages}
