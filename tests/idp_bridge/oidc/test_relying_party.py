"""Discovery, the code flow and the claims, against a provider that can be made to misbehave."""

import base64
import json
import time
from datetime import UTC, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from joserfc import jwk

from idp_bridge.errors import Problem, SamlError
from idp_bridge.metadata.model import Entity, IdpRole
from idp_bridge.oidc import calls, tokens
from idp_bridge.oidc.claims import DEFAULT_CLAIMS, identifier_of, identity_in
from idp_bridge.oidc.client import Client, Registration
from idp_bridge.oidc.configuration import WELL_KNOWN, discover
from idp_bridge.sp.trust import TrustedIdp
from idp_bridge.tls import Tls
from policies.names import parse_user_id
from tests.idp_bridge.scripted_openid import (
    ALICE,
    CLIENT_ID,
    SECRET,
    query_of,
    scripted_provider,
    signing_key,
)

TLS = Tls(system_roots=False)
MFA = "https://refeds.org/profile/mfa"
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(st.characters(), max_size=8),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=4,
)


@pytest.fixture
def provider():
    with scripted_provider() as running:
        yield running


def trusted(issuer="https://op.example", scope=None):
    return TrustedIdp(Entity(issuer, {"en": "Op"}, idp=IdpRole()), "OP_ONE", True, scope)


def client_of(provider):
    registration = Registration(CLIENT_ID, ("openid", "email"), {})
    held = discover(provider.url, TLS)
    back = "https://archive.example/back"
    return Client(trusted(provider.url), held, registration, back, TLS, lambda: held.keys)


def sign_in(provider, claims=ALICE, *, answer=None, begin=None, **options):
    client, now = client_of(provider), datetime.now(UTC)
    url, attempt = client.begin("state", now, **begin or {})
    query = provider.authorize(url, claims, **options) | (answer or {})
    return client.complete(attempt, query, SECRET, now)


def problem_of(action, *arguments, **options):
    with pytest.raises(SamlError) as caught:
        action(*arguments, **options)
    return caught.value.problem


def test_the_id_token_and_userinfo_together_give_the_attributes(provider):
    details = {"groups": ["a", "b"], "given_name": "Other", "acr": MFA, "amr": ["otp"]}
    done = sign_in(provider, ALICE | {"sid": "s1"}, userinfo=details)
    who = done.identity
    assert (who.user_id, who.first_name, who.classes) == ("OP_ONE:alice", ("Alice",), ("a", "b"))
    assert (done.session_index, done.context, done.methods) == ("s1", None, ())
    assert "eyJ" not in repr(done)


@pytest.mark.parametrize(("amr", "methods"), [(["pwd", "otp"], ("pwd", "otp")), ("mfa", ("mfa",))])
def test_a_context_is_asked_for_and_returned(provider, amr, methods):
    url, _ = client_of(provider).begin("s", datetime.now(UTC), contexts=[MFA, "2"], force=True)
    asked = query_of(url)
    assert (asked["acr_values"], asked["prompt"], asked["max_age"]) == (f"{MFA} 2", "login", "0")
    now = int(time.time())
    claims = ALICE | {"acr": MFA, "amr": amr, "auth_time": now}
    done = sign_in(provider, claims, begin={"force": True})
    assert (done.context, done.methods, done.authenticated_at.timestamp()) == (MFA, methods, now)


def test_a_forced_sign_in_must_be_a_fresh_one(provider):
    for moment in (None, time.time() - 600):
        claims = ALICE | {"auth_time": moment}
        problem = problem_of(sign_in, provider, claims, begin={"force": True})
        assert problem is Problem.NO_AUTHN_CONTEXT


@pytest.mark.parametrize(
    ("claims", "problem"),
    [
        ({"iss": "https://other.example"}, Problem.WRONG_ISSUER),
        ({"aud": "other"}, Problem.WRONG_AUDIENCE),
        ({"aud": [CLIENT_ID, "other"], "azp": CLIENT_ID}, Problem.WRONG_AUDIENCE),
        ({"azp": "other"}, Problem.MALFORMED),
        ({"nonce": "other"}, Problem.WRONG_REQUEST),
        ({"nonce": None}, Problem.WRONG_REQUEST),
        ({"exp": 1000}, Problem.EXPIRED),
        ({"exp": None}, Problem.MALFORMED),
        ({"exp": float("nan")}, Problem.MALFORMED),
        ({"iat": 1000}, Problem.EXPIRED),
        ({"iat": None}, Problem.MALFORMED),
        ({"nbf": 9e9}, Problem.NOT_YET_VALID),
        ({"auth_time": 9e9}, Problem.NOT_YET_VALID),
        ({"at_hash": "AAAA"}, Problem.MALFORMED),
        *(({"sub": sub}, Problem.MALFORMED) for sub in (None, "", 7, "a\0", "a" * 256)),
        ({"_claim_names": {"groups": "src1"}}, Problem.TOO_LARGE),
        ({"hasgroups": True}, Problem.TOO_LARGE),
        ({"groups": list(map(str, range(1001)))}, Problem.TOO_LARGE),
    ],
)
def test_a_faulty_id_token_is_refused(provider, claims, problem):
    assert problem_of(sign_in, provider, ALICE | claims) is problem


