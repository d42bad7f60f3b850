"""Knowing by its name that a field is withheld, and which names of people are."""

import re
from collections.abc import Iterator
from enum import Enum, auto
from functools import lru_cache

from catalogue.vocabulary import stated
from catalogue.xmlinput import Element, children, local_name, text

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
# These match a name's words, in lower case and with spaces between them.
_CONTACT = re.compile(
    r"""(?<!language\ )(?<!eye\ )\bcontacts?(?:\ ?(?:person|info|information|details|point|name))?$
    |^communication\ info$|\b(?:e\ ?mail|mail|(?:tele)?phone|tel|fax|mobile)(?:\ (?:number|no))?s?$
    |\b(?:(?:e?mail)?address(?:es)?|addr\ line|street|post(?:al)?\ ?code|zip\ ?code)$""",
    re.VERBOSE,
)
_BIRTH = re.compile(r"birth ?(?:date|day|year)|(?:date|day|year) ?of ?birth|\b(?:birth|born|dob)$")
_FLAGS = ("{*}Anonymized", "{*}Anonymised", "{*}anonymized", "{*}anonymised")
_REAL_NAMES = frozenset(
    {"fullname", "surname", "lastname", "familyname", "givenname", "firstname", "forename"}
)
# What stands in a name's place, and is no secret.
_CODE = re.compile(r"[A-Z]{1,3}\d{1,4}")
_NO_NAMES = frozenset(
    """anonymous anonymized anonymised anon speaker signer child mother father participant subject
    informant consultant interviewer student teacher the van von der den""".split()  # noqa: SIM905
)


class Withheld(Enum):
    CONTACT = auto()
    BIRTH = auto()


@lru_cache(4096)
def withheld_as(name: str) -> Withheld | None:
    words = " ".join(_WORD.findall(name[-100:])).lower()
    if _BIRTH.search(words):
        return Withheld.BIRTH
    return Withheld.CONTACT if _CONTACT.search(words) else None


def is_anonymised(person: Element) -> bool | None:
    """None if the record does not say."""
    flag = text(next(person.iterchildren(*_FLAGS), None)).lower()
    return True if flag in ("true", "1", "yes") else False if flag in ("false", "0", "no") else None


def real_names(person: Element) -> list[Element]:
    named = (each for each in children(person) if _key(each) in _REAL_NAMES)
    return [each for each in named if stated(text(each)) and not _CODE.fullmatch(text(each))]


def is_pseudonym(name: str, person: Element) -> bool:
    """IMDI puts an anonymised person's pseudonym in `Name`, but many files have a real name."""
    real = {word for each in real_names(person) for word in _words(text(each).casefold())}
    return real.isdisjoint(_words(name.casefold()))


def secret_names(record: Element) -> frozenset[str]:
    """Of its anonymised people, whole and word by word, but for those that it gives to others."""
    people = [person for flag in record.iter(*_FLAGS) if (person := flag.getparent()) is not None]
    secret = [name for each in people if is_anonymised(each) for name in _names(each)]
    if not secret:
        return frozenset()
    named = [each for each in people if is_anonymised(each) is False]
    known = " | ".join(text(name) for each in named for name in real_names(each))
    words = {word for name in secret for word in _words(name) if len(word) > 2 and word.istitle()}
    found = (name for name in [*secret, *words] if len(name) > 1)
    return frozenset(name for name in found if _words(name) - _words(known))


def _names(person: Element) -> Iterator[str]:
    yield from map(text, real_names(person))
    yield from (
        name for name in map(text, children(person, "Name")) if not is_pseudonym(name, person)
    )


def _words(name: str) -> set[str]:
    return {word for word in re.findall(r"[^\W\d_]+", name) if word.lower() not in _NO_NAMES}


def _key(element: Element) -> str:
    return local_name(element).lower().replace("_", "")
