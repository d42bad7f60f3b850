"""Refresh tokens that work once (RFC 6749, 6; RFC 9700, 4.14)."""

from typing import Any

from authlib.oauth2.rfc6749 import (
    BaseGrant,
    InvalidGrantError,
    InvalidRequestError,
    InvalidScopeError,
    TokenEndpointMixin,
)

from gateway.accounts.sessions_and_tokens import digest_of
from gateway.applications import authorizations, scopes
from gateway.applications.store import Authorization
from gateway.archive.actors import SYSTEM
from gateway.base.errors import InputError
from gateway.database import Transaction
from gateway.oauth.base import AUTH_METHODS, Token, usable_account


class RefreshGrant(BaseGrant, TokenEndpointMixin):
    """Replaces Authlib's, which checks and replaces in two steps, and has no nested scopes."""

    GRANT_TYPE = "refresh_token"
    TOKEN_ENDPOINT_AUTH_METHODS = AUTH_METHODS

    def validate_token_request(self) -> None:
        self.request.client = self.authenticate_token_endpoint_client()
        if "refresh_token" not in self.request.form:
            raise InvalidRequestError("Missing 'refresh_token' in request.")

    def create_token_response(self) -> tuple[int, Token, Any]:
        presented = self.request.form["refresh_token"]
        with self.server.archive.write() as tx:
            given = authorizations.by_refresh_token(tx, presented)
            if given is None or given.application != self.client.get_client_id():
                raise InvalidGrantError("The refresh token is unknown, expired or revoked.")
            if given.refresh_digest == digest_of(presented):
                return 200, self._replace(tx, given, presented), self.TOKEN_RESPONSE_HEADER
            authorizations.end(tx, SYSTEM, given, "refresh-token-reused")
        raise InvalidGrantError(
            "The refresh token was used before, so the authorization has ended."
        )

    def _replace(self, tx: Transaction, given: Authorization, presented: str) -> Token:
        usable_account(tx, given.account_id)
        scope = narrowed(given.scope, self.request.payload.scope)
        token: Token = self.generate_token(scope=scope)
        token["refresh_token"] = authorizations.new_refresh_token(presented)
        authorizations.keep_tokens(tx, given, token["access_token"], token["refresh_token"], scope)
        return token


def narrowed(held: str, asked: str | None) -> str:
    try:
        wanted = scopes.parse(asked or "")
    except InputError:
        raise InvalidScopeError from None
    if not scopes.are_within(wanted, scopes.stored(held)):
        raise InvalidScopeError
    return scopes.join(wanted) or held
