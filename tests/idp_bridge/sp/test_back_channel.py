"""Artifact resolution, the attribute query, and the connections that they travel on."""

import time

import pytest

from idp_bridge import signature, soap, xmldoc
from idp_bridge.backchannel import BackChannel
from idp_bridge.errors import Problem
from idp_bridge.names import Profile
from idp_bridge.tls import Tls
from tests.idp_bridge.scripted import (
    SCOPE,
    b64,
    key,
    refused,
    scripted_idp,
    tls_context,
    web_server,
)
from tests.idp_bridge.sp.journey import Journey
from tests.peers import self_signed

ALICE_ID = f"UNI_EX:alice@{SCOPE}"
by_artifact = pytest.mark.parametrize("profile", [Profile.SAML1_ARTIFACT, Profile.SAML2_ARTIFACT])


@by_artifact
def test_our_request_is_signed_with_sha256_and_sent_as_text_xml(idp, profile):
    Journey(idp, profile).complete()
    [request] = idp.soap_requests
    assert request.headers["Content-Type"].startswith("text/xml")
    assert request.headers["SOAPAction"] == "http://www.oasis-open.org/committees/security"
    covered = signature.verify(soap.unwrap(request.body), [key("sp").certificate_der])
    assert xmldoc.local_name(covered[-1]) in ("Artifact", "AssertionArtifact")


def test_a_signature_on_the_artifact_response_alone_is_enough(idp):
    journey = Journey(idp, Profile.SAML2_ARTIFACT)
    assert journey.complete(finish=str, finish_wrapper=idp.sign).identity.user_id == ALICE_ID
    with refused(Problem.BAD_SIGNATURE):
        journey.complete(finish=str, finish_wrapper=lambda x: idp.sign(x).replace("alice", "root"))


def test_the_endpoint_index_is_two_bytes(idp):
    journey = Journey(idp, Profile.SAML2_ARTIFACT)
    idp.answer(journey.question, journey.assertion())
    journey.present({"SAMLart": idp.artifact(journey.profile, index=300)})
    assert idp.soap_requests[0].path == "/soap300"
    with refused(Problem.WRONG_ISSUER, "not in the metadata"):
        journey.present({"SAMLart": idp.artifact(journey.profile, index=7)})


def test_a_type_2_artifact_is_resolved_only_at_an_address_in_the_metadata(idp):
    journey = Journey(idp, Profile.SAML1_ARTIFACT)
    idp.answer(journey.question, journey.assertion())
    with refused(Problem.WRONG_ISSUER, "not in the metadata"):
        journey.present({"SAMLart": b64(b"\0\2" + bytes(20) + f"{idp.url}/other".encode())})
    assert idp.soap_requests == []
    fields = {"SAMLart": b64(b"\0\2" + bytes(20) + f"{idp.url}/soap1".encode())}
    assert journey.present(fields).identity.user_id == ALICE_ID


def test_several_saml1_artifacts_go_in_one_request(idp):
    journey = Journey(idp, Profile.SAML1_ARTIFACT)
    idp.answer(journey.question, journey.assertion({}) + journey.assertion(authenticates=False))
    artifacts = [idp.artifact(journey.profile) for _ in range(2)]
    assert journey.present({"SAMLart": "&".join(artifacts)}).identity.user_id == ALICE_ID
    asked = xmldoc.children(soap.unwrap(idp.soap_requests[0].body), "saml1p:AssertionArtifact")
    assert [each.text for each in asked] == artifacts


@by_artifact
def test_another_idps_artifact_is_not_passed_on(idp, profile):
    journey = Journey(idp, profile)
    idp.entity_id = "urn:other"
    with refused(Problem.WRONG_ISSUER):
        journey.complete()
    assert idp.soap_requests == []


@by_artifact
def test_an_artifact_is_resolved_once(idp, profile):
    journey = Journey(idp, profile)
    fields = idp.answer(journey.question, journey.assertion())
    journey.present(fields)
    with refused(Problem.REPLAYED):
        journey.present(fields)


@by_artifact
def test_an_answer_to_another_soap_request_is_refused(idp, profile):
    journey = Journey(idp, profile)
    fields = idp.answer(journey.question, journey.assertion())
    answer = idp.soap_answers.pop()
    idp.soap_answers.append(lambda _: answer("_other"))
    with refused(Problem.WRONG_REQUEST):
        journey.present(fields)


def with_query(journey, finish=None, **options):
    idp = journey.idp
    fields = idp.answer(journey.question, journey.assertion({}))
    found = journey.assertion(authenticates=False, **options)
    idp.soap_answers.append(
        lambda asked: (finish or idp.sign)(idp.response(journey.question, found, soap_id=asked))
    )
    return journey.present(fields)


