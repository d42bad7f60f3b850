"""The mail that managers have sent lately, and the accounts that sign in by mail.

Invitations and class links are in `rights/store/invitations.py`.
"""

from datetime import datetime
from typing import NamedTuple

from sqlalchemy import Column, ForeignKey, Table, Text, func, select

from gateway.database.sql import Id, Instant, delete_some, metadata
from gateway.database.transaction import Transaction

# Apart from the invitations, so that withdrawing one does not win back its place in a limit.
sent = Table(
    "sharing_mails",
    metadata,
    Column("id", Id, primary_key=True),
    Column("sender_id", ForeignKey("accounts.id"), index=True),
    Column("address_digest", Text, nullable=False, index=True),
    Column("sent_at", Instant, nullable=False),
)

mail_accounts = Table(
    "mail_accounts",
    metadata,
    Column("address", Text, primary_key=True),  # in lower case
    Column("account_id", ForeignKey("accounts.id"), nullable=False, unique=True),
)

sign_in_links = Table(
    "sign_in_links",
    metadata,
    Column("digest", Text, primary_key=True),
    Column("email", Text, nullable=False),
    Column("invitation_digest", Text),  # of the invitation that it accepts
    Column("onward", Text, nullable=False),
    Column("expires_at", Instant, nullable=False),
)


class SignInLink(NamedTuple):
    digest: str
    email: str
    invitation_digest: str | None
    onward: str
    expires_at: datetime


def note_sent(tx: Transaction, sender_id: int | None, address_digest: str) -> None:
    values = {"sender_id": sender_id, "address_digest": address_digest, "sent_at": tx.now}
    tx.execute(sent.insert().values(values))


def count_sent_by(tx: Transaction, sender_id: int, since: datetime) -> int:
    query = select(func.count()).where(sent.c.sender_id == sender_id, sent.c.sent_at > since)
    return tx.execute(query).scalar_one()


def count_sent_to(tx: Transaction, address_digest: str, since: datetime) -> int:
    query = select(func.count()).where(sent.c.address_digest == address_digest)
    return tx.execute(query.where(sent.c.sent_at > since)).scalar_one()


def forget_sent(tx: Transaction, before: datetime) -> bool:
    return delete_some(tx.connection, sent, sent.c.sent_at < before)


def account_at(tx: Transaction, email: str) -> int | None:
    query = select(mail_accounts.c.account_id).where(mail_accounts.c.address == email.lower())
    return tx.execute(query).scalar()


def address_of(tx: Transaction, account_id: int) -> str | None:
    query = select(mail_accounts.c.address).where(mail_accounts.c.account_id == account_id)
    return tx.execute(query).scalar()


def add_account(tx: Transaction, email: str, account_id: int) -> None:
    tx.execute(mail_accounts.insert().values(address=email.lower(), account_id=account_id))


def remove_account(tx: Transaction, account_id: int) -> None:
    tx.execute(mail_accounts.delete().where(mail_accounts.c.account_id == account_id))


def add_link(tx: Transaction, link: SignInLink) -> None:
    tx.execute(sign_in_links.insert().values(link._asdict()))


def link_by_digest(tx: Transaction, digest: str) -> SignInLink | None:
    query = select(sign_in_links).where(sign_in_links.c.digest == digest)
    row = tx.execute(query.where(sign_in_links.c.expires_at > tx.now)).first()
    return SignInLink(*row) if row else None


def remove_links_to(tx: Transaction, email: str) -> None:
    tx.execute(sign_in_links.delete().where(func.lower(sign_in_links.c.email) == email.lower()))


def remove_all_links(tx: Transaction) -> None:
    tx.execute(sign_in_links.delete())


def remove_expired_links(tx: Transaction) -> bool:
    return delete_some(tx.connection, sign_in_links, sign_in_links.c.expires_at < tx.now)
