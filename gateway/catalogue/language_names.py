"""The names and codes by which a language is known."""

from functools import cache, lru_cache

import pycountry

from catalogue import Language

# Older IMDI has the Ethnologue's former codes, which in general are not those of ISO 639.
_FORMER_SIL = {
    "x-sil-dut": "nld",
    "x-sil-eng": "eng",
    "x-sil-frn": "fra",
    "x-sil-ger": "deu",
    "x-sil-spn": "spa",
}


@lru_cache(10_000)
def names_of(language: Language) -> tuple[str, ...]:
    """Its name and code as given, and as ISO 639 has them: many records give only a code."""
    return tuple(dict.fromkeys(filter(None, [language.name, *_in_iso(language), language.code])))


def standard_name(language: Language) -> str:
    """One name for all the records that mean the same language, where ISO 639 knows it."""
    return next(iter(_in_iso(language)), language.name or language.code)


def _in_iso(language: Language) -> tuple[str, ...]:
    code = _FORMER_SIL.get(language.code, language.code).partition("-")[0]
    table = _iso_languages()
    return table.get(code) or table.get(_iso_codes().get(language.name.casefold(), ""), ())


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
