"""Mail about a request."""

from gateway.accounts.store import accounts
from gateway.database import Transaction
from gateway.mail import sending as mail
from gateway.requests.store.requests import Request
from gateway.rights import roles
from gateway.tree.store import nodes


def to_requester(tx: Transaction, request: Request, subject: str, *paragraphs: str) -> None:
    if address := accounts.by_id(tx, request.account_id).mail_address:
        link = "Your request: " + tx.settings.link(f"/me/requests/{request.id}")
        send(tx, address, request, subject, *paragraphs, link)


def to_managers(tx: Transaction, request: Request, subject: str, *paragraphs: str) -> None:
    link = "The request: " + tx.settings.link(f"/manage/requests/{request.id}")
    for address in roles.addresses_of_managers(tx, request.path):
        send(tx, address, request, subject, *paragraphs, link)


def send(tx: Transaction, address: str, request: Request, subject: str, *paragraphs: str) -> None:
    label = nodes.by_id(tx, request.node_id).label
    body = "\n\n".join([*filter(None, paragraphs), tx.settings.name]) + "\n"
    mail.queue(tx, address, f"{subject}: {label[:100]}", body)


def summary(tx: Transaction, request: Request) -> str:
    account = accounts.by_id(tx, request.account_id)
    who = ", ".join([account.name, *account.attributes.get("affiliation", [])])
    what = f"{request.path} ({request.type} only)" if request.type else request.path
    asks = "asks to renew their access to" if request.renews_id else "asks for access to"
    return f"{who} ({account.user_id}) {asks} {what} until {request.last_day}. Their purpose:"


def statement(request: Request) -> str:
    """The purpose, and the answers to the collection's questions."""
    answers = (f"{e['question']}\n{quoted(e['answer'])}" for e in request.answers or ())
    return "\n\n".join([quoted(request.purpose), *answers])


def quoted(text: str) -> str:
    """Quote a user's text, so that it cannot be mistaken for the archive's."""
    return "\n".join(f"> {line}" for line in text.splitlines())
