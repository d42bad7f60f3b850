"""Mail about a request."""

from gateway.accounts.store import accounts
from gateway.base.emails import Recipient
from gateway.base.i18n import Phrase, Words
from gateway.database import Transaction
from gateway.mail import sending as mail
from gateway.requests.store.requests import Request
from gateway.rights import roles
from gateway.tree.store import nodes


def to_requester(tx: Transaction, request: Request, subject: Words, *paragraphs: Words) -> None:
    if to := accounts.by_id(tx, request.account_id).recipient:
        link = Phrase("Your request: %(link)s", link=tx.settings.link(f"/me/requests/{request.id}"))
        send(tx, to, request, subject, *paragraphs, link)


def to_managers(tx: Transaction, request: Request, subject: Words, *paragraphs: Words) -> None:
    link = Phrase("The request: %(link)s", link=tx.settings.link(f"/manage/requests/{request.id}"))
    for to in roles.managers_to_mail(tx, request.path):
        send(tx, to, request, subject, *paragraphs, link)


def send(
    tx: Transaction, to: Recipient, request: Request, subject: Words, *paragraphs: Words
) -> None:
    label = nodes.by_id(tx, request.node_id).label
    mail.write(tx, to, Phrase("%(news)s: %(item)s", news=subject, item=label[:100]), *paragraphs)


def summary(tx: Transaction, request: Request) -> Phrase:
    account = accounts.by_id(tx, request.account_id)
    name = ", ".join([account.name, *account.attributes.get("affiliation", [])])
    who, what = f"{name} ({account.user_id})", scope(request.path, request.type)
    values = {"who": who, "what": what, "day": request.last_day}
    if request.renews_id:
        return Phrase(
            "%(who)s asks to renew their access to %(what)s until %(day)s. Their purpose:", **values
        )
    return Phrase("%(who)s asks for access to %(what)s until %(day)s. Their purpose:", **values)


def scope(path: str, type_: str | None) -> Words:
    return Phrase("%(path)s (%(type)s only)", path=path, type=type_) if type_ else path


def statement(request: Request) -> str:
    """The purpose, and the answers to the collection's questions."""
    answers = (f"{e['question']}\n{quoted(e['answer'])}" for e in request.answers or ())
    return "\n\n".join([quoted(request.purpose), *answers])


def quoted(text: str) -> str:
    """Quote a user's text, so that it cannot be mistaken for the archive's."""
    return "\n".join(f"> {line}" for line in text.splitlines())
