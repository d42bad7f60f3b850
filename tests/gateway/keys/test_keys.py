"""An archive is known by its id and its keys, so neither changes unless its operator says so."""

import pytest

from gateway.base.disk import write_private
from gateway.base.errors import UnavailableError
from gateway.keys import keyring, saml_keys
from tests.gateway.signin.federation import key

ROLLOVER = ("saml-next.pem", "saml-previous.pem", "idp-next.pem")


@pytest.fixture(autouse=True)
def quick_keys(monkeypatch):
    monkeypatch.setattr(saml_keys, "generate", lambda archive: key("sp"))


def complaint(site):
    return site.damlr("serve", "--check", status=2).output


def test_every_unusable_key_stops_the_start(site):
    for name in (*(each.file for each in keyring.KEYS.values()), *ROLLOVER):
        write_private(site.home / "keys" / name, b"")
    said = complaint(site)
    assert said.count("cannot be used") == 8
    assert "damlr saml key drop previous" in said
    write_private(site.home / "keys/portals.pem", key("sp").private_pem)
    assert "not a private P-256 key" in complaint(site)


def test_a_lost_key_is_made_again_only_on_purpose(site):
    site.damlr("saml", "metadata")
    site.damlr("home", "enable")
    site.damlr("partner", "key")
    site.script().get("/.well-known/jwks.json")
    site.close()
    for file in site.home.glob("keys/*"):
        file.unlink()
    for name in keyring.KEYS:
        with pytest.raises(UnavailableError, match=f"damlr rekey {name}"):
            keyring.file_of(site.archive, name)
    for command in ("saml metadata", "home enable", "partner key"):
        assert "is missing: restore it" in site.damlr(*command.split(), status=1).output
    site.damlr("doctor", status=1)
    assert not list(site.home.glob("keys/*"))
    for name in keyring.KEYS:
        assert f"damlr rekey {name}" in complaint(site)
        site.damlr("rekey", name)
    site.damlr("serve", "--check")
    assert "never overwritten" in site.damlr("rekey", "saml", status=1).output


def test_keys_put_there_by_hand_are_missed_too(site):
    site.configure("[saml]\nshibboleth_urls = true")
    assert "step 2 of docs/operators/shibboleth.md" in complaint(site)
    for name in ("saml.pem", "saml-previous.pem"):
        write_private(site.home / "keys" / name, key("sp").to_pem())
    site.damlr("serve", "--check")
    (site.home / "keys/saml-previous.pem").unlink()
    assert "saml-previous.pem is missing" in complaint(site)
    site.damlr("saml", "key", "drop", "previous")
    site.damlr("serve", "--check")

    (site.home / "other.pem").write_bytes(key("stranger").to_pem())
    site.damlr("saml", "key", "prepare", "--from", site.home / "other.pem")
    site.damlr("saml", "key", "switch")
    site.damlr("serve", "--check")


def test_no_command_takes_a_changed_id(site):
    file = site.home / "damlr.toml"
    file.write_text(file.read_text().replace("INL_LA", "INL_LB"))
    for command in ("serve --check", "doctor", "grant / U:ada R"):
        assert "belongs to INL_LA" in site.damlr(*command.split(), status=2).output


@pytest.mark.parametrize("is_emptied", [False, True])
def test_a_backup_without_a_usable_key_does_not_pass_for_a_good_one(site, tmp_path, is_emptied):
    secret = site.home / "keys/secret"
    secret.write_bytes(b"") if is_emptied else secret.unlink()
    said = site.damlr("backup", tmp_path / "backup", status=1).output
    assert "damlr rekey secret" in said
    assert ("move it away" in said) == is_emptied
    checked = site.damlr("restore", tmp_path / "backup", "--dry-run", status=1).output
    assert "lacks a usable key" in checked
