"""Translation of what users read. Catalogues are gettext files in the archive's folder."""

import gettext
import struct
from collections.abc import Collection, Iterable
from contextvars import ContextVar
from pathlib import Path

from gateway.base.errors import InputError

DOMAIN = "damlr"

_ENGLISH = gettext.NullTranslations()
current: ContextVar[gettext.NullTranslations] = ContextVar("translations", default=_ENGLISH)


def load_catalogues(folder: Path) -> dict[str, gettext.NullTranslations]:
    """By language tag, from `folder/LANGUAGE/LC_MESSAGES/damlr.mo`."""
    found = {"en": _ENGLISH}
    for file in sorted(folder.glob(f"*/LC_MESSAGES/{DOMAIN}.mo")):
        try:
            with file.open("rb") as stream:
                found[file.parts[-3].replace("_", "-")] = gettext.GNUTranslations(stream)
        except (OSError, ValueError, LookupError, struct.error):
            raise InputError(f"{file} cannot be read: compile it again, or delete it") from None
    return found


def choose(preferred: Iterable[str], available: Collection[str]) -> str:
    """The first preferred language that we have, with or without its region."""
    known = {tag.lower(): tag for tag in available}
    tags = (tag for wish in preferred for tag in (wish.lower(), wish.lower().partition("-")[0]))
    return next((known[tag] for tag in tags if tag in known), "en")


def _(message: str) -> str:
    return current.get().gettext(message)


def ngettext(singular: str, plural: str, count: int) -> str:
    return current.get().ngettext(singular, plural, count)
