"""Our keys and metadata, `saml inspect` and `doctor`."""

import base64
from datetime import UTC, datetime

import pytest

from gateway.base.disk import write_private
from gateway.keys import sp_metadata
from idp_bridge.keys import KeyPair
from idp_bridge.metadata.reader import parse_entities
from tests.gateway.signin.federation import user_of
from tests.idp_bridge.scripted import SCOPE, key

DESCRIBED = """[saml]
description = "Recordings and texts of endangered languages."
information_url = "https://archive.example.org/about"
privacy_url = "https://archive.example.org/privacy"
logo_url = "https://archive.example.org/logo"
organization = "Example Institute"
organization_url = "https://example.org/"
categories = [
  "http://refeds.org/category/research-and-scholarship",
  "http://www.geant.net/uri/dataprotection-code-of-conduct/v1",
]
""" + "".join(
    f'[[saml.contacts]]\nkind = "{kind}"\nemail = "a@example.org"\ngiven_name="A"\nsurname="B"\n'
    for kind in ("administrative", "technical", "support")
)


def findings(site, verdict, status=0):
    found = site.json("doctor", status=status)
    return "\n".join(each["text"] for each in found if each["verdict"] == verdict)


def test_a_rollover_reaches_a_running_archive_with_no_outage(pair, site, idp, browser, tmp_path):
    def published():
        [entity] = parse_entities(browser.get("/saml/metadata").content)
        return [
            name
            for name in ("sp", "next")
            if key(name).certificate_der in entity.sp.signing_certificates
        ]

    def decrypts(name):
        with site.browser() as fresh:
            question = pair.begin(fresh)
            sealed = idp.encrypted(idp.assertion(question), key(name).certificate_der)
            pair.present(fresh, question, idp.answer(question, sealed))
            return bool(user_of(fresh))

    def standing():
        signer = sp_metadata.service(site.archive).signing_key.certificate.subject.rfc4514_string()
        return signer, published(), [name for name in ("sp", "next") if decrypts(name)]

    (tmp_path / "next.pem").write_bytes(key("next").to_pem())
    prepare = "saml", "key", "prepare", "--from", tmp_path / "next.pem"
    site.damlr("saml", "key", "switch", status=1)
    site.damlr(*prepare)
    site.damlr(*prepare, status=1)
    assert standing() == ("CN=sp", ["sp", "next"], ["sp", "next"])
    site.damlr("saml", "key", "switch")
    assert standing() == ("CN=next", ["next"], ["sp", "next"])
    site.damlr(*prepare, status=2)
    site.damlr("saml", "key", "prepare")
    assert "older key" in site.damlr("saml", "key", "switch", status=1).output
    site.damlr("saml", "key", "drop", "previous")
    assert standing() == ("CN=next", ["next"], ["next"])
    assert [each["key"] for each in site.json("saml", "key", "list")] == ["current", "next"]


def test_filled_in_the_doctor_finds_nothing_lacking(make_site):
    site = make_site(url="https://a.example", toml=DESCRIBED)
    site.configure('[server]\ntrusted_proxies = ["127.0.0.1"]')
    assert "[saml]" not in findings(site, "warning")
    assert "all that SAML2int and CLARIN ask for" in findings(site, "ok")


def test_the_key_is_private_and_the_command_prints_the_metadata_that_is_served(make_site):
    site = make_site(url="https://localhost", toml=DESCRIBED)
    site.configure('[server]\ntrusted_proxies = ["127.0.0.1"]')
    site.damlr("saml", "metadata")
    assert (site.archive.keys / sp_metadata.CURRENT).stat().st_mode & 0o777 == 0o600
    with site.browser() as browser:
        assert browser.get("/saml/metadata").content == site.damlr("saml", "metadata").stdout_bytes


def test_the_doctor_names_what_is_missing_or_about_to_expire(make_site):
    site = make_site(url="https://a.example", toml='[server]\ntrusted_proxies = ["127.0.0.1"]')
    short = KeyPair.generate("short", datetime.now(UTC), bits=2048, days=10)
    write_private(site.archive.keys / sp_metadata.CURRENT, short.to_pem())
    site.configure('[saml.idp."urn:misspelt"]\nallow_sha1 = true')
    warnings = findings(site, "warning")
    for words in ("privacy_url", "kind technical", "expires soon", "idp add", "urn:misspelt"):
        assert words in warnings
    site.damlr("doctor", "--strict", status=1)


@pytest.mark.parametrize(
    ("url", "is_warned"),
    [("http://127.0.0.1:8000", False), ("https://localhost", False), ("https://a.example", True)],
)
def test_only_in_public_does_the_doctor_warn_of_federations_and_mail(make_site, url, is_warned):
    found = make_site(url=url).json("doctor", status=None)
    warned = {each["subject"] for each in found if each["verdict"] == "warning"}
    assert warned == ({"idp", "metadata", "mail"} if is_warned else {"idp"})


def test_the_doctor_fails_on_files_that_cannot_be_used(site):
    site.configure('[outgoing]\nca_file = "tacar.pem"')
    (site.archive.keys / sp_metadata.CURRENT).chmod(0o644)
    failures = findings(site, "failure", status=1)
    assert "tacar.pem" in failures
    assert "chmod 600" in failures
    (site.archive.keys / sp_metadata.CURRENT).write_text("damaged")
    assert "saml.pem cannot be used" in findings(site, "failure", status=1)


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ('privacy_url = "example.org"', "saml.privacy_url"),
        ('discovery_url = "http://ds.example/"', "saml.discovery_url"),
        ('name = "a\\u0001b"', "saml.name"),
        ('idp."urn:x".attributes.emial = "mail"', "emial"),
    ],
)
def test_a_bad_setting_is_named(site, line, named):
    site.configure(f"[saml]\n{line}")
    assert named in site.damlr("saml", "metadata", status=2).output


def test_inspecting_uses_the_archives_trust_and_uses_nothing_up(pair, site, browser, tmp_path):
    question, file = pair.begin(browser), tmp_path / "capture"
    fields = pair.answer(question)
    file.write_text(fields["SAMLResponse"])
    report = site.json("saml", "inspect", file)
    assert (report["signature_valid"], report["problems"]) == (True, [])
    assert report["identifiers"] == [f"UNI_EX:alice@{SCOPE}"]
    late = site.damlr("saml", "inspect", file, "--at", "2099-01-01", status=1)
    assert "Problem: expired" in late.output
    file.write_bytes(base64.b64decode(fields["SAMLResponse"]).replace(b"Archer", b"Baker"))
    report = site.json("saml", "inspect", file, status=1)
    assert (report["signature_valid"], report["attributes"]) == (False, {})
    file.write_text("not a response")
    site.damlr("saml", "inspect", file, status=2)
    assert pair.present(browser, question, fields).status_code == 200
