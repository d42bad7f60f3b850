"""Where are you from, without JavaScript."""

from urllib.parse import parse_qsl, urlsplit

import lxml.html
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from idp_bridge import bindings, names
from tests.gateway.signin.federation import Pair, institution, text_of, with_key
from tests.idp_bridge.scripted import Question, feed

NAMES = ["Universität Tübingen", "Uniwersytet Łódzki", "Aarhus, near Tubing", "東京大学", "<i>100%"]
HIDING = f"""<mdattr:EntityAttributes><saml:Attribute Name="{names.ENTITY_CATEGORY}">
  <saml:AttributeValue>{names.HIDE_FROM_DISCOVERY}</saml:AttributeValue>
  </saml:Attribute></mdattr:EntityAttributes>"""
HIDDEN = institution(99, "Hidden College", extensions=HIDING)


@pytest.fixture
def federation(site):
    idps = [*map(institution, range(5), NAMES), *map(institution, range(10, 40)), HIDDEN]
    (site.folder / "feed.xml").write_bytes(feed([each.metadata() for each in idps]))
    site.damlr("idp", "add", site.folder / "feed.xml", "--id", "EDU_GN")
    return site


def offered(page, within="choices"):
    return lxml.html.fromstring(page.text).xpath(f"//*[@id='{within}']//a/bdi/text()")


def test_the_search_ignores_accents_case_and_the_order_of_words(federation, browser):
    page = browser.get("/login")
    assert (offered(page), text_of(page, "choices")) == ([], "Type to search 35 institutions.")
    for typed, found in {
        "TUBINGEN universitat": [0],
        "lodz": [1],
        "Łódź": [1],
        "uni4.example": [4],
        "大学": [3],
        "100%": [4],
        "hidden": [],
    }.items():
        assert offered(browser.submit(page, q=typed))[:1] == [NAMES[each] for each in found], typed
    assert "20 of 30 matches" in browser.submit(page, q="university").text


def test_a_name_that_begins_with_the_text_comes_first(federation, browser):
    assert offered(browser.get("/login?q=uniw")) == [NAMES[1]]
    assert offered(browser.get("/login?q=uni"))[0] == NAMES[0]


def test_any_text_can_be_searched_for_and_asked_for(federation, browser):
    @settings(max_examples=30)
    @given(st.text(max_size=30))
    def check(text):
        assert browser.get("/login/choices", params={"q": text}).status_code == 200
        assert browser.get("/login", params={"idp": f"x{text}"}).status_code == 400

    check()


def test_a_hidden_idp_still_works_by_its_link_but_a_feeds_id_is_no_idp(federation, browser):
    assert Pair(federation, HIDDEN).begin(browser).audience == f"{federation.url}/saml/metadata"
    assert browser.get("/login?idp=EDU_GN").status_code == 400


def test_the_last_successful_choice_is_remembered(pair, browser):
    pair.begin(browser)
    assert offered(browser.get("/login?q="), "last-used") == []
    pair.sign_in(browser)
    assert offered(browser.get("/login?q="), "last-used") == ["Example University"]


def test_the_request_initiator_and_a_request_that_asks_for_no_password(pair, idp, browser):
    query = {"entityID": idp.entity_id, "target": f"{pair.site.url}/there"}
    url = browser.get("/login", params=query, follow_redirects=False).headers["Location"]
    request = bindings.read_redirect(urlsplit(url).query.encode()).unverified
    assert [each.tag.rpartition("}")[2] for each in request] == ["Issuer", "NameIDPolicy"]
    question = Question.in_url(url)
    assert pair.present(browser, question, pair.answer(question)).url.path == "/there"
    assert browser.get("/login", params=query | {"isPassive": "true"}).url.path == "/there"
    assert browser.get("/login", params=query | {"forceAuthn": "true"}).status_code == 400


def test_an_outside_service_chooses_among_trusted_idps_only(make_site, idp):
    site = with_key(make_site(toml='[saml]\ndiscovery_url = "https://ds.example/ds?profile=a"'))
    pair = Pair(site, idp)
    pair.trust()
    with site.browser(follow_redirects=False) as browser:
        url = browser.get("/login?next=/r/secret-song").headers["Location"]
        asked = dict(parse_qsl(urlsplit(url).query))
        assert url.startswith("https://ds.example/ds?profile=a&")
        assert asked["entityID"] == f"{site.url}/saml/metadata"
        assert "secret-song" not in url
        assert browser.get(asked["return"]).status_code == 200
        assert browser.get(asked["return"] + "&entityID=urn:stranger").status_code == 400
        chosen = browser.get(bindings.with_query(asked["return"], {"entityID": idp.entity_id}))
        question = Question.in_url(chosen.headers["Location"])
        done = pair.present(browser, question, pair.answer(question))
    assert done.headers["Location"] == "/r/secret-song"


def test_with_one_idp_there_is_nothing_to_choose(site, pair, publisher):
    browser = site.browser(follow_redirects=False)
    assert browser.get("/login?next=/there").headers["Location"].startswith(pair.idp.url)
    page = browser.get("/login?next=/there", headers={"Sec-Fetch-Mode": "navigate"})
    [link] = lxml.html.fromstring(page.text).xpath("//a[@id='only-choice']/@href")
    assert link.endswith("next=%2Fthere")
    assert browser.get(link).headers["Location"].startswith(pair.idp.url)
    assert offered(browser.get("/login?q=")) == ["Example University"]
    publisher.add_to(site, "--mdq")
    assert offered(browser.get("/login")) == ["Example University"]


def test_the_chooser_stays_for_those_who_sign_in_by_mail(site, pair):
    site.configure("[sharing]\nsign_in_by_mail = true")
    assert "Sign in by e-mail" in site.browser().get("/login").text
