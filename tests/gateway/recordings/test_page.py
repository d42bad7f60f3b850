"""What a resource's page shows, and to whom."""

import json
import os
import socket

import lxml.html
import pytest

from gateway.base import i18n
from gateway.media.forms import Form
from gateway.recordings import sources
from tests.catalogue.samples import olac
from tests.gateway.importing.deposits import COAST, bring
from tests.partners import handle_of
from tests.recordings import plant_forms, transcript, wav

TALE = {"tale.wav": wav(0.1, 0.1, 0.1), "tale.xml": transcript("once", "twice", "thrice")}
MARKUP = '"><script>alert(1)</script><img src=x onerror=alert(1)>'


def opened(site, files):
    folder = site.deposit(files, "/c")
    site.damlr("level", "/c", "open")
    return folder


def look(site, path, user=None):
    reply = site.browser(user).get(f"/browse{path}")
    assert (reply.status_code, reply.headers["cache-control"]) == (200, "no-store")
    return lxml.html.fromstring(reply.text)


def texts(page, name):
    shown = [each for each in page.find_class(name) if "hidden" not in each.attrib]
    return [" ".join(each.text_content().split()) for each in shown]


def said(page):
    return page.xpath("//*[@class='line transcription'][not(@hidden)]/text()")


def played(page):
    return page.xpath("//source/@src")


def facts(page):
    rows = page.xpath("//dl[@class='key-facts']/div")
    return {row[0].text: " ".join(row[1].text_content().split()) for row in rows}


def test_both_pages_show_both_and_only_the_transcript_counts_as_used(site):
    opened(site, TALE)
    for name in TALE:
        page = look(site, f"/c/{name}")
        assert (played(page), said(page)) == (["/r/c/tale.wav"], ["once", "twice", "thrice"])
        assert facts(page)["Duration"] == "0:03"
        assert texts(page, "access") == ["Anyone may open this."]
    site.run_jobs()
    uses = {(each["door"], each["path"]) for each in site.json("audit", "decisions")}
    assert uses == {("page", "/c/tale.xml")}


@pytest.mark.parametrize("how", ["level {} restricted", "withdraw {}", "hidden"])
def test_each_file_goes_through_its_own_decision(site, how):
    opened(site, TALE | {"other.wav": b"other", "other.xml": transcript("open words")})
    plant_forms(site, "/c/other.wav", b'{"peaks": [1]}')
    assert said(look(site, "/c/tale.wav"))  # so that it is kept in memory
    for path in ("/c/tale.xml", "/c/other.wav"):
        for step in ["level {} restricted", "node set {} --hidden"] if how == "hidden" else [how]:
            site.damlr(*step.format(path).split())
    recording, text = look(site, "/c/tale.wav"), look(site, "/c/other.xml")
    assert (played(recording), said(recording)) == (["/r/c/tale.wav"], [])
    assert (played(text), said(text), text.xpath("//svg")) == ([], ["open words"], [])
    for page, name in ((recording, "tale.xml"), (text, "other.wav")):
        is_named = name in lxml.html.tostring(page, encoding="unicode")
        assert is_named == how.startswith("level")
        assert is_named == any("Sign in" in each for each in texts(page, "notice"))


def test_somebody_who_is_refused_gets_the_next_step_and_nothing_made_from_the_file(site):
    site.deposit(TALE, "/c")
    site.person("ana")
    page = look(site, "/c/tale.wav", "ana")
    assert (played(page), said(page), facts(page)) == ([], [], {})
    assert texts(page, "notice")[0].endswith("you have not been given access. Request access")


def test_the_named_moment_is_kept_through_the_sign_in(site):
    site.deposit(TALE, "/c")
    [link] = look(site, "/c/tale.wav?t=2").xpath("//section[@class='notice']//a/@href")
    assert link.endswith("next=%2Fbrowse%2Fc%2Ftale.wav%3Ft%3D2")


def test_a_right_that_ends_while_the_file_is_read_shows_nothing(site, monkeypatch):
    opened(site, TALE)
    fetch = sources.fetch

    def closing_meanwhile(*arguments):
        site.damlr("level", "/c/tale.xml", "closed")
        return fetch(*arguments)

    monkeypatch.setattr(sources, "fetch", closing_meanwhile)
    assert said(look(site, "/c/tale.wav")) == []


