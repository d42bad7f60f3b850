"""Beginning a sign-in at an OpenID provider, completing it, and logging out."""

import base64
import re
import secrets
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, Literal, NamedTuple
from urllib.parse import quote

from authlib.oauth2.rfc6749.parameters import prepare_grant_uri
from authlib.oauth2.rfc7636 import create_s256_code_challenge

from idp_bridge import timing
from idp_bridge.assertion import NameId
from idp_bridge.bindings import with_query
from idp_bridge.errors import Problem, SamlError, quoted
from idp_bridge.oidc import tokens
from idp_bridge.oidc.calls import Reply, call
from idp_bridge.oidc.claims import identity_in
from idp_bridge.oidc.configuration import BASIC, Configuration
from idp_bridge.sp.identity import Identity
from idp_bridge.sp.trust import TrustedIdp
from idp_bridge.tls import Tls

PROFILE: Literal["oidc"] = "oidc"
LOGOUT_EVENT = "http://schemas.openid.net/event/backchannel-logout"
MAX_HINT_LENGTH = 4000  # it travels in a URL
_ACCESS_TOKEN = re.compile(r"[!-~]+")


@dataclass(frozen=True)
class Registration:
    """How the provider knows us, and what we ask of it."""

    client_id: str
    scopes: tuple[str, ...]
    claims: dict[str, tuple[str, ...]]  # by attribute, where they are not the usual ones
    client_authentication: str | None = None


@dataclass(frozen=True)
class OpenIdAttempt:
    """What to remember, tied to the browser, while the user is away at the provider."""

    idp_entity_id: str
    profile: Literal["oidc"]
    nonce: str
    code_verifier: str = field(repr=False)
    began_at: datetime
    contexts: tuple[str, ...] = ()
    is_forced: bool = False


@dataclass(frozen=True)
class OpenIdSignIn:
    """It has every field of a SAML sign-in, under the same name."""

    identity: Identity
    idp_entity_id: str
    profile: Literal["oidc"]
    name_id: NameId  # `sub`
    session_index: str | None  # `sid`
    session_ends_at: datetime | None
    clock_offset: timedelta
    # These three come from the ID token alone, never from userinfo.
    context: str | None  # `acr`
    methods: tuple[str, ...]  # `amr`
    authenticated_at: datetime | None  # `auth_time`
    logout_hint: str | None = field(repr=False)  # the ID token


class Logout(NamedTuple):
    """Whose sessions the provider has ended. At least one of the two is set."""

    subject: str | None
    session_id: str | None


