"""Passkeys and security keys (WebAuthn).

The library is imported where it is used, since it is slow to load and most processes never need it.
"""

import hashlib
import ipaddress
import logging
import secrets
from base64 import urlsafe_b64decode, urlsafe_b64encode
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from typing import NamedTuple
from urllib.parse import urlsplit

from gateway.archive import Archive
from gateway.base.errors import ForbiddenError
from gateway.base.i18n import _
from gateway.base.settings import Settings
from gateway.database import Transaction
from gateway.home_idp.store import home_factors
from gateway.home_idp.store.home_factors import Factor, Kind
from gateway.home_idp.store.home_sessions import HomeSession
from idp_bridge.person import Person

log = logging.getLogger(__name__)

MAX_ANSWER = 32_000  # characters
_MAX_CREDENTIAL_ID = 1023  # bytes, as WebAuthn has it
_CHALLENGE, _CHALLENGE_LIFETIME = "passkey-challenge", timedelta(minutes=10)


class BadPasskeyError(ForbiddenError):
    reason = "wrong-passkey"

    def __init__(self) -> None:
        super().__init__(_("This passkey was not accepted. Please try again."))


class NewPasskey(NamedTuple):
    credential_id: str
    public_key: str
    counter: int


def are_possible(settings: Settings) -> bool:
    """Browsers bind a passkey to a host name, and refuse an IP address."""
    try:
        ipaddress.ip_address(_host(settings))
    except ValueError:
        return True
    return False


def creation_options(
    archive: Archive, session: HomeSession, person: Person, existing: Sequence[Factor]
) -> str:
    """JSON for `navigator.credentials.create`."""
    import webauthn
    from webauthn.helpers import structs

    options = webauthn.generate_registration_options(
        rp_id=_host(archive.settings),
        rp_name=archive.settings.name,
        # Stable, and different for archives that share a host name.
        user_id=hashlib.sha256(f"{archive.settings.id}:{person.identifier}".encode()).digest(),
        user_name=person.emails[0] if person.is_guest and person.emails else person.identifier,
        user_display_name=person.name,
        challenge=_new_challenge(archive, session),
        exclude_credentials=[structs.PublicKeyCredentialDescriptor(id=i) for i in _ids(existing)],
    )
    return webauthn.options_to_json(options)


def request_options(archive: Archive, session: HomeSession, existing: Sequence[Factor]) -> str:
    """JSON for `navigator.credentials.get`."""
    import webauthn
    from webauthn.helpers import structs

    options = webauthn.generate_authentication_options(
        rp_id=_host(archive.settings),
        challenge=_new_challenge(archive, session),
        allow_credentials=[structs.PublicKeyCredentialDescriptor(id=i) for i in _ids(existing)],
    )
    return webauthn.options_to_json(options)


def take_challenge(archive: Archive, session: HomeSession) -> bytes:
    """The challenge of the page that this session saw last. It can be answered once."""
    challenge = archive.short_lived.take(_CHALLENGE, session.digest)
    if challenge is None:
        raise BadPasskeyError
    return bytes.fromhex(challenge)


def read_new(settings: Settings, challenge: bytes, answer: str) -> NewPasskey:
    import webauthn

    with _checking(answer):
        made = webauthn.verify_registration_response(
            credential=answer,
            expected_challenge=challenge,
            expected_rp_id=_host(settings),
            expected_origin=_origin(settings),
        )
    if len(made.credential_id) > _MAX_CREDENTIAL_ID:
        raise BadPasskeyError
    return NewPasskey(_text(made.credential_id), _text(made.credential_public_key), made.sign_count)


def spend(tx: Transaction, identifier: str, challenge: bytes, answer: str) -> Factor:
    """Accept a signature by one of this person's passkeys."""
    import webauthn
    from webauthn.helpers import parse_authentication_credential_json

    theirs = {f.credential_id: f for f in home_factors.of_person(tx, identifier, Kind.PASSKEY)}
    with _checking(answer):
        credential = parse_authentication_credential_json(answer)
        factor = theirs[_text(credential.raw_id)]
        verified = webauthn.verify_authentication_response(
            credential=credential,
            expected_challenge=challenge,
            expected_rp_id=_host(tx.settings),
            expected_origin=_origin(tx.settings),
            credential_public_key=urlsafe_b64decode(factor.verifier),
            credential_current_sign_count=factor.counter,
        )
    home_factors.mark_used(tx, factor, verified.new_sign_count)
    return factor


@contextmanager
def _checking(answer: str) -> Iterator[None]:
    from webauthn.helpers.exceptions import WebAuthnException

    if len(answer) > MAX_ANSWER:
        raise BadPasskeyError
    try:
        yield
    # For JSON or CBOR of the wrong shape, the library lets Python's own errors through.
    except (
        WebAuthnException,
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        RecursionError,
    ) as error:
        log.info("a passkey was refused: %.200r", error)
        raise BadPasskeyError from None


def _new_challenge(archive: Archive, session: HomeSession) -> bytes:
    challenge = secrets.token_bytes(32)
    archive.short_lived.put(_CHALLENGE, session.digest, challenge.hex(), _CHALLENGE_LIFETIME)
    return challenge


def _ids(factors: Sequence[Factor]) -> list[bytes]:
    return [urlsafe_b64decode(each.credential_id) for each in factors if each.credential_id]


def _text(data: bytes) -> str:
    return urlsafe_b64encode(data).decode()


def _host(settings: Settings) -> str:
    return urlsplit(settings.url).hostname or ""


def _origin(settings: Settings) -> str:
    """As a browser writes it, without the scheme's usual port."""
    parts = urlsplit(settings.url)
    usual_port = ":443" if parts.scheme == "https" else ":80"
    return f"{parts.scheme}://{parts.netloc.lower().removesuffix(usual_port)}"
