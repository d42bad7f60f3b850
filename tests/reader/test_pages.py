"""The reader against real archives. Each test has a user of its own."""

import json
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from click.testing import CliRunner
from lxml import html
from werkzeug import Response

from reader import concordance, transport
from reader.cli import main
from tests.oauth import query_of

HERON, WELL = "/text/INL_LA/texts/heron.xml", "/text/MPI_LA/texts/well.eaf"


def ready(federation, user, *paths):
    federation.admit(user, *paths)
    federation.collect(user)
    return federation.connected(user)


def summary(browser, keyword="water", **more):
    page = html.fromstring(browser.get("/search", params={"q": keyword, **more}).text)
    return " ".join(page.get_element_by_id("summary").text_content().split())


def test_the_search_reads_only_what_this_user_may_though_another_has_read_more(federation):
    everything = ready(federation, "ada")
    assert summary(everything) == "8 hits. Searched 2 texts at 2 archives; none left out."
    assert summary(everything, **{"in": "gloss"}).startswith("4 hits")
    assert summary(everything, "bor").startswith("3 hits")
    assert summary(everything, "bor", words="on").startswith("2 hits")
    less = ready(federation, "bob", "/texts/heron.xml")
    assert summary(less) == "4 hits. Searched 1 text at 1 archive; 1 left out."
    for route in (WELL, WELL.replace("text", "plain", 1), "/play/MPI_LA/texts/well.wav"):
        refusal = less.get(route)
        assert (refusal.status_code, "ʒeki" in refusal.text) == (403, False)


def test_a_transcription_without_its_recording_says_how_to_ask(federation):
    browser = ready(federation, "cy", "/texts/heron.xml")
    page = html.fromstring(browser.get(HERON).text)
    assert "A heron stood in the water." in page.text_content()
    assert not page.xpath("//audio | //button[@class='play']")
    (link,) = page.xpath("//a[.='Ask for access']/@href")
    assert "heron.wav" in browser.get(link).text


def test_what_is_outside_the_basket_is_not_read_until_it_is_added(federation):
    federation.admit("di")
    federation.collect("di", "/texts/well.eaf", ["MPI_LA"])
    browser = federation.connected("di")
    assert "not in your basket" in browser.get(HERON).text
    assert "not play its recording. It is not in your basket" in browser.get(WELL).text
    federation.collect("di", "/texts/well.wav", ["MPI_LA"])
    assert 'data-start="12.0" data-end="13.5"' in browser.get(WELL).text
    assert browser.get("/play/MPI_LA/texts/well.wav").content.startswith(b"RIFF")


def test_the_catalogues_link_and_elans_offset_find_the_right_sound(federation):
    def record(name, more=""):
        return f"""<olac xmlns:d="http://purl.org/dc/elements/1.1/"
        xmlns:t="http://purl.org/dc/terms/"><d:identifier>{name}</d:identifier>{more}</olac>"""

    well = (federation.abroad.folder / "storage/texts/well.eaf").read_text(encoding="utf-8")
    files = {
        "a.eaf": well.replace('well.wav"', 'tape.wav" TIME_ORIGIN="5000"'),
        "tape.wav": "RIFF",
        "a.wav": "another",
        "1.xml": record("a.eaf", "<t:requires>tape.wav</t:requires>"),
        "2.xml": record("tape.wav", "<t:isPartOf>sounds</t:isPartOf>"),
        "3.xml": record("a.wav"),
    }
    federation.home.deposit({name: text.encode() for name, text in files.items()}, "/linked")
    federation.admit("eve", "/linked")
    federation.collect("eve", "/linked", ["INL_LA"])
    page = federation.connected("eve").get("/text/INL_LA/linked/a.eaf").text
    assert 'data-source="/play/INL_LA/linked/sounds/tape.wav" data-start="7.0"' in page


def test_broken_files_are_named_and_markup_is_shown_as_text(federation):
    marked = b"<TEXT><S who='&lt;img&gt;'><FORM>water &lt;img&gt;</FORM></S></TEXT>"
    files = {"bad.xml": b"<TEXT>\n<S>", "other.xml": b"<lift/>", "<img> #?.xml": marked}
    federation.home.deposit(files, "/odd")
    federation.admit("fay", "/odd")
    federation.collect("fay", "/odd", ["INL_LA"])
    browser = federation.connected("fay")
    assert summary(browser).endswith("1 left out. Skipped 1 XML file in other formats.")
    found = browser.get("/search?q=water").text
    assert "bad.xml, line 2: not well-formed" in found
    text = browser.get(html.fromstring(found).xpath("//h2/a/@href")[0]).text
    assert "water &lt;img&gt;" in text
    assert "<img" not in found + text + browser.get("/").text + browser.get("/search?q=<img>").text
    assert "/r/odd/other.xml" in browser.get("/text/INL_LA/odd/other.xml").text
    for route, status in [
        ("/text/INL_LA/odd/bad.xml", 422),
        ("/text/INL_LA/odd", 404),
        ("/text/NOBODY/x", 403),
        ("/search?q=a&in=x", 400),
        (f"/search?q={'a' * 201}", 400),
    ]:
        assert browser.get(route).status_code == status


