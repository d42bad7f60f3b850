"""A registered application, as Authlib wants to see it."""

import re

from authlib.oauth2.rfc6749 import ClientMixin, InvalidScopeError
from authlib.oauth2.rfc8628 import DEVICE_CODE_GRANT_TYPE

from gateway.applications import registry, scopes
from gateway.applications.scopes import Power
from gateway.applications.store import Application
from gateway.base.errors import InputError

_LOOPBACK_PORT = re.compile(r"^(http://(?:127\.0\.0\.1|\[::1\])):[0-9]{1,5}(?=/|$)")


class Client(ClientMixin):
    def __init__(self, application: Application) -> None:
        self.application = application
        self.is_public = application.secret_digest is None
        self.scopes = scopes.stored(application.scope)

    def get_client_id(self) -> str:
        return self.application.id

    def get_default_redirect_uri(self) -> str | None:
        uris = self.application.redirect_uris
        return uris[0] if len(uris) == 1 else None

    def check_redirect_uri(self, redirect_uri: str) -> bool:
        """Exactly, except that a native application listens on any free port (RFC 8252, 7.3)."""
        uris = self.application.redirect_uris
        if not self.is_public:
            return redirect_uri in uris
        return _without_port(redirect_uri) in map(_without_port, uris)

    def get_allowed_scope(self, scope: str | None) -> str:
        """Grant all that is asked, or raise: a silently narrowed token is hard to debug."""
        grantable = [each for each in self.scopes if each.power is not Power.DECIDE]
        try:
            asked = scopes.parse(scope or "") or grantable
        except InputError:
            asked = []
        if not asked or not scopes.are_within(asked, grantable):
            most = scopes.join(grantable) or "nothing"
            raise InvalidScopeError(description=f"This client may ask for at most: {most}")
        return scopes.join(asked)

    def check_client_secret(self, client_secret: str) -> bool:
        return registry.has_secret(self.application, client_secret)

    def check_endpoint_auth_method(self, method: str, endpoint: str) -> bool:
        return self.is_public == (method == "none")

    def check_response_type(self, response_type: str) -> bool:
        return response_type == "code"

    def check_grant_type(self, grant_type: str) -> bool:
        return grant_type != DEVICE_CODE_GRANT_TYPE or self.application.device


def _without_port(uri: str) -> str:
    return _LOOPBACK_PORT.sub(r"\1", uri)
