"""Sessions and personal tokens. The holder has an opaque secret; we keep its digest."""

import hashlib
import secrets
from dataclasses import dataclass
from datetime import datetime, timedelta

from gateway.accounts.store import credentials
from gateway.accounts.store.credentials import Credential, CredentialKind
from gateway.archive.actors import OPERATOR, Account, Actor, record
from gateway.base import inputs
from gateway.base.errors import ConflictError, ForbiddenError, InputError, NotFoundError
from gateway.base.i18n import _
from gateway.base.inputs import Input
from gateway.base.settings import Settings
from gateway.database import Transaction

TOKEN_DAYS = 90
MAX_TOKEN_DAYS = 3660
MAX_TOKENS = 200


class NewToken(Input):
    label: str = ""
    days: int = TOKEN_DAYS


@dataclass(frozen=True)
class Token:
    id: int
    label: str | None
    created_at: datetime
    used_at: datetime
    expires_at: datetime
    second_factor: bool


def digest_of(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def is_live(credential: Credential, settings: Settings, now: datetime) -> bool:
    if credential.kind == CredentialKind.SESSION:
        idle = timedelta(minutes=settings.session.idle_minutes)
        if now >= credential.used_at + idle:
            return False
    return now < credential.expires_at


def open_session(
    tx: Transaction,
    account: Account,
    not_after: datetime | None = None,
    *,
    second_factor: bool = False,
) -> tuple[int, str]:
    """Return the session's id, and the secret for its cookie."""
    secret = secrets.token_urlsafe(32)
    ends = tx.now + timedelta(hours=tx.settings.session.lifetime_hours)
    ends = min(ends, not_after or ends)
    session_id = credentials.add(
        tx, digest_of(secret), CredentialKind.SESSION, account.id, ends, second_factor=second_factor
    )
    return session_id, secret


def create_token(
    tx: Transaction,
    actor: Actor,
    account: Account,
    days: int = TOKEN_DAYS,
    label: str = "",
    *,
    second_factor: bool = False,
) -> str:
    """Only the operator can make a token for somebody else.

    Otherwise an administrator could use one to read with that person's rights.
    """
    if actor is not OPERATOR and actor.require_account().id != account.id:
        raise ForbiddenError(_("you can make tokens only for yourself"))
    if actor.application:
        raise ForbiddenError(_("an application cannot make tokens"))
    if not 1 <= days <= MAX_TOKEN_DAYS:
        raise InputError("days: " + _("a token lasts from 1 to %(most)s days", most=MAX_TOKEN_DAYS))
    if len(tokens_of(tx, account)) >= MAX_TOKENS:
        raise ConflictError(
            _(
                "%(user_id)s has %(most)s tokens: revoke one first",
                user_id=account.user_id,
                most=MAX_TOKENS,
            )
        )
    secret = "damlr_" + secrets.token_urlsafe(32)
    ends, name = tx.now + timedelta(days=days), inputs.limited(label, 200, "label") or None
    token_id = credentials.add(
        tx,
        digest_of(secret),
        CredentialKind.TOKEN,
        account.id,
        ends,
        name,
        second_factor=second_factor,
    )
    noted = {"second_factor": True} if second_factor else {}
    record(
        tx, actor, "token-created", user=account.user_id, token=token_id, expires_at=ends, **noted
    )
    return secret


def create_own_token(tx: Transaction, actor: Actor, proof: Credential | None, new: NewToken) -> str:
    """Needs a browser session. Otherwise a stolen token could make more, and survive revocation."""
    if proof is None or proof.kind != CredentialKind.SESSION:
        raise ForbiddenError(_("a token cannot make tokens: sign in with a browser"))
    return create_token(
        tx, actor, actor.require_account(), new.days, new.label, second_factor=proof.second_factor
    )


def tokens_of(tx: Transaction, account: Account) -> list[Token]:
    return [
        Token(
            each.id, each.label, each.created_at, each.used_at, each.expires_at, each.second_factor
        )
        for each in credentials.of_account(tx, account.id, CredentialKind.TOKEN)
    ]


def revoke_token(tx: Transaction, actor: Actor, account: Account, token_id: int) -> None:
    if not actor.is_administrator and actor.require_account().id != account.id:
        raise ForbiddenError(_("you can revoke only your own tokens"))
    if token_id not in [token.id for token in tokens_of(tx, account)]:
        raise NotFoundError(
            _("%(user_id)s has no token %(token_id)s", user_id=account.user_id, token_id=token_id)
        )
    credentials.remove(tx, token_id)
    record(tx, actor, "token-revoked", user=account.user_id, token=token_id)
