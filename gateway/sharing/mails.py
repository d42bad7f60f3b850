"""The mail of this subject, and the limits that keep it from being used for spam."""

from datetime import date, timedelta

from gateway.accounts.sessions_and_tokens import digest_of
from gateway.archive.actors import Actor
from gateway.base.errors import ThrottledError
from gateway.base.i18n import _
from gateway.database import Transaction
from gateway.mail import sending as mail
from gateway.rights.store.invitations import Invitation
from gateway.sharing import store
from gateway.sharing.places import Place, page_for_readers

DAY = timedelta(days=1)
MOST_TO_ADDRESS = 10  # in a day, from all managers together


def require_allowance(tx: Transaction, actor: Actor, addresses: list[str]) -> None:
    """Raises unless the actor may send one more message to each of these today."""
    if (left := _left_to_send(tx, actor)) is not None and left < len(addresses):
        fault = _("you can send %(left)d more invitations today. For a class, make a class link")
        raise ThrottledError(fault % {"left": max(left, 0)}, DAY)
    for address in addresses:
        if not _may_receive(tx, address):
            fault = _("%s has had too many invitations today. Try again tomorrow")
            raise ThrottledError(fault % address, DAY)


def invite(
    tx: Transaction, actor: Actor, place: Place, invitation: Invitation, secret: str
) -> None:
    address, offer = invitation.email or "", _offer(place)
    _count(tx, actor, address)
    send(
        tx,
        address,
        f"Invitation to {offer}",
        f"{_sender(tx, actor)} invites you to {offer}{_until(invitation.last_day)}.",
        "To accept, open this link and sign in:\n"
        + tx.settings.link(f"/invitations/link?key={secret}"),
        _quoted(invitation.note),
        f"The link works once, until {invitation.expires_at:%Y-%m-%d %H:%M} UTC. Whoever uses it "
        "gets the access, so do not pass it on. If you do not want it, you need do nothing.",
    )


def announce(
    tx: Transaction, actor: Actor, place: Place, address: str, until: date | None, note: str
) -> None:
    """Tell somebody of access that they have been given. Past a limit, they are just not told."""
    left = _left_to_send(tx, actor)
    if (left is None or left > 0) and _may_receive(tx, address):
        _count(tx, actor, address)
        offer = _offer(place)
        send(
            tx,
            address,
            f"Shared with you: {place.label[:100]}",
            f"{_sender(tx, actor)} has let you {offer}{_until(until)}.",
            tx.settings.link(page_for_readers(tx, place)),
            _quoted(note),
        )


def send(tx: Transaction, address: str, subject: str, *paragraphs: str) -> None:
    body = "\n\n".join([*filter(None, paragraphs), tx.settings.name]) + "\n"
    mail.queue(tx, address, subject, body)


def _left_to_send(tx: Transaction, actor: Actor) -> int | None:
    if actor.account is None:
        return None
    sent = store.count_sent_by(tx, actor.account.id, tx.now - DAY)
    return tx.settings.sharing.mails_per_day - sent


def _may_receive(tx: Transaction, address: str) -> bool:
    return store.count_sent_to(tx, digest_of(address.lower()), tx.now - DAY) < MOST_TO_ADDRESS


def _count(tx: Transaction, actor: Actor, address: str) -> None:
    store.note_sent(tx, actor.account.id if actor.account else None, digest_of(address.lower()))


def _sender(tx: Transaction, actor: Actor) -> str:
    return _one_line(actor.account.name) if actor.account else tx.settings.name


def _offer(place: Place) -> str:
    label = _one_line(place.label)
    return f"join the group {label}" if place.group else f"use “{label}”"


def _until(last_day: date | None) -> str:
    return f", through {last_day}" if last_day else ""


def _one_line(text: str) -> str:
    return " ".join(text.split())[:100]


def _quoted(note: str) -> str:
    """So that a manager's words cannot be mistaken for the archive's."""
    return note and "\n".join(["Their message:", *(f"> {line}" for line in note.splitlines())])
