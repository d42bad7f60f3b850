from dataclasses import replace
from datetime import timedelta
from urllib.parse import parse_qs, urlsplit

import pytest

from idp_bridge import bindings, encryption, messages, names, signature, soap, xmldoc
from idp_bridge.errors import Problem
from idp_bridge.home.answers import Subject, answer
from idp_bridge.home.back_channel import BackChannel
from idp_bridge.home.metadata import describe
from idp_bridge.home.release import Detail, released
from idp_bridge.home.requests import SignInRequest
from idp_bridge.metadata.reader import parse_entities
from idp_bridge.names import Profile
from idp_bridge.person import Person
from idp_bridge.xmldoc import children, element, instant, one, text

A, B = "https://a.example", "https://b.example"
REMCO = Person(
    "remco", "Remco", "Dvořák", "INL", "", ("r@inl.example",), ("staff",), ("cgn", "<dobes>")
)


def sign_in(world, profile, **request):
    request = SignInRequest(A, profile, f"{A}/{profile}", "state", "_request", **request)
    subject = Subject(REMCO, "_name", world.now)
    return answer(world.idp, world.find(A), request, subject, world, world.now)


def artifact_of(onward):
    return parse_qs(urlsplit(onward.url).query)["SAMLart"][0]


def saml1_request(world, content):
    header = {"MajorVersion": "1", "MinorVersion": "1", "IssueInstant": instant(world.now)}
    return element("saml1p:Request", content, RequestID="_soap", **header)


def query(world, *designators, resource=A):
    subject = element("saml1:Subject", element("saml1:NameIdentifier", "_name"))
    return saml1_request(
        world, element("saml1p:AttributeQuery", subject, *designators, Resource=resource)
    )


def send(world, method, request, signer="a"):
    if signer:
        request = signature.sign(request, world.keys[signer])
    channel = BackChannel(world.idp, world.find, world, world.now)
    return getattr(channel, method)(soap.wrap(request))


def verified(world, node):
    return signature.verify(node, [world.idp.key.certificate_der])


@pytest.fixture(params=["resolve_saml1", "query_saml1", "resolve_saml2"])
def fetch(request, world):
    """Sign in at provider a, and return a function that asks for the outcome."""
    method = request.param
    saml2 = method == "resolve_saml2"
    artifact = artifact_of(
        sign_in(world, Profile.SAML2_ARTIFACT if saml2 else Profile.SAML1_ARTIFACT)
    )

    def ask(signer="a", claimed=A, age=timedelta()):
        if saml2:
            here = world.idp.endpoint("saml2/artifact")
            message = messages.artifact_resolve(claimed, here, world.now, artifact=artifact)
        elif method == "query_saml1":
            message = query(world, resource=claimed)
        else:
            message = saml1_request(world, element("saml1p:AssertionArtifact", artifact))
        message.set("IssueInstant", instant(world.now - age))
        return send(world, method, message, signer)

    return ask


def refusal(reply):
    assert b"RequestDenied" in reply.body
    assert b"Assertion" not in reply.body
    return reply.refusal.problem


def test_the_back_channel_answers_once(world, fetch):
    response = verified(world, soap.unwrap(fetch().body))
    assert "Dvořák" in text(response)
    assert refusal(fetch()) == Problem.EXPIRED


def test_only_the_provider_it_was_issued_to_is_answered(fetch):
    assert refusal(fetch(signer=None)) == Problem.UNSIGNED
    assert refusal(fetch(signer="b")) == Problem.BAD_SIGNATURE
    assert refusal(fetch(signer="b", claimed=B)) in (Problem.WRONG_AUDIENCE, Problem.BAD_SIGNATURE)
    assert refusal(fetch(age=timedelta(minutes=15))) == Problem.EXPIRED
    assert fetch().refusal is None


def test_nothing_waits_longer_than_five_minutes(world, fetch):
    world.now += timedelta(minutes=5)
    assert refusal(fetch()) == Problem.EXPIRED


def test_a_provider_that_was_removed_meanwhile_gets_nothing(world, fetch):
    del world.providers[A]
    assert refusal(fetch()) == Problem.WRONG_ISSUER