def test_limits_are_owned_up_to(federation, monkeypatch):
    browser = ready(federation, "gil")
    monkeypatch.setattr(concordance, "MAX_HITS", 5)
    assert summary(browser).startswith("8 hits, of which the first 5 are shown")
    monkeypatch.setattr(concordance, "SEARCH_SECONDS", -1)
    assert summary(browser) == "0 hits. Searched 0 texts at 0 archives; 2 left out."
    monkeypatch.setattr(transport, "MAX_BYTES", 10)
    assert "larger than" in browser.get(HERON).text


def test_a_partner_that_is_down_is_left_out(federation, monkeypatch):
    browser = ready(federation, "hal")
    monkeypatch.setattr(federation.abroad, "tamper", lambda app: Response(status=503))
    assert summary(browser) == "4 hits. Searched 1 text at 1 archive; 1 left out."


def test_a_token_goes_only_to_the_archive_that_it_is_for(federation, monkeypatch):
    browser = ready(federation, "ivy")

    def misdirect(app):
        def answer(environ, start_response):
            response = Response.from_app(app, environ)
            if environ["PATH_INFO"] == "/api/v1/resources":
                body = json.loads(response.data)
                body["items"][0]["url"] = f"{federation.home.url}/r/texts/heron.xml"
                response.data = json.dumps(body)
            return response(environ, start_response)

        return answer

    monkeypatch.setattr(federation.abroad, "tamper", misdirect)
    assert "an address that is not its own" in browser.get(WELL).text


def test_expired_tokens_are_renewed_once_however_many_requests_race(federation, monkeypatch):
    browser = ready(federation, "jo")
    summary(browser)
    for site in (federation.home, federation.abroad):
        monkeypatch.setattr(site, "ahead", timedelta(minutes=61))
    with ThreadPoolExecutor(4) as pool:
        assert {a.status_code for a in pool.map(browser.get, [HERON] * 4)} == {200}


def test_consent_can_be_ended_on_either_side(federation):
    browser, own = ready(federation, "kim"), federation.home.script("kim")
    (given,) = own.get("/api/v1/me/applications").json()
    own.delete(f"/api/v1/me/applications/{given['id']}")
    ended = browser.get(HERON)
    assert ended.status_code == 403
    (again,) = html.fromstring(ended.text).xpath("//a[@class='button']/@href")
    assert browser.submit(browser.get(again), decision="allow").url.path == HERON
    assert browser.post("/disconnect").status_code == 400
    (token,) = html.fromstring(browser.get("/").text).xpath("//input[@name='csrf_token']/@value")
    assert "Connect to your" in browser.post("/disconnect", data={"csrf_token": token}).text
    assert own.get("/api/v1/me/applications").json() == []


def test_only_the_answer_to_this_browsers_request_connects_it(federation):
    federation.admit("lu")
    browser = federation.home.browser("lu", live=True, base_url=federation.url)
    assert browser.get("/callback?state=&code=x").status_code == 400
    for change in ({"state": "other"}, {"iss": federation.abroad.url}):
        state = query_of(str(browser.get("/connect").url))["state"]
        answer = {"state": state, "code": "x"} | change
        assert browser.get("/callback", params=answer).status_code == 400
    assert "did not allow" in browser.submit(browser.get("/connect"), decision="deny").text
    consent = browser.get("/connect", params={"next": f"{federation.abroad.url}/"})
    assert browser.submit(consent, decision="allow").url == f"{federation.url}/"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--archive", "http://archive.example"], "http is for loopback only"),
        (["--archive", "http://127.0.0.1:9"], "give the client secret"),
    ],
)
def test_the_command_refuses_unsafe_settings(words, message):
    result = CliRunner().invoke(main, words, env={"DAMLR_READER_SECRET": ""})
    assert (result.exit_code, message in result.output) == (2, True)


def test_other_formats_and_recorded_encodings_are_read(federation):
    said = "渡口的早晨很安静。"
    files = {
        "a.txt": said.encode("gb2312"),
        "a.xml": b'<CorpusMetadata file="a.txt"><Title>a</Title><Format>GB2312</Format>'
        b"</CorpusMetadata>",
    }
    federation.home.deposit(files, "/more")
    federation.home.deposit({"b.vtt": b"WEBVTT\n\n00:01.000 --> 00:02.000\nthe ferry"}, "/cues")
    federation.admit("wen", "/more", "/cues")
    federation.collect("wen", "/cues", ["INL_LA"])
    federation.collect("wen", "/more", ["INL_LA"])
    browser = federation.connected("wen")
    assert browser.get("/plain/INL_LA/more/a.txt").text == f"{said}\n"
    assert "the ferry" in browser.get("/text/INL_LA/cues/b.vtt").text
