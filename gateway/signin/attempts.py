"""A sign-in, from the choice of an institution to a session.

Browsers send no SameSite=Lax cookie with an IdP's POST. So the answer is verified first and set
aside under a new code, which only the browser that brought it learns. That browser is then
redirected, this time with its cookies, and gets a session only if it also began the sign-in.
"""

import logging
import secrets
from collections.abc import Collection, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from datetime import timedelta

from pydantic import TypeAdapter

from gateway.accounts import sessions_and_tokens
from gateway.accounts.store import credentials as stored_credentials
from gateway.archive import Archive
from gateway.base import call_limits
from gateway.base.errors import ForbiddenError
from gateway.base.routes import SECOND_FACTOR_CHECK
from gateway.database import Transaction
from gateway.keys import sp_metadata
from gateway.signin import conflicts, finding_idps, identities
from gateway.signin.openid import providers
from gateway.signin.store import idps, signins
from idp_bridge import discovery
from idp_bridge.bindings import with_query
from idp_bridge.errors import Problem, SamlError
from idp_bridge.names import Profile
from idp_bridge.oidc.client import OpenIdAttempt, OpenIdSignIn
from idp_bridge.person import GUEST_PREFIX
from idp_bridge.sp.identity import Identity
from idp_bridge.sp.provider import Attempt, ServiceProvider, SignIn

log = logging.getLogger(__name__)

ATTEMPT_LIFETIME = timedelta(hours=1)
HANDOVER_LIFETIME = timedelta(minutes=2)


class WrongBrowserError(ForbiddenError):
    reason = "wrong-browser"


class IdentityConflictError(ForbiddenError):
    reason = "identity-conflict"


@dataclass(frozen=True)
class Pending:
    attempt: Attempt | OpenIdAttempt
    browser: str  # the digest of its cookie
    onward: str

    def began_in(self, cookies: Collection[str]) -> bool:
        return self.browser in map(sessions_and_tokens.digest_of, cookies)

    def require_browser(self, cookies: Collection[str]) -> None:
        if not self.began_in(cookies):
            raise WrongBrowserError(
                "the browser lacks the cookie of the one that began this sign-in"
            )


@dataclass(frozen=True)
class Verified:
    pending: Pending
    sign_in: SignIn | OpenIdSignIn


_PENDING, _VERIFIED = TypeAdapter(Pending), TypeAdapter(Verified)


def discovery_url(archive: Archive, onward: str) -> str:
    """The outside service is not told what the user wants to open."""
    settings, state = archive.settings, secrets.token_urlsafe(24)
    archive.short_lived.put("discovery", state, onward, ATTEMPT_LIFETIME)
    back = with_query(sp_metadata.service(archive).discovery_url, {"state": state})
    return discovery.request_url(settings.saml.discovery_url, sp_metadata.entity_id(settings), back)


def after_discovery(archive: Archive, state: str) -> str:
    return str(archive.short_lived.get("discovery", state) or "/")


def begin(archive: Archive, provider: finding_idps.Provider, cookie: str, onward: str) -> str:
    """Where to send the browser. Each attempt has its own state, so tabs do not collide."""
    state = secrets.token_urlsafe(24)
    contexts: Sequence[str] = ()
    if onward.startswith(SECOND_FACTOR_CHECK):
        contexts = archive.settings.second_factor.contexts_at(provider.idp.federation_id)
    attempt: Attempt | OpenIdAttempt
    if provider.openid:
        client = providers.client(archive, provider.idp, provider.openid)
        url, attempt = client.begin(state, archive.clock(), contexts=contexts)
    else:
        url, attempt = _service_provider(archive).begin(
            provider.idp, state, archive.clock(), contexts=contexts
        )
    value = _PENDING.dump_python(
        Pending(attempt, sessions_and_tokens.digest_of(cookie), onward), mode="json"
    )
    archive.short_lived.put("sign-in", state, value, ATTEMPT_LIFETIME)
    if isinstance(attempt, Attempt) and attempt.form:
        return archive.settings.link(with_query("/saml/request", {"state": state}))
    return url


def pending(archive: Archive, state: str) -> Pending:
    value = archive.short_lived.get("sign-in", state)
    if value is None:
        raise SamlError(
            Problem.WRONG_REQUEST,
            "the answer belongs to no sign-in that began here in the last hour",
        )
    return _PENDING.validate_python(value)


def verify(
    archive: Archive, began: Pending, state: str, profile: Profile, answer: Sequence[str]
) -> Verified:
    """`answer` holds the artifacts, or the one posted response."""
    attempt, now = began.attempt, archive.clock()
    if archive.short_lived.is_claimed("sign-in-answered", state):
        raise SamlError(Problem.REPLAYED, "this sign-in has been answered before")
    if isinstance(attempt, OpenIdAttempt) or profile is not attempt.profile:
        raise SamlError(Problem.WRONG_RECIPIENT, f"it began as {attempt.profile}, not {profile}")
    idp, provider = (
        finding_idps.require(archive, attempt.idp_entity_id).idp,
        _service_provider(archive),
    )
    if profile.uses_artifact:
        with call_limits.calling(idp.entity_id):
            sign_in = provider.complete_artifact(idp, attempt, answer, now)
    elif len(answer) == 1:
        # Under SAML 1.1, the attributes may have to be fetched.
        with nullcontext() if profile.is_saml2 else call_limits.calling(idp.entity_id):
            sign_in = provider.complete_post(idp, attempt, answer[0], now)
    else:
        raise SamlError(Problem.MALFORMED, f"{len(answer)} SAMLResponse fields arrived, not 1")
    if not archive.short_lived.claim("sign-in-answered", state, ATTEMPT_LIFETIME, flush=False):
        raise SamlError(Problem.REPLAYED, "this sign-in has been answered before")
    return Verified(began, sign_in)


