"""Logout with an OpenID provider: begun here, or there by the back or the front channel."""

from gateway.accounts.store import credentials
from gateway.archive import Archive
from gateway.base.errors import NotFoundError
from gateway.keys import sp_metadata
from gateway.signin import finding_idps
from gateway.signin.openid import providers
from gateway.signin.store import signins
from idp_bridge.errors import Problem, SamlError, quoted
from idp_bridge.oidc import tokens
from idp_bridge.oidc.client import Client, Logout


def url_for(archive: Archive, origin: signins.SessionOrigin) -> str | None:
    """Where the browser goes on to, once the session here has ended."""
    provider = finding_idps.known(archive, origin.idp)
    if provider is None or provider.openid is None:
        return None
    back = providers.addresses(archive.settings, origin.federation_id).post_logout_redirect_uri
    client = providers.client(archive, provider.idp, provider.openid)
    return client.logout_url(origin.logout_hint, back)


def by_back_channel(archive: Archive, federation_id: str, token: str) -> None:
    client = _client(archive, federation_id)
    logout = client.read_logout_token(token, sp_metadata.first_use(archive), archive.clock())
    _end_sessions(archive, client.configuration.issuer, logout)


def by_front_channel(archive: Archive, federation_id: str, query: dict[str, str]) -> str:
    """Return the issuer. Nothing is signed, so only the secret `sid` can end a session."""
    issuer = _client(archive, federation_id).configuration.issuer
    if query.get("iss", issuer) != issuer:  # Entra sends none
        raise SamlError(Problem.WRONG_ISSUER, f"the request is from {quoted(query['iss'])}")
    session_id = tokens.text_in(query, "sid")
    if session_id is None:
        raise SamlError(Problem.MALFORMED, "the request has no sid")
    _end_sessions(archive, issuer, Logout(None, session_id))
    return issuer


def _client(archive: Archive, federation_id: str) -> Client:
    provider = finding_idps.openid_provider(archive, federation_id)
    if provider is None or provider.openid is None:
        raise NotFoundError("there is no such OpenID provider")
    return providers.client(archive, provider.idp, provider.openid, for_stranger=True)


def _end_sessions(archive: Archive, issuer: str, logout: Logout) -> None:
    named = {"subject": logout.subject} if logout.subject else {"session_index": logout.session_id}
    with archive.read() as tx:
        ending = [
            origin.credential_id
            for origin in signins.origins(tx, idp=issuer, **named)
            if not logout.session_id or origin.session_index in (None, logout.session_id)
        ]
    if ending:
        with archive.write() as tx:
            for credential_id in ending:
                credentials.remove(tx, credential_id)