def test_a_transcript_is_found_by_its_own_link_by_its_stem_and_in_the_next_folder(site):
    pairs = {
        "a/side A.wav": ("a/notes.xml", "side%20A.wav"),
        "b/STORY.mp3": ("b/Story.xml", ""),
        "c/Media/song.wav": ("c/Annotations/song.xml", ""),
    }
    files = {text: transcript(text, sound=link) for text, link in pairs.values()}
    strays = {"a/side B.wav": b"b", "a/zz.xml": transcript("side B"), "c/Other/song.wav": b"o"}
    opened(site, files | {name: name.encode() for name in pairs} | strays)
    for recording, (text, _link) in pairs.items():
        assert said(look(site, f"/c/{recording}")) == [text]
        assert played(look(site, f"/c/{text}")) == [f"/r/c/{recording}".replace(" ", "%20")]
    assert said(look(site, "/c/a/side B.wav")) == said(look(site, "/c/c/Other/song.wav")) == []


def test_a_pair_is_found_in_a_large_collection(site):
    opened(site, TALE | {f"{n}.txt": b"%d" % n for n in range(510)})
    assert said(look(site, "/c/tale.wav")) == ["once", "twice", "thrice"]
    assert played(look(site, "/c/tale.xml")) == ["/r/c/tale.wav"]


def test_the_catalogues_tie_counts_and_the_facts_come_from_the_session(site):
    more = "<Date>1999-05-01</Date><MDGroup><Location><Country>Norway</Country></Location>"
    actor = "<Actors><Actor><Role>Singer</Role><Name>Ada</Name><FullName>Ada</FullName></Actor>"
    session = COAST["Metadata/tide.imdi"].replace("<MDGroup>", more).replace("<Actors>", actor)
    files = {
        "Metadata/tide.imdi": session.replace("tide.eaf", "words.xml"),
        "Media/tide.wav": "tide bytes",
        "Annotations/words.xml": transcript("ebb").decode(),
    }
    bring(site, files)
    site.damlr("level", "/c", "open")
    for name in ("tide.wav", "words.xml"):
        site.damlr("level", f"/c/tide/{name}", "open")
    page = look(site, "/c/tide/tide.wav")
    assert said(page) == ["ebb"]
    assert facts(page) == {
        "People": "Ada (singer)",
        "Language": "Western Frisian",
        "Place": "Norway",
        "Date": "1999-05-01",
        "Size": "10 bytes",
    }


def test_the_visitor_chooses_among_several_transcripts_but_no_other_file(site):
    opened(site, TALE | {"tale.txt": b"in prose", "z.xml": transcript("unrelated")})
    [other] = look(site, "/c/tale.wav").xpath("//a[contains(@href, 'with=')]/@href")
    shown = [look(site, url.removeprefix("/browse")) for url in ("/c/tale.wav", other)]
    assert [(len(said(page)), texts(page, "prose")) for page in shown] == [
        (3, []),
        (0, ["in prose"]),
    ]
    assert said(look(site, "/c/tale.wav?with=/c/z.xml"))[0] == "once"


def test_an_address_names_a_moment_and_the_tiers_to_show(site):
    opened(site, TALE)
    page = look(site, "/c/tale.wav?t=1.5&show=&show=1")
    assert (played(page), said(page)) == (["/r/c/tale.wav#t=1.5"], [])
    assert page.xpath("//*[@class='line translation'][not(@hidden)]/text()")[0] == "ONCE"
    assert page.xpath("//*[@class='sentence current']/@id") == ["s2"]
    for odd in ("t=nan", "t=-1", "t=1e999", "t=1:2:3:4", "part=0", "part=99", "part=²", "with=%00"):
        assert len(said(look(site, f"/c/tale.wav?{odd}"))) == 3


def test_a_long_transcript_comes_in_parts_and_a_moment_finds_its_part(site):
    opened(site, {"long.wav": b"long", "long.xml": transcript(*(f"n{n}" for n in range(450)))})
    parts = [said(look(site, f"/c/long.wav?part={n}")) for n in (1, 2, 3)]
    assert [text for part in parts for text in part] == [f"n{n}" for n in range(450)]
    assert said(look(site, "/c/long.wav?t=6:50")) == parts[2]


def test_a_changed_file_is_read_again_and_a_broken_one_says_why(site):
    file = opened(site, TALE) / "tale.xml"
    assert said(look(site, "/c/tale.wav"))[0] == "once"
    file.write_bytes(transcript("anew"))
    assert said(look(site, "/c/tale.wav")) == ["anew"]
    file.write_bytes(b"<TEXT>\n<S>")
    page = look(site, "/c/tale.wav")
    assert played(page)
    assert "line 2" in texts(page, "notice")[0]
    file.unlink()
    assert str(file.parent) not in texts(look(site, "/c/tale.xml"), "notice")[0]


