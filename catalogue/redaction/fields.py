"""Knowing by its name that a field is withheld, and which names of people are."""

import re
from collections.abc import Iterator
from enum import Enum, auto
from functools import lru_cache

from catalogue.redaction.prose import without_accents
from catalogue.vocabulary import stated
from catalogue.xmlinput import Element, attribute, children, local_name, text

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+")
# These match a name's words, in lower case and with spaces between them.
_CONTACT = re.compile(
    r"""(?<!language\ )(?<!eye\ )\bcontacts?(?:\ ?(?:person|info|information|details|point|name))?$
    |^communication\ info$|\b(?:e\ ?mail|mail|(?:tele)?phone|tel|fax|mobile)(?:\ (?:number|no))?s?$
    |\b(?:(?:e?mail)?address(?:es)?|addr\ line|street|post(?:al)?\ ?code|zip\ ?code)$
    |\b(?:adres(?:se)?|direccion|endereco|telefo(?:n[oe]?|on)|residence\ zip)$
    |\b(?:facebook|whats\ ?app|skype|we\ ?chat|instagram)(?:\ (?:id|name|number))?$""",
    re.VERBOSE,
)
_BIRTH = re.compile(
    r"""birth\ ?(?:date|day|year)|(?:date|day|year)\ ?of\ ?birth|\b(?:birth|born|dob|d\ o\ b)$
    |geburts(?:datum|jahr|tag)|geboorte(?:datum|jaar)|(?:date|annee)\ de\ naissance
    |(?:fecha|data|ano)\ de\ nas?cimi?ento""",
    re.VERBOSE,
)
# In the sign language profiles, a signer's school and family say who is deaf as well.
_SENSITIVE = re.compile(
    r"""\b(?:deaf(?:ness)?|hearing|cochlear|health|medical|medication|diagnos[ei]s|diseases?|illness
    |disabilit(?:y|ies)|handicaps?|impairments?|disorders?|patholog(?:y|ies)|aphasia|hiv|smoking
    |vocal\ tract\ conditions|religion|religious\ affiliation|faith|sexual\ orientation
    |political\ (?:affiliation|party|views?)|passport|social\ security|national\ id)\b
    |^sl\ (?:family|education)$|^family\ \w+\ primary\ communication\ form$
    |^education\ (?:school\ type|class\ kind|education\ model|location|boarding\ school)$""",
    re.VERBOSE,
)
_FLAGS = ("{*}Anonymized", "{*}Anonymised", "{*}anonymized", "{*}anonymised")
_REAL_NAMES = frozenset(
    """fullname surname lastname familyname givenname firstname forename realname middlename
    maidenname birthname nickname""".split()  # noqa: SIM905
)
_CHINESE_NAME = re.compile(r"[\u4e00-\u9fff]{3,4}")
# What stands in a name's place, and is no secret.
_CODE = re.compile(r"[A-Z]{1,3}\d{1,4}")
_NO_NAMES = frozenset(
    """anonymous anonymized anonymised anon speaker signer child mother father participant subject
    informant consultant interviewer student teacher the van von der den del dos das bin
    and""".split()  # noqa: SIM905
)


class Withheld(Enum):
    CONTACT = auto()
    BIRTH = auto()
    SENSITIVE = auto()  # health, beliefs, and numbers that identify somebody


@lru_cache(4096)
def withheld_as(name: str) -> Withheld | None:
    words = " ".join(_WORD.findall(without_accents(name[-100:]))).lower()
    if _SENSITIVE.search(words):
        return Withheld.SENSITIVE
    if _BIRTH.search(words):
        return Withheld.BIRTH
    return Withheld.CONTACT if _CONTACT.search(words) else None


def is_anonymised(person: Element) -> bool | None:
    """None if the record does not say."""
    flag = text(next(person.iterchildren(*_FLAGS), None)).lower()
    return True if flag in ("true", "1", "yes") else False if flag in ("false", "0", "no") else None


def real_names(person: Element) -> list[Element]:
    fields = [*children(person), *person.iterfind("{*}Keys/{*}Key")]
    named = (each for each in fields if _key(each) in _REAL_NAMES)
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
    words = {word for name in secret for word in _telling_words(name)}
    found = (name for name in [*secret, *words] if len(name) > 1)
    return frozenset(name for name in found if _words(name) - _words(known))


def _names(person: Element) -> Iterator[str]:
    yield from map(text, real_names(person))
    yield from (
        name for name in map(text, children(person, "Name")) if not is_pseudonym(name, person)
    )


def _telling_words(name: str) -> Iterator[str]:
    """Those by which somebody may be called. Next to capitals, a word without is a particle."""
    if _CHINESE_NAME.fullmatch(name):
        yield name[-2:]
    elif name.lower() == name.upper():
        yield from (word for word in name.split() if len(word) > 2 and not word.isascii())
    else:
        words = _words(name.title() if name.islower() else name)
        yield from (word for word in words if len(word) > 2 and not word.islower())


def _words(name: str) -> set[str]:
    return {word for word in re.findall(r"[^\W\d_]+", name) if word.lower() not in _NO_NAMES}


def _key(element: Element) -> str:
    name = local_name(element)
    name = attribute(element, "Name").rpartition(".")[2] if name == "Key" else name
    return name.lower().replace("_", "").replace(" ", "")
