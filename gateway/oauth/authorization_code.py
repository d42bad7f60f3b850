"""The authorization code grant, always with PKCE (RFC 6749, 4.1; RFC 7636)."""

from datetime import timedelta
from typing import Any, NamedTuple

from authlib.oauth2.rfc6749 import AuthorizationCodeGrant, InvalidRequestError
from authlib.oauth2.rfc7636 import CodeChallenge

from gateway.accounts.sessions_and_tokens import digest_of
from gateway.applications import authorizations
from gateway.applications import store as applications
from gateway.archive.actors import SYSTEM
from gateway.oauth.base import AUTH_METHODS, Consenter, Request, Token, save_first_tokens
from gateway.oauth.clients import Client

LIFETIME = timedelta(minutes=5)

_KIND = "oauth-code"


class Code(NamedTuple):
    client_id: str
    account_id: int
    scope: str
    redirect_uri: str | None
    code_challenge: str
    code_challenge_method: str = "S256"
    second_factor: bool = False

    def get_redirect_uri(self) -> str | None:
        return self.redirect_uri

    def get_scope(self) -> str:
        return self.scope


class RequiredChallenge(CodeChallenge):
    """Authlib alone lets a client leave the challenge out, or send it in the clear."""

    def validate_code_challenge(self, grant: Any, redirect_uri: str) -> None:
        if grant.request.form.get("code_challenge_method") != "S256":
            raise InvalidRequestError("Send a 'code_challenge', with 'code_challenge_method=S256'.")
        super().validate_code_challenge(grant, redirect_uri)


class CodeGrant(AuthorizationCodeGrant):
    TOKEN_ENDPOINT_AUTH_METHODS = AUTH_METHODS

    def save_authorization_code(self, code: str, request: Request) -> None:
        asked = (request.scope, request.payload.redirect_uri, request.form["code_challenge"])
        saved = Code(
            request.client.get_client_id(),
            request.user.account_id,
            *asked,
            second_factor=request.user.second_factor,
        )
        self.server.archive.short_lived.put(_KIND, code, saved, LIFETIME)

    def query_authorization_code(self, code: str, client: Client) -> Code | None:
        """A code works once. A second use means that it leaked, so the first one's tokens end."""
        archive = self.server.archive
        if saved := archive.short_lived.take(_KIND, code):
            return Code(*saved) if saved[0] == client.get_client_id() else None
        with archive.write() as tx:
            if given := applications.find_authorization(tx, code_digest=digest_of(code)):
                authorizations.end(tx, SYSTEM, given, "code-reused")
        return None

    def authenticate_user(self, authorization_code: Code) -> Consenter:
        return Consenter(authorization_code.account_id, authorization_code.second_factor)

    def save_token(self, token: Token) -> None:
        request, digest = self.request, digest_of(self.request.form["code"])
        save_first_tokens(
            self.server.archive, request.client, request.user, token, code_digest=digest
        )

    def delete_authorization_code(self, authorization_code: Code) -> None:
        """Nothing to do: the code was removed when it was looked up."""
