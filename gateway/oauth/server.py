"""The flows that we offer, and their description (RFC 8414)."""

from gateway.archive import Archive
from gateway.base.settings import Settings
from gateway.oauth.authorization_code import CodeGrant, RequiredChallenge
from gateway.oauth.base import AUTH_METHODS, Server
from gateway.oauth.device_flow import DeviceEndpoint, DeviceGrant
from gateway.oauth.refresh_tokens import RefreshGrant
from gateway.oauth.token_exchange import ExchangeGrant
from gateway.oauth.tokens import Introspection, Revocation

_OTHER_GRANTS = (RefreshGrant, DeviceGrant, ExchangeGrant)


def build_server(archive: Archive) -> Server:
    server = Server(archive)
    server.register_grant(CodeGrant, [RequiredChallenge()])
    for grant in _OTHER_GRANTS:
        server.register_grant(grant)
    for endpoint in (DeviceEndpoint, Revocation, Introspection):
        server.register_endpoint(endpoint)
    return server


def metadata(settings: Settings) -> dict[str, object]:
    link = settings.link
    return {
        "issuer": link(""),
        "authorization_endpoint": link("/oauth/authorize"),
        "token_endpoint": link("/oauth/token"),
        "device_authorization_endpoint": link("/oauth/device_authorization"),
        "revocation_endpoint": link("/oauth/revoke"),
        "introspection_endpoint": link("/oauth/introspect"),
        "scopes_supported": ["basket", "partners", "read:/", "write:/", "manage:/"],
        "response_types_supported": ["code"],
        "response_modes_supported": ["query"],
        "grant_types_supported": [grant.GRANT_TYPE for grant in (CodeGrant, *_OTHER_GRANTS)],
        "code_challenge_methods_supported": ["S256"],
        "token_endpoint_auth_methods_supported": AUTH_METHODS,
        "revocation_endpoint_auth_methods_supported": Revocation.CLIENT_AUTH_METHODS,
        "introspection_endpoint_auth_methods_supported": Introspection.CLIENT_AUTH_METHODS,
        "authorization_response_iss_parameter_supported": True,
    }
