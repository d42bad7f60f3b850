"""docs/operators/shibboleth.md, step by step. The IdP is only given Shibboleth's own metadata."""

from contextlib import ExitStack, closing
from urllib.parse import parse_qs, urlsplit

import httpx
import pytest
from lxml import etree

from tests.gateway.moving_in.old_site import set_up, write_tree
from tests.peers import Browser, Form, scratch_folder, shibboleth_sp, simplesamlphp
from tests.site import Site

STRICT = {"validate.authnrequest": True, "validate.logout": True}
HELLO = "/files/hello.txt"  # where Apache served it


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("leaving")
    proposal, rule = folder / "proposal", "shib-user alice@uni.example.org"
    with simplesamlphp(encrypt=True) as idp, ExitStack() as stack:
        write_tree(files := stack.enter_context(scratch_folder("files")), {"hello.txt": "hello\n"})
        running = shibboleth_sp(idp.metadata(), files=files, two_keys=True, rule=rule)
        with running as sp, Browser() as browser:
            idp.trust(registered := sp.metadata())
            page = browser.sign_in(sp.login_url(idp.saml2_entity_id), "alice", "alice-pass")
            assert (page.url.path, page.text) == (HELLO, "hello\n")
            site = stack.enter_context(closing(Site(folder, url=sp.url)))
            options = ["--out", proposal, "--only", "/files"]
            site.damlr("move-in", "propose", sp.root / "httpd.conf", *options)
            settings = proposal / "settings.toml"
            discovery = '[saml]\ndiscovery_url = "https://discovery.example/"'
            settings.write_text(settings.read_text().replace("[saml]", discovery))
            set_up(site, proposal)
            site.damlr("move-in", "apply", proposal)
        site.damlr("serve", "--check")
        site.person("UNI_EX:alice@uni.example.org")
        site.idp, site.registered = idp, registered
        yield site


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