def test_only_a_signature_by_a_published_key_counts(provider):
    def unsigned(claims):
        header = base64.urlsafe_b64encode(b'{"alg":"none"}').decode().rstrip("=")
        return f"{header}.{provider.sign(claims).split('.')[1]}."

    other, shared = signing_key("other"), jwk.OctKey.import_key(SECRET * 2)
    for sign, problem in [
        (unsigned, Problem.WEAK_ALGORITHM),
        (lambda claims: provider.sign(claims, shared, alg="HS256"), Problem.WEAK_ALGORITHM),
        (lambda claims: provider.sign(claims, other, kid="first"), Problem.BAD_SIGNATURE),
        (lambda claims: provider.sign(claims, other, jwk=other.as_dict()), Problem.BAD_SIGNATURE),
        (lambda _: "a.b.c.d.e", Problem.MALFORMED),
    ]:
        assert problem_of(sign_in, provider, sign=sign) is problem


@pytest.mark.parametrize(
    ("algorithm", "kind"),
    [("RS256", ("RSA", 2048)), ("PS384", ("RSA", 2048)), ("Ed25519", ("OKP", "Ed25519"))],
)
def test_a_token_with_no_kid_is_tried_against_each_key(provider, algorithm, kind):
    provider.key, provider.algorithm = signing_key("second", *kind), algorithm
    provider.published = [signing_key("first"), provider.key]
    done = sign_in(provider, sign=lambda claims: provider.sign(claims, kid=None, extra="x" * 900))
    assert done.name_id.value == "alice"


@pytest.mark.filterwarnings("ignore::joserfc.errors.SecurityWarning")
def test_keys_that_are_weak_shared_or_for_encryption_are_left_out():
    good = signing_key("first").as_dict(private=True)
    bad = [
        jwk.RSAKey.generate_key(1024).as_dict(),
        {"kty": "oct", "k": "AAAA"},
        good | {"use": "enc"},
        good | {"x": "!"},
        7,
    ]
    assert tokens.signing_keys({"keys": [*bad, good]}) == (signing_key("first").as_dict(False),)
    assert problem_of(tokens.signing_keys, {"keys": bad}) is Problem.BAD_KEY


def test_the_answer_must_come_from_the_provider_that_was_asked(provider):
    assert (
        problem_of(sign_in, provider, answer={"iss": "https://x.example"}) is Problem.WRONG_ISSUER
    )
    provider.document["authorization_response_iss_parameter_supported"] = True
    assert problem_of(sign_in, provider) is Problem.WRONG_ISSUER
    assert not any("/token" in each for each in provider.calls)
    assert sign_in(provider, answer={"iss": provider.url})


def test_userinfo_must_answer_and_be_about_the_same_person(provider):
    assert problem_of(sign_in, provider, userinfo={"sub": "bob"}) is Problem.WRONG_SUBJECT
    provider.replies["/userinfo"] = 500, {}, ""
    assert problem_of(sign_in, provider) is Problem.UNREACHABLE
    signed = provider.sign({"sub": "alice", "groups": "a"})
    provider.replies["/userinfo"] = 200, {"Content-Type": "application/jwt"}, signed
    assert sign_in(provider).identity.classes == ("a",)


def test_the_secret_is_sent_in_the_way_offered_and_never_follows_a_redirect(provider):
    sign_in(provider)
    provider.document["token_endpoint_auth_methods_supported"] = ["client_secret_post"]
    sign_in(provider)
    assert [each for each in provider.calls if "token" in each] == ["/token basic", "/token post"]
    provider.replies["/token"] = 307, {"Location": "/elsewhere"}, ""
    assert problem_of(sign_in, provider) is Problem.UNREACHABLE
    assert "/elsewhere" not in provider.calls


