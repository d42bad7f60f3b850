"""What federations and their IdPs do beyond the plainest case."""

import codecs
from datetime import timedelta
from urllib.parse import urlsplit

import pytest

from gateway.signin import finding_idps, metadata_feeds
from idp_bridge import bindings, names, xmldoc
from idp_bridge.metadata.model import Scope
from idp_bridge.metadata.reader import parse_entities
from idp_bridge.names import NS
from idp_bridge.sp.identity import identify
from idp_bridge.sp.trust import TrustedIdp
from tests.gateway.signin.federation import Pair, institution, user_of, with_key
from tests.idp_bridge.scripted import SAMPLES, Question, ScriptedIdp, needs_samples, web_server
from tests.peers import Form

PAGE = "<html><head><title>Maintenance</title></head><body><p>Back soon<br></body></html>"


class Edited(ScriptedIdp):
    """An IdP whose metadata has one text in place of another."""

    def __init__(self, old, new):
        super().__init__()
        self.change = old, new

    def metadata(self):
        return super().metadata().replace(*self.change)


def described(site, path):
    return xmldoc.parse(site.damlr("saml", "metadata").stdout_bytes).xpath(path, namespaces=NS)


def test_what_our_metadata_asks_for_by_default(site):
    asked = "//md:RequestedAttribute[@isRequired='{}']/@FriendlyName"
    required = ["eduPersonPrincipalName", "mail", "eduPersonScopedAffiliation"]
    assert described(site, asked.format("true")) == required
    assert "isMemberOf" in described(site, asked.format("false"))
    assert described(site, "//saml:Attribute[contains(@Name, 'subject-id:req')]/*/text()") == [
        "any"
    ]
    formats = described(site, "//md:NameIDFormat/text()")
    assert formats == [names.NAMEID_PERSISTENT, names.NAMEID_TRANSIENT]


def test_what_it_asks_for_is_a_setting(make_site):
    toml = """[saml]
    required_attributes = ["isMemberOf"]
    optional_attributes = ["urn:oid:2.5.4.20", "urn:oid:1.3.6.1.4.1.5923.1.5.1.1"]
    subject_id = "pairwise-id"
    prefer_persistent_id = false"""
    site = with_key(make_site(toml=toml))
    asked = [(e.get("Name"), e.get("isRequired")) for e in described(site, "//*[@isRequired]")]
    assert asked == [(names.ATTRIBUTES["isMemberOf"], "true"), ("urn:oid:2.5.4.20", "false")]
    assert described(site, "//saml:AttributeValue/text()") == ["pairwise-id"]
    assert described(site, "//md:NameIDFormat") == []


def test_an_attribute_of_an_unknown_name_is_refused(make_site):
    site = make_site(toml='[saml]\nrequired_attributes = ["email"]')
    refusal = site.damlr("saml", "metadata", status=2).output
    assert "required_attributes" in refusal
    assert "one of cn, displayName" in refusal


@pytest.mark.parametrize(("demanded", "kind"), [("false", None), ("true", names.NAMEID_PERSISTENT)])
def test_a_request_names_a_format_only_where_the_operator_says_so(make_site, demanded, kind):
    idp = ScriptedIdp()
    toml = f'[saml.idp."{idp.entity_id}"]\ndemand_persistent_id = {demanded}'
    site = with_key(make_site(toml=toml))
    Pair(site, idp).trust()
    url = site.browser().get("/login?idp=UNI_EX", follow_redirects=False).headers["Location"]
    request = bindings.read_redirect(urlsplit(url).query.encode()).unverified
    policy = xmldoc.one(request, "samlp:NameIDPolicy")
    assert (policy.get("Format"), policy.get("AllowCreate")) == (kind, "true")


def test_an_idp_that_takes_requests_only_by_post(site, browser):
    pair = Pair(site, Edited(names.BINDING_REDIRECT, names.BINDING_POST))
    pair.trust()
    page = browser.get("/login?idp=UNI_EX")
    assert "form-action 'self' https:" in page.headers["Content-Security-Policy"]
    assert 'action="https://idp.example.org/sso"' in page.text
    received = bindings.read_post(Form.on(page, ["SAMLRequest"]).fields)
    as_url = bindings.redirect_url("/", received.unverified, relay_state=received.relay_state)
    question = Question.in_url(as_url)
    pair.present(browser, question, pair.answer(question))
    assert user_of(browser) == "UNI_EX:alice@uni.example.org"


def test_there_is_no_form_for_other_sign_ins(pair, browser):
    state = pair.begin(browser).relay_state
    assert browser.get("/saml/request", params={"state": state}).status_code == 404
    assert browser.get("/saml/request", params={"state": "unknown"}).status_code == 400


@pytest.mark.parametrize(
    "page",
    [
        f"<!DOCTYPE html>\n{PAGE}",
        PAGE.upper(),
        '<?xml version="1.0"?><html xmlns="http://www.w3.org/1999/xhtml"><body/></html>',
        codecs.BOM_UTF8 + f"\r\n<!-- proxy -->{PAGE}".encode(),
        PAGE.encode("utf-16"),
    ],
)
def test_a_web_page_in_place_of_metadata_is_called_one(site, page):
    with web_server(lambda request: (200, {}, page)) as url:
        refusal = site.damlr("idp", "add", url, "--id", "UNI_EX", status=2).output
    assert "a web page (HTML), not SAML metadata" in refusal


def test_metadata_with_a_doctype_is_not_called_a_web_page(site):
    idp = Edited("<md:EntityDescriptor", "<!DOCTYPE x><!-- <html> --><md:EntityDescriptor")
    assert "DOCTYPE" in Pair(site, idp).trust(status=2).output


@pytest.mark.parametrize("options", [(), ("--mdq",)], ids=["feed", "mdq"])
@pytest.mark.parametrize(
    ("duration", "seconds"),
    [("PT10M", 600), ("PT0S", 60), ("P9999Y999999M", 3600), ("soon", 3600), ("-PT5M", 3600)],
)
def test_a_cache_duration_shortens_the_wait(site, publisher, options, duration, seconds):
    idp = Edited("entityID=", f'cacheDuration="{duration}" entityID=')
    publisher.publish(idp, institution(2))
    publisher.add_to(site, *options)
    assert finding_idps.look_up(site.archive, idp.entity_id)
    for ahead, statuses in ((seconds - 20, [200]), (seconds + 1, [200, 304])):
        site.ahead = timedelta(seconds=ahead)
        metadata_feeds.refresh_due(site.archive)
        assert publisher.statuses == statuses


@needs_samples
def test_wayfs_real_feed_gives_its_cache_duration_and_aalborgs_scopes():
    data = (SAMPLES / "aggregates/wayf-edugain-2019.xml").read_bytes()
    idps = [each for each in parse_entities(data) if each.idp]
    assert {each.cache_duration for each in idps} == {timedelta(hours=6)}
    [aalborg] = [each for each in idps if Scope("aau.dk") in each.idp.scopes]
    sent = {"eduPersonPrincipalName": ("mk@student.aau.dk@aau.dk",)}
    found = identify(TrustedIdp(aalborg, "EDU_GN"), "urn:sp", None, sent)
    assert (found.user_id, found.scopes) == ("EDU_GN:mk@student.aau.dk@aau.dk", ("aau.dk",))