def test_text_in_a_transcript_or_a_record_stays_text(site):
    safe = MARKUP.replace("<", "&lt;").replace('"', "&quot;")
    word = f'<W><FORM kindOf="{safe}">{safe}</FORM><TRANSL xml:lang="{safe}">{safe}</TRANSL></W>'
    terms = ("dc:creator", "dcterms:spatial", "dcterms:created", "dc:description", "dc:subject")
    record = olac(safe, "x.mp4", more="".join(f"<{t}>{safe}</{t}>" for t in terms))
    bring(site, {"x.olac.xml": record, "x.mp4": "film"})
    [path] = [each["path"] for each in site.json("ls", "/c", "--recursive") if each["type"]]
    text = transcript(MARKUP, words=word).replace(b"Ana", safe.encode())
    (file := site.folder / "text.xml").write_bytes(text)
    site.damlr("resource", "add", path.replace(".mp4", ".xml"), file)
    site.damlr("manager", "add", "/c", "ana")
    site.person("ana")
    page = look(site, f"{path}?show=0&show=1&show={MARKUP}&with={MARKUP}&t={MARKUP}", "ana")
    assert said(page) == [MARKUP, MARKUP]
    assert facts(page)["People"] == facts(page)["Place"] == MARKUP
    assert page.xpath("//main//script | //main//img | //*[@onerror]") == []
    captions = site.browser("ana").get(page.xpath("//track/@src")[0])
    assert captions.headers["content-type"] == "text/vtt; charset=utf-8"
    assert "<script" not in captions.text


def test_a_video_has_captions_for_each_tier_of_sentences(site):
    opened(site, {"film.mp4": b"film", "film.xml": transcript("hello"), "note.txt": b"note"})
    tracks = look(site, "/c/film.mp4").xpath("//video//track")
    assert [each.get("kind") for each in tracks] == ["captions", "subtitles"]
    script = site.script()
    cues = [script.get(each.get("src")).text.splitlines()[-2:] for each in tracks]
    assert cues == [["00:00:00.000 --> 00:00:01.000", f"<v Ana>{t}"] for t in ("hello", "HELLO")]
    for url in ("/c/film.xml?tier=2", "/c/film.xml?tier=x", "/c/film.mp4", "/c/note.txt", "/c"):
        assert script.get(f"/captions{url}").status_code == 404


def test_a_small_copy_comes_first_and_the_waveform_is_drawn(site):
    opened(site, TALE)
    assert look(site, "/c/tale.wav").find_class("plain")
    peaks = json.dumps({"peaks": [0, 10, 5]}).encode()
    plant_forms(site, "/c/tale.wav", peaks, (Form.WAVEFORM, Form.AUDIO))
    page = look(site, "/c/tale.wav")
    assert played(page) == ["/media/audio/c/tale.wav", "/r/c/tale.wav"]
    assert page.xpath("//path/@d") == ["M0 -1h.7v2h-.7zM1 -48h.7v96h-.7zM2 -24h.7v48h-.7z"]
    assert played(look(site, "/c/tale.wav?original=1")) == ["/r/c/tale.wav"]


def test_previews_run_nothing_that_was_deposited(make_site):
    site = make_site(toml='[server]\nroute_prefix = "/damlr"')
    script = b"<script>alert(1)</script>"
    tei = b'<TEI><text><p onclick="x">Dear <script>Ann</script></p></text></TEI>'
    opened(site, {"a.svg": b"<svg>" + script, "b.pdf": b"%PDF", "c.html": script, "d.xml": tei})
    found = {}
    for name in ("a.svg", "b.pdf", "c.html", "d.xml"):
        reply = site.browser().get(f"/damlr/browse/c/{name}")
        main = lxml.html.fromstring(reply.text).find(".//main")
        assert main.xpath(".//script | .//*[@onclick] | .//iframe | .//svg") == []
        assert ("object-src" in reply.headers["content-security-policy"]) == (name == "b.pdf")
        found[name] = main.xpath(".//img/@src | .//object/@data") + texts(main, "prose")
    assert found == {
        "a.svg": ["/c/a.svg"],
        "b.pdf": ["/c/b.pdf"],
        "c.html": [],
        "d.xml": ["Dear Ann"],
    }


def test_a_transcript_at_an_upstream_is_shown_within_limits(site, web, monkeypatch):
    opened(site, {"tale.wav": b"tale"})
    site.damlr("resource", "add", "/c/tale.xml", f"{web.url}/t?secret=1")
    web.pages["/t"] = transcript("afar").decode()
    assert said(look(site, "/c/tale.wav")) == ["afar"]

    def trouble():
        page = look(site, "/c/tale.wav")
        assert (played(page), said(page)) == (["/r/c/tale.wav"], [])
        assert "secret" not in page.text_content()
        return texts(page, "notice")[0]

    monkeypatch.setattr(sources, "MAX_BYTES", 50)
    assert "too large" in trouble()
    web.pages["/t"] = (302, {"Location": f"{web.url}/elsewhere"})
    assert "did not deliver" in trouble()
    monkeypatch.setattr(sources, "FETCH_SECONDS", 0.05)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        site.damlr("resource", "add", "/c/tale.xml", f"http://127.0.0.1:{silent.getsockname()[1]}/")
        assert "does not answer" in trouble()


