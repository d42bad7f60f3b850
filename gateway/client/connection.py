"""Calls to one archive, with a token that is renewed when the archive asks for that."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import httpx
from pydantic import BaseModel, Field, ValidationError

from gateway.base.errors import DamlrError, InputError, UnavailableError
from gateway.base.inputs import parse_archive_url
from gateway.client.logins import Tokens, logins
from handles.client import cause_of, read_within

M = TypeVar("M", bound=BaseModel)

CLIENT_ID = "damlr"
TIMEOUT = httpx.Timeout(60, connect=15)
MAX_REPLY_BYTES = 64_000_000

_GRANT = "urn:ietf:params:oauth:grant-type:"


class RefusalError(DamlrError):
    def __init__(self, reason: str, detail: str, onward: str | None = None) -> None:
        super().__init__(detail)
        self.reason, self.next = reason, onward


class _Problem(BaseModel):
    """RFC 9457, or OAuth's."""

    reason: str = ""
    detail: str = ""
    next: str | None = None
    error: str = ""
    error_description: str = ""


class DeviceLogin(BaseModel):
    device_code: str
    user_code: str
    verification_uri_complete: str
    interval: int = Field(5, ge=1, le=60)


class _Exchanged(BaseModel):
    access_token: str
    resource: str


class _Nothing(BaseModel):
    pass


class Connection:
    """No redirect is followed, so the token goes to this archive alone."""

    def __init__(
        self,
        http: httpx.Client,
        base: str,
        token: str | None = None,
        renew: Callable[[str], str] | None = None,
    ) -> None:
        self.base, self._http, self._token, self._renew = base, http, token, renew

    @classmethod
    def logged_in(cls, http: httpx.Client, base: str) -> "Connection":
        """Anonymous if there is no login."""
        with logins() as known:
            tokens = known.archives.get(base)
        anonymous = cls(http, base)
        return cls(http, base, tokens.access_token, anonymous._refreshed) if tokens else anonymous

    @property
    def can_exchange(self) -> bool:
        return self._renew is not None

    def partner(self, archive_id: str) -> "Connection":
        first = self._exchanged(archive_id)

        def renew(_old: str) -> str:
            return self._exchanged(archive_id).access_token

        return Connection(self._http, parse_archive_url(first.resource), first.access_token, renew)

    def call(self, model: type[M], method: str, route: str, **options: Any) -> M:
        with self.stream(method, route, **options) as response:
            body = read_within(response, MAX_REPLY_BYTES, 300)
        try:
            return model.model_validate_json(body)
        except ValidationError:
            raise UnavailableError(f"{self.base} does not answer like a damlr archive") from None

    @contextmanager
    def stream(
        self, method: str, route: str, headers: dict[str, str] | None = None, **options: Any
    ) -> Iterator[httpx.Response]:
        try:
            response = self._send(method, route, headers or {}, options)
            if response.status_code == 401 and self._renew and self._token:
                response.close()
                self._token = self._renew(self._token)
                response = self._send(method, route, headers or {}, options)
            try:
                if not response.is_success:
                    raise self._refusal(response)
                yield response
            finally:
                response.close()
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            raise UnavailableError(
                f"{self.base} did not answer in full: {cause_of(error)}"
            ) from None

    def begin_login(self, scope: str) -> DeviceLogin:
        try:
            return self._oauth(DeviceLogin, "/oauth/device_authorization", scope=scope)
        except RefusalError as refusal:
            if refusal.reason in ("not-found", "method-not-allowed", "404", "405"):
                raise InputError(
                    f"{self.base} is no archive's address: leave out the page, such as /browse/"
                ) from None
            raise

    def finish_login(self, login: DeviceLogin) -> None:
        """Wait for the user. The archive says when the code has expired."""
        pause, asked = login.interval, {"device_code": login.device_code}
        while True:
            time.sleep(pause)
            try:
                tokens = self._oauth(Tokens, grant_type=f"{_GRANT}device_code", **asked)
                break
            except RefusalError as refusal:
                if refusal.reason not in ("authorization_pending", "slow_down"):
                    raise
                pause += 5 if refusal.reason == "slow_down" else 0
        with logins() as known:
            replaced = known.archives.pop(self.base, None)
            known.archives[self.base] = tokens
        if replaced:
            self.revoke(replaced)

    def revoke(self, tokens: Tokens) -> None:
        self._oauth(_Nothing, "/oauth/revoke", token=tokens.refresh_token)

    def _send(
        self, method: str, route: str, headers: dict[str, str], options: Any
    ) -> httpx.Response:
        sent = {"Accept-Encoding": "identity", **headers}
        sent |= {"Authorization": f"Bearer {self._token}"} if self._token else {}
        request = self._http.build_request(method, self.base + route, headers=sent, **options)
        return self._http.send(request, stream=True)

    def _oauth(self, model: type[M], route: str = "/oauth/token", /, **fields: str) -> M:
        plain = Connection(self._http, self.base)
        return plain.call(model, "POST", route, data={"client_id": CLIENT_ID, **fields})

    def _refreshed(self, stale: str) -> str:
        with logins() as known:
            tokens = known.archives.get(self.base, Tokens(access_token=stale))
            if tokens.access_token == stale:  # otherwise another process has just done it
                asked = {"grant_type": "refresh_token", "refresh_token": tokens.refresh_token}
                try:
                    tokens = known.archives[self.base] = self._oauth(Tokens, **asked)
                except RefusalError:
                    raise DamlrError(
                        f"your login has ended: run `damlr login {self.base}`"
                    ) from None
            return tokens.access_token

    def _exchanged(self, archive_id: str) -> _Exchanged:
        self.call(_Nothing, "GET", "/api/v1/token")  # which renews ours if need be
        return self._oauth(
            _Exchanged,
            grant_type=f"{_GRANT}token-exchange",
            subject_token=self._token or "",
            subject_token_type="urn:ietf:params:oauth:token-type:access_token",  # noqa: S106
            audience=archive_id,
        )

    def _refusal(self, response: httpx.Response) -> DamlrError:
        try:
            problem = _Problem.model_validate_json(read_within(response, 100_000, 30))
        except ValidationError:
            problem = _Problem()
        status, reason = response.status_code, problem.reason or problem.error
        detail = problem.detail or problem.error_description or reason or f"HTTP {status}"
        if status >= 500:
            return UnavailableError(f"{self.base} answered: {detail}")
        return RefusalError(reason or str(status), f"{self.base} answered: {detail}", problem.next)
