"""The device flow (RFC 8628), for programs with no browser of their own."""

import re
from datetime import timedelta
from typing import Any, NamedTuple

from authlib.oauth2.rfc6749 import InvalidGrantError, UnauthorizedClientError
from authlib.oauth2.rfc8628 import (
    DEVICE_CODE_GRANT_TYPE,
    DeviceAuthorizationEndpoint,
    DeviceCodeGrant,
)

from gateway.archive import Archive, rate_limits
from gateway.archive.actors import Account
from gateway.base.errors import InputError
from gateway.base.i18n import _
from gateway.oauth.base import Consenter, Token, save_first_tokens

LIFETIME = timedelta(minutes=10)
POLL_SECONDS = 2

_BY_DEVICE, _BY_USER, _ANSWER = "device-code", "device-user-code", "device-answer"


class PendingDevice(NamedTuple):
    client_id: str
    scope: str
    user_code: str
    expired: bool = False

    def get_client_id(self) -> str:
        return self.client_id

    def get_scope(self) -> str:
        return self.scope

    def get_user_code(self) -> str:
        return self.user_code

    def is_expired(self) -> bool:
        return self.expired


class DeviceEndpoint(DeviceAuthorizationEndpoint):
    EXPIRES_IN = int(LIFETIME.total_seconds())
    INTERVAL = POLL_SECONDS

    def get_verification_uri(self) -> str:
        return str(self.server.archive.settings.link("/oauth/device"))

    def save_device_credential(self, client_id: str, scope: str | None, data: Token) -> None:
        client, archive = self.server.query_client(client_id), self.server.archive
        if client is None or not client.check_grant_type(DEVICE_CODE_GRANT_TYPE):
            raise UnauthorizedClientError("The client is not registered for the device flow.")
        waiting = PendingDevice(client_id, client.get_allowed_scope(scope), data["user_code"])
        ends = (archive.clock() + LIFETIME).timestamp()
        # Kept after it expires, so that a device that still polls is told `expired_token`.
        archive.short_lived.put(_BY_DEVICE, data["device_code"], [waiting, ends], 2 * LIFETIME)
        archive.short_lived.put(_BY_USER, _normalised(waiting.user_code), waiting, LIFETIME)


class DeviceGrant(DeviceCodeGrant):
    def query_device_credential(self, device_code: str) -> PendingDevice:
        archive = self.server.archive
        saved = archive.short_lived.get(_BY_DEVICE, device_code)
        if saved is None:
            raise InvalidGrantError("The device code is unknown, or has been used.")
        return PendingDevice(*saved[0])._replace(expired=archive.clock().timestamp() >= saved[1])

    def query_user_grant(self, user_code: str) -> Any:
        saved = self.server.archive.short_lived.get(_ANSWER, user_code)
        return saved and (Consenter(*saved[:-1]), saved[-1])

    def should_slow_down(self, credential: PendingDevice) -> bool:
        pause = timedelta(seconds=POLL_SECONDS / 2)
        return not self.server.archive.short_lived.claim("device-poll", credential.user_code, pause)

    def save_token(self, token: Token) -> None:
        archive, request = self.server.archive, self.request
        if archive.short_lived.take(_BY_DEVICE, request.form["device_code"]) is None:
            raise InvalidGrantError("The device code has been used.")
        save_first_tokens(archive, request.client, request.user, token)


def waiting_for(archive: Archive, account: Account, typed: str) -> PendingDevice:
    """The code is short, so guesses are counted."""
    rate_limits.WRONG_CODES_OF_ACCOUNT.require_open(archive, str(account.id))
    saved = archive.short_lived.get(_BY_USER, _normalised(typed))
    if saved is None:
        rate_limits.WRONG_CODES_OF_ACCOUNT.allows(archive, str(account.id))
        raise InputError(_("That code is wrong, has been used, or has expired."))
    return PendingDevice(*saved)


def answer(archive: Archive, user: Consenter, waiting: PendingDevice, allowed: bool) -> None:
    if archive.short_lived.take(_BY_USER, _normalised(waiting.user_code)) is None:
        raise InputError(_("That code is wrong, has been used, or has expired."))
    archive.short_lived.put(_ANSWER, waiting.user_code, [*user, allowed], LIFETIME)


def _normalised(code: str) -> str:
    return re.sub("[^A-Z]", "", code.upper())
