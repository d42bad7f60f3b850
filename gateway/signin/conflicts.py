"""Sign-ins whose identifiers conflict with our accounts, and how an administrator settles them."""

import hashlib
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import StrEnum

from gateway.accounts import managing
from gateway.accounts.managing import AccountDetails
from gateway.accounts.store import accounts
from gateway.archive import Archive, trusted_time
from gateway.archive.actors import Actor, record
from gateway.base.errors import ConflictError, InputError, NotFoundError
from gateway.database import Transaction
from gateway.mail import sending as mail
from gateway.signin import identities, merging
from gateway.signin.identities import ConflictKind, Match
from gateway.signin.store import signins
from idp_bridge.sp.identity import Identity
from policies.principals import user_key

KEPT = timedelta(days=90)


class Ruling(StrEnum):
    SAME_PERSON = "same-person"
    DIFFERENT_PEOPLE = "different-people"
    DISMISS = "dismiss"


@dataclass(frozen=True)
class Conflict:
    id: int
    doubt: ConflictKind | None  # None if a later change has resolved it
    idp: str
    identifiers: dict[str, str]
    sent_as: dict[str, list[str]]  # every attribute that each identifier came in
    known_as: dict[str, list[str]]  # those that it had come in before
    name: str
    email: str | None
    last_at: datetime
    accounts: list[AccountDetails]


def hold(tx: Transaction, identity: Identity, idp: str) -> int:
    """Leave a sign-in for an administrator, and return its number.

    An IdP that changes its identifiers causes many at once, so only its first is mailed.
    """
    asserted = identities.asserted_in(identity)
    sent = sorted(f"{user_key(name)} {kinds}" for name, kinds in asserted.items())
    fingerprint = hashlib.sha256(" ".join(sent).encode()).hexdigest()
    others = signins.waiting(tx)
    name = " ".join(identity.first_name[:1] + identity.last_name[:1] or identity.display_name[:1])
    email = next(iter(identity.email), None)
    number = signins.hold(tx, fingerprint, idp=idp, identifiers=asserted, name=name, email=email)
    if tx.settings.contact and all(each.idp != idp for each in others):
        page = tx.settings.link("/manage/conflicts/")
        body = f"A sign-in through {idp} is refused until an administrator has looked:\n{page}\n"
        mail.queue(tx, tx.settings.contact, "A sign-in waits for an administrator", body)
    return number


def waiting(tx: Transaction, actor: Actor) -> list[Conflict]:
    actor.require_administrator()
    found = []
    for row in signins.waiting(tx):
        match = identities.match(tx, row.identifiers)
        involved = [managing.details(tx, accounts.by_id(tx, i)) for i in match.account_ids]
        found.append(
            Conflict(
                row.id,
                match.doubt,
                row.idp,
                {name: identities.main_kind(kinds) for name, kinds in row.identifiers.items()},
                {name: kinds.split() for name, kinds in row.identifiers.items()},
                {each.user_id: each.kind.split() for each in match.known if each.kind},
                row.name,
                row.email,
                row.last_at,
                involved,
            )
        )
    return found


def settle(
    tx: Transaction, actor: Actor, number: int, ruling: Ruling, user: str | None = None
) -> None:
    """`user` names the account that the person keeps, where there are several."""
    actor.require_administrator()
    row = next((each for each in signins.waiting(tx) if each.id == number), None)
    if row is None:
        raise NotFoundError(f"there is no conflict {number}")
    match = identities.match(tx, row.identifiers)
    kept = managing.find(tx, user).id if user else None
    if kept is not None and kept not in match.account_ids:
        raise InputError(f"{user} is not one of the accounts in conflict {number}")
    if ruling is not Ruling.DISMISS:
        if match.doubt is None:
            raise ConflictError("the identifiers no longer disagree: dismiss this conflict")
        if match.doubt is ConflictKind.AMBIGUOUS:
            raise ConflictError(
                "two people have had this identifier, and the institution sent no other. "
                "Ask it to release a persistent one, and dismiss this conflict"
            )
        (_merge if ruling is Ruling.SAME_PERSON else _separate)(tx, match, kept)
    signins.drop_waiting(tx, number)
    record(tx, actor, "conflict-settled", ruling=ruling, user=next(iter(row.identifiers)))


def sweep(archive: Archive) -> None:
    """A conflict holds a stranger's name and address, so it is deleted after a while."""
    with trusted_time.trusted_write(archive) as tx:
        for row in signins.waiting(tx):
            if tx.now - row.last_at > KEPT:
                signins.drop_waiting(tx, row.id)


def _merge(tx: Transaction, match: Match, kept_id: int | None) -> None:
    """One account gets every identifier, and any suspension or end date of the others."""
    involved = accounts.by_ids(tx, match.account_ids)
    kept_id = kept_id or min(involved, key=lambda i: (involved[i].signed_in_at is None, i))
    for other_id in sorted(involved.keys() - {kept_id}):
        merging.merge(tx, other_id, kept_id)
    identities.add_aliases(tx, kept_id, match.asserted)


def _separate(tx: Transaction, match: Match, kept_id: int | None) -> None:
    """The earlier owner keeps the disputed identifier, and with it the rights granted to it."""
    if match.doubt is not ConflictKind.TWO_ACCOUNTS:
        if not match.unknown:
            raise ConflictError(
                "the institution sent no identifier that is this person's alone. "
                "Ask it to release one, and dismiss this conflict"
            )
        kept_id = identities.create(tx, match.unknown)
    elif kept_id is None:
        owners = {
            each.account_id
            for each in match.known
            if identities.is_persistent(match.sent_as(each))
            and not match.came_in_other_attribute(each)
        }
        if len(owners) != 1:
            raise InputError("say which of the accounts is this person's")
        [kept_id] = owners
    identities.add_aliases(tx, kept_id, match.unknown)
    for each in match.known:
        if each.account_id != kept_id:
            kinds = match.sent_as(each) if match.came_in_other_attribute(each) else None
            signins.disown(tx, user_key(each.user_id), kept_id, kinds)