def verify_openid(
    archive: Archive,
    began: Pending,
    federation_id: str,
    answer: Mapping[str, str],
    cookies: Collection[str],
) -> Verified:
    """This answer comes by GET, with cookies, so no code is redeemed for the wrong browser."""
    attempt, provider = began.attempt, finding_idps.openid_provider(archive, federation_id)
    if not isinstance(attempt, OpenIdAttempt) or provider is None or provider.openid is None:
        raise SamlError(Problem.WRONG_RECIPIENT, "it did not begin at this OpenID provider")
    began.require_browser(cookies)
    if not archive.short_lived.claim("sign-in-answered", answer["state"], ATTEMPT_LIFETIME):
        raise SamlError(Problem.REPLAYED, "this sign-in has been answered before")
    client = providers.client(archive, provider.idp, provider.openid)
    secret = providers.secret_of(archive, federation_id)
    with call_limits.calling(provider.idp.entity_id):
        return Verified(began, client.complete(attempt, answer, secret, archive.clock()))


def store_verified(archive: Archive, verified: Verified) -> str:
    code, value = secrets.token_urlsafe(24), _VERIFIED.dump_python(verified, mode="json")
    archive.short_lived.put("sign-in-verified", code, value, HANDOVER_LIFETIME)
    return code


def take_verified(archive: Archive, code: str) -> Verified:
    value = archive.short_lived.take("sign-in-verified", code, flush=False)
    if value is None:
        raise SamlError(Problem.REPLAYED, "this sign-in has been finished before, or has lapsed")
    return _VERIFIED.validate_python(value)


def finish(
    archive: Archive, verified: Verified, cookies: Collection[str], old_session: str | None
) -> str:
    """Return the secret of a new session, which takes the place of the browser's old one."""
    verified.pending.require_browser(cookies)
    sign_in = verified.sign_in
    identity, provider = sign_in.identity, finding_idps.require(archive, sign_in.idp_entity_id)
    _check_namespace(archive, provider, identity)
    with archive.write() as tx:
        found = identities.match(tx, identities.asserted_in(identity))
        if found.doubt:
            number = conflicts.hold(tx, identity, sign_in.idp_entity_id)
        else:
            secret = _open_session(tx, found, provider, sign_in)
            digest = old_session and sessions_and_tokens.digest_of(old_session)
            if digest and (old := stored_credentials.by_digest(tx, digest)):
                stored_credentials.remove(tx, old.id)
    if found.doubt:
        raise IdentityConflictError(f"conflict {number} ({found.doubt}) waits for an administrator")
    log.info(
        "signed in through %s by %s; its clock is %+.0f s from ours%s",
        sign_in.idp_entity_id,
        sign_in.profile,
        sign_in.clock_offset.total_seconds(),
        "".join(f"; ignored: {cause}" for cause in identity.ignored[:10]),
    )
    return secret


def note_failure(archive: Archive, entity_id: str | None, problem: str, cause: str) -> str:
    """Log the exact cause, and return the reference under which it can be found."""
    reference = secrets.token_hex(4)
    log.warning("sign-in failure %s at %s: %s: %s", reference, entity_id or "-", problem, cause)
    if entity_id:
        with archive.write() as tx:
            idps.count_failure(tx, entity_id, problem, reference)
    return reference


def _service_provider(archive: Archive) -> ServiceProvider:
    return ServiceProvider(
        sp_metadata.service(archive),
        sp_metadata.back_channel(archive),
        sp_metadata.first_use(archive, flush=False),  # the write of the session flushes it
    )


def _check_namespace(archive: Archive, provider: finding_idps.Provider, identity: Identity) -> None:
    """The institute's own IdP may share our federation ID, but not our guests' names."""
    reserved = f"{archive.settings.id}:{GUEST_PREFIX}".lower()
    names = (each.user_id.lower() for each in identity.identifiers)
    if any(name.startswith(reserved) and "@" not in name for name in names):
        ours = [each.idp.entity_id for each in finding_idps.built_in(archive)]
        if provider.idp.entity_id not in ours:
            raise SamlError(Problem.WRONG_SUBJECT, f"{reserved}… is reserved for our own guests")


def _open_session(
    tx: Transaction,
    found: identities.Match,
    provider: finding_idps.Provider,
    sign_in: SignIn | OpenIdSignIn,
) -> str:
    idp, name_id = provider.idp, sign_in.name_id
    account = identities.admit(tx, found, sign_in.identity, idp.entity_id, provider.academic)
    second_factor = sign_in.context in tx.settings.second_factor.contexts_at(idp.federation_id)
    session_id, secret = sessions_and_tokens.open_session(
        tx, account, sign_in.session_ends_at, second_factor=second_factor
    )
    origin = signins.SessionOrigin(
        session_id,
        idp.federation_id,
        idp.entity_id,
        sign_in.profile,
        name_id.value if name_id else None,
        [name_id.format, name_id.name_qualifier, name_id.sp_name_qualifier] if name_id else [],
        sign_in.session_index,
        sign_in.logout_hint if isinstance(sign_in, OpenIdSignIn) else None,
    )
    signins.add_origin(tx, origin)
    if provider.openid:  # so our client secret works
        idps.forget_failures(tx, idp.entity_id, Problem.BAD_KEY)
    return secret
