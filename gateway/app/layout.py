"""What every template can use."""

import re
from datetime import datetime
from urllib.parse import quote

from flask import Flask, request
from jinja2 import StrictUndefined

from gateway.app import subjects
from gateway.archive.actors import NOBODY, Actor
from gateway.base import i18n, routes
from gateway.base.errors import DamlrError
from gateway.base.i18n import _
from gateway.doors import context, error_pages, tabs
from policies.names import RESOURCE_TYPES

_PLACEHOLDER = re.compile(r"%\(\w+\)s")
_PATH = re.compile(r"(?<!\S)/\S*[\w/]")


def register(app: Flask) -> None:
    all_tabs = subjects.listed_in("pages", "TABS")
    environment = app.jinja_env
    environment.undefined = StrictUndefined
    environment.trim_blocks = environment.lstrip_blocks = True
    environment.add_extension("jinja2.ext.i18n")
    environment.install_gettext_callables(_gettext, _ngettext, newstyle=True)  # type: ignore[attr-defined]
    environment.filters |= {"minute": _minute, "sentence": _sentence, "file_size": _size}
    environment.globals |= {
        "settings": app.extensions["damlr"].archive.settings,
        "language": i18n.current.get,
        "languages": app.extensions["damlr"].archive.languages,
        "visitor": _visitor,
        "tabs_for": lambda actor: tabs.shown_at(request.path, actor, all_tabs),
        "here": context.here,
        "with_query": context.with_query,
        "page_of": routes.page_of,
        "bytes_of": routes.bytes_of,
        "settings_of": lambda path: "/manage/tree" + quote(path),
        "resource_types": RESOURCE_TYPES,
    }


def _gettext(message: str) -> str:
    return _isolate(_PLACEHOLDER, _(message))


def _ngettext(singular: str, plural: str, count: int) -> str:
    return _isolate(_PLACEHOLDER, i18n.ngettext(singular, plural, count))


def _sentence(message: object) -> str:
    return _isolate(_PATH, error_pages.sentence(message))


def _isolate(parts: re.Pattern[str], text: str) -> str:
    """On a right-to-left page, these parts keep their direction, or /corpus would read corpus/.

    The two characters do what <bdi> does, and also work in titles and attributes.
    """
    if i18n.current.get().direction == "ltr":
        return text
    return parts.sub("\N{FIRST STRONG ISOLATE}\\g<0>\N{POP DIRECTIONAL ISOLATE}", text)


def _visitor() -> Actor:
    try:
        with context.reading() as (_tx, actor):
            return actor
    except DamlrError:  # an error page must not need what has failed
        return NOBODY


def _minute(moment: datetime) -> str:
    return moment.strftime("%Y-%m-%d %H:%M UTC")


def _size(size: int) -> str:
    if size < 1000:
        return i18n.ngettext("%(num)s byte", "%(num)s bytes", size) % {"num": size}
    units = [_("%(number)s kB"), _("%(number)s MB"), _("%(number)s GB"), _("%(number)s TB")]
    number = size / 1000
    while round(number, 1) >= 1000 and len(units) > 1:
        number, units = number / 1000, units[1:]
    return units[0] % {"number": f"{number:.1f}"}
