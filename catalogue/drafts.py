"""Gathering a record field by field, with what is private kept apart."""

import re
import unicodedata
from collections.abc import Iterable

from catalogue import aspects
from catalogue.dates import Dates
from catalogue.record import Kind, Language, Original, Record, Term, distinct
from catalogue.redaction import prose
from catalogue.statements import in_field
from catalogue.vocabulary import contributor, distinct_languages, language, stated, working_language
from catalogue.wording import restricts_nobody
from catalogue.xmlinput import tidy

# It matches names in lower case and without punctuation.
_PERSONAL = re.compile(
    r"e?mail|phone$(?<!microphone)(?<!headphone)|phone(?:n[or]|num)|^tel$|tel[eé]f|mobile|contact"
    r"|ad+ress|birth|^dob$|^born|geburt|geboorte|naissance|nacimiento|realname|电话|邮箱|地址|出生"
)
_UNFIT = re.compile(
    "\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\u200b\ufeff\ud800-\udfff\ufffe\uffff]"
)
_CODE_FIRST = re.compile(r"([a-z]{2,3}(?:-[\w-]+)?) ?: ?(.*)")
_CODE_LAST = re.compile(r"(.*?) ?[(\[]([a-z]{2,3})[)\]]")
_CODE = re.compile(r"(?:[a-z]{2,3}|[A-Z]{2,3})(?:[-_][A-Za-z0-9]{2,8})*")


def clean(text: str) -> str:
    """On one line, and without what XML or a database cannot hold."""
    return tidy(_UNFIT.sub("", text))


def plain_name(name: str) -> str:
    """`Location_Country` and `location country` are one field."""
    return re.sub(r"[\W_]", "", name).lower()


def has_contact(text: str) -> bool:
    """Or anything else that the redactions would take out of it."""
    return prose.redacted(text) != text


def is_personal(name: str) -> bool:
    """Whether a field of this name holds contact details, a birth date or a withheld name."""
    return bool(_PERSONAL.search(plain_name(name)))


def language_in(text: str) -> Language | None:
    """`etr`, `etr: Edolo`, `Edolo (etr)` or `Edolo`. A short name such as `Yi` is no code."""
    text = unicodedata.normalize("NFKC", text).rstrip(". ")
    if both := _CODE_FIRST.fullmatch(text):
        return language(both[1], both[2])
    if both := _CODE_LAST.fullmatch(text):
        return language(both[2], both[1])
    return language(text.replace("_", "-")) if _CODE.fullmatch(text) else language("", text)


class Draft:
    def __init__(self) -> None:
        self.is_personal = False  # its document has details that the public must not see
        self._firsts = {"title": "", "description": ""}
        self._languages: list[Language | None] = []
        self._terms: list[Term] = []
        self._private: list[Term] = []
        self._access: list[str] = []
        self._licences: list[str] = []
        self._private_access: list[str] = []

    def add(self, name: str, value: str, lang: str = "") -> None:
        """A public field. `name` is a term's, or "title", "language", "access" or "license"."""
        if not (value := stated(clean(value))):
            return
        if name in ("access", "license"):
            self._state(name, value)
        elif has_contact(value):
            self.add_private(name, value)
            if name in self._firsts and not self._firsts[name]:
                self._firsts[name] = prose.redacted(value)
        elif name == "language":
            self._languages.append(language_in(value))
        elif name == aspects.WORKING_LANGUAGE:
            found = language_in(value)
            self._terms += [working_language(found)] if found else []
        elif name in aspects.DATES:
            self._terms.append(Term(name, Dates([]).iso(value) or value))
        elif self._firsts.get(name) == "":
            self._firsts[name] = value
        elif value != self._firsts.get(name):
            self._terms.append(Term("alternative" if name == "title" else name, value, lang))

    def add_person(self, name: str, role: str = "") -> None:
        name, role = stated(clean(name)), stated(clean(role))
        if has_contact(name):
            self.add_private(role or "contributor", name)
        elif name and role.lower() == "creator":
            self._terms.append(Term("creator", name))
        elif name:
            self._terms.append(contributor(name, "" if role.lower() == "other" else role))

    def add_private(self, name: str, value: str, *, personal: bool = False) -> None:
        if value := clean(value):
            self._private.append(Term(clean(name), value))
            self.is_personal |= personal or is_personal(name) or has_contact(value)

    def add_other(self, name: str, value: str) -> None:
        """A field that we do not know is for managers, and may be a statement about access."""
        self.add_private(name, value)
        self.add_statements([in_field(clean(name), clean(value))])

    def add_statements(self, statements: Iterable[str]) -> None:
        """From outside the format's usual fields, so they are not published."""
        self._private_access += statements

    def record(self, kind: Kind, original: Original | None = None) -> Record:
        # Beside a statement about access, an open licence says only what a reader may then do.
        licences = [
            each for each in self._licences if not (self._access and restricts_nobody(each))
        ]
        said = distinct([*self._access, *licences])
        public = tuple(each for each in said if not has_contact(each))
        private = distinct(each for each in (*said, *self._private_access) if each not in public)
        return Record(
            kind,
            title=self._firsts["title"],
            description=self._firsts["description"],
            languages=distinct_languages(self._languages),
            terms=distinct(self._terms),
            private_terms=distinct(self._private),
            access=public,
            private_access=private,
            original=original,
        )

    def _state(self, name: str, value: str) -> None:
        (self._access if name == "access" else self._licences).append(value)
        if has_contact(value):
            self.is_personal = True
        elif name == "license":
            self._terms.append(Term(name, value))
