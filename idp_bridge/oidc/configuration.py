"""What a provider publishes about itself (OpenID Connect Discovery 1.0), and its signing keys."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlsplit

from idp_bridge.errors import Problem, SamlError, quoted
from idp_bridge.oidc import tokens
from idp_bridge.oidc.calls import call
from idp_bridge.tls import Tls
from idp_bridge.urls import is_secure_url

WELL_KNOWN = "/.well-known/openid-configuration"
MAX_URL_LENGTH = 1024
BASIC, POST = "client_secret_basic", "client_secret_post"


@dataclass(frozen=True)
class Configuration:
    issuer: str
    authorization_endpoint: str
    token_endpoint: str
    userinfo_endpoint: str | None
    end_session_endpoint: str | None
    scopes: tuple[str, ...]  # empty if it does not say
    client_authentication: str
    names_itself: bool  # in each answer, as in RFC 9207
    pairwise: bool  # whether `sub` may depend on the client
    keys: tuple[dict[str, str], ...]


def discover(address: str, tls: Tls) -> Configuration:
    """`address` is the issuer, with or without its last slash, or its document's address."""
    base = address.removesuffix(WELL_KNOWN).rstrip("/")
    if not _is_endpoint(base) or "?" in base:
        raise SamlError(
            Problem.MALFORMED, "an issuer is an https address with no name, query or fragment"
        )
    document = _fetch(base + WELL_KNOWN, tls)
    issuer = document.get("issuer")
    if issuer not in (base, base + "/"):
        hint = ""
        if "{tenantid}" in str(issuer):
            hint = ": give the address with your own tenant's ID"
        raise SamlError(
            Problem.WRONG_ISSUER, f"the provider calls itself {quoted(issuer)}, not {base}{hint}"
        )
    _require_one(document, "response_types_supported", "code")
    _require_one(document, "code_challenge_methods_supported", "S256")
    _require_one(document, "id_token_signing_alg_values_supported", *tokens.ALGORITHMS)
    return Configuration(
        issuer=issuer,
        authorization_endpoint=_endpoint(document, "authorization_endpoint"),
        token_endpoint=_endpoint(document, "token_endpoint"),
        userinfo_endpoint=_optional_endpoint(document, "userinfo_endpoint"),
        end_session_endpoint=_optional_endpoint(document, "end_session_endpoint"),
        scopes=_strings(document, "scopes_supported"),
        client_authentication=_require_one(
            document, "token_endpoint_auth_methods_supported", BASIC, POST
        ),
        names_itself=document.get("authorization_response_iss_parameter_supported") is True,
        pairwise=_strings(document, "subject_types_supported") != ("public",),
        keys=tokens.signing_keys(_fetch(_endpoint(document, "jwks_uri"), tls)),
    )


def _fetch(url: str, tls: Tls) -> dict[str, Any]:
    reply = call(url, tls)
    reply.require_success()
    return reply.json()


def _is_endpoint(url: str) -> bool:
    is_plain = len(url) <= MAX_URL_LENGTH and url.isascii() and "#" not in url
    return is_plain and is_secure_url(url) and "@" not in urlsplit(url).netloc


def _endpoint(document: Mapping[str, Any], name: str) -> str:
    url = document.get(name)
    if not isinstance(url, str) or not _is_endpoint(url):
        raise SamlError(Problem.MALFORMED, f"its {name} is {quoted(url)}, not an https address")
    return url


def _optional_endpoint(document: Mapping[str, Any], name: str) -> str | None:
    return _endpoint(document, name) if document.get(name) else None


def _strings(document: Mapping[str, Any], name: str) -> tuple[str, ...]:
    values = document.get(name)
    listed = values if isinstance(values, list) else []
    return tuple(each for each in listed if isinstance(each, str) and each.isascii())


def _require_one(document: Mapping[str, Any], name: str, *ours: str) -> str:
    """The first of ours that it offers. A provider that lists none is given the benefit."""
    offered = _strings(document, name) or ours
    for each in ours:
        if each in offered:
            return each
    raise SamlError(
        Problem.UNSUPPORTED, f"its {name} is {quoted(offered)}, and we need {' or '.join(ours)}"
    )
