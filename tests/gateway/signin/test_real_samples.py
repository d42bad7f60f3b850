"""Other software's metadata and messages, through the commands. No host in them is contacted."""

import json
from datetime import UTC, datetime

import pytest
from click.testing import CliRunner

from gateway.cli import main
from gateway.signin import finding_idps, trusted_sources
from tests.idp_bridge.scripted import SAMPLES, needs_samples

pytestmark = needs_samples
RECORDED = "2026-12-21T03:16:10Z"


def add(site, name, *options, status=0):
    return site.damlr(
        "idp", "add", SAMPLES / name, "--id", "SAMPLE", *options, status=status
    ).output


def inspect(tmp_path, name, metadata, at, *options):
    """Outside any archive."""
    words = [
        "--home",
        tmp_path,
        "saml",
        "inspect",
        SAMPLES / name,
        "--metadata",
        SAMPLES / metadata,
    ]
    result = CliRunner().invoke(main, [*map(str, words), "--at", at, "--json", *options])
    report = json.loads(result.stdout)
    assert result.exit_code == bool(report["problems"])
    return report


@pytest.mark.parametrize(
    ("name", "field"),
    [
        ("idp/adfs.xml", "SAMLRequest"),
        ("idp/entra.xml", "SAMLRequest"),
        ("idp/saml11-only.xml", "shire"),
        ("idp/shibboleth-aconet.xml", "SAMLRequest"),
        ("idp/shibboleth-testshib.xml", "SAMLRequest"),
        ("idp/simplesamlphp.xml", "SAMLRequest"),
        ("captures/ssp-saml2-idp-metadata.xml", "SAMLRequest"),
        ("captures/ssp-saml11-idp-metadata.xml", "shire"),
    ],
)
def test_an_idps_metadata_is_added_unedited(site, browser, name, field):
    add(site, name)
    assert (
        f"{field}=" in browser.get("/login?idp=sample", follow_redirects=False).headers["Location"]
    )
    site.damlr("doctor")


def test_a_profile_that_is_not_offered_and_a_service_provider_are_refused(site):
    assert "does not offer" in add(site, "idp/saml11-only.xml", "--profile", "saml2-post", status=2)
    assert "no identity provider" in add(site, "sp/archive.mpi.nl.xml", status=2)


def test_the_wayf_feed_is_refused_today_and_loads_in_its_time(site):
    feed, pinned = (SAMPLES / f"aggregates/wayf-edugain-2019.{end}" for end in ("xml", "pem"))
    assert "expired at 2019-07-24" in add(site, feed, "--cert", pinned, status=2)
    site.ahead = datetime(2019, 7, 20, tzinfo=UTC) - datetime.now(UTC)
    trusted_sources.add(site.archive, "WAYFDK", str(feed), trusted_sources.SourceOptions([pinned]))
    assert "University of Copenhagen" in [
        each.name for each in finding_idps.search(site.archive, "kobenhavn").shown
    ]


def test_the_swamid_feed_needs_both_exceptions(site):
    feed = "aggregates/swamid-1.0.xml", "--cert", SAMPLES / "aggregates/swamid-1.0.pem"
    assert "SHA-1" in add(site, *feed, status=2)
    assert "no validUntil" in add(site, *feed, "--allow-sha1", status=2)
    assert "Its identity providers in use: 39" in add(
        site, *feed, "--allow-sha1", "--max-validity", "0"
    )


@pytest.mark.parametrize(
    ("name", "version"),
    [("saml11-post-response", 11), ("saml2-post-response", 2), ("saml2-soap-artifact-response", 2)],
)
def test_simplesamlphp_captures(tmp_path, name, version):
    metadata = f"captures/ssp-saml{version}-idp-metadata.xml"
    report = inspect(tmp_path, f"captures/ssp-{name}.xml", metadata, RECORDED)
    assert report["signature_valid"]
    assert report["attributes"]["eduPersonPrincipalName"] == ["alice@uni.example.org"]


def test_responses_that_come_with_only_a_certificate(tmp_path):
    name = "responses/shibboleth-testshib-assertion"
    report = inspect(tmp_path, f"{name}.xml", f"{name}.pem", "2015-12-01T01:56:21Z")
    assert (report["signature_valid"], report["problems"]) == (True, [])
    old = "responses/simplesamlphp.b64", "responses/simplesamlphp.pem", "2014-03-21T13:41:09Z"
    assert inspect(tmp_path, *old)["problems"][0].startswith("weak-algorithm")
    assert inspect(tmp_path, *old, "--allow-sha1")["attributes"]["mail"] == ["test@example.com"]


@pytest.mark.parametrize("name", ["artifact-response", "attribute-response"])
def test_an_unsigned_back_channel_answer_proves_nothing_as_a_file(tmp_path, name):
    capture = f"captures/mock-saml11-soap-{name}.xml"
    report = inspect(tmp_path, capture, "responses/simplesamlphp.pem", RECORDED)
    assert report["problems"][0].startswith("unsigned")
