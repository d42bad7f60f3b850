"""Verifying what a provider has signed: ID tokens, logout tokens and signed userinfo."""

import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any, NamedTuple

from authlib.oidc.core import CodeIDToken
from joserfc import jwk, jws, jwt
from joserfc.errors import (
    BadSignatureError,
    InvalidKeyCurveError,
    InvalidKeyTypeError,
    JoseError,
    SecurityWarning,
)

from idp_bridge import timing
from idp_bridge.errors import Problem, SamlError, quoted

# No HMAC: its key would be the client secret, which is not the provider's alone.
ALGORITHMS = (
    *(f"{family}{bits}" for family in ("RS", "PS", "ES") for bits in (256, 384, 512)),
    "Ed25519",
)
MAX_KEYS = 100
MIN_RSA_BITS = 2048
MAX_SUBJECT_LENGTH = 255
_PUBLIC_MEMBERS = ("kty", "kid", "alg", "n", "e", "crv", "x", "y")
_UNREADABLE = (JoseError, ValueError, TypeError, KeyError, AttributeError, RecursionError)
_LATEST = 32_503_680_000  # the year 3000


class UnknownKeyError(SamlError):
    """No key that we hold made the signature. The provider may have a new one."""


class _Registry(jws.JWSRegistry):
    max_header_length = 16_000  # some headers carry a certificate


class Signed(NamedTuple):
    header: dict[str, Any]
    claims: dict[str, Any]


def signing_keys(key_set: Mapping[str, Any]) -> tuple[dict[str, str], ...]:
    """The public keys that are meant for signatures and are strong enough. Others are left out."""
    listed = key_set.get("keys")
    if not isinstance(listed, list) or len(listed) > MAX_KEYS:
        raise SamlError(Problem.BAD_KEY, f"its key set is not a list of up to {MAX_KEYS} keys")
    public = (
        {name: each[name] for name in _PUBLIC_MEMBERS if isinstance(each.get(name), str)}
        for each in listed
        if isinstance(each, dict) and each.get("use", "sig") == "sig"
    )
    keys = tuple(filter(_is_usable, public))
    if not keys:
        raise SamlError(
            Problem.BAD_KEY,
            f"it publishes no signing key: we need RSA of {MIN_RSA_BITS} bits, EC or Ed25519",
        )
    return keys


def verify(token: str, keys: Sequence[Mapping[str, str]], issuer: str, client_id: str) -> Signed:
    """Check that the provider signed it, and for us alone."""
    signed = _decode(token, keys)
    if (named := signed.claims.get("iss")) != issuer:
        raise SamlError(Problem.WRONG_ISSUER, f"the token is from {quoted(named)}, not {issuer}")
    if (audience := signed.claims.get("aud")) not in (client_id, [client_id]):
        raise SamlError(Problem.WRONG_AUDIENCE, f"the token is for {quoted(audience)}")
    return signed


def check_id_token(
    signed: Signed, client_id: str, nonce: str, access_token: str, now: datetime
) -> None:
    claims = signed.claims
    check_times("the ID token", claims, now)
    if claims.get("nonce") != nonce:
        raise SamlError(Problem.WRONG_REQUEST, "the ID token lacks the nonce of this sign-in")
    if not text_in(claims, "sub"):
        raise SamlError(Problem.MALFORMED, "the ID token has no sub")
    # ORCID's `amr` is a string, which Authlib would refuse.
    standard = {name: claims[name] for name in CodeIDToken.REGISTERED_CLAIMS if name in claims}
    standard.pop("amr", None)
    # Authlib knows Ed25519 by its older name when it checks `at_hash`.
    header = {"alg": signed.header["alg"].replace("Ed25519", "EdDSA")}
    expected = {"client_id": client_id, "nonce": nonce, "access_token": access_token}
    try:
        CodeIDToken(standard, header, params=expected).validate(
            int(now.timestamp()), int(timing.CLOCK_SKEW.total_seconds()) + 1
        )
    except _UNREADABLE as error:
        raise SamlError(Problem.MALFORMED, f"the ID token: {quoted(str(error))}") from None


def check_times(what: str, claims: Mapping[str, Any], now: datetime) -> datetime:
    """Return when it was issued."""
    issued_at = time_in(claims, "iat")
    if issued_at is None:
        raise SamlError(Problem.MALFORMED, f"{what} has no iat")
    timing.check_fresh(what, issued_at, now)
    timing.check_window(what, time_in(claims, "nbf"), time_in(claims, "exp"), now)
    return issued_at


def time_in(claims: Mapping[str, Any], name: str) -> datetime | None:
    value = claims.get(name)
    if value is None:
        return None
    if type(value) not in (int, float) or not 0 <= value < _LATEST:
        raise SamlError(Problem.MALFORMED, f"{name} is {quoted(value)}, not a time")
    return datetime.fromtimestamp(value, UTC)


def text_in(claims: Mapping[str, Any], name: str) -> str | None:
    value = claims.get(name)
    if value is None or value == "":
        return None
    if not isinstance(value, str) or len(value) > MAX_SUBJECT_LENGTH or not value.isprintable():
        raise SamlError(
            Problem.MALFORMED, f"{name} is not one line of up to {MAX_SUBJECT_LENGTH} characters"
        )
    return value


def _is_usable(public: dict[str, str]) -> bool:
    if public.get("kty") not in ("RSA", "EC", "OKP"):
        return False
    with suppress(*_UNREADABLE), warnings.catch_warnings():
        warnings.simplefilter("ignore", SecurityWarning)
        key = jwk.import_key({**public})
        return not isinstance(key, jwk.RSAKey) or key.public_key.key_size >= MIN_RSA_BITS
    return False


def _decode(token: str, keys: Sequence[Mapping[str, str]]) -> Signed:
    registry = _Registry(algorithms=ALGORITHMS, strict_check_header=False)
    try:
        header = jws.extract_compact(token.encode(), registry=registry).headers()
        algorithm, key_id = header.get("alg"), header.get("kid")
        if algorithm not in ALGORITHMS:
            raise SamlError(Problem.WEAK_ALGORITHM, f"the token is signed by {quoted(algorithm)}")
        for key in keys:
            if key_id in (None, key.get("kid")) and key.get("alg", algorithm) == algorithm:
                with suppress(BadSignatureError, InvalidKeyTypeError, InvalidKeyCurveError):
                    decoded = jwt.decode(token, jwk.import_key({**key}), registry=registry)
                    return Signed(decoded.header, decoded.claims)
    except _UNREADABLE as error:
        cause = "it is encrypted" if token.count(".") == 4 else type(error).__name__
        raise SamlError(Problem.MALFORMED, f"the token cannot be read: {cause}") from None
    raise UnknownKeyError(
        Problem.BAD_SIGNATURE, f"no key of the provider made the signature (kid {quoted(key_id)})"
    )
