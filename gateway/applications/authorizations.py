"""A user's consent to an application, and the tokens that rest on it."""

import secrets
from dataclasses import dataclass
from datetime import datetime, timedelta

from gateway.accounts.sessions_and_tokens import digest_of
from gateway.accounts.store import accounts, baskets, credentials
from gateway.accounts.store.credentials import CredentialKind
from gateway.applications import scopes, store
from gateway.applications.scopes import Power, Scope
from gateway.applications.store import Application, Authorization, Delegation
from gateway.archive.actors import SYSTEM, Account, Actor, record
from gateway.base.errors import NotFoundError
from gateway.base.i18n import _
from gateway.database import Transaction
from gateway.rights.powers import limited_to_application
from policies.reach import Reach

ACCESS_LIFETIME = timedelta(hours=1)
IDLE_LIFETIME = timedelta(days=30)
LONGEST_LIFETIME = timedelta(days=365)
MAX_AUTHORIZATIONS = 200  # of one user; beyond it the oldest end
MAX_ACCESS_TOKENS = 100  # of one authorization, likewise

ACCESS_MARK, REFRESH_MARK = "damlra_", "damlrr_"


@dataclass(frozen=True)
class AuthorizationDetails:
    """An authorization, as its user sees it."""

    id: int
    application: str
    name: str
    scope: str
    through: str | None  # the partner at which it was given
    created_at: datetime
    used_at: datetime
    expires_at: datetime


def new_access_token() -> str:
    return ACCESS_MARK + secrets.token_urlsafe(32)


def new_refresh_token(previous: str | None = None) -> str:
    """A new token keeps the first half of the one before, so that reuse of an old one shows."""
    family = _family_of(previous) if previous else REFRESH_MARK + secrets.token_urlsafe(24)
    return f"{family}.{secrets.token_urlsafe(24)}"


def by_refresh_token(tx: Transaction, token: str) -> Authorization | None:
    """Finds the authorization for its current refresh token, and also for a replaced one."""
    return store.find_authorization(tx, family_digest=digest_of(_family_of(token)))


def begin(
    tx: Transaction, account: Account, application: Application, scope: str, **columns: object
) -> Authorization:
    older = store.find_authorizations(tx, account_id=account.id, barred=False)
    for authorization in older[: -MAX_AUTHORIZATIONS + 1]:
        end(tx, SYSTEM, authorization, "too-many")
    actor = Actor(account.user_id, account)
    record(tx, actor, "application-authorized", application=application.id, scope=scope[:1000])
    return store.add_authorization(
        tx,
        account_id=account.id,
        application=application.id,
        name=application.name,
        scope=scope,
        expires_at=tx.now + ACCESS_LIFETIME,
        **columns,
    )


def keep_access_token(
    tx: Transaction, authorization: Authorization, token: str, scope: str
) -> None:
    ends, owner = tx.now + ACCESS_LIFETIME, authorization.account_id
    credential_id = credentials.add(
        tx,
        digest_of(token),
        CredentialKind.APPLICATION,
        owner,
        ends,
        second_factor=authorization.second_factor,
    )
    store.add_token(tx, credential_id, authorization.id, scope)
    store.remove_tokens(tx, authorization.id, keep=MAX_ACCESS_TOKENS)
    store.update_authorization(tx, authorization.id, used_at=tx.now, expires_at=ends)


def keep_tokens(
    tx: Transaction, authorization: Authorization, access: str, refresh: str, scope: str
) -> None:
    keep_access_token(tx, authorization, access, scope)
    last = max(authorization.created_at + LONGEST_LIFETIME, tx.now)
    store.update_authorization(
        tx,
        authorization.id,
        family_digest=digest_of(_family_of(refresh)),
        refresh_digest=digest_of(refresh),
        expires_at=min(tx.now + IDLE_LIFETIME, last),
    )


def end(tx: Transaction, actor: Actor, authorization: Authorization, why: str) -> None:
    store.outdate_exchanges(tx, authorization_id=authorization.id)
    if authorization.partner_id:
        store.remove_tokens(tx, authorization.id)
        until = tx.now + LONGEST_LIFETIME
        store.update_authorization(tx, authorization.id, barred=True, expires_at=until)
    else:
        store.remove_authorization(tx, authorization.id)
    user = accounts.by_id(tx, authorization.account_id).user_id
    record(tx, actor, "authorization-ended", client=authorization.application, user=user, why=why)


def given_by(tx: Transaction, account: Account) -> list[AuthorizationDetails]:
    return [
        AuthorizationDetails(
            each.id,
            each.application,
            each.name,
            each.scope,
            each.partner_id,
            each.created_at,
            each.used_at,
            each.expires_at,
        )
        for each in store.find_authorizations(tx, account_id=account.id, barred=False)
    ]


def revoke(tx: Transaction, actor: Actor, authorization_id: int) -> None:
    own = {"account_id": actor.require_account().id, "barred": False}
    authorization = store.find_authorization(tx, id=authorization_id, **own)
    if authorization is None:
        raise NotFoundError(_("you have given no such authorization, or it has ended"))
    end(tx, actor, authorization, "revoked-by-user")


def end_everything(tx: Transaction, account_id: int) -> None:
    """End an account's sessions, personal tokens and authorizations, with their tokens."""
    credentials.remove_all(tx, account_id)
    store.outdate_exchanges(tx, account_id=account_id)
    for each in store.find_authorizations(tx, account_id=account_id, barred=False):
        store.remove_authorization(tx, each.id)


def erase(tx: Transaction, account: Account) -> None:
    baskets.remove(tx, account.id)
    store.outdate_exchanges(tx, account_id=account.id)
    store.remove_all_of(tx, account.id)


def reach_of(tx: Transaction, delegation: Delegation) -> Reach:
    given, granted = delegation.authorization, scopes.stored(delegation.scope)
    items = baskets.items_of(tx, given.account_id) if Scope(Power.BASKET) in granted else []
    registered = store.by_id(tx, given.application)
    return Reach(
        scopes.tops(granted, Power.READ) | {each.path for each in items if not each.partner_id},
        scopes.tops(granted, Power.WRITE),
        scopes.tops(granted, Power.MANAGE),
        relayed=bool(given.partner_id or (registered and registered.secret_digest)),
    )


def acting_through(actor: Actor, delegation: Delegation) -> Actor:
    named = scopes.tops(scopes.stored(delegation.scope), Power.MANAGE)
    return limited_to_application(actor, delegation.authorization.application, named)


def _family_of(token: str) -> str:
    return token.partition(".")[0]
