"""An OpenID provider whose answers a test can change. It checks our requests as a real one does."""

import base64
import hashlib
import json
import secrets
import time
from contextlib import contextmanager
from functools import cache
from urllib.parse import parse_qsl, unquote_plus, urlsplit

from joserfc import jwk, jws

from tests.idp_bridge.scripted import web_server

CLIENT_ID = "archive:1"
SECRET = "s3cret+with/odd%41:marks"
LOGOUT_EVENT = "http://schemas.openid.net/event/backchannel-logout"
ALICE = {"sub": "alice", "given_name": "Alice", "family_name": "Ng", "email": "alice@uni.example"}


@cache
def signing_key(name, kind="EC", size="P-256"):
    return jwk.generate_key(kind, size, {"kid": name})


def without_none(values):
    return {name: value for name, value in values.items() if value is not None}


def query_of(url):
    return dict(parse_qsl(urlsplit(url).query))


class ScriptedProvider:
    """`document` changes its configuration, and `replies` replaces the answer at a path."""

    def __init__(self):
        self.url, self.document, self.replies, self.calls = None, {}, {}, []
        self.key, self.algorithm, self.published = signing_key("first"), "ES256", None
        self.secret, self._codes, self._userinfo = SECRET, {}, {}

    def sign(self, claims, key=None, **header):
        """A claim of None is left out."""
        now, key = int(time.time()), key or self.key
        usual = {"iss": self.url, "aud": CLIENT_ID, "iat": now, "exp": now + 300}
        header = without_none({"alg": self.algorithm, "kid": key.kid} | header)
        registry = jws.JWSRegistry(algorithms=[header["alg"]], strict_check_header=False)
        payload = json.dumps(without_none(usual | claims))
        return jws.serialize_compact(header, payload, key, registry=registry)

    def logout_token(self, key=None, **claims):
        return self.sign({"events": {LOGOUT_EVENT: {}}, "jti": secrets.token_hex(8)} | claims, key)

    def authorize(self, url, claims=ALICE, userinfo=None, sign=None):
        """The query with which the browser goes back."""
        asked, code = query_of(url), secrets.token_urlsafe(12)
        id_token = (sign or self.sign)({"nonce": asked["nonce"]} | claims)
        self._codes[code] = asked, id_token
        self._userinfo[f"Bearer token-{code}"] = {"sub": claims.get("sub")} | (userinfo or {})
        return {"code": code, "state": asked["state"]}

    def handle(self, request):
        self.calls.append(request.path)
        if request.path in self.replies:
            return self.replies[request.path]
        status, body = 200, self._configuration()
        if request.path == "/keys":
            body = {"keys": [each.as_dict(private=False) for each in self.published or [self.key]]}
        elif request.path == "/token":
            status, body = self._token(request)
        elif request.path == "/userinfo":
            body = self._userinfo[request.headers["Authorization"]]
        return status, {"Content-Type": "application/json"}, json.dumps(body)

    def _configuration(self):
        endpoints = {"authorization": "authorize", "end_session": "logout"}
        endpoints |= {"token": "token", "userinfo": "userinfo"}
        return without_none(
            {f"{name}_endpoint": f"{self.url}/{path}" for name, path in endpoints.items()}
            | {"issuer": self.url, "jwks_uri": f"{self.url}/keys"}
            | {"subject_types_supported": ["public"]}
            | self.document
        )

    def _token(self, request):
        form = dict(parse_qsl(request.body.decode()))
        client = [form.get("client_id"), form.get("client_secret")]
        if basic := request.headers.get("Authorization"):
            client = list(map(unquote_plus, base64.b64decode(basic[6:]).decode().split(":", 1)))
        self.calls[-1] += " basic" if basic else " post"
        if client != [CLIENT_ID, self.secret]:
            return 401, {"error": "invalid_client", "error_description": f"{client} {basic}"}
        asked, id_token = self._codes.pop(form["code"], ({}, None))
        digest = base64.urlsafe_b64encode(hashlib.sha256(form["code_verifier"].encode()).digest())
        proof = digest.decode().rstrip("="), form["redirect_uri"]
        if proof != (asked.get("code_challenge"), asked.get("redirect_uri")):
            return 400, {"error": "invalid_grant"}
        return 200, {"id_token": id_token, "access_token": f"token-{form['code']}"}


@contextmanager
def scripted_provider():
    provider = ScriptedProvider()
    with web_server(provider.handle) as provider.url:
        yield provider