@pytest.mark.parametrize(
    ("document", "words"),
    [
        ({"issuer": "https://login.example/{tenantid}/v2.0"}, "your own tenant"),
        ({"authorization_endpoint": "http://op.example/authorize"}, "not an https address"),
        ({"end_session_endpoint": "javascript:alert(1)"}, "not an https address"),
        ({"jwks_uri": None}, "jwks_uri"),
        ({"response_types_supported": ["id_token"]}, "we need code"),
        ({"code_challenge_methods_supported": ["plain"]}, "we need S256"),
        ({"id_token_signing_alg_values_supported": ["HS256"]}, "we need RS256"),
        ({"token_endpoint_auth_methods_supported": ["private_key_jwt"]}, "client_secret_basic"),
    ],
)
def test_an_unusable_configuration_is_refused_with_its_cause(provider, document, words):
    provider.document = document
    with pytest.raises(SamlError, match=words):
        discover(provider.url, TLS)


def test_the_issuer_may_be_given_as_people_copy_it(provider):
    for ending in ("", "/", WELL_KNOWN):
        assert discover(provider.url + ending, TLS).issuer == provider.url
    provider.document["issuer"] = provider.url + "/"
    assert discover(provider.url, TLS).issuer == provider.url + "/"


def test_a_reply_that_is_a_page_too_large_or_too_slow_is_refused(provider, monkeypatch):
    def drip():
        for _ in range(100):
            time.sleep(0.02)
            yield " "

    provider.replies[WELL_KNOWN] = 200, {"Content-Type": "text/html"}, "<!DOCTYPE html>"
    with pytest.raises(SamlError, match="a web page"):
        discover(provider.url, TLS)
    provider.replies[WELL_KNOWN] = 200, {}, " " * (calls.MAX_REPLY_BYTES + 1)
    assert problem_of(discover, provider.url, TLS) is Problem.TOO_LARGE
    monkeypatch.setattr(calls, "SECONDS", 0.1)
    provider.replies[WELL_KNOWN] = 200, {}, drip()
    assert problem_of(discover, provider.url, TLS) is Problem.UNREACHABLE


def test_a_proxy_passes_on_a_status_but_no_domain_and_no_alias():
    claims = {"sub": "http://cilogon.org/serverA/users/1", "eppn": "a@uni.example"}
    claims["affiliation"] = "Member@uni.example;staff@other.example"
    who = identity_in(trusted(), claims, {})
    assert (who.status, who.scopes, len(who.identifiers)) == (("member", "staff"), (), 1)
    who = identity_in(trusted(scope="uni.example"), claims, {})
    assert (who.status, who.scopes) == (("member",), ("uni.example",))
    assert [each.user_id[:8] for each in who.identifiers] == ["OP_ONE:~", "OP_ONE:a"]


def test_claims_can_be_mapped_and_an_unverified_address_is_dropped():
    claims = ALICE | {"realm_access": {"roles": ["r"]}, "groups": ["g"], "email_verified": False}
    who = identity_in(trusted(), claims, {"classes": ["realm_access.roles"], "last_name": []})
    assert (who.classes, who.last_name, who.email) == (("r",), (), ())


def test_an_orcid_id_can_be_read_in_the_user_id():
    for orcid in ("0000-0002-1825-0097", "0000-0002-1694-233X"):
        assert identifier_of("https://orcid.org", orcid) == orcid
    assert identifier_of("https://orcid.org", "0000-0002-1694-233x").startswith("~")


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.text("aAkK\u212a0.-@~% :", min_size=1, max_size=5))
def test_subjects_that_differ_in_case_get_different_user_ids(subject):
    spellings = {subject, subject.lower(), subject.upper()}
    user_ids = {"OP_ONE:" + identifier_of("https://op.example", each) for each in spellings}
    assert len({each.lower() for each in user_ids}) == len(spellings)
    assert all(parse_user_id(each, "INL_LA") == each and "@" not in each for each in user_ids)


CLAIM_NAMES = [*(name for names in DEFAULT_CLAIMS.values() for name in names), "_claim_names"]
CLAIM_NAMES += ["iat", "exp", "nbf", "azp", "at_hash", "auth_time", "email_verified"]


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.dictionaries(st.sampled_from(CLAIM_NAMES), JSON, max_size=3))
def test_claims_of_any_shape_give_the_same_person_or_a_refusal(odd):
    claims = json.loads(json.dumps({"sub": "alice", "nonce": "n", "iat": 9, "exp": 99} | odd))
    try:
        signed = tokens.Signed({"alg": "RS256"}, claims)
        tokens.check_id_token(signed, CLIENT_ID, "n", "t", datetime.fromtimestamp(9, UTC))
        who = identity_in(trusted(scope="uni.example"), claims, {})
    except SamlError:
        return
    assert who.user_id == "OP_ONE:alice"
    assert "".join(who.first_name + who.classes + who.email).encode().count(b"\0") == 0