def test_a_copy_names_its_origin_and_a_damaged_one_is_not_shown(origin, partner):
    origin.deposit(TALE, "/corpus/tales")
    origin.damlr("level", "/corpus", "open")
    origin.damlr("partner", "offer", "INL_LA", "/corpus")  # which takes the new checksums
    ours = olac("Ours", more="<dc:creator>Not the teller</dc:creator>")
    bring(partner, {"ours.xml": ours})
    [top] = [each["path"] for each in partner.json("ls", "/c")]
    partner.damlr("replicate", "MPI_LA", "/corpus", "--at", f"{top}/copy")
    path = f"{top}/copy/tales/tale"
    page = look(partner, f"{path}.wav")
    assert said(page) == ["once", "twice", "thrice"]
    assert facts(page).keys() == {"Duration", "Size", "Origin"}
    assert facts(page)["Origin"] == "This is a copy. Access is managed by MPI_LA."
    [[file]] = [each["locations"] for each in partner.json("ls", f"{path}.xml")]
    os.utime(file, (0, 0))
    assert said(look(partner, f"{path}.wav")) == []


def test_the_sign_in_page_names_the_item_unless_it_is_hidden(corpus):
    path = "/corpus/stories/flood.wav"
    corpus.damlr("node", "set", path, "--title", MARKUP)
    ways = [f"/hdl/{handle_of(corpus, path)}", f"/r{path}", f"/browse{path}?t=1", f"/open{path}"]

    def named(onward):
        reply = corpus.browser().get("/login", params={"next": onward})
        assert reply.status_code == 200
        return [
            each for each in texts(lxml.html.fromstring(reply.text), "notice") if "open" in each
        ]

    assert [named(each) for each in ways] == [[f"Sign in to open {MARKUP}."]] * 4
    corpus.damlr("node", "set", "/corpus/stories", "--hidden")
    odd = [
        "/hdl/1839/%00",
        "/hdl/x",
        "/r/%00",
        "/r/%ff",
        "/r/a/../b",
        "/browse/",
        "/agreements/?path=x",
        "/r/none",
    ]
    assert not any(map(named, ways + odd))


def test_a_window_comes_from_a_handle_to_the_page_and_all_else_to_the_bytes(corpus):
    path = "/corpus/stories/flood.wav"
    handle, window = f"/hdl/{handle_of(corpus, path)}", {"Sec-Fetch-Dest": "document"}

    def onward(url, headers):
        return corpus.browser().get(url, headers=headers).url.params["next"]

    assert onward(handle, window) == onward(f"/open{path}", {}) == f"/open{path}"
    assert (onward(handle, {}), onward(f"/r{path}", window)) == (handle, f"/r{path}")
    corpus.person("ana", agreed=False)
    corpus.damlr("grant", "/corpus", "U:ana", "R")
    assert corpus.browser("ana").get(f"/open{path}").url.path == "/agreements/"
    corpus.person("ana")
    assert corpus.browser("ana").get(f"/open{path}").url.path == f"/browse{path}"
    assert corpus.browser("ana").get(handle, headers=window).content == b"flood" * 100


def test_a_name_that_is_taken_out_goes_at_once_though_size_and_time_stay(site):
    file = opened(site, {"tale.xml": transcript("Maria said")}) / "tale.xml"
    assert said(look(site, "/c/tale.xml")) == ["Maria said"]
    before = file.stat()
    file.write_bytes(transcript("XXXXX said"))
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert said(look(site, "/c/tale.xml")) == ["XXXXX said"]


def test_the_size_is_that_of_the_file_as_it_is_now_in_translated_units(site, monkeypatch):
    file = opened(site, {"tale.bin": b"first"}) / "tale.bin"
    french = {"%(number)s MB": "%(number)s Mo"}
    monkeypatch.setattr(i18n.ENGLISH.texts, "gettext", lambda text: french.get(text, text))
    for size, shown in [(1, "1 byte"), (1500, "1.5 kB"), (999_999, "1.0 Mo")]:
        file.write_bytes(bytes(size))
        assert facts(look(site, "/c/tale.bin"))["Size"] == shown


def test_names_with_commas_are_told_apart(site):
    sheet = b'file,title,speaker\ntale.wav,Tale,"Aalto, Ada; Berg, Bo"\n'
    opened(site, TALE | {"metadata.csv": sheet})
    assert facts(look(site, "/c/tale.wav"))["People"] == "Aalto, Ada (speaker); Berg, Bo (speaker)"