def test_saml1_attributes_are_queried_when_none_were_pushed(saml1):
    assert with_query(saml1).identity.user_id == ALICE_ID
    request = saml1.idp.soap_requests[-1]
    query = xmldoc.one(soap.unwrap(request.body), "saml1p:AttributeQuery")
    assert (request.path, xmldoc.text(query)) == ("/query", "_s1")
    assert query.get("Resource") == "https://sp.example.org/entity"


def test_queried_attributes_are_checked_like_any_others(saml1):
    with refused(Problem.WRONG_SUBJECT):
        with_query(saml1, subject="_s2")
    with refused(Problem.UNSIGNED):
        with_query(saml1, finish=str)
    with refused(Problem.WRONG_AUDIENCE):
        with_query(saml1, finish=lambda x: saml1.idp.sign(x.replace("sp.example.org/e", "x/e")))


@by_artifact
def test_a_tls_key_from_the_metadata_stands_in_for_a_signature(tmp_path, profile):
    with scripted_idp(tls_context(key("idp"), tmp_path)) as idp:
        assert Journey(idp, profile).complete(finish=str).identity.user_id == ALICE_ID


@by_artifact
def test_an_unknown_tls_certificate_is_told_nothing(tmp_path, profile):
    with scripted_idp(tls_context(key("stranger"), tmp_path)) as idp:
        with refused(Problem.UNTRUSTED_CHANNEL):
            Journey(idp, profile).complete()
        assert idp.soap_requests == []


def test_a_certificate_from_the_ca_bundle_is_talked_to_but_must_still_sign(tmp_path):
    certificate = self_signed(tmp_path, "server")
    with scripted_idp(certificate.server_context()) as idp:
        journey = Journey(idp, Profile.SAML1_ARTIFACT, tls=Tls(ca_file=certificate.path))
        assert journey.complete().identity.user_id == ALICE_ID
        with refused(Problem.UNSIGNED):
            journey.complete(finish=str)


def test_the_systems_roots_count_unless_they_are_turned_off(tmp_path, monkeypatch):
    certificate = self_signed(tmp_path, "server")
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate.path))
    with scripted_idp(certificate.server_context()) as idp:
        assert Journey(idp, Profile.SAML1_ARTIFACT).complete().identity.user_id == ALICE_ID
        with refused(Problem.UNTRUSTED_CHANNEL):
            Journey(idp, Profile.SAML1_ARTIFACT, tls=Tls(system_roots=False)).complete()


def test_our_certificate_is_shown_to_a_server_that_asks(tmp_path):
    (tmp_path / "own.pem").write_bytes(key("sp").to_pem())
    with scripted_idp(tls_context(key("idp"), tmp_path, client=key("sp"))) as idp:
        journey = Journey(
            idp, Profile.SAML1_ARTIFACT, tls=Tls(client_certificate=tmp_path / "own.pem")
        )
        assert journey.complete().identity.user_id == ALICE_ID
        with refused(Problem.UNREACHABLE):
            Journey(idp, Profile.SAML1_ARTIFACT).complete()


def call(url, timeout=5):
    return BackChannel(Tls(), timeout).call(url, xmldoc.element("saml1p:Request"), [])


def test_plain_http_is_for_loopback_only(monkeypatch):
    monkeypatch.setattr("socket.create_connection", lambda *_: pytest.fail("it connected"))
    with refused(Problem.UNTRUSTED_CHANNEL):
        call("http://idp.example.org/soap")


def test_an_answer_that_drips_is_cut_off():
    def drip():
        for _ in range(200):
            time.sleep(0.02)
            yield " "

    with web_server(lambda _: (200, {}, drip())) as url, refused(Problem.UNREACHABLE, "timed out"):
        call(url, timeout=0.2)


@pytest.mark.parametrize(
    ("answer", "problem", "words"),
    [
        ((200, {}, " " * 2_000_000), Problem.TOO_LARGE, "sent over"),
        ((302, {"Location": "/elsewhere"}, ""), Problem.UNREACHABLE, "302"),
        ((500, {}, soap.fault("who are you?")), Problem.REFUSED_BY_IDP, "who are you"),
        ((200, {}, "<html/>"), Problem.MALFORMED, "Envelope"),
    ],
    ids=["large", "redirect", "fault", "page"],
)
def test_an_unusable_answer_is_explained(answer, problem, words):
    with web_server(lambda _: answer) as url, refused(problem, words):
        call(url)
