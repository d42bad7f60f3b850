"""Signing in and out through real SimpleSAMLphp, in every way that it supports."""

import httpx
import lxml.html
import pytest

from idp_bridge.names import BINDING_POST
from tests.peers import Browser, Form, simplesamlphp


@pytest.fixture(scope="module")
def running_idp():
    with simplesamlphp() as running:
        yield running


@pytest.fixture
def connect(running_idp, site):
    def connect(*options, metadata=None, **configuration):
        running_idp.configure(**configuration)
        running_idp.trust(site.damlr("saml", "metadata").stdout_bytes)
        file = site.folder / "idp.xml"
        file.write_bytes(metadata(running_idp) if metadata else running_idp.metadata())
        site.damlr("idp", "add", file, "--id", "UNI_EX", *options)
        return running_idp

    return connect


def visitor(site):
    """Reaches the archive in this process, and the IdP over the network."""
    return Browser(base_url=site.url, mounts={site.url: httpx.WSGITransport(site.app)})


def sign_in(browser, user="alice"):
    return browser.sign_in("/login?idp=UNI_EX&next=/me/profile", user, f"{user}-pass")


def user_id(page):
    return lxml.html.fromstring(page.text).get_element_by_id("user-id").text


@pytest.mark.parametrize(
    ("profile", "configuration"),
    [
        ("saml2-post", {}),
        ("saml2-post", {"encrypt": True}),
        ("saml2-post", {"options": {"saml20.sign.response": False}}),
        ("saml2-post", {"options": {"saml20.sign.assertion": False}}),
        ("saml2-post", {"options": {"validate.authnrequest": True, "redirect.validate": True}}),
        ("saml2-artifact", {"artifact": True}),
        ("saml2-artifact", {"artifact": True, "encrypt": True}),
        ("saml1-post", {}),
    ],
)
def test_signing_in(site, connect, profile, configuration):
    connect("--profile", profile, "--scope", "uni.example.org", "--academic", **configuration)
    with visitor(site) as browser:
        page = sign_in(browser)
    assert user_id(page) == "UNI_EX:alice"
    [account] = site.json("account", "list")
    assert (account["name"], account["email"]) == ("Alice Archer", "alice@uni.example.org")
    assert sorted(account["attributes"]["status"]) == ["faculty", "member"]


def test_saml1_metadata_without_a_scope_gets_it_from_the_operator(site, connect):
    connect("--scope", "uni.example.org", metadata=lambda i: i.saml1_metadata(with_scope=False))
    with visitor(site) as browser:
        page = sign_in(browser, "zoe")
    assert user_id(page) == "UNI_EX:zoe"
    assert "Zoë Ngũgĩ-O'Neill" in lxml.html.fromstring(page.text).text_content()


def test_a_user_with_no_eppn_is_known_by_a_persistent_name_id(site, connect):
    generator = {"class": "saml:PersistentNameID", "attribute": "eduPersonAffiliation"}
    connect(options={"authproc": {"50": generator}})
    with visitor(site) as first, visitor(site) as second:
        names = {user_id(sign_in(browser, "nameless")) for browser in (first, second)}
    assert [name[:8] for name in names] == ["UNI_EX:~"]


def test_an_eppn_of_another_scope_gives_neither_that_name_nor_that_scope(site, connect):
    """SimpleSAMLphp derives a persistent NameID from it, which is the IdP's own to give."""
    connect()
    with visitor(site) as browser:
        assert user_id(sign_in(browser, "outsider")).startswith("UNI_EX:~")
    assert "other.example.net" not in str(site.json("account", "list"))


@pytest.mark.parametrize("signed", [False, True])
def test_an_idp_that_takes_requests_only_by_post(site, connect, signed):
    connect(
        metadata=lambda idp: idp.saml2_metadata(),
        options={
            "SingleSignOnServiceBinding": BINDING_POST,
            "validate.authnrequest": signed,
            "redirect.validate": signed,
        },
    )
    with visitor(site) as browser:
        form = Form.on(browser.get("/login?idp=UNI_EX&next=/me/profile"), ["SAMLRequest"])
        assert browser.send_form(form).status_code == 200
        assert user_id(sign_in(browser)) == "UNI_EX:alice@uni.example.org"


def test_without_a_usable_identifier_there_is_no_account(site, connect):
    connect()
    with visitor(site) as browser:
        page = sign_in(browser, "nameless")
    assert (page.status_code, "eduPersonPrincipalName" in page.text) == (403, True)
    assert site.json("account", "list") == []


@pytest.mark.parametrize("encrypted", [False, True])
def test_signing_out_here_signs_out_there(site, connect, encrypted):
    connect(options={"validate.logout": True, "nameid.encryption": encrypted})
    with visitor(site) as browser:
        page = browser.send_form(Form.on(sign_in(browser), ["csrf_token"]))
        page = browser.get(page.headers["Refresh"].partition("url=")[2])
        assert "Your institution has signed you out too" in page.text
        assert "password" in Form.on(browser.get("/login?idp=UNI_EX")).fields


@pytest.mark.parametrize("encrypted", [False, True])
def test_signing_out_there_signs_out_here(site, connect, encrypted):
    idp = connect(options={"validate.logout": True, "nameid.encryption": encrypted})
    with visitor(site) as browser, visitor(site) as elsewhere:
        sign_in(browser), sign_in(elsewhere)
        assert browser.get(idp.logout_url()).url.path == "/logout.php"
        assert browser.get("/me/profile", follow_redirects=False).status_code == 302
        assert user_id(elsewhere.get("/me/profile")) == "UNI_EX:alice@uni.example.org"
