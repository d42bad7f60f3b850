from contextlib import suppress
from datetime import timedelta
from urllib.parse import urlsplit

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from idp_bridge import bindings, names
from idp_bridge.errors import Problem, SamlError
from idp_bridge.home.requests import SignInRequest, read_saml1_request, read_saml2_request
from idp_bridge.names import Profile
from idp_bridge.xmldoc import element, instant

A = "https://a.example"
CONTEXTS = "urn:oasis:names:tc:SAML:2.0:ac:classes:"


def ask(world, *content, issuer=A, key=None, relay_state="state", **attributes):
    defaults = {"ID": "_1", "Version": "2.0", "IssueInstant": instant(world.now)}
    request = element(
        "samlp:AuthnRequest", element("saml:Issuer", issuer), *content, **defaults | attributes
    )
    url = bindings.redirect_url("/", request, relay_state=relay_state, key=key)
    received = bindings.read_redirect(urlsplit(url).query.encode())
    return read_saml2_request(world.idp, received, world.find, world.now)


def problem(call, *arguments, **options):
    with pytest.raises(SamlError) as raised:
        call(*arguments, **options)
    return raised.value.problem


@pytest.mark.parametrize("profile", [Profile.SAML1_ARTIFACT, Profile.SAML1_POST])
def test_the_shire_chooses_the_saml1_profile(world, profile):
    query = {"providerId": A, "shire": f"{A}/{profile}", "target": "t"}
    assert read_saml1_request(query, world.find) == SignInRequest(A, profile, query["shire"], "t")


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"providerId": "https://c.example"}, Problem.WRONG_ISSUER),
        ({"shire": "https://b.example/saml1-post"}, Problem.WRONG_RECIPIENT),
        ({"shire": f"{A}/saml1-post/../x"}, Problem.WRONG_RECIPIENT),
        ({"shire": f"{A}/saml2-post"}, Problem.WRONG_RECIPIENT),
        ({"target": ""}, Problem.MALFORMED),
        ({"target": "t" * 2049}, Problem.TOO_LARGE),
    ],
)
def test_a_bad_saml1_request_is_refused(world, change, expected):
    query = {"providerId": A, "shire": f"{A}/saml1-post", "target": "t"} | change
    assert problem(read_saml1_request, query, world.find) == expected


@pytest.mark.parametrize(
    ("attributes", "profile"),
    [
        ({}, Profile.SAML2_POST),
        ({"ProtocolBinding": names.BINDING_ARTIFACT}, Profile.SAML2_ARTIFACT),
        ({"AssertionConsumerServiceURL": f"{A}/saml2-artifact"}, Profile.SAML2_ARTIFACT),
        ({"AssertionConsumerServiceIndex": "1"}, Profile.SAML2_ARTIFACT),
    ],
)
def test_a_saml2_request_chooses_among_the_consumers_in_metadata(world, attributes, profile):
    assert ask(world, **attributes) == SignInRequest(A, profile, f"{A}/{profile}", "state", "_1")


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"issuer": "https://c.example"}, Problem.WRONG_ISSUER),
        ({"AssertionConsumerServiceURL": "https://b.example/saml2-post"}, Problem.WRONG_RECIPIENT),
        ({"AssertionConsumerServiceURL": "http://a.example/plain"}, Problem.WRONG_RECIPIENT),
        ({"AssertionConsumerServiceIndex": "2"}, Problem.WRONG_RECIPIENT),
        ({"Destination": "https://other.example/sso"}, Problem.WRONG_RECIPIENT),
        ({"ID": "two words"}, Problem.MALFORMED),
        ({"Version": "3.0"}, Problem.MALFORMED),
        ({"relay_state": "r" * 2049}, Problem.TOO_LARGE),
    ],
)
def test_a_bad_saml2_request_is_refused(world, change, expected):
    assert problem(ask, world, **change) == expected


def test_an_old_request_is_refused(world):
    issued = instant(world.now - timedelta(minutes=15))
    assert problem(ask, world, IssueInstant=issued) == Problem.EXPIRED


def test_a_signature_is_checked_when_present_and_required_when_promised(world):
    assert problem(ask, world, key=world.keys["b"]) == Problem.BAD_SIGNATURE
    world.change("a", role={"signs_requests": True})
    assert problem(ask, world) == Problem.UNSIGNED
    assert ask(world, key=world.keys["a"]).provider_id == A


def context(name, comparison=None):
    reference = element("saml:AuthnContextClassRef", name)
    return element("samlp:RequestedAuthnContext", reference, Comparison=comparison)


@pytest.mark.parametrize(
    ("content", "obstacle"),
    [
        (context(CONTEXTS + "Password"), None),
        (context(CONTEXTS + "Password", "better"), None),
        (context(CONTEXTS + "PasswordProtectedTransport", "better"), "NoAuthnContext"),
        (context("https://refeds.org/profile/mfa"), "NoAuthnContext"),
        (element("samlp:NameIDPolicy", AllowCreate="1"), None),
        (element("samlp:NameIDPolicy", Format=names.NAMEID_PERSISTENT), "InvalidNameIDPolicy"),
        (element("saml:Subject", element("saml:NameID", "x")), "RequestUnsupported"),
    ],
)
def test_what_cannot_be_given_is_not_promised(world, content, obstacle):
    assert ask(world, content).obstacle == obstacle


@settings(
    derandomize=True, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture]
)
@given(
    st.dictionaries(
        st.sampled_from(
            ["AssertionConsumerServiceURL", "AssertionConsumerServiceIndex", "ProtocolBinding"]
        ),
        st.sampled_from([f"{A}/saml2-post", "0", "1", "9", names.BINDING_POST])
        | st.text(st.characters(min_codepoint=32, max_codepoint=0x2FF)),
    )
)
def test_whatever_is_asked_the_answer_goes_to_the_providers_own_address(world, attributes):
    with suppress(SamlError):
        assert ask(world, **attributes).consumer_url in (f"{A}/saml2-post", f"{A}/saml2-artifact")
