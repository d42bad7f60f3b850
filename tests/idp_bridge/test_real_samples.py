"""Metadata and messages written by other software. They are only read; no host is contacted."""

from datetime import UTC, datetime, timedelta

import pytest

from idp_bridge import signature, soap, xmldoc
from idp_bridge.artifacts import Artifact
from idp_bridge.errors import Problem
from idp_bridge.keys import read_certificates
from idp_bridge.metadata.feed import read_signed_feed, read_trusted_feed
from idp_bridge.metadata.model import Entity, IdpRole, Scope
from idp_bridge.metadata.reader import parse_entities
from idp_bridge.names import Profile
from idp_bridge.sp.inspection import inspect, read_capture
from idp_bridge.sp.trust import TrustedIdp
from idp_bridge.sp.verifier import Verifier
from tests.idp_bridge.scripted import SAMPLES, needs_samples, refused

pytestmark = needs_samples
JULY_2019 = datetime(2019, 7, 20, tzinfo=UTC)
RECORDED = "2026-12-21T03:16:10Z"


def sample(name):
    return (SAMPLES / name).read_bytes()


def aggregate(name, now, **options):
    certificates = read_certificates(sample(f"aggregates/{name}.pem"))
    return read_signed_feed(sample(f"aggregates/{name}.xml"), certificates, now, **options)


def own_certificates(node):
    found = xmldoc.children(node, ".//ds:Signature//ds:X509Certificate")
    return tuple(xmldoc.decode_base64(each.text, "") for each in found)


def report(name, certificates, at, scopes=(), **options):
    role = IdpRole(signing_certificates=certificates, scopes=tuple(map(Scope, scopes)))
    return inspect(
        read_capture(sample(name)),
        lambda issuer: TrustedIdp(Entity(issuer, idp=role), "SAMPLE", **options),
        None,
        xmldoc.parse_instant(at),
    )


def test_the_wayf_feed_loads_until_it_expires():
    found = aggregate("wayf-edugain-2019", JULY_2019, max_validity=timedelta(days=28))
    assert (len(found.identity_providers), found.skipped) == (61, ())
    assert not found.is_one_institution
    with refused(Problem.EXPIRED, "2019-07-24"):
        aggregate("wayf-edugain-2019", JULY_2019 + timedelta(days=5), max_validity=None)


def test_the_swamid_feed_needs_sha1_and_has_no_expiry():
    with refused(Problem.WEAK_ALGORITHM):
        aggregate("swamid-1.0", JULY_2019, max_validity=None)
    with refused(Problem.EXPIRED, "no validUntil"):
        aggregate("swamid-1.0", JULY_2019, max_validity=timedelta(days=28), allow_sha1=True)
    found = aggregate("swamid-1.0", JULY_2019, max_validity=None, allow_sha1=True)
    assert (len(found.identity_providers), found.skipped) == (39, ())
    assert any(not each.idp.profiles[0].is_saml2 for each in found.identity_providers)


@pytest.mark.parametrize(
    ("name", "profile"),
    [
        ("idp/adfs.xml", Profile.SAML2_POST),
        ("idp/entra.xml", Profile.SAML2_POST),
        ("idp/saml11-only.xml", Profile.SAML1_ARTIFACT),
        ("idp/shibboleth-aconet.xml", Profile.SAML2_POST),
        ("idp/shibboleth-testshib.xml", Profile.SAML2_POST),
        ("idp/simplesamlphp.xml", Profile.SAML2_POST),
        ("captures/ssp-saml2-idp-metadata.xml", Profile.SAML2_POST),
        ("captures/ssp-saml11-idp-metadata.xml", Profile.SAML1_POST),
    ],
)
def test_each_idps_metadata_loads_unedited(name, profile):
    [entity] = read_trusted_feed(sample(name), datetime.now(UTC)).identity_providers
    assert entity.idp.profiles[0] is profile


def test_the_edited_adfs_signature_does_not_verify():
    root = xmldoc.parse(sample("idp/adfs.xml"))
    with refused(Problem.BAD_SIGNATURE):
        signature.verify(root, own_certificates(root))


