"""OAuth scopes: `read:/path`, `write:/path`, `manage:/path`, `basket`, `partners`, `decide:/path`.

The path is percent-encoded, since a space separates scopes.
"""

from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple
from urllib.parse import quote, unquote

from gateway.base.errors import InputError
from policies import NotationError
from policies.paths import is_within, parse_path

MAX_LENGTH = 4000


class Power(StrEnum):
    READ = "read"
    WRITE = "write"
    MANAGE = "manage"
    DECIDE = "decide"  # for a service in its own name; no user can grant it
    BASKET = "basket"
    PARTNERS = "partners"


_WITHOUT_PATH = (Power.BASKET, Power.PARTNERS)


class Scope(NamedTuple):
    power: Power
    path: str = "/"

    def __str__(self) -> str:
        return self.power if self.power in _WITHOUT_PATH else f"{self.power}:{quote(self.path)}"

    def includes(self, other: "Scope") -> bool:
        implied = other.power is Power.READ and self.power in (Power.WRITE, Power.MANAGE)
        return (implied or self.power is other.power) and is_within(other.path, self.path)


def parse(text: str) -> list[Scope]:
    """For text from outside. A stored scope can be longer, and is read with `stored`."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"scope: write at most {MAX_LENGTH} characters")
    return stored(text)


def stored(text: str) -> list[Scope]:
    return list(dict.fromkeys(map(_parse_one, text.split())))


def join(scopes: Iterable[Scope]) -> str:
    return " ".join(map(str, scopes))


def are_within(asked: Iterable[Scope], held: list[Scope]) -> bool:
    return all(any(scope.includes(each) for scope in held) for each in asked)


def tops(scopes: Iterable[Scope], power: Power) -> frozenset[str]:
    return frozenset(scope.path for scope in scopes if scope.power is power)


def _parse_one(word: str) -> Scope:
    name, colon, path = word.partition(":")
    if name not in list(Power) or bool(colon) == (name in _WITHOUT_PATH):
        raise InputError(
            f"scope: {word[:80]!r} is none of basket, partners, read:/PATH, write:/PATH, "
            "manage:/PATH and decide:/PATH"
        )
    try:
        return Scope(Power(name), parse_path(unquote(path, errors="strict") if colon else "/"))
    except (NotationError, UnicodeError) as error:
        raise InputError(f"scope: {error}") from None
