"""A manager's corrections of the roles of tiers."""

import lxml.html
import pytest

from gateway.recordings import tier_roles
from tests.transcripts.reading import SAMPLES, sample

TEXT = "/c/texts/boat.eaf"
EAF = sample("ft-under-tx.eaf").encode()


@pytest.fixture
def texts(site):
    site.deposit({"texts/boat.eaf": EAF, "texts/tape.wav": b"x"}, "/c")
    site.damlr("level", "/c", "open")
    for user, path in (("mona", "/c/texts"), ("otto", "/c/texts/tape.wav")):
        site.person(user)
        site.damlr("manager", "add", path, user)
    return site


def shown(site, path=TEXT):
    page = lxml.html.fromstring(site.browser().get(f"/browse{path}").text)
    return {each.text_content(): each.get("class").split()[1] for each in page.find_class("line")}


def test_the_nearest_correction_wins_and_there_a_name_over_a_pattern(texts):
    assert shown(texts)["the boat left"] == "translation"
    texts.damlr("tiers", "set", "/", "FT", "gloss")
    assert shown(texts)["the boat left"] == "gloss"
    texts.damlr("tiers", "set", "/c", "f*@a", "hidden")
    assert shown(texts) == {"mako tila": "transcription"}
    texts.damlr("tiers", "set", "/c", "ft", "lemma")
    assert shown(texts)["the boat left"] == "lemma"
    assert [(each["path"], each["tier"]) for each in texts.json("tiers", "list", TEXT)] == [
        *(("/c", "ft"), ("/c", "f*@a"), ("/", "ft"))
    ]
    texts.damlr("tiers", "unset", "/c", "Ft")
    assert "no correction" in texts.damlr("tiers", "unset", "/c", "ft", status=2).output
    found = texts.json("tiers", "show", SAMPLES / "ft-under-tx.eaf", "--at", "/c")
    assert (found[2]["role"], found[2]["guessed"]) == ("hidden", "translation")


def test_corrections_move_with_their_collection_and_reach_captions(texts):
    texts.damlr("tiers", "set", "/c/texts", "tx", "hidden")
    texts.damlr("tiers", "set", "/c/texts", "ft", "transcription")
    texts.damlr("node", "move", "/c/texts", "/c/moved")
    captions = texts.browser("mona").get("/captions/c/moved/boat.eaf").text
    assert captions.endswith("<v A>the boat left\n")


def test_a_manager_corrects_on_the_page_and_only_the_change_is_saved(texts):
    browser = texts.browser("mona")
    assert f'href="/manage/tiers{TEXT}"' in browser.get(f"/browse{TEXT}").text
    assert "/manage/tiers" not in texts.browser().get(f"/browse{TEXT}").text
    page = browser.get(f"/manage/tiers{TEXT}")
    assert "mako tila" in page.text
    rows = {"tier": ["ref", "tx", "ft"], "was": ["label", "transcription", "translation"]}
    saved = browser.submit(page, **rows, role=["label", "transcription", "gloss"])
    assert "Guessed: Translation" in saved.text
    assert texts.json("tiers", "list", TEXT) == [
        {"path": "/c/texts", "tier": "ft", "role": "gloss"}
    ]
    assert "tier-roles-set" in texts.damlr("audit", "changes", "--json").output
    token = lxml.html.fromstring(page.text).xpath("//input[@name='csrf_token']/@value")[0]
    for values, status in (({"at": "/c"}, 403), ({"role": "x"}, 400), ({"role": ""}, 200)):
        form = {"csrf_token": token, "at": "/c/texts", "tier": "ft", "role": "note"} | values
        assert browser.post(f"/manage/tiers{TEXT}", data=form).status_code == status
    assert texts.json("tiers", "list", TEXT) == []


def test_tiers_are_shown_only_to_a_manager_who_may_read_the_file(texts):
    def asked(user):
        replies = [
            texts.script(user).get("/api/v1/tiers", params={"path": TEXT}),
            texts.browser(user).get(f"/manage/tiers{TEXT}"),
        ]
        return replies[0].status_code, ["mako" in each.text for each in replies]

    assert asked("mona") == (200, [True, True])
    assert asked("otto") == (403, [False, False])
    texts.damlr("withdraw", TEXT)
    assert asked("mona") == (403, [False, False])
    texts.damlr("reinstate", TEXT)
    texts.damlr("grant", TEXT, "U:mona", "DENY")
    assert asked("mona") == (403, [False, False])


def test_the_api_applies_all_corrections_or_none(texts, monkeypatch):
    monkeypatch.setattr(tier_roles, "MAX_CORRECTIONS", 2)

    def post(user, **roles):
        body = {"path": "/c/texts", "roles": roles}
        return texts.script(user).post("/api/v1/tier-roles", json=body).status_code

    assert post("otto", ft="note") == 403
    assert post("mona", ft="note", tx="banana") == 400
    assert post("mona", ft="note", **{"a\0": "note"}) == 400
    assert post("mona", a="note", b="note", c="note") == 400
    assert post("mona", a="note", b="note") == post("mona", a=None, c="pos") == 204
    listed = texts.script("mona").get("/api/v1/tier-roles", params={"path": TEXT}).json()
    assert [(each["tier"], each["role"]) for each in listed["items"]] == [
        ("b", "note"),
        ("c", "pos"),
    ]


def test_a_tiers_name_and_text_stay_text(texts):
    markup = b"&quot;&gt;&lt;img src=x&gt;"
    texts.deposit(
        {"a.eaf": EAF.replace(b"ft@", markup + b"@").replace(b"mako", markup)}, "/c/texts/m"
    )
    texts.damlr("tiers", "set", "/c", '"><img src=x>', "note")
    page = texts.browser("mona").get("/manage/tiers/c/texts/m/a.eaf").text
    assert "&lt;img src=x&gt; tila" in page
    assert "<img src=x" not in page


def test_a_page_honours_the_encoding_that_the_metadata_records(site):
    said = "渡口的早晨很安静。"
    record = (
        b'<CorpusMetadata file="a.txt"><Title>a</Title><Format>GB2312</Format></CorpusMetadata>'
    )
    site.deposit({"a.txt": said.encode("gb2312"), "a.xml": record})
    site.deposit({"b.txt": said[3:].encode("gb2312")}, "/bare")
    site.damlr("level", "/bare", "open")
    site.damlr("level", "/corpus", "open")
    assert said in site.browser().get("/browse/corpus/a.txt").text
    assert "this is not UTF-8 text" in site.browser().get("/browse/bare/b.txt").text