def test_a_service_providers_metadata_holds_no_idp():
    [entity] = parse_entities(sample("sp/archive.mpi.nl.xml"))
    assert entity.idp is None
    assert Profile.SAML2_POST.binding in {each.binding for each in entity.sp.assertion_consumers}


def test_the_testshib_assertion():
    name = "responses/shibboleth-testshib-assertion"
    arguments = f"{name}.xml", read_certificates(sample(f"{name}.pem"))
    found = report(*arguments, "2015-12-01T01:56:21Z", ["testshib.org"])
    assert (found.signature_valid, found.problems) == (True, [])
    assert found.identifiers[0] == "SAMPLE:myself@testshib.org"
    assert found.attributes["eduPersonTargetedID"] == ["8F+M9ovyaYNwCId0pVkVsnZYRDo="]
    assert report(*arguments, RECORDED).problems[0].startswith("expired:")


def test_the_old_simplesamlphp_response_needs_sha1():
    certificates = read_certificates(sample("responses/simplesamlphp.pem"))
    arguments = "responses/simplesamlphp.b64", certificates, "2014-03-21T13:41:09Z"
    assert (report(*arguments).signature_valid, report(*arguments).attributes) == (False, {})
    found = report(*arguments, allow_sha1=True)
    assert (found.signature_valid, found.attributes["mail"]) == (True, ["test@example.com"])


@pytest.mark.parametrize(
    "name",
    ["ssp-saml11-post-response", "ssp-saml2-post-response", "ssp-saml2-soap-artifact-response"],
)
def test_simplesamlphp_captures_would_be_accepted(name):
    [entity] = parse_entities(sample("captures/ssp-saml2-idp-metadata.xml"))
    certificates = entity.idp.signing_certificates
    found = report(f"captures/{name}.xml", certificates, RECORDED, ["uni.example.org"])
    assert (found.problems, found.identifiers) == ([], ["SAMPLE:alice@uni.example.org"])


def test_a_real_artifact_responses_own_signature_verifies():
    wrapper = soap.unwrap(sample("captures/ssp-saml2-soap-artifact-response.xml"))
    assert xmldoc.children(signature.verify(wrapper, own_certificates(wrapper)), "samlp:Response")


@pytest.mark.parametrize("name", ["artifact-response", "attribute-response"])
def test_unsigned_saml1_answers_are_read_only_over_pinned_tls(name):
    message = soap.unwrap(sample(f"captures/mock-saml11-soap-{name}.xml"))
    attributes = Verifier((), ()).saml1_response(message, covered=True).attributes
    assert ("alice@uni.example.org",) in attributes.values()
    with refused(Problem.UNSIGNED):
        Verifier((), ()).saml1_response(message, covered=False)


def test_the_signed_saml1_answer_fits_no_other_key():
    [entity] = parse_entities(sample("idp/entra.xml"))
    name = "captures/mock-saml11-soap-artifact-response-signed.xml"
    found = report(name, entity.idp.signing_certificates, RECORDED)
    assert found.issuer.startswith("urn:example:idp11")
    assert found.problems[0].startswith("bad-signature")


def shibboleth_request(name):
    http = sample(f"captures/shibsp-saml11-{name}.http")
    return soap.unwrap(http[http.index(b"<S:Envelope") :])


@pytest.mark.parametrize(("name", "types"), [("", [1]), ("-two", [1, 1]), ("-type2", [2])])
def test_the_artifacts_that_shibboleth_passed_on(name, types):
    request = shibboleth_request(f"artifact-request{name}")
    assert [Artifact.parse(each.text).type_code for each in request] == types


def test_shibboleths_signed_request_verifies_with_sha1():
    request = shibboleth_request("artifact-request-http-signed")
    covered = signature.verify(request, own_certificates(request), allow_sha1=True)
    assert [xmldoc.local_name(each) for each in covered] == ["AssertionArtifact"]
