"""Translation of what users read.

We ship gettext's `.po` files. An archive can add languages, or correct ours, with compiled files
in its own folder.
"""

import gettext
import io
import struct
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple

from gateway.base.errors import InputError

DOMAIN = "damlr"
FOLDER = "translations"
SHIPPED = Path(__file__).with_name(FOLDER)
NAMES = {
    "en": "English",
    "es": "Español",
    "fr": "Français",
    "id": "Bahasa Indonesia",
    "pt": "Português",
    "zh": "中文",
}

_RIGHT_TO_LEFT = frozenset("ar arc ckb dv fa he ks nqo ps sd syr ug ur yi".split())  # noqa: SIM905
_RIGHT_TO_LEFT_SCRIPTS = frozenset({"adlm", "arab", "hebr", "nkoo", "rohg", "syrc", "thaa"})


class Language(NamedTuple):
    tag: str
    texts: gettext.NullTranslations
    is_model_translated: bool = False

    @property
    def direction(self) -> str:
        language, *more = self.tag.lower().split("-")
        script = next((each for each in more if len(each) == len("arab")), None)
        is_reversed = script in _RIGHT_TO_LEFT_SCRIPTS if script else language in _RIGHT_TO_LEFT
        return "rtl" if is_reversed else "ltr"


ENGLISH = Language("en", gettext.NullTranslations())
current: ContextVar[Language] = ContextVar("language", default=ENGLISH)


class Languages:
    """Those of one archive. Nothing is read until it is needed."""

    def __init__(self, home: Path, default: str, offered: Iterable[str] = ()) -> None:
        self._folder, self._default, self._offered = home / FOLDER, default, tuple(offered)

    @cached_property
    def names(self) -> dict[str, str]:
        """By tag, each in its own words. Raises if a file or a setting cannot be used."""
        known = NAMES | {
            tag: texts.info().get("x-language-name") or NAMES.get(tag, tag)
            for tag, texts in self._own.items()
        }
        for key, tags in (("language", [self._default]), ("languages", self._offered)):
            if unknown := [tag for tag in tags if tag not in known]:
                there = ", ".join(sorted(known))
                raise InputError(f"{key}: there is no translation {unknown[0]!r}, only {there}")
        return {tag: known[tag] for tag in (*(self._offered or sorted(known)), self._default)}

    def choose(self, preferred: Iterable[str | None]) -> Language:
        """The first preferred language that we have, with or without its region."""
        known = {tag.lower(): tag for tag in self.names}
        wishes = (wish.lower() for wish in preferred if wish)
        tags = (tag for wish in wishes for tag in (wish, wish.partition("-")[0]))
        tag = next((known[tag] for tag in tags if tag in known), self._default)
        if own := self._own.get(tag):
            return Language(tag, own, _is_shipped(tag))
        return Language(tag, _shipped(tag), True) if _is_shipped(tag) else ENGLISH

    def speaking(self, tag: str | None) -> AbstractContextManager[None]:
        """For somebody other than the visitor. Without a tag, in the archive's own language."""
        return speaking(self.choose([tag]))

    @cached_property
    def _own(self) -> dict[str, gettext.NullTranslations]:
        """From `translations/LANGUAGE/LC_MESSAGES/damlr.mo`."""
        found: dict[str, gettext.NullTranslations] = {}
        for file in sorted(self._folder.glob(f"*/LC_MESSAGES/{DOMAIN}.mo")):
            try:
                with file.open("rb") as stream:
                    texts = gettext.GNUTranslations(stream)
            except (OSError, ValueError, LookupError, struct.error):
                raise InputError(f"{file} cannot be read: compile it again, or delete it") from None
            found[tag := file.parts[-3].replace("_", "-")] = texts
            if _is_shipped(language := tag.partition("-")[0]):
                texts.add_fallback(_shipped(language))
        return found


class Phrase:
    """A message that is translated when it is written out, such as in a mail to somebody else."""

    def __init__(self, message: str, /, **values: object) -> None:
        self._message, self._values = message, values

    def __str__(self) -> str:
        return _(self._message, **self._values)


Words = Phrase | str


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    token = current.set(language)
    try:
        yield
    finally:
        current.reset(token)


def _(message: str, /, **values: object) -> str:
    translated = current.get().texts.gettext(message)
    return translated % values if values else translated


def ngettext(singular: str, plural: str, count: int) -> str:
    return current.get().texts.ngettext(singular, plural, count)


def _is_shipped(tag: str) -> bool:
    return tag in NAMES and tag != ENGLISH.tag


@cache
def _shipped(tag: str) -> gettext.NullTranslations:
    import polib  # most commands never translate

    compiled = polib.pofile(SHIPPED / f"{tag}.po").to_binary()
    return gettext.GNUTranslations(io.BytesIO(compiled))
