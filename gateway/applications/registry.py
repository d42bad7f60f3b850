"""Registering applications and services."""

import hmac
import re
import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import urlsplit

from gateway.accounts.sessions_and_tokens import digest_of
from gateway.applications import authorizations, scopes, store
from gateway.applications.scopes import Power
from gateway.applications.store import Application
from gateway.archive.actors import Actor, record
from gateway.base import inputs
from gateway.base.errors import ConflictError, InputError, NotFoundError
from gateway.base.settings import is_loopback
from gateway.database import Transaction

MAX_REDIRECT_URIS = 20
DEFAULT_SCOPE = "basket read:/"

# The client behind `damlr login`. It is a public client, so any program can use its ID.
COMMAND_LINE = Application(
    "damlr", "The damlr command", "basket partners write:/ manage:/", [], True, None
)

_CLIENT_ID = re.compile(r"[a-z0-9][a-z0-9._-]{0,63}")
_URI = re.compile(r"[A-Za-z0-9._~:/?\[\]!$&()+=%-]{1,2000}")


@dataclass(frozen=True)
class ApplicationDetails:
    client_id: str
    name: str
    scope: str
    redirect_uris: list[str]
    device: bool
    public: bool


def find(tx: Transaction, client_id: str) -> Application | None:
    if client_id == COMMAND_LINE.id:
        return COMMAND_LINE
    return store.by_id(tx, client_id) if _CLIENT_ID.fullmatch(client_id) else None


def has_secret(application: Application, secret: str) -> bool:
    digest = application.secret_digest
    return digest is not None and hmac.compare_digest(digest, digest_of(secret))


def register(
    tx: Transaction,
    actor: Actor,
    client_id: str,
    *,
    name: str | None = None,
    scope: str = DEFAULT_SCOPE,
    redirect_uris: Sequence[str] = (),
    device: bool = False,
    public: bool = False,
) -> str | None:
    """Return the secret, which is not kept. A public client has none."""
    actor.require_administrator()
    if not _CLIENT_ID.fullmatch(client_id):
        raise InputError("a client ID has up to 64 lower-case letters, digits and . _ -")
    if find(tx, client_id):
        raise ConflictError(f"the application {client_id!r} is registered already")
    if len(redirect_uris) > MAX_REDIRECT_URIS:
        raise InputError(f"give at most {MAX_REDIRECT_URIS} redirect URIs")
    parsed = scopes.parse(scope)
    decides = bool(scopes.tops(parsed, Power.DECIDE))
    if not parsed or (decides and public):
        raise InputError("scope: give at least one, and no decide: to a public client")
    if not (redirect_uris or device or decides):
        raise InputError("an application needs a redirect URI, or the device flow")
    title = inputs.limited(" ".join((name or "").split()), 100, "name") or client_id
    uris = [_redirect_uri(uri) for uri in redirect_uris]
    application = Application(client_id, title, scopes.join(parsed), uris, device, None)
    record(tx, actor, "application-registered", client=client_id, scope=application.scope)
    if public:
        store.save(tx, application)
        return None
    return _with_new_secret(tx, application)


def replace_secret(tx: Transaction, actor: Actor, client_id: str) -> str:
    application = _registered(tx, actor, client_id)
    if application.secret_digest is None:
        raise ConflictError(f"{client_id} is a public client, and has no secret")
    record(tx, actor, "application-secret-replaced", client=client_id)
    return _with_new_secret(tx, application)


def remove(tx: Transaction, actor: Actor, client_id: str) -> None:
    """Every token that it holds ends with it."""
    _registered(tx, actor, client_id)
    for authorization in store.find_authorizations(tx, application=client_id):
        authorizations.end(tx, actor, authorization, "application-removed")
    store.remove(tx, client_id)
    record(tx, actor, "application-removed", client=client_id)


def listed(tx: Transaction, actor: Actor) -> list[ApplicationDetails]:
    actor.require_administrator()
    return [
        ApplicationDetails(*each[:5], public=each.secret_digest is None)
        for each in store.all_applications(tx)
    ]


def _registered(tx: Transaction, actor: Actor, client_id: str) -> Application:
    actor.require_administrator()
    application = find(tx, client_id)
    if application is None or application is COMMAND_LINE:
        raise NotFoundError(f"no application {client_id!r} has been registered")
    return application


def _with_new_secret(tx: Transaction, application: Application) -> str:
    secret = secrets.token_hex(32)
    store.save(tx, application._replace(secret_digest=digest_of(secret)))
    return secret


def _redirect_uri(text: str) -> str:
    """HTTPS, loopback, or a native application's own scheme (RFC 8252)."""
    try:
        url = urlsplit(text)
        on_the_web = bool(url.hostname) and url.port != 0
        safe = url.scheme == "https" or (url.scheme == "http" and is_loopback(url.hostname))
        usable = (on_the_web and safe) or "." in url.scheme
    except ValueError:
        usable = False
    if not usable or not _URI.fullmatch(text):
        raise InputError(
            f"{text[:200]!r} cannot be a redirect URI: use https://, http:// on loopback, or a "
            "scheme like org.example.app:/, with no fragment, password or wildcard"
        )
    return text
