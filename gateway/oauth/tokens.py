"""Revoking a token (RFC 7009), and asking what it stands for (RFC 7662)."""

from datetime import datetime
from typing import NamedTuple

from authlib.oauth2.rfc6749 import InvalidRequestError
from authlib.oauth2.rfc7009 import RevocationEndpoint
from authlib.oauth2.rfc7662 import IntrospectionEndpoint

from gateway.accounts.sessions_and_tokens import digest_of, is_live
from gateway.accounts.store import accounts, credentials
from gateway.accounts.store.credentials import CredentialKind
from gateway.applications import authorizations, scopes
from gateway.applications import store as applications
from gateway.applications.scopes import Power
from gateway.applications.store import Authorization
from gateway.archive import Archive
from gateway.archive.actors import Account, Actor, is_blocked
from gateway.oauth.base import AUTH_METHODS, Request, Token
from gateway.oauth.clients import Client


class StoredToken(NamedTuple):
    """An access token, or else a refresh token."""

    authorization: Authorization
    account: Account
    scope: str
    is_access: bool
    is_active: bool
    issued_at: datetime
    expires_at: datetime

    def check_client(self, client: Client) -> bool:
        return self.authorization.application == client.get_client_id()

    def is_expired(self) -> bool:
        return not self.is_active

    def is_revoked(self) -> bool:
        return False  # a revoked token is not found at all


def look_up(archive: Archive, token: str) -> StoredToken | None:
    with archive.read() as tx:
        credential = credentials.by_digest(tx, digest_of(token))
        if credential and credential.kind == CredentialKind.APPLICATION:
            given, scope = applications.delegation_of(tx, credential.id)
            is_current = is_live(credential, tx.settings, tx.now)
            times = credential.created_at, credential.expires_at
        elif family := authorizations.by_refresh_token(tx, token):
            given, scope, is_current = (
                family,
                family.scope,
                family.refresh_digest == digest_of(token),
            )
            times = given.used_at, given.expires_at
        else:
            return None
        account = accounts.by_id(tx, given.account_id)
        is_active = is_current and not is_blocked(tx, account)
    return StoredToken(given, account, scope, credential is not None, is_active, *times)


class _AnyHint:
    """Both RFCs let a server ignore `token_type_hint`, while Authlib refuses an unknown one."""

    def check_params(self, request: Request, client: Client) -> None:
        if "token" not in request.form:
            raise InvalidRequestError("Missing 'token' in request.")


class Revocation(_AnyHint, RevocationEndpoint):
    CLIENT_AUTH_METHODS = AUTH_METHODS

    def query_token(self, token_string: str, token_type_hint: str | None) -> StoredToken | None:
        return look_up(self.server.archive, token_string)

    def revoke_token(self, token: StoredToken, request: Request) -> None:
        """Either kind ends the whole authorization, as RFC 7009 allows."""
        actor = Actor(token.account.user_id, application=token.authorization.application)
        with self.server.archive.write() as tx:
            if given := applications.find_authorization(tx, id=token.authorization.id):
                authorizations.end(tx, actor, given, "revoked-by-application")


class Introspection(_AnyHint, IntrospectionEndpoint):
    CLIENT_AUTH_METHODS = AUTH_METHODS[:2]

    def query_token(self, token_string: str, token_type_hint: str | None) -> StoredToken | None:
        return look_up(self.server.archive, token_string)

    def check_permission(self, token: StoredToken, client: Client, request: Request) -> bool:
        is_service = bool(scopes.tops(client.scopes, Power.DECIDE))
        return token.check_client(client) or (is_service and token.is_access)

    def introspect_token(self, token: StoredToken) -> Token:
        issuer = self.server.archive.settings.link("")
        return {
            "client_id": token.authorization.application,
            "sub": token.account.user_id,
            "username": token.account.user_id,
            "scope": token.scope,
            "iss": issuer,
            "aud": issuer,
            "iat": int(token.issued_at.timestamp()),
            "exp": int(token.expires_at.timestamp()),
        } | ({"token_type": "Bearer"} if token.is_access else {})
