"""The reader as an OAuth client: code with PKCE, refresh, token exchange and revocation."""

import secrets
import threading
import time
from collections import OrderedDict
from dataclasses import dataclass, field
from functools import cached_property
from urllib.parse import urlencode

import httpx
from authlib.oauth2.rfc7636 import create_s256_code_challenge
from pydantic import BaseModel, Field

from reader.errors import NotConnectedError, ReaderError, RefusedError
from reader.settings import Settings, is_safe_for_tokens
from reader.transport import Answer, send

SCOPE = "basket"
IDLE_SECONDS = 8 * 3600
MAX_CONNECTIONS = 10_000


class Endpoints(BaseModel):
    issuer: str
    authorization_endpoint: str
    token_endpoint: str
    revocation_endpoint: str


class Tokens(BaseModel):
    access_token: str = Field(repr=False, pattern=r"^[!-~]+$")
    refresh_token: str = Field("", repr=False)
    resource: str = ""  # after an exchange, the partner's address


@dataclass
class Connection:
    """One user's consent, in one browser."""

    tokens: Tokens
    archive: str = ""  # the federation ID of the reader's own
    name: str = ""
    partners: dict[str, Tokens] = field(default_factory=dict)
    used_at: float = field(default_factory=time.monotonic)
    lock: threading.RLock = field(default_factory=threading.RLock)


class Connections:
    """Tokens never reach the browser or the disk. A restart costs each user one click."""

    def __init__(self) -> None:
        self._by_key: OrderedDict[str, Connection] = OrderedDict()
        self._lock = threading.Lock()

    def add(self, connection: Connection) -> str:
        key = secrets.token_urlsafe(32)
        with self._lock:
            self._by_key[key] = connection
            if len(self._by_key) > MAX_CONNECTIONS:
                self._by_key.popitem(last=False)
        return key

    def get(self, key: str) -> Connection | None:
        with self._lock:
            now, found = time.monotonic(), self._by_key.pop(key, None)
            if found is None or now - found.used_at > IDLE_SECONDS:
                return None
            found.used_at, self._by_key[key] = now, found
            return found

    def remove(self, key: str) -> Connection | None:
        with self._lock:
            return self._by_key.pop(key, None)


class OAuthClient:
    def __init__(self, settings: Settings, http: httpx.Client) -> None:
        self.settings, self.http = settings, http

    @cached_property
    def endpoints(self) -> Endpoints:
        url = f"{self.settings.archive}/.well-known/oauth-authorization-server"
        return send(self.http, "GET", url).as_a(Endpoints)

    def consent_url(self, state: str, verifier: str) -> str:
        query = {
            "response_type": "code",
            "client_id": self.settings.client_id,
            "redirect_uri": self.settings.redirect_uri,
            "scope": SCOPE,
            "state": state,
            "code_challenge": create_s256_code_challenge(verifier),
            "code_challenge_method": "S256",
        }
        return f"{self.endpoints.authorization_endpoint}?{urlencode(query)}"

    def redeem(self, code: str, verifier: str) -> Connection:
        answer = self._post(
            self.endpoints.token_endpoint,
            grant_type="authorization_code",
            code=code,
            code_verifier=verifier,
            redirect_uri=self.settings.redirect_uri,
        )
        return Connection(_tokens_in(answer))

    def refresh(self, connection: Connection, stale: Tokens) -> None:
        """A refresh token works once, so of several threads only the first may use it."""
        with connection.lock:
            if connection.tokens is stale:
                answer = self._post(
                    self.endpoints.token_endpoint,
                    grant_type="refresh_token",
                    refresh_token=stale.refresh_token,
                )
                if answer.problem.error == "invalid_grant":
                    raise NotConnectedError
                connection.tokens = _tokens_in(answer)

    def exchange(self, connection: Connection, partner: str) -> Tokens:
        held = connection.tokens
        answer = self._exchange(held, partner)
        if answer.problem.error == "invalid_request":  # RFC 8693's word for a dead token
            self.refresh(connection, held)
            answer = self._exchange(connection.tokens, partner)
        tokens = _tokens_in(answer)
        if not is_safe_for_tokens(tokens.resource):
            raise ReaderError(f"{partner} has no secure address.")
        connection.partners[partner] = tokens
        return tokens

    def revoke(self, connection: Connection) -> None:
        self._post(self.endpoints.revocation_endpoint, token=connection.tokens.refresh_token)

    def _exchange(self, held: Tokens, partner: str) -> Answer:
        return self._post(
            self.endpoints.token_endpoint,
            grant_type="urn:ietf:params:oauth:grant-type:token-exchange",
            subject_token=held.access_token,
            subject_token_type="urn:ietf:params:oauth:token-type:access_token",  # noqa: S106
            audience=partner,
        )

    def _post(self, url: str, **form: str) -> Answer:
        client = self.settings.client_id, self.settings.client_secret
        return send(self.http, "POST", url, data=form, auth=client)


def _tokens_in(answer: Answer) -> Tokens:
    if answer.status == 200:
        return answer.as_a(Tokens)
    problem = answer.problem
    kind = RefusedError if problem.error in ("invalid_target", "invalid_grant") else ReaderError
    why = problem.error_description or problem.error or f"status {answer.status}"
    raise kind(f"The archive gives the reader no access: {why}")
