"""The tabs of the sections /me/ and /manage/. A subject's pages list theirs as `TABS`."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from gateway.archive.actors import Actor

_OWN, _MANAGE = "/me/", "/manage/"


class Tab(NamedTuple):
    position: int  # within its section, the lowest first
    url: str
    label: Callable[[], str]  # called for each request, so that it is translated
    is_shown: Callable[[Actor], bool] = lambda _actor: True
    also_for: tuple[str, ...] = ()  # how the URLs of its other pages begin

    def is_current(self, path: str) -> bool:
        if self.url in (_OWN, _MANAGE):  # every URL of the section begins like this one
            return path == self.url or path.startswith(self.also_for)
        return path.startswith((self.url, *self.also_for))


def for_administrators(actor: Actor) -> bool:
    return actor.is_administrator


def shown_at(path: str, actor: Actor, tabs: Iterable[Tab]) -> list[Tab]:
    """The tabs that the actor sees on the page at `path`, in order."""
    section = _OWN if path.startswith(_OWN) else _MANAGE
    if not path.startswith(section) or not (actor.account if section == _OWN else actor.subtrees):
        return []
    shown = (tab for tab in tabs if tab.url.startswith(section) and tab.is_shown(actor))
    return sorted(shown, key=lambda tab: tab.position)
