"""The mail of this subject, and the limits that keep it from being used for spam."""

from datetime import date, timedelta

from gateway.accounts.sessions_and_tokens import digest_of
from gateway.archive.actors import Actor
from gateway.base.emails import Recipient
from gateway.base.errors import ThrottledError
from gateway.base.i18n import Phrase, Words, _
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
    address = invitation.email or ""
    _count(tx, actor, address)
    values = {"sender": _sender(tx, actor), "name": _one_line(place.label)}
    if place.group:
        subject = Phrase("Invitation to join the group %(name)s", **values)
        offer = Phrase("%(sender)s invites you to join the group %(name)s", **values)
    else:
        subject = Phrase("Invitation to use “%(name)s”", **values)
        offer = Phrase("%(sender)s invites you to use “%(name)s”", **values)
    link = tx.settings.link(f"/invitations/link?key={secret}")
    mail.write(
        tx,
        mail.in_this_language(address),
        subject,
        _lasting(offer, invitation.last_day),
        Phrase("To accept, open this link and sign in:\n%(link)s", link=link),
        _quoted(invitation.note),
        Phrase(
            "The link works once, until %(time)s UTC. Whoever uses it gets the access, so do "
            "not pass it on. If you do not want it, you need do nothing.",
            time=invitation.expires_at.isoformat(" ", "minutes")[:16],
        ),
    )


def announce(
    tx: Transaction, actor: Actor, place: Place, to: Recipient, until: date | None, note: str
) -> None:
    """Tell somebody of access that they have been given. Past a limit, they are just not told."""
    left = _left_to_send(tx, actor)
    if (left is None or left > 0) and _may_receive(tx, to.address):
        _count(tx, actor, to.address)
        values = {"sender": _sender(tx, actor), "name": _one_line(place.label)}
        if place.group:
            news = Phrase("%(sender)s has let you join the group %(name)s", **values)
        else:
            news = Phrase("%(sender)s has let you use “%(name)s”", **values)
        mail.write(
            tx,
            to,
            Phrase("Shared with you: %(name)s", **values),
            _lasting(news, until),
            tx.settings.link(page_for_readers(tx, place)),
            _quoted(note),
        )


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


def _lasting(news: Phrase, last_day: date | None) -> Phrase:
    if last_day:
        return Phrase("%(news)s, through %(day)s.", news=news, day=last_day)
    return Phrase("%(news)s.", news=news)


def _one_line(text: str) -> str:
    return " ".join(text.split())[:100]


def _quoted(note: str) -> Words:
    """So that a manager's words cannot be mistaken for the archive's."""
    lines = "\n".join(f"> {line}" for line in note.splitlines())
    return note and Phrase("Their message:\n%(lines)s", lines=lines)
