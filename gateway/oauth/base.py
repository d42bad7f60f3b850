"""What Authlib needs of a server and of a request, without a web framework."""

import json
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from authlib.oauth2 import AuthorizationServer, OAuth2Request
from authlib.oauth2.rfc6749 import InvalidGrantError, InvalidRequestError, OAuth2Payload

from gateway.accounts.store import accounts
from gateway.applications import authorizations, registry
from gateway.archive import Archive
from gateway.archive.actors import Account, is_blocked
from gateway.database import Transaction
from gateway.oauth.clients import Client

AUTH_METHODS = ["client_secret_basic", "client_secret_post", "none"]
MAX_VALUE = 4000

# Authlib quotes these in its errors, and raises ValueError on what RFC 6749 forbids there.
_QUOTED = ("redirect_uri", "response_type", "grant_type")
_QUOTABLE = re.compile(r"[ !#-\[\]-~]*")

Token = dict[str, Any]


class Reply(NamedTuple):
    status: int
    body: str
    headers: dict[str, str]


class _Payload(OAuth2Payload):
    def __init__(self, values: Mapping[str, Sequence[str]]) -> None:
        self._values = values

    @property
    def data(self) -> dict[str, str]:
        return {name: values[0] for name, values in self._values.items() if values[0]}

    @property
    def datalist(self) -> defaultdict[str, list[str]]:
        return defaultdict(list, {name: list(values) for name, values in self._values.items()})


class Request(OAuth2Request):
    def __init__(
        self, method: str, url: str, values: Mapping[str, Sequence[str]], authorization: str = ""
    ) -> None:
        for name, given in values.items():
            if len(given) > 1 or len(given[0]) > MAX_VALUE:
                raise InvalidRequestError("A parameter is repeated, or too long.")
            if name in _QUOTED and not _QUOTABLE.fullmatch(given[0]):
                raise InvalidRequestError(f"Invalid '{name}' in request.")
        super().__init__(method, url, headers={"Authorization": authorization})
        self.payload = _Payload(values)

    @property
    def form(self) -> dict[str, str]:
        values: dict[str, str] = self.payload.data
        return values


class Server(AuthorizationServer):
    """Each grant saves its own tokens, in the same transaction that uses up its code or token."""

    def __init__(self, archive: Archive) -> None:
        super().__init__()
        self.archive = archive
        self.register_token_generator("default", _new_token)

    def query_client(self, client_id: str) -> Client | None:
        with self.archive.read() as tx:
            application = registry.find(tx, client_id)
        return Client(application) if application else None

    def authenticate_client(
        self, request: Request, methods: list[str], endpoint: str = "token"
    ) -> Any:
        try:
            return super().authenticate_client(request, methods, endpoint)
        except ValueError:  # Authlib's, for Basic credentials that are not text
            raise InvalidRequestError("The Authorization header is malformed.") from None

    def create_oauth2_request(self, request: Request) -> Request:
        return request

    def handle_response(self, status: int, body: Any, headers: Any) -> Reply:
        return Reply(status, json.dumps(body) if isinstance(body, dict) else body, dict(headers))

    def send_signal(self, name: str, *args: Any, **kwargs: Any) -> None:
        """Nothing listens."""


class Consenter(NamedTuple):
    """Who has allowed an application, and whether their session had a second factor."""

    account_id: int
    second_factor: bool = False


def usable_account(tx: Transaction, account_id: int) -> Account:
    account = accounts.by_id(tx, account_id)
    if is_blocked(tx, account):
        raise InvalidGrantError("The user's account is suspended or has ended.")
    return account


def save_first_tokens(
    archive: Archive, client: Client, user: Consenter, token: Token, **columns: object
) -> None:
    with archive.write() as tx:
        account, scope = usable_account(tx, user.account_id), token["scope"]
        if registry.find(tx, client.application.id) != client.application:
            raise InvalidGrantError("The application has just been changed or removed.")
        given = authorizations.begin(
            tx, account, client.application, scope, second_factor=user.second_factor, **columns
        )
        authorizations.keep_tokens(tx, given, token["access_token"], token["refresh_token"], scope)


def _new_token(scope: str, **_others: object) -> Token:
    return {
        "token_type": "Bearer",
        "access_token": authorizations.new_access_token(),
        "expires_in": int(authorizations.ACCESS_LIFETIME.total_seconds()),
        "refresh_token": authorizations.new_refresh_token(),
        "scope": scope,
    }