def test_an_artifact_resolves_only_in_its_own_version_and_at_our_address(world):
    old = artifact_of(sign_in(world, Profile.SAML1_ARTIFACT))
    new = artifact_of(sign_in(world, Profile.SAML2_ARTIFACT))
    for artifact, destination, expected in [
        (old, world.idp.endpoint("saml2/artifact"), Problem.UNSUPPORTED),
        (new, "https://other.example/artifact", Problem.WRONG_RECIPIENT),
    ]:
        request = messages.artifact_resolve(A, destination, world.now, artifact=artifact)
        assert refusal(send(world, "resolve_saml2", request)) == expected


@pytest.mark.parametrize(
    "body", [b"", b"<a/>", b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', b"<a>" + b" " * 70_000]
)
def test_what_is_not_a_request_gets_a_soap_fault(world, body):
    reply = BackChannel(world.idp, world.find, world, world.now).resolve_saml1(body)
    assert (reply.status, b"Fault" in reply.body) == (500, True)


def test_attributes_can_be_kept_out_of_the_browser_and_asked_for_by_name(world):
    world.change("a", attribute_query=True, release=frozenset({Detail.USER_ID}))
    response = verified(
        world, bindings.read_post(sign_in(world, Profile.SAML1_POST).fields).unverified
    )
    assert "remco" not in text(response)
    wanted = [
        element("saml1:AttributeDesignator", AttributeName=names.SAML1_ATTRIBUTES[name])
        for name in ("eduPersonPrincipalName", "mail")
    ]
    response = verified(world, soap.unwrap(send(world, "query_saml1", query(world, *wanted)).body))
    (value,) = children(response, ".//saml1:AttributeValue")
    assert (value.text, value.get("Scope")) == ("remco", "inl.example")


@pytest.mark.parametrize(
    ("named", "cipher"),
    [((), encryption.AES128_CBC), (tuple(reversed(encryption.CIPHERS)), encryption.AES256_GCM)],
)
def test_an_assertion_is_signed_and_then_encrypted(world, named, cipher):
    world.change("a", role={"encryption_methods": named}, encrypt=True)
    received = bindings.read_post(sign_in(world, Profile.SAML2_POST).fields)
    sealed = one(verified(world, received.unverified), "saml:EncryptedAssertion")
    assert one(sealed, "xenc:EncryptedData/xenc:EncryptionMethod").get("Algorithm") == cipher
    assert "Dvořák" in text(verified(world, encryption.decrypt(sealed, [world.keys["a"]])))


def test_a_request_with_an_obstacle_gets_no_assertion(world):
    onward = sign_in(world, Profile.SAML2_POST, obstacle="NoAuthnContext")
    response = verified(world, bindings.read_post(onward.fields).unverified)
    assert children(response, "saml:Assertion") == []
    assert b"status:NoAuthnContext" in xmldoc.serialize(response)


def test_all_eight_attributes_can_be_released():
    assert released(REMCO, set(Detail), "INL_LA", "inl.example") == {
        "damlrUserID": ["INL_LA:remco"],
        "eduPersonPrincipalName": ["remco@inl.example"],
        "givenName": ["Remco"],
        "sn": ["Dvořák"],
        "o": ["INL"],
        "damlrHostingInstitute": ["INL_LA"],
        "mail": ["r@inl.example"],
        "eduPersonAffiliation": ["staff"],
        "eduPersonScopedAffiliation": ["staff@inl.example"],
        "damlrClass": ["cgn", "<dobes>"],
    }


def test_only_the_configured_set_is_released_and_always_as_xml_text():
    person = replace(REMCO, first_name="Rem\0co")
    assert released(person, {Detail.FIRST_NAME}, "INL_LA", None) == {"givenName": ["Rem co"]}


def test_a_guest_has_no_scope_and_no_status():
    guest = replace(REMCO, identifier="guest-1")
    assert released(guest, {Detail.USER_ID, Detail.STATUS}, "INL_LA", "inl.example") == {
        "damlrUserID": ["INL_LA:guest-1"]
    }


def test_metadata_names_the_scope_and_every_key(world):
    (entity,) = parse_entities(describe(replace(world.idp, other_keys=(world.keys["b"],))))
    assert (entity.name, entity.help_email) == (world.idp.name, "help@inl.example")
    assert [scope.value for scope in entity.idp.scopes] == ["inl.example"]
    assert entity.idp.signing_certificates == tuple(
        world.keys[name].certificate_der for name in ("idp", "b")
    )
