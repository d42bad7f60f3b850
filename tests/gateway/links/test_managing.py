"""Making links, and what managers are told about them."""

import re

import pytest
import segno

from gateway.previews import effects
from tests.links import answer, holder, in_days, make_link
from tests.peers import Form

FLOOD, OATH, STORIES = (
    "/corpus/stories/flood.wav",
    "/corpus/stories/elders/oath.wav",
    "/corpus/stories",
)
API = "/api/v1/access-links"


def test_the_command_prints_the_url_alone_and_writes_its_qr_code(corpus):
    file, expected = corpus.folder / "code.png", corpus.folder / "expected.png"
    new = ("link", "create", STORIES, "--label", "Aunt", "--until", in_days(corpus, 0))
    printed = corpus.damlr(*new, "--qr", file).stdout
    assert re.fullmatch(rf"{corpus.url}/link\?key=[a-z2-7]{{32}}\n", printed)
    segno.make_qr(printed.strip(), error="q").save(str(expected), scale=8)
    assert file.read_bytes() == expected.read_bytes()
    for unusable in (file, corpus.folder / "code.doc", corpus.folder / "no" / "code.png"):
        assert str(unusable) in corpus.damlr(*new, "--qr", unusable, status=2).output
    assert [each["id"] for each in corpus.json("link", "list")] == [1]
    corpus.damlr("link", "revoke", 2, status=2)


def test_bad_input_names_its_field_and_stands_beside_it(managed):
    good = {"path": STORIES, "label": "<b>Aunt</b>", "until": in_days(managed, 1), "pin": "1234"}
    script, mona = managed.script("mona"), managed.browser("mona")
    page = mona.get(f"/manage/links?path={STORIES}")
    for field, value in [
        *(("label", each) for each in (" ", "x" * 201, "a\0")),
        *(("until", each) for each in (in_days(managed, -1), "9999-12-31", "soon")),
        *(("pin", each) for each in ("123", "abcd", "1" * 13)),
    ]:
        refused = script.post(API, json=good | {field: value})
        assert (refused.status_code, refused.json()["detail"].split(":")[0]) == (400, field)
        shown = mona.submit(page, **good | {field: value})
        assert re.search(rf'name="{field}"[^>]*>\s*</label>\s*<p class="notice bad', shown.text)
        assert Form.on(shown, ["label"]).fields["until"] == (good | {field: value})["until"]
    assert managed.json("link", "list") == []
    assert "&lt;b&gt;Aunt" in mona.submit(page, **good).text
    assert "<b>Aunt" not in mona.get(f"/manage/tree{STORIES}").text


def test_only_its_managers_make_see_and_revoke_a_link(managed):
    aunt = holder(managed, make_link(managed, "/corpus", by="mona"))
    new = {"path": "/corpus", "label": "x", "until": in_days(managed, 1)}
    for user in ("otto", "sub"):
        script = managed.script(user)
        assert script.post(API, json=new).status_code == 403
        assert script.get(f"{API}?path=/corpus").status_code == 403
        assert script.delete(f"{API}/1").status_code == 404
    assert "<bdi>Aunt Maria" in managed.browser("sub").get(f"/manage/tree{STORIES}").text
    assert "<bdi>Aunt Maria" not in managed.browser("otto").get("/manage/tree/other").text
    asked = "/api/v1/explanation?path=/other&user=link:1"
    assert managed.script("otto").get(asked).status_code == 404
    mona, ban = managed.script("mona"), {"path": STORIES, "forbidden": True}
    assert mona.post(f"{API}/bans", json=ban).status_code == 403
    assert managed.script("admin").post(f"{API}/bans", json=ban).status_code == 204
    seen = [managed.script(user).get(f"{API}/bans").json()["items"] for user in ("mona", "otto")]
    assert seen == [[STORIES], []]
    assert mona.delete(f"{API}/1").status_code == 204
    assert answer(aunt, "/corpus/words.lift") == "sign-in"
    assert mona.post(f"{API}/1/resume").status_code == 409
    assert [x["state"] for x in mona.get(f"{API}?path=/corpus").json()["items"]] == ["revoked"]


def test_a_deny_that_a_link_could_evade_is_warned_of_in_either_order(corpus):
    new = ("--label", "Aunt", "--until", in_days(corpus, 1))
    corpus.damlr("grant", OATH, "U:ben", "DENY")
    corpus.damlr("grant", "/corpus/songs", "U:192.0.2.0/24", "DENY")
    assert "INL_LA:ben, who could evade" in corpus.damlr("link", "create", STORIES, *new).stderr
    assert corpus.damlr("link", "create", "/corpus/songs", *new).stderr == ""
    assert "link 1 (Aunt)" in corpus.damlr("grant", "/corpus", "G:Registered", "DENY").stderr
    corpus.damlr("link", "forbid", OATH)
    assert "link 1" not in corpus.damlr("grant", OATH, "U:cy", "DENY").stderr


def test_readers_and_explain_count_links(managed):
    for path in ("/corpus", OATH, "/other", FLOOD):
        make_link(managed, path)
    managed.damlr("link", "revoke", 4)

    def counted(path):
        found = managed.json("readers", path)
        return [(each["who"][:6], each["resources"]) for each in found if each["kind"] == "link"]

    assert counted("/corpus") == [("link 1", 5), ("link 2", 1)]
    managed.damlr("link", "forbid", "/corpus/songs")
    assert (counted("/corpus")[0], counted(FLOOD)) == (("link 1", 3), [("link 1", 1)])
    page = managed.browser("mona").get("/manage/readers?path=/corpus").text
    assert "Whoever has the link for Aunt Maria" in page
    assert managed.json("explain", "anna", FLOOD, status=1)["links"] == ["link 1: Aunt Maria"]
    assert managed.json("explain", "link:2", OATH)["reason"] == "link"
    for link in ("link:2", "link:4"):
        assert managed.json("explain", link, FLOOD, status=1)["reason"] == "sign-in"
    managed.damlr("explain", "link:x", FLOOD, status=2)


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        (f"level {OATH} inherit", [(1, 0)]),
        ("level /corpus closed", [(0, 1)]),
        ("manager remove /corpus mona", [(0, 1)]),
        (f"node set {FLOOD} --no-inherit", [(0, 1)]),
        ("grant /corpus U:anna R", []),
    ],
)
def test_a_preview_counts_links(managed, command, expected):
    make_link(managed, STORIES, by="mona")
    managed.damlr("level", OATH, "closed")
    found = managed.json(*command.split(), "--dry-run")["effects"]
    assert [(each["gains"], each["loses"]) for each in found if each["kind"] == "link"] == expected
    assert managed.json("link", "list")[0]["state"] == "working"


def test_a_preview_that_is_too_large_still_names_the_links(corpus, monkeypatch):
    monkeypatch.setattr(effects, "MAX_CLASSES", 1)
    make_link(corpus, STORIES)
    found = corpus.json("level", "/corpus", "closed", "--dry-run")["effects"]
    assert [(x["loses"], x["at_most"]) for x in found if x["kind"] == "link"] == [(2, True)]
