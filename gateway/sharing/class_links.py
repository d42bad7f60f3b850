"""One link by which several people join a group."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from pydantic import Field

from gateway.accounts.managing import user_id_from
from gateway.accounts.store import accounts
from gateway.archive.actors import Actor
from gateway.base.errors import ConflictError, NotFoundError
from gateway.base.i18n import Phrase, _
from gateway.base.inputs import Day, Input, TreePath
from gateway.database import Transaction
from gateway.mail import sending as mail
from gateway.rights import groups
from gateway.rights.invitations import State, states_of
from gateway.rights.store import groups as stored_groups
from gateway.rights.store import invitations as stored
from gateway.rights.store.invitations import Invitation, Seat, SeatState
from gateway.sharing import accepting, invitations, places
from gateway.sharing.invitations import Taker
from gateway.sharing.recipients import FieldError

MAX_SEATS = 1000


class NewClassLink(Input):
    group: str = Field(min_length=1, max_length=100)
    seats: int = Field(ge=1, le=MAX_SEATS)
    until: Day = Field(description="The last day of the link, and of each membership")
    approval: bool = Field(False, description="Whether a manager must approve each person")
    at: TreePath | None = Field(None, description="Make a new group, which may read this")


@dataclass(frozen=True)
class IssuedLink:
    """Only a digest of the URL's secret is kept, so it cannot be shown again."""

    id: int
    group: str
    url: str


@dataclass(frozen=True)
class ClassLinkDetails:
    id: int
    path: str
    group: str
    seats: int
    open_seats: int
    until: date | None
    approval: bool
    state: State
    people: list[Taker]


def create(tx: Transaction, actor: Actor, new: NewClassLink) -> IssuedLink:
    if new.until < tx.today:
        raise FieldError("until", _("%s is in the past") % new.until)
    group = groups.named(tx, new.group)
    if new.at:
        shared = places.managed_place(tx, actor, new.at)
        places.require_shareable(tx, shared)
        # The members of an existing group would gain access, with no preview to say so.
        if group.key in groups.BUILT_IN or stored_groups.by_keys(tx, [group.key]):
            raise FieldError("group", _("there is a group %s: choose another name") % group.name)
        groups.add_members(tx, actor, group.name, [], at=new.at)
        places.admit(tx, actor, shared, [group], new.until)
    place = places.managed_place(tx, actor, group.text)
    places.require_shareable(tx, place)
    secret, link = invitations.new_link(tx, actor, invitations.end_of(new.until))
    terms = {"last_day": new.until, "seats": new.seats, "needs_approval": new.approval}
    made = stored.add(tx, note="", **place.columns, **terms, **link)
    invitations.audit(
        tx, actor, "class-link-made", made, seats=new.seats, until=new.until, approval=new.approval
    )
    return _issued(tx, made, secret)


def renew(tx: Transaction, actor: Actor, number: int) -> IssuedLink:
    """A new URL for the seats that are left, resting on this manager's powers. The old one ends."""
    link = _managed(tx, actor, number)
    invitations.require_not_over(tx, link)
    secret, columns = invitations.new_link(tx, actor, link.expires_at)
    invitations.audit(tx, actor, "class-link-renewed", link)
    return _issued(tx, stored.update(tx, number, **columns), secret)


def close(tx: Transaction, actor: Actor, number: int) -> None:
    """Those who have joined stay in the group."""
    link = _managed(tx, actor, number)
    stored.remove(tx, number)
    invitations.audit(tx, actor, "class-link-closed", link)


def decide(tx: Transaction, actor: Actor, number: int, user: str, approves: bool) -> None:
    """Declining frees the seat, but not for the same person."""
    link = _managed(tx, actor, number)
    seat = _awaiting(tx, link, user)
    account, place = accounts.by_id(tx, seat.account_id), places.place_of(tx, link)
    if approves:
        invitations.require_not_over(tx, link)
        accepting.let_in(tx, actor, link, account)
    state = SeatState.ACCEPTED if approves else SeatState.DECLINED
    stored.set_seat(tx, seat._replace(state=state))
    action = "seat-approved" if approves else "seat-declined"
    invitations.audit(tx, actor, action, link, user=account.user_id)
    if account.recipient:
        verdict = Phrase("You have not been let into the group %(group)s", group=link.group)
        if approves:
            verdict = Phrase("You have now been let into the group %(group)s", group=link.group)
        onward = tx.settings.link(places.page_for_readers(tx, place)) if approves else ""
        mail.write(tx, account.recipient, verdict, Phrase("%(news)s.", news=verdict), onward)


def listing(tx: Transaction, actor: Actor, where: str | None = None) -> list[ClassLinkDetails]:
    return described(tx, invitations.managed_within(tx, actor, where))


def described(tx: Transaction, found: Sequence[Invitation]) -> list[ClassLinkDetails]:
    """Invitations to an address are left out."""
    links = [each for each in found if not each.email]
    states, takers = states_of(tx, links), invitations.takers_of(tx, links)
    return [
        ClassLinkDetails(
            each.id,
            each.path,
            each.group or "",
            each.seats,
            each.seats - each.taken if states[each.id] is State.WAITING else 0,
            each.last_day,
            each.needs_approval,
            states[each.id],
            takers[each.id],
        )
        for each in links
    ]


def _issued(tx: Transaction, link: Invitation, secret: str) -> IssuedLink:
    return IssuedLink(
        link.id, link.group or "", tx.settings.link(f"/invitations/link?key={secret}")
    )


def _managed(tx: Transaction, actor: Actor, number: int) -> Invitation:
    link = stored.by_id(tx, number)
    if link is None or link.email or not actor.manages(link.path):
        raise NotFoundError(_("you have no class link %d") % number)
    return link


def _awaiting(tx: Transaction, link: Invitation, user: str) -> Seat:
    seats = [s for s in stored.seats_of(tx, [link.id]) if s.state == SeatState.AWAITING_APPROVAL]
    people = accounts.by_ids(tx, [seat.account_id for seat in seats])
    wanted = user_id_from(tx, user).lower()
    for seat in seats:
        if people[seat.account_id].user_id.lower() == wanted:
            return seat
    raise ConflictError(_("%s is not waiting for approval") % user)
