"""What the holder of a link does: open it in a browser, accept the agreements, and leave it."""

import secrets
from collections.abc import Sequence
from typing import NamedTuple

from gateway.access import listing
from gateway.access.entries import Caller
from gateway.access.listing import Viewer
from gateway.accounts.sessions_and_tokens import digest_of
from gateway.archive import Archive, rate_limits
from gateway.archive.actors import Actor, record
from gateway.base.errors import DamlrError, ForbiddenError, InputError
from gateway.base.i18n import _
from gateway.database import Transaction
from gateway.links import pins
from gateway.rights import agreements, links
from gateway.rights.agreements import AgreementVersion
from gateway.rights.store import links as store
from gateway.rights.store.agreements import Agreement
from gateway.rights.store.links import LinkRow, Visit
from gateway.tree.store import nodes
from policies import Link
from policies.decision import ACCESS_AGREEMENT, conduct_of

MAX_IN_BROWSER = 20
MAX_TEXTS = 10  # on the first page; any further ones are asked for where they apply


class DeadLinkError(DamlrError):
    """The same for every cause, since the holder may be a stranger who found the link."""

    status = 404
    reason = "invalid-link"

    def __init__(self) -> None:
        super().__init__(_("It may have ended, or a part of it may be missing. Ask for a new one."))


class WrongPinError(InputError):
    reason = "wrong-pin"


class Offer(NamedTuple):
    """What the first page shows. `title` is None where it must not be told yet."""

    link: Link
    title: str | None
    needs_pin: bool
    texts: list[AgreementVersion]


class Answer(NamedTuple):
    """What the first page's form sends. `texts` is a stamp, or empty."""

    key: str
    pin: str
    texts: str


def offer(tx: Transaction, viewer: Viewer, key: str) -> Offer:
    row, link = _find(tx, key)
    holder = viewer._replace(subject=viewer.subject._replace(links=(link,)))
    inner = store.with_own_conduct(tx, link.path, 20 * MAX_TEXTS)
    rows = nodes.by_paths(tx, {link.path, *inner})
    title, names = None, [ACCESS_AGREEMENT]
    for seen in listing.visible(tx, holder, [[rows[path] for path in sorted(rows)]]):
        if row.pin_digest and any(node.hidden for node in seen.target.lineage):
            continue
        if seen.node.id == row.node_id:
            title = seen.node.label
            names.append(conduct_of(seen.target))
        names += seen.decision.agreements if seen.decision.link else ()
    accepted = viewer.subject.person.accepted if viewer.subject.person else frozenset()
    asked = [name for name in dict.fromkeys(names) if name not in accepted][:MAX_TEXTS]
    return Offer(link, title, bool(row.pin_digest), [agreements.find(tx, name) for name in asked])


def open_link(archive: Archive, caller: Caller, answer: Answer, client: str) -> tuple[Link, str]:
    """Return the link, and the new secret for the browser's cookie."""
    with archive.read() as tx:
        row, _link = _find(tx, answer.key)
    who = f"{row.id} {client}"
    if row.pin_digest:
        if not answer.pin.strip():
            raise WrongPinError(_("Type the PIN that you were given."))
        rate_limits.PINS_OF_CLIENT_AT_LINK.spend(archive, who)
        _require_pin(archive, answer)
        rate_limits.PINS_OF_CLIENT_AT_LINK.clear(archive, who)
    rate_limits.OPENINGS_OF_CLIENT_AT_LINK.spend(archive, who)
    # A new secret each time, so that a cookie that somebody planted earlier gains nothing.
    secret = secrets.token_urlsafe(32)
    with archive.write() as tx:
        row, link = _find(tx, answer.key)
        texts = agreements.as_shown(tx, answer.texts) if answer.texts.strip() else []
        visit = _add_visit(tx, caller, digest_of(secret), link)
        store.update(tx, row.id, openings=row.openings + 1, opened_at=tx.now)
        record(tx, Actor(link.name), "link-opened", link.path, **_details(caller, visit))
        _accept(tx, caller, link, visit, texts)
    return link, secret


def accept(tx: Transaction, caller: Caller, link_id: int | None, shown: str) -> None:
    """Accept further agreements, or new versions, for a link that the browser holds."""
    link = held(caller, link_id)
    visits = [each for each in _visits(tx, caller) if each.link_id == link.id]
    if not visits:
        raise DeadLinkError
    _accept(tx, caller, link, visits[0], agreements.as_shown(tx, shown))


def held(caller: Caller, link_id: int | None) -> Link:
    for link in caller.subject.links:
        if link.id == link_id:
            return link
    raise DeadLinkError


def leave(tx: Transaction, caller: Caller, link_id: int) -> None:
    if visits := [each for each in _visits(tx, caller) if each.link_id == link_id]:
        store.remove_visits(tx, visits)


def is_new_opener(caller: Caller) -> bool:
    """Whether somebody has signed in since this browser opened one of its links."""
    person = caller.subject.person
    openers = (link.opener and link.opener.person for link in caller.subject.links)
    return person is not None and any(
        opener is None or set(opener.user_ids) != set(person.user_ids) for opener in openers
    )


def note_opener(tx: Transaction, caller: Caller) -> None:
    """From now on their DENYs and suspension hold for these links, also when the session ends."""
    if caller.browser and caller.account:
        store.update_visits(tx, caller.browser, account_id=caller.account.id)


def _find(tx: Transaction, key: str) -> tuple[LinkRow, Link]:
    row = store.by_digest(tx, digest_of(key))
    link = row and links.in_force(tx, [row]).get(row.id)
    if row is None or link is None:
        raise DeadLinkError
    return row, link


def _require_pin(archive: Archive, answer: Answer) -> None:
    """It checks and counts in one transaction, so that guesses at the same moment all count."""
    with archive.write() as tx:
        row, link = _find(tx, answer.key)
        if row.wrong_pins >= pins.MAX_WRONG:
            raise ForbiddenError(
                _("Too many wrong PINs have locked this link. Tell the person who gave it to you.")
            )
        if pins.matches(answer.pin, answer.key, row.pin_digest or ""):
            return
        store.update(tx, row.id, wrong_pins=row.wrong_pins + 1)
        record(tx, Actor(link.name), "link-pin-refused", link.path, times=row.wrong_pins + 1)
    raise WrongPinError(_("That is not the right PIN. Please try again."))


def _visits(tx: Transaction, caller: Caller) -> list[Visit]:
    return store.visits_of(tx, caller.browser) if caller.browser else []


def _add_visit(tx: Transaction, caller: Caller, browser: str, link: Link) -> Visit:
    """The browser's other links come along, and so does whoever was last signed in there."""
    earlier = _visits(tx, caller)
    known = [each.account_id for each in earlier if each.account_id]
    account_id = caller.account.id if caller.account else next(reversed(known), None)
    kept = [each for each in earlier if each.link_id != link.id][1 - MAX_IN_BROWSER :]
    store.remove_visits(tx, set(earlier).difference(kept))
    if caller.browser:
        store.update_visits(tx, caller.browser, browser=browser, account_id=account_id)
    return store.add_visit(tx, browser, link.id, account_id)


def _accept(
    tx: Transaction, caller: Caller, link: Link, visit: Visit, texts: Sequence[Agreement]
) -> None:
    for text in texts:
        store.accept(tx, visit, text)
        exact = {"name": text.name, "version": text.version, "sha256": text.sha256}
        record(tx, Actor(link.name), "text-accepted", **exact, **_details(caller, visit))


def _details(caller: Caller, visit: Visit) -> dict[str, object]:
    return {"visit": visit.id} | ({"user": caller.account.user_id} if caller.account else {})