@dataclass(frozen=True)
class Client:
    idp: TrustedIdp
    configuration: Configuration
    registration: Registration
    redirect_uri: str
    tls: Tls
    # Called when a signature is by none of the keys in `configuration`.
    fetch_keys: Callable[[], Sequence[Mapping[str, str]]]

    def begin(
        self, state: str, now: datetime, *, contexts: Sequence[str] = (), force: bool = False
    ) -> tuple[str, OpenIdAttempt]:
        """Where to send the browser. `force` asks the provider not to rely on its own session.

        `contexts` are sent as `acr_values`. A provider may ignore them, so the caller must check
        the `context` of the sign-in.
        """
        nonce, verifier = secrets.token_urlsafe(24), secrets.token_urlsafe(48)
        url: str = prepare_grant_uri(
            self.configuration.authorization_endpoint,
            self.registration.client_id,
            "code",
            self.redirect_uri,
            list(self.registration.scopes),
            state,
            nonce=nonce,
            code_challenge=create_s256_code_challenge(verifier),
            code_challenge_method="S256",
            acr_values=" ".join(contexts) or None,
            prompt="login" if force else None,
            max_age="0" if force else None,  # which obliges it to send `auth_time`
        )
        issuer = self.configuration.issuer
        return url, OpenIdAttempt(issuer, PROFILE, nonce, verifier, now, tuple(contexts), force)

    def complete(
        self, attempt: OpenIdAttempt, answer: Mapping[str, str], secret: str, now: datetime
    ) -> OpenIdSignIn:
        """`answer` is the query with which the browser came back."""
        id_token, access_token = self._redeem(self._code_in(answer, attempt), attempt, secret)
        signed = self._verify(id_token)
        tokens.check_id_token(signed, self.registration.client_id, attempt.nonce, access_token, now)
        claims, authenticated_at = signed.claims, tokens.time_in(signed.claims, "auth_time")
        timing.check_window("the authentication", authenticated_at, None, now)
        earliest = attempt.began_at - timing.CLOCK_SKEW
        if attempt.is_forced and (authenticated_at is None or authenticated_at < earliest):
            raise SamlError(
                Problem.NO_AUTHN_CONTEXT,
                "we asked for a fresh authentication, but auth_time is missing or earlier",
            )
        details = self._userinfo(access_token, claims["sub"])
        if details.get("email") not in (None, claims.get("email")) and "email" in claims:
            details.pop("email_verified", None)  # it is about another address
        methods = claims.get("amr")
        listed = methods if isinstance(methods, list) else [methods]
        return OpenIdSignIn(
            identity=identity_in(self.idp, details | claims, self.registration.claims),
            idp_entity_id=attempt.idp_entity_id,
            profile=PROFILE,
            name_id=NameId(claims["sub"]),
            session_index=tokens.text_in(claims, "sid"),
            session_ends_at=None,  # `exp` is about the token, not the session
            clock_offset=(tokens.time_in(claims, "iat") or now) - now,
            context=tokens.text_in(claims, "acr"),
            methods=tuple(each for each in listed if isinstance(each, str)),
            authenticated_at=authenticated_at,
            logout_hint=id_token if len(id_token) <= MAX_HINT_LENGTH else None,
        )

    def logout_url(self, hint: str | None, return_url: str) -> str | None:
        """Where the browser ends its session at the provider, if that can be done."""
        endpoint = self.configuration.end_session_endpoint
        query = {"client_id": self.registration.client_id, "post_logout_redirect_uri": return_url}
        return endpoint and with_query(endpoint, query | ({"id_token_hint": hint} if hint else {}))

    def read_logout_token(self, token: str, first_use: timing.FirstUse, now: datetime) -> Logout:
        """As in OpenID Connect Back-Channel Logout 1.0, section 2.6."""
        claims = self._verify(token).claims
        issued_at = tokens.check_times("the logout token", claims, now)
        events, token_id = claims.get("events"), tokens.text_in(claims, "jti")
        is_logout = isinstance(events, dict) and isinstance(events.get(LOGOUT_EVENT), dict)
        if not is_logout or "nonce" in claims:
            raise SamlError(Problem.MALFORMED, "this is not a logout token")
        logout = Logout(tokens.text_in(claims, "sub"), tokens.text_in(claims, "sid"))
        if not any(logout) or not token_id:
            raise SamlError(Problem.MALFORMED, "a logout token needs jti, and sub or sid")
        timing.use_once(first_use, self.configuration.issuer, token_id, issued_at)
        return logout

    def _code_in(self, answer: Mapping[str, str], attempt: OpenIdAttempt) -> str:
        issuer = self.configuration.issuer
        if attempt.idp_entity_id != issuer:
            raise SamlError(Problem.WRONG_RECIPIENT, f"it came back at the address for {issuer}")
        if answer.get("iss", issuer) != issuer:
            raise SamlError(Problem.WRONG_ISSUER, f"the answer is from {quoted(answer['iss'])}")
        if "error" in answer:
            is_unmet = answer["error"] == "unmet_authentication_requirements"
            problem = Problem.NO_AUTHN_CONTEXT if is_unmet else Problem.REFUSED_BY_IDP
            raise SamlError(problem, f"it answered {_error_in(answer)}")
        if self.configuration.names_itself and "iss" not in answer:
            raise SamlError(Problem.WRONG_ISSUER, "the answer lacks the iss that was promised")
        if not answer.get("code"):
            raise SamlError(Problem.MALFORMED, "the answer has no code")
        return answer["code"]

    def _redeem(self, code: str, attempt: OpenIdAttempt, secret: str) -> tuple[str, str]:
        """The ID token and the access token."""
        client_id, headers = self.registration.client_id, {}
        form = {
            "grant_type": "authorization_code",
            "code": code,
            "redirect_uri": self.redirect_uri,
            "code_verifier": attempt.code_verifier,
        }
        # RFC 6749, 2.3.1 has both parts escaped first. Authlib's client leaves that out.
        escaped = quote(secret, safe="")
        pair = base64.b64encode(f"{quote(client_id, safe='')}:{escaped}".encode()).decode()
        method = self.registration.client_authentication or self.configuration.client_authentication
        if method == BASIC:
            headers["Authorization"] = f"Basic {pair}"
        else:
            form |= {"client_id": client_id, "client_secret": secret}
        reply = call(self.configuration.token_endpoint, self.tls, headers, form)
        if reply.status in (400, 401):
            raise _refusal(reply, hidden=(secret, escaped, pair, code))
        reply.require_success()
        granted = reply.json()
        id_token, access_token = granted.get("id_token"), granted.get("access_token")
        if not isinstance(id_token, str):
            raise SamlError(Problem.MALFORMED, "the provider sent no ID token")
        if not isinstance(access_token, str) or not _ACCESS_TOKEN.fullmatch(access_token):
            raise SamlError(Problem.MALFORMED, "the provider sent no usable access token")
        return id_token, access_token

    def _userinfo(self, access_token: str, subject: str) -> dict[str, Any]:
        """A failure ends the sign-in: the missing claims could be those that a DENY matches."""
        url = self.configuration.userinfo_endpoint
        if url is None:
            return {}
        reply = call(url, self.tls, {"Authorization": f"Bearer {access_token}"})
        reply.require_success()
        if reply.media_type == "application/jwt":
            claims = self._verify(reply.body.decode(errors="replace").strip()).claims
        else:
            claims = reply.json()
        if claims.get("sub") != subject:
            raise SamlError(Problem.WRONG_SUBJECT, "userinfo is not about the ID token's sub")
        return claims

    def _verify(self, token: str) -> tokens.Signed:
        parties = self.configuration.issuer, self.registration.client_id
        try:
            return tokens.verify(token, self.configuration.keys, *parties)
        except tokens.UnknownKeyError:
            return tokens.verify(token, self.fetch_keys(), *parties)


def _refusal(reply: Reply, hidden: Sequence[str]) -> SamlError:
    try:
        fields = reply.json()
    except SamlError:
        fields = {}
    error = fields.get("error")
    if error == "invalid_client" or (reply.status == 401 and error != "invalid_grant"):
        problem, what = Problem.BAD_KEY, "our client ID or secret"
    else:
        problem, what = Problem.REFUSED_BY_IDP, "the code"
    return SamlError(problem, f"the provider refused {what}: {_error_in(fields, hidden)}")


def _error_in(fields: Mapping[str, Any], hidden: Sequence[str] = ()) -> str:
    """Some providers quote the request, so its secrets are taken out before the text is logged."""
    parts = (fields.get("error"), fields.get("error_description"))
    text = ": ".join(each for each in parts if isinstance(each, str))
    for each in hidden:
        text = text.replace(each, "…")
    return quoted(text, 400)
