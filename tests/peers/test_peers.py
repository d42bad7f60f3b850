"""The peers work with each other, so a failure against one of them is ours."""

import subprocess
import sys
from pathlib import Path

import pytest

from tests import quick
from tests.peers import Browser, installed, require, shibboleth_sp, simplesamlphp


@pytest.fixture(scope="module")
def federation():
    with simplesamlphp(artifact=True) as idp, shibboleth_sp(idp.metadata()) as sp:
        idp.trust(sp.metadata())
        yield idp, sp


@pytest.mark.parametrize("profile", ["saml2-post", "saml2-artifact", "saml1-post"])
def test_shibboleth_signs_in_through_simplesamlphp(federation, profile):
    idp, sp = federation
    entity_id = idp.saml1_entity_id if profile == "saml1-post" else idp.saml2_entity_id
    with Browser() as browser:
        assert browser.get(f"{sp.url}/open/hello.txt").text == "hello\n"
        assert sp.session(browser) == {}
        page = browser.sign_in(sp.login_url(entity_id, profile), "alice", "alice-pass")
        assert page.text == "hello\n"
        assert sp.session(browser)["eppn"] == "alice@uni.example.org"


@pytest.mark.parametrize(
    ("ci", "outcome"), [("true", pytest.fail.Exception), ("", pytest.skip.Exception)]
)
def test_a_missing_peer_fails_in_ci_and_is_skipped_elsewhere(monkeypatch, ci, outcome):
    monkeypatch.setitem(installed.PEERS, "absent", ("its-package", ["no-such-program"]))
    monkeypatch.setenv("CI", ci)
    monkeypatch.setattr(quick, "is_on", False)
    with pytest.raises(BaseException, match="apt-get install its-package") as raised:
        require("absent")
    assert raised.type is outcome


def test_simplesamlphp_counts_as_missing_without_a_php_module(monkeypatch):
    require("simplesamlphp")
    others = [name for name in installed.php_modules() if name != "mbstring"]
    monkeypatch.setattr(installed, "php_modules", lambda: others)
    assert any("php-mbstring" in packages.split() for packages in installed.missing())


@pytest.mark.parametrize(("status", "is_installed"), [(0, True), (1, False)])
def test_a_peer_in_a_folder_counts_only_once_its_installer_has_succeeded(
    monkeypatch, tmp_path, status, is_installed
):
    npm = tmp_path / "npm"
    npm.write_text(f'#!/bin/sh\nmkdir "$3" && touch "$3/index.js"\nexit {status}\n')
    npm.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=":")
    monkeypatch.setattr(installed, "FOLDERS", tmp_path / "peers")
    monkeypatch.setattr(installed, "PEERS", {})
    monkeypatch.setattr(installed, "PEERS_IN_FOLDERS", {"op": ("npm", "op@8", "index.js")})
    script = Path(installed.__file__).with_name("install.sh")
    command = ["sh", script, sys.executable, installed.FOLDERS]
    subprocess.run(command, input="\n".join(installed.missing()), text=True, check=True)
    assert installed.provided("op").exists()
    assert installed.is_installed("op") is is_installed
    installed.PEERS_IN_FOLDERS["op"] = ("npm", "op@9", "index.js")
    assert installed.missing() == ["npm op op@9"]
