"""Taking up an invitation, or a seat of a class link."""

from dataclasses import dataclass
from urllib.parse import quote

from gateway.accounts.sessions_and_tokens import digest_of
from gateway.archive.actors import Account, Actor, BlockedError, is_blocked
from gateway.base.errors import ConflictError, NotFoundError
from gateway.base.i18n import Phrase, _
from gateway.database import Transaction
from gateway.mail import sending as mail
from gateway.rights import roles
from gateway.rights.invitations import State, maker_of, state_of
from gateway.rights.store import invitations as stored
from gateway.rights.store.invitations import Invitation, Seat, SeatState
from gateway.sharing import invitations, places
from policies.principals import parse_principal


class DeadInvitationError(NotFoundError):
    """It says nothing of what the link was for."""

    reason = "dead-link"

    def __init__(self, state: State | None = None) -> None:
        causes: dict[State | None, str] = {
            State.ACCEPTED: _("This invitation has been used."),
            State.FULL: _("All the seats of this link are taken."),
            State.EXPIRED: _("This link has expired."),
        }
        cause = causes.get(state, _("This link does not work, or no longer does."))
        super().__init__(f"{cause} {_('Ask the person who sent it for a new one.')}")


@dataclass(frozen=True)
class Acceptance:
    state: SeatState
    next: str  # the route of a page to go on to


def find(tx: Transaction, secret: str) -> Invitation:
    """In whatever state it is."""
    invitation = stored.by_digest(tx, digest_of(secret))
    if invitation is None:
        raise DeadInvitationError
    return invitation


def require_waiting(tx: Transaction, invitation: Invitation) -> None:
    if (state := state_of(tx, invitation)) is not State.WAITING:
        raise DeadInvitationError(state)


def earlier_acceptance(
    tx: Transaction, account: Account, invitation: Invitation
) -> Acceptance | None:
    for seat in stored.seats_taken_by(tx, account.id):
        if seat.invitation_id == invitation.id:
            return _acceptance(tx, invitation, SeatState(seat.state))
    return None


def accept(tx: Transaction, actor: Actor, invitation: Invitation) -> Acceptance:
    """A second time changes nothing, so somebody who has been removed cannot come back by it."""
    account = actor.require_account()
    if is_blocked(tx, account):
        raise BlockedError(account.suspended_at is not None)
    if earlier := earlier_acceptance(tx, account, invitation):
        return earlier
    require_waiting(tx, invitation)
    maker = maker_of(tx, invitation)
    if invitation.needs_approval:
        state = SeatState.AWAITING_APPROVAL
        _ask_for_approval(tx, maker, invitation)
    else:
        state = SeatState.ACCEPTED
        let_in(tx, maker, invitation, account)
    stored.set_seat(tx, Seat(invitation.id, account.id, state, tx.now))
    action = "invitation-accepted" if invitation.email else "seat-taken"
    invitations.audit(tx, actor, action, invitation, user=account.user_id)
    return _acceptance(tx, invitation, state)


def let_in(tx: Transaction, manager: Actor, invitation: Invitation, account: Account) -> None:
    if account.erased_at:
        raise ConflictError(_("this account has been erased"))
    person = parse_principal(f"U:{account.user_id}", tx.settings.id)
    places.admit(tx, manager, places.place_of(tx, invitation), [person], invitation.last_day)


def _acceptance(tx: Transaction, invitation: Invitation, state: SeatState) -> Acceptance:
    if state is not SeatState.ACCEPTED:
        return Acceptance(state, "/me/")
    return Acceptance(state, places.page_for_readers(tx, places.place_of(tx, invitation)))


def _ask_for_approval(tx: Transaction, maker: Actor, link: Invitation) -> None:
    """One message serves for all who come before the manager has looked."""
    if any(seat.state == SeatState.AWAITING_APPROVAL for seat in stored.seats_of(tx, [link.id])):
        return
    own = maker.account.recipient if maker.account else None
    page = tx.settings.link("/manage/groups/" + quote(link.group or ""))
    for to in [own] if own else roles.managers_to_mail(tx, link.path):
        subject = Phrase("Somebody asks to join %(group)s", group=link.group)
        news = Phrase("%(news)s. You can see who is waiting here:", news=subject)
        mail.write(tx, to, subject, news, page)
