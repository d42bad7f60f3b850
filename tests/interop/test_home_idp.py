"""Real Shibboleth SP signs in through the home IdP, behind a real `damlr serve`."""

from contextlib import closing
from urllib.parse import parse_qs, urlsplit

import pytest

from idp_bridge import names
from tests.gateway.home_idp.visitors import PASSWORD, add_account, enable, trust
from tests.peers import Browser, shibboleth_sp
from tests.peers.shibboleth import PROFILES
from tests.site import Site

EXTRA = {
    table[name]: name
    for table in (names.ATTRIBUTES, names.SAML1_ATTRIBUTES)
    for name in ("damlrUserID", "sn")
}


@pytest.fixture(scope="module")
def world(tmp_path_factory):
    with closing(
        Site(tmp_path_factory.mktemp("idp"), toml='[home]\nscope = "inl.example"')
    ) as site:
        enable(site)
        add_account(site, "ada", "--last-name", "Dvořák", "--status", "staff")
        metadata = site.damlr("home", "metadata").stdout_bytes
        with site.serving(workers=2), shibboleth_sp(metadata, attributes=EXTRA) as sp:
            yield site, sp


@pytest.fixture
def browser():
    with Browser() as opened:
        yield opened


def login_url(world, profile, *options):
    site, sp = world
    trust(site, "--allow-sha1", *options, metadata=sp.metadata())
    return sp.login_url(f"{site.url}/idp/metadata", profile)


@pytest.mark.parametrize(
    ("profile", "options"),
    [*((each, ()) for each in PROFILES), ("saml1-artifact", ("--attribute-query",))],
)
def test_shibboleth_signs_in(world, browser, profile, options):
    _, sp = world
    page = browser.sign_in(login_url(world, profile, *options), "ada", PASSWORD)
    assert page.text == "hello\n", sp.log()
    session = sp.session(browser)
    assert session["SSO Protocol"].endswith("1.1:protocol" if "1" in profile else "2.0:protocol")
    assert (session["damlrUserID"], session["sn"]) == ("INL_LA:ada", "Dvořák")
    assert (session["eppn"], session["affiliation"]) == ("ada@inl.example", "staff@inl.example")


def test_an_artifact_serves_once(world, browser):
    page = browser.sign_in(login_url(world, "saml1-artifact"), "ada", PASSWORD)
    [used] = [str(each.url) for each in page.history if "SAMLart" in str(each.url)]
    assert parse_qs(urlsplit(used).query).keys() == {"TARGET", "SAMLart"}
    with Browser() as other:
        assert other.get(used).status_code == 500
        assert world[1].session(other) == {}


def test_sha1_is_refused_unless_it_was_allowed(world, browser):
    site, sp = world
    url = login_url(world, "saml1-artifact")
    trust(site, metadata=sp.metadata())
    assert browser.sign_in(url, "ada", PASSWORD).status_code == 500
    assert "weak-algorithm" in (site.folder / "serve.log").read_text()


@pytest.mark.parametrize("begun_at", ["provider", "home"])
def test_signing_out_at_either_end_ends_both_sessions(world, browser, begun_at):
    site, sp = world
    browser.sign_in(login_url(world, "saml2-post"), "ada", PASSWORD)
    assert sp.session(browser)
    if begun_at == "provider":
        page = browser.relay(browser.get(sp.logout_url))
    else:
        page = browser.relay(browser.submit(browser.get(f"{site.url}/idp/")))
    assert page.status_code == 200
    assert "partial" not in page.text.lower()
    assert "could not be told" not in page.text
    assert sp.session(browser) == {}
    assert 'name="password"' in browser.get(f"{site.url}/idp/").text
