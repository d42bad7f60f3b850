"""docs/operators/shibboleth.md, step by step. The IdP is only given Shibboleth's own metadata."""

import os
import re
import shutil
import subprocess
from contextlib import closing
from urllib.parse import parse_qs, urlsplit

import httpx
import pytest
from lxml import etree

from tests.peers import Browser, Form, shibboleth_sp, simplesamlphp
from tests.site import ROOT, Site

GUIDE = (ROOT / "docs/operators/shibboleth.md").read_text()
STRICT = {"validate.authnrequest": True, "validate.logout": True}
HELLO = "/files/hello.txt"  # where Apache served it


def block(language):
    return re.search(f"```{language}\n(.*?)```", GUIDE, re.DOTALL)[1]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("leaving")
    with simplesamlphp(encrypt=True) as idp:
        with shibboleth_sp(idp.metadata(), two_keys=True) as sp, Browser() as browser:
            idp.trust(registered := sp.metadata())
            page = browser.sign_in(sp.login_url(idp.saml2_entity_id), "alice", "alice-pass")
            assert (page.url.path, page.text) == (HELLO, "hello\n")
            for name, pair in [("signing", sp.certificate), ("encrypt", sp.encryption_certificate)]:
                shutil.copy(pair.key_path, folder / f"sp-{name}-key.pem")
                shutil.copy(pair.path, folder / f"sp-{name}-cert.pem")
        toml = block("toml").replace("https://archive.example.org", sp.url)
        toml = toml.replace("[saml]", '[saml]\ndiscovery_url = "https://discovery.example/"')
        with closing(Site(folder, url=sp.url, toml=toml)) as site:
            steps = block("sh").replace("/etc/shibboleth", str(folder))
            environment = os.environ | {"DAMLR_HOME": str(site.home)}
            subprocess.run(["sh", "-ec", steps], env=environment, check=True)
            site.damlr("serve", "--check")
            site.deposit({"hello.txt": b"hello\n"}, "/files")
            site.person("UNI_EX:alice@uni.example.org")
            site.damlr("grant", "/files", "U:UNI_EX:alice@uni.example.org", "R")
            site.idp, site.registered = idp, registered
            yield site


def test_the_steps_suit_an_sp_with_one_key_pair(site, make_site, tmp_path):
    single = make_site(toml=block("toml"))
    for part in ("key", "cert"):
        shutil.copy(site.folder / f"sp-signing-{part}.pem", tmp_path / f"sp-{part}.pem")
    steps = block("sh").replace("/etc/shibboleth", str(tmp_path))
    subprocess.run(
        ["sh", "-c", steps], env=os.environ | {"DAMLR_HOME": str(single.home)}, check=True
    )
    assert [each["key"] for each in single.json("saml", "key", "list")] == ["current"]


def visitor(site, profile="saml2-post", **configuration):
    site.idp.configure(options=STRICT, **configuration)
    (site.folder / "idp.xml").write_bytes(site.idp.metadata())
    options = ["--id", "UNI_EX", "--profile", profile, "--replace"]
    site.damlr("idp", "add", site.folder / "idp.xml", *options)
    return Browser(base_url=site.url, mounts={site.url: httpx.WSGITransport(site.app)})


def sign_in(site, browser, user="alice"):
    link = f"/Shibboleth.sso/Login?entityID=UNI_EX&target={site.url}{HELLO}"
    return browser.sign_in(link, user, f"{user}-pass")


@pytest.mark.parametrize(
    ("profile", "configuration"),
    [("saml2-post", {"encrypt": True}), ("saml2-artifact", {"artifact": True}), ("saml1-post", {})],
)
def test_people_sign_in_as_before(site, profile, configuration):
    with visitor(site, profile, **configuration) as browser:
        page = sign_in(site, browser)
    assert (page.url.path, page.text) == (HELLO, "hello\n")


def test_others_are_still_refused(site):
    with visitor(site) as browser:
        assert sign_in(site, browser, "bob").status_code == 403


def test_single_logout_works_both_ways(site):
    with visitor(site) as browser:
        sign_in(site, browser)
        page = browser.send_form(Form.on(browser.get("/Shibboleth.sso/Logout"), ["csrf_token"]))
        page = browser.get(page.headers["Refresh"].partition("url=")[2])
        assert "Your institution has signed you out too" in page.text
        assert sign_in(site, browser).text == "hello\n"
        browser.get(site.idp.logout_url())
        assert browser.get(HELLO, headers={"Accept": "*/*"}).status_code == 401


def test_a_discovery_service_sends_people_back_to_the_old_address(site):
    with visitor(site) as browser:
        away = browser.get(f"/Shibboleth.sso/Login?target={HELLO}", follow_redirects=False)
        [back] = parse_qs(urlsplit(away.headers["Location"]).query)["return"]
        assert back.startswith(f"{site.url}/Shibboleth.sso/Login?")
        assert browser.sign_in(f"{back}&entityID=UNI_EX", "alice", "alice-pass").text == "hello\n"


def test_our_metadata_names_no_endpoint_that_is_not_registered(site):
    def endpoints(document):
        found = etree.fromstring(document).iter(
            "{*}AssertionConsumerService", "{*}SingleLogoutService"
        )
        return {(each.get("Binding"), each.get("Location")) for each in found}

    ours = endpoints(site.script().get(f"{site.url}/Shibboleth.sso/Metadata").content)
    assert len(ours) == 6
    assert ours <= endpoints(site.registered)


def test_without_the_setting_those_addresses_do_not_exist(make_site):
    assert make_site().script().get("/Shibboleth.sso/Metadata").status_code == 404
