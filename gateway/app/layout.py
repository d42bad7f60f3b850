"""What every template can use."""

from datetime import datetime
from typing import NamedTuple
from urllib.parse import quote

from flask import Flask, request
from jinja2 import StrictUndefined

from gateway.archive.actors import NOBODY, Actor
from gateway.base import i18n, routes
from gateway.base.errors import DamlrError
from gateway.base.i18n import _
from gateway.doors import context, error_pages
from policies.names import RESOURCE_TYPES


class Link(NamedTuple):
    url: str
    label: str

    @property
    def is_current(self) -> bool:
        is_section = self.url in ("/me/", "/manage/")  # every other link begins like these
        return request.path == self.url or (not is_section and request.path.startswith(self.url))


def register(app: Flask) -> None:
    environment = app.jinja_env
    environment.undefined = StrictUndefined
    environment.trim_blocks = environment.lstrip_blocks = True
    environment.add_extension("jinja2.ext.i18n")
    environment.install_gettext_callables(_, i18n.ngettext, newstyle=True)  # type: ignore[attr-defined]
    environment.filters |= {"minute": _minute, "sentence": error_pages.sentence}
    environment.globals |= {
        "settings": app.extensions["damlr"].archive.settings,
        "visitor": _visitor,
        "menu": _menu,
        "here": context.here,
        "with_query": context.with_query,
        "page_of": routes.page_of,
        "bytes_of": routes.bytes_of,
        "settings_of": lambda path: "/manage/tree" + quote(path),
        "resource_types": RESOURCE_TYPES,
    }


def _visitor() -> Actor:
    try:
        with context.reading() as (_tx, actor):
            return actor
    except DamlrError:  # an error page must not need what has failed
        return NOBODY


def _menu(actor: Actor) -> list[Link]:
    """The second row of links, for the section that the page is in."""
    if request.path.startswith("/me/") and actor.account:
        return [
            Link("/me/", _("My access")),
            Link("/me/requests/", _("Requests")),
            Link("/me/basket", _("Basket")),
            Link("/me/tokens", _("Tokens")),
            Link("/me/applications", _("Applications")),
            Link("/me/profile", _("Profile")),
        ]
    if not request.path.startswith("/manage/") or not actor.subtrees:
        return []
    links = [
        Link("/manage/", _("Inbox")),
        Link("/manage/tree/", _("Collections")),
        Link("/manage/groups/", _("Groups")),
        Link("/manage/texts/", _("Texts")),
        Link("/manage/usage", _("Usage")),
    ]
    if context.archive().settings.home.guests.registration != "closed":
        links.append(Link("/manage/guests/", _("Guests")))
    if actor.is_administrator:
        links += [
            Link("/manage/accounts/", _("Accounts")),
            Link("/manage/conflicts/", _("Conflicts")),
            Link("/manage/audit/", _("Audit")),
        ]
    return links


def _minute(moment: datetime) -> str:
    return moment.strftime("%Y-%m-%d %H:%M UTC")
