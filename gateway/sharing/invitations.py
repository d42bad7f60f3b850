"""What a manager does with invitations: send, list, resend and withdraw them."""

import secrets
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta

from gateway.accounts.sessions_and_tokens import digest_of
from gateway.accounts.store import accounts
from gateway.archive.actors import Actor, record
from gateway.base.errors import ConflictError, NotFoundError
from gateway.base.i18n import _
from gateway.database import Transaction
from gateway.rights.invitations import State, states_of
from gateway.rights.store import invitations as stored
from gateway.rights.store.invitations import Invitation, SeatState
from gateway.sharing import mails, store
from gateway.sharing.places import Place, managed_place, place_of
from policies.paths import is_within

KEPT_AFTER_EXPIRY = timedelta(days=180)


@dataclass(frozen=True)
class Taker:
    user_id: str
    name: str
    affiliation: str | None
    state: SeatState
    at: datetime


@dataclass(frozen=True)
class InvitationDetails:
    """With a `group`, `path` is the node that the group belongs to."""

    id: int
    path: str
    group: str | None
    email: str
    until: date | None
    state: State
    sent_at: datetime
    expires_at: datetime
    accepted_by: Taker | None


def send(
    tx: Transaction,
    actor: Actor,
    place: Place,
    addresses: Sequence[str],
    until: date | None,
    note: str,
) -> dict[str, int]:
    """Each takes the place of an unaccepted one to that address. Returns their ids by address."""
    mails.require_allowance(tx, actor, list(addresses))
    earlier = {(e.email or "").lower(): e for e in stored_for(tx, place) if not e.taken}
    numbers = {}
    for address in addresses:
        if old := earlier.get(address.lower()):
            withdraw(tx, actor, old.id)
        secret, link = new_link(tx, actor, _expiry(tx, until))
        terms = {"note": note, "last_day": until, "seats": 1, "needs_approval": False}
        invitation = stored.add(tx, email=address, **place.columns, **terms, **link)
        mails.invite(tx, actor, place, invitation, secret)
        audit(tx, actor, "invitation-sent", invitation, until=until)
        numbers[address] = invitation.id
    return numbers


def resend(tx: Transaction, actor: Actor, number: int) -> None:
    """The old link stops working, and the invitation now rests on this manager's powers."""
    invitation = _unaccepted(tx, actor, number)
    require_not_over(tx, invitation)
    mails.require_allowance(tx, actor, [invitation.email or ""])
    secret, link = new_link(tx, actor, _expiry(tx, invitation.last_day))
    note = invitation.note if link["maker_id"] == invitation.maker_id else ""
    invitation = stored.update(tx, number, note=note, **link)
    mails.invite(tx, actor, place_of(tx, invitation), invitation, secret)
    audit(tx, actor, "invitation-resent", invitation)


def withdraw(tx: Transaction, actor: Actor, number: int) -> None:
    """The address is forgotten with it."""
    invitation = _unaccepted(tx, actor, number)
    stored.remove(tx, number)
    audit(tx, actor, "invitation-withdrawn", invitation)


def listing(tx: Transaction, actor: Actor, where: str | None = None) -> list[InvitationDetails]:
    return described(tx, managed_within(tx, actor, where))


def described(tx: Transaction, found: Sequence[Invitation]) -> list[InvitationDetails]:
    """Class links are left out."""
    states, takers = states_of(tx, found), takers_of(tx, found)
    return [
        InvitationDetails(
            each.id,
            each.path,
            each.group,
            each.email,
            each.last_day,
            states[each.id],
            each.issued_at,
            each.expires_at,
            next(iter(takers[each.id]), None),
        )
        for each in found
        if each.email
    ]


def void_after_restore(tx: Transaction) -> None:
    """A link in the backup may have been used or withdrawn since, so none of them works."""
    stored.stop_all(tx, State.VOID)
    store.remove_all_links(tx)


def sweep(tx: Transaction) -> bool:
    return (
        stored.remove_expired(tx, tx.now - KEPT_AFTER_EXPIRY)
        or store.forget_sent(tx, tx.now - mails.DAY)
        or store.remove_expired_links(tx)
    )


def stored_for(tx: Transaction, place: Place) -> list[Invitation]:
    if place.group:
        return stored.to_group(tx, place.group.key)
    return stored.to_node(tx, place.node.id)


def managed_within(tx: Transaction, actor: Actor, where: str | None) -> list[Invitation]:
    """Those to a group, or at and below a path; by default, all that the actor manages."""
    place = managed_place(tx, actor, where) if where else None
    if place and place.group:
        return stored_for(tx, place)
    tops = [place.node.path] if place else actor.subtrees
    return [each for each in stored.everywhere(tx) if any(is_within(each.path, t) for t in tops)]


def takers_of(tx: Transaction, found: Sequence[Invitation]) -> dict[int, list[Taker]]:
    seats = stored.seats_of(tx, [each.id for each in found])
    people = accounts.by_ids(tx, {seat.account_id for seat in seats})
    takers = defaultdict(list)
    for number, account_id, state, at in seats:
        who = people[account_id]
        taker = Taker(who.user_id, who.name, who.first("affiliation"), SeatState(state), at)
        takers[number].append(taker)
    return takers


def new_link(tx: Transaction, actor: Actor, expires_at: datetime) -> tuple[str, dict[str, object]]:
    """A secret, and the columns that make it the invitation's link."""
    secret = secrets.token_urlsafe(24)
    return secret, {
        "digest": digest_of(secret),
        "stopped": None,
        "maker_id": actor.account.id if actor.account else None,
        "issued_at": tx.now,
        "expires_at": expires_at,
    }


def end_of(day: date) -> datetime:
    return datetime.combine(day + timedelta(days=1), time(), UTC)


def require_not_over(tx: Transaction, invitation: Invitation) -> None:
    if invitation.last_day and invitation.last_day < tx.today:
        raise ConflictError(_("the access that it gives ended on %s") % invitation.last_day)


def audit(
    tx: Transaction, actor: Actor, action: str, invitation: Invitation, **details: object
) -> None:
    """By number and not by address, which erasure could not find in the audit trail."""
    group = {"group": invitation.group} if invitation.group else {}
    record(tx, actor, action, invitation.path, invitation=invitation.id, **group, **details)


def _expiry(tx: Transaction, until: date | None) -> datetime:
    usual = tx.now + timedelta(days=tx.settings.sharing.invitation_days)
    return min(usual, end_of(until)) if until else usual


def _unaccepted(tx: Transaction, actor: Actor, number: int) -> Invitation:
    invitation = stored.by_id(tx, number)
    if not (invitation and invitation.email and actor.manages(invitation.path)):
        raise NotFoundError(_("you have no invitation %d") % number)
    if invitation.taken:
        raise ConflictError(_("it has been accepted. To end their access, remove the person"))
    return invitation
