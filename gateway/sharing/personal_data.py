"""What invitations and signing in by mail hold about a person."""

from gateway.archive.actors import Account
from gateway.database import Transaction
from gateway.mail import store as outbox
from gateway.rights.store import invitations as stored
from gateway.rights.store.invitations import Invitation, SeatState
from gateway.sharing import store


def export(tx: Transaction, account: Account) -> dict[str, object]:
    """Not those that wait at the account's address, since it may not really be theirs."""
    seats = stored.seats_taken_by(tx, account.id)
    return {
        "signs_in_by_mail_at": store.address_of(tx, account.id),
        "taken_up": [
            {**_terms(each), "sent_to": each.email, "state": seat.state, "at": seat.taken_at}
            for seat in seats
            if (each := stored.by_id(tx, seat.invitation_id))
        ],
        "made": [
            {**_terms(each), "note": each.note, "at": each.issued_at}
            for each in stored.made_by(tx, account.id)
        ],
    }


def erase(tx: Transaction, account: Account) -> None:
    """A seat that they have used stays taken, under their pseudonym."""
    known = [*account.attributes.get("email", ()), account.email, store.address_of(tx, account.id)]
    for seat in stored.seats_taken_by(tx, account.id):
        invitation = stored.by_id(tx, seat.invitation_id)
        if invitation and invitation.email:
            stored.remove(tx, invitation.id)
        elif seat.state == SeatState.AWAITING_APPROVAL:
            stored.set_seat(tx, seat._replace(state=SeatState.DECLINED))
    addresses = set(filter(None, known))
    stored.remove_to(tx, addresses)
    outbox.remove_to(tx, addresses)
    for address in addresses:
        store.remove_links_to(tx, address)
    store.remove_account(tx, account.id)
    for made in stored.made_by(tx, account.id):
        stored.update(tx, made.id, note="")


def _terms(invitation: Invitation) -> dict[str, object]:
    to = f"G:{invitation.group}" if invitation.group else invitation.path
    return {"to": to, "until": invitation.last_day}
