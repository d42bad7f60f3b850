"""Finding who is calling, from a cookie, a token or a signed URL."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from functools import lru_cache

from gateway.access.cache import TOUCH_EVERY, Cache
from gateway.access.entries import STRANGER, Caller
from gateway.access.link_holders import LinkHolders
from gateway.access.request_reader import RECENT_VISITORS, Ask, Cookie, WithLinks
from gateway.access.signed_urls import BadSignedUrlError, UrlSigner
from gateway.accounts.sessions_and_tokens import digest_of
from gateway.accounts.store import credentials
from gateway.accounts.store.credentials import CredentialKind
from gateway.applications import store as applications
from gateway.archive import Archive
from gateway.base.errors import DamlrError, UnavailableError
from gateway.database import Transaction

_SESSION = CredentialKind.SESSION
_USUAL_SECRET = 200  # characters
_recent_digest = lru_cache(RECENT_VISITORS)(digest_of)


class BadTokenError(DamlrError):
    status = 401
    reason = "invalid-token"

    def __init__(self) -> None:
        super().__init__("the token is unknown, expired or revoked")


class Callers:
    """The transactions that its methods take come from `Cache.synced`."""

    def __init__(self, archive: Archive, cache: Cache, signer: UrlSigner) -> None:
        self._archive, self._cache, self._signer = archive, cache, signer
        self._holders = LinkHolders()

    def with_current_rights(self, tx: Transaction, caller: Caller) -> Caller:
        if caller.browser:
            plain = caller._replace(subject=caller.subject._replace(links=()), browser=None)
            return self._holders.load(tx, self.with_current_rights(tx, plain), caller.browser)
        if caller.account is None:
            return caller
        subject = self._cache.load_subject(tx, caller.account.id)
        reach, second_factor = caller.subject.reach, caller.subject.second_factor
        return caller._replace(subject=subject._replace(reach=reach, second_factor=second_factor))

    def peek(self, ask: Ask, now: datetime) -> Caller | None:
        """It never blocks. None means that `load` has to ask the store."""
        if ask.link is not None:
            return self._cache.peek_caller(self._signer.digest_in(ask.link, ask.path, now), now)
        secret = ask.cookie if ask.bearer is None else ask.bearer
        if secret is None:
            return STRANGER
        if isinstance(secret, WithLinks):
            plain = self.peek(ask._replace(cookie=secret.session), now)
            browser, version = _recent_digest(secret.links), self._cache.version()
            return plain and self._holders.peek(plain, browser, version, now.date())
        digest = _recent_digest(secret) if len(secret) <= _USUAL_SECRET else digest_of(secret)
        caller = self._cache.peek_caller(digest, now)
        return caller and _if_sent_properly(caller, ask.bearer)

    def load(self, tx: Transaction, ask: Ask) -> Caller:
        if ask.link is None:
            return self.load_by_secret(tx, ask.bearer, ask.cookie)
        caller = self._cache.load_caller(tx, self._signer.digest_in(ask.link, ask.path, tx.now))
        if caller is None:
            raise BadSignedUrlError
        return caller

    def load_by_secret(self, tx: Transaction, bearer: str | None, cookie: Cookie | None) -> Caller:
        secret = cookie if bearer is None else bearer
        if isinstance(secret, WithLinks):
            plain = self.load_by_secret(tx, None, secret.session)
            return self._holders.load(tx, plain, digest_of(secret.links))
        caller = None if secret is None else self._cache.load_caller(tx, digest_of(secret))
        return _if_sent_properly(caller or STRANGER, bearer)

    def mark_used(self, callers: Sequence[Caller], now: datetime) -> None:
        used = {each.credential.id: each.credential for each in callers if each.credential}
        if due := [each for each in used.values() if now - each.used_at >= TOUCH_EVERY]:
            # Reading must not wait for a long import; a minute later we try again.
            with suppress(UnavailableError), self._archive.write(wait=False) as tx:
                for credential in due:
                    credentials.mark_used(tx, credential.id)
            for credential in due:
                self._cache.note_use(credential, now)

    def require_unrevoked(self, caller: Caller) -> None:
        """Raise if the caller's session or token was revoked. Mere expiry does not count."""
        credential = caller.credential
        with self._archive.read() as tx:
            if caller.delegation:
                given = caller.delegation.authorization
                found = applications.find_authorization(tx, id=given.id, barred=False)
                stands = bool(found) or tx.now >= given.expires_at
            elif credential and tx.now < credential.expires_at:
                stands = bool(credentials.by_digest(tx, credential.digest))
            else:
                stands = True
        if not stands:
            raise BadTokenError


def _if_sent_properly(caller: Caller, bearer: str | None) -> Caller:
    """A session's secret counts only as a cookie, and a token only as a bearer token."""
    is_session = caller.credential is not None and caller.credential.kind == _SESSION
    if bearer is None:
        return caller if is_session else STRANGER
    if is_session or caller.credential is None:
        raise BadTokenError
    return caller
