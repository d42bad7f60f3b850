"""Filling a basket, settling it, and downloading it."""

import hashlib
import io
import json
import tracemalloc
import zipfile
from contextlib import ExitStack
from datetime import timedelta
from itertools import takewhile

import lxml.html
import pytest

from gateway.base import call_limits
from gateway.delivery.errors import CutShortError
from tests.oauth import App
from tests.partners import handle_of
from tests.site import SAMPLE

ZIP = "/me/basket.zip"


def states(client):
    found, after = {}, ""
    while after is not None:
        page = client.get("/api/v1/basket", params={"after": after, "limit": 2}).json()
        for each in page["items"]:
            name = each["path"] or each["item"]
            assert name not in found
            found[name] = each["reason"]
        after = page["next"]
    return found


def link(page, words):
    links = lxml.html.fromstring(page.text).xpath("//a[contains(., $words)]/@href", words=words)
    return links[0] if links else None


def test_items_come_by_path_handle_or_address(home, abroad):
    for item, more in [
        (f"{abroad.url}/browse/tapes/two.wav?x#y", {}),
        (f"{abroad.url}/r/tapes/two.wav", {}),
        (f"https://hdl.handle.net/{handle_of(abroad, '/tapes/two.wav')}", {}),
        ("/tapes/two.wav", {"archive": "mpi_la"}),
    ]:
        added = home.add(item, **more).json()
        assert (added["id"], added["archive"], added["path"]) == (3, "MPI_LA", "/tapes/two.wav")
    assert home.add(f" hdl:{handle_of(home, '/corpus/songs')} ").json()["id"] == 1
    abroad.deposit({"x.wav": b""}, "/secret")
    abroad.damlr("node", "set", "/secret", "--hidden")
    home.damlr("node", "set", "/corpus/stories", "--hidden")
    for item in ("/corpus/stories", "/none", "2196/none", "77/x", handle_of(abroad, "/secret")):
        assert home.add(item).status_code == 404, item
    assert home.add("words").status_code == home.add("/x", archive="SOAS_L").status_code == 400


def test_a_basket_is_its_owners_and_has_a_limit(home, monkeypatch):
    assert home.script("bo").delete("/api/v1/basket/items/1").status_code == 404
    monkeypatch.setattr("gateway.basket.items.MAX_ITEMS", 1)
    assert home.add("/corpus").status_code == 409
    monkeypatch.setattr("gateway.basket.gathering.MAX_RESOURCES", 1)
    assert home.ada.get(ZIP).status_code == 409
    assert "too many for this page" in home.browser("ada").get("/me/basket").text


def test_a_token_follows_the_basket_and_cannot_fill_it(home):
    app, story = App(home), "/corpus/stories/flood.wav"
    script = app.script("ada", "basket")
    home.damlr("grant", "/corpus", "U:ada", "R")
    assert script.post("/api/v1/basket/items", json={"item": story}).status_code == 403
    assert script.get("/r" + story).status_code == 403
    number = home.add(story).json()["id"]
    assert script.get("/r" + story).status_code == 200
    home.ada.delete(f"/api/v1/basket/items/{number}")
    assert script.get("/r" + story).status_code == 403
    assert script.get(ZIP).status_code == 200
    other = app.script("ada", "read:/")
    assert other.get("/api/v1/basket").status_code == other.get(ZIP).status_code == 403


def test_a_servers_address_earns_its_users_nothing(home):
    home.damlr("grant", "/corpus", "U:127.0.0.1", "R")
    on_a_server, on_a_desk = App(home), App(home, "tool", "--public")
    for app, status in ((on_a_server, 403), (on_a_desk, 200)):
        assert app.script("ada", "read:/").get("/r/corpus/words.lift").status_code == status


def test_the_listing_has_each_file_once_and_nothing_hidden(home):
    home.add("/corpus")
    home.damlr("node", "set", "/corpus/stories/elders", "--hidden")
    assert states(home.ada) == {
        "/corpus/songs/lullaby.eaf": "grant",
        "/corpus/songs/lullaby.wav": "grant",
        "/corpus/stories/flood.wav": "no-grant",
        "/corpus/words.lift": "no-grant",
    }
    for after in ("x", "INL_LA x", "INL_LA 0:\0"):
        assert home.ada.get("/api/v1/basket", params={"after": after}).status_code == 400


def test_one_page_settles_both_archives(home, abroad):
    text = home.folder / "conduct.txt"
    text.write_text("Listen with care.")
    for site in (home, abroad):
        site.damlr("agreement", "set", "conduct", text)
    browser = home.browser("ada", live=True)
    browser.cookies.update(abroad.browser("INL_LA:ada").cookies)
    browser.submit(browser.get("/browse/corpus/words.lift"), item="/corpus/words.lift")
    page = browser.get("/me/basket")
    assert "0 files are ready" in page.text
    assert browser.get(link(page, "Request access")).status_code == 200
    page = browser.submit(browser.get(link(page, "accept the conditions")), decision="agree")
    assert "2 files are ready" in page.text
    away = browser.submit(browser.get(link(page, "accept the conditions")), decision="agree")
    page = browser.get(away.headers["Refresh"].removeprefix("0; url="))
    assert "3 files are ready" in page.text
    assert link(page, "accept the conditions") is None
    assert "/corpus/words.lift</bdi>: needs permission" in page.text
    assert browser.get(link(page, "Download what is ready")).status_code == 200
    offer = browser.get(link(browser.get(f"{abroad.url}/browse/tapes"), "Add to my basket at"))
    stale = link(page, "Download what is ready")
    assert "4 files are ready" in browser.submit(offer, archive="MPI_LA").text
    assert browser.get(stale).status_code == 409


def test_the_zip_has_files_checksums_handles_and_conditions(home, abroad):
    home.deposit(
        {"a\\..\\..\\b.txt": b"1", "Same.txt": b"2", "same.txt": b"3", "歌.txt": b""}, "/odd"
    )
    home.damlr("level", "/odd", "open")
    home.add("/odd")
    packed = zipfile.ZipFile(io.BytesIO(home.ada.get(ZIP).content))
    files = {each["file"]: each for each in json.loads(packed.read("manifest.json"))["files"]}
    assert sorted(files) == [
        "INL_LA/corpus/songs/lullaby.eaf",
        "INL_LA/corpus/songs/lullaby.wav",
        "INL_LA/odd/(2) same.txt",
        "INL_LA/odd/Same.txt",
        "INL_LA/odd/a_.._.._b.txt",
        "INL_LA/odd/歌.txt",
        "MPI_LA/tapes/one.wav",
    ]
    for name, said in files.items():
        assert hashlib.sha256(packed.read(name)).hexdigest() == said["sha256"]
        assert f"{said['sha256']}  {name}\n" in packed.read("SHA256SUMS").decode()
    assert packed.read("INL_LA/corpus/songs/lullaby.wav") == SAMPLE["songs/lullaby.wav"]
    far = files["MPI_LA/tapes/one.wav"]
    assert far["handle"] == handle_of(abroad, "/tapes/one.wav")
    assert far["conditions"] == ["conditions/MPI_LA/access.txt", "conditions/MPI_LA/conduct.txt"]
    assert b"(version 1)" in packed.read(far["conditions"][0])
    assert files["INL_LA/odd/Same.txt"]["conditions"] == []


def test_row_25_what_is_left_out_is_said_beforehand(home, abroad):
    home.damlr("grant", "/corpus/stories", "U:ada", "R")
    home.add("/corpus")
    (home.folder / "storage/corpus/songs/lullaby.eaf").unlink()
    (home.folder / "storage/corpus/stories/flood.wav").write_bytes(b"other")
    abroad.stop()
    refusal = home.ada.get(ZIP)
    assert (refusal.status_code, refusal.json()["next"]) == (409, f"{home.url}/me/basket")
    packed = zipfile.ZipFile(io.BytesIO(home.ada.get(ZIP, params={"partial": "true"}).content))
    reasons = [each["reason"] for each in json.loads(packed.read(packed.namelist()[0]))]
    assert reasons == ["missing", "changed", "no-grant", "unreachable"]


@pytest.mark.parametrize("mishap", ["lost", "altered", "revoked", "token revoked"])
def test_row_25_a_broken_zip_never_looks_whole(home, mishap):
    inner = io.BytesIO()
    with zipfile.ZipFile(inner, "w") as document:
        document.writestr("word/document.xml", "")
    folder = home.deposit({"a.docx": inner.getvalue(), "b.wav": b"tape"}, "/late")
    home.damlr("grant", "/late", "U:ada", "R")
    home.add("/late")
    home.run_jobs()
    received = bytearray()
    with home.ada.stream("GET", ZIP) as answer:
        chunks = answer.iter_raw()
        while b"word/document.xml" not in received:
            received += next(chunks)
        {
            "lost": (folder / "b.wav").unlink,
            "altered": lambda: (folder / "b.wav").write_bytes(b"TAPE"),
            "revoked": lambda: home.damlr("revoke", "/late", "U:ada"),
            "token revoked": lambda: home.ada.delete("/api/v1/me/tokens/1"),
        }[mishap]()
        with pytest.raises(CutShortError):
            any(map(received.extend, chunks))
    assert not zipfile.is_zipfile(io.BytesIO(received))


def test_row_23_a_zip_holds_one_chunk_at_a_time_and_can_be_abandoned(home):
    home.deposit({"long.wav": bytes(40_000_000)}, "/corpus/songs/long")
    with home.ada.stream("GET", ZIP) as answer:
        chunks = answer.iter_raw()
        tracemalloc.start()
        received = sum(map(len, takewhile(lambda chunk: b"lullaby" not in chunk, chunks)))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert received > 39_000_000 > 10 * peak


def test_row_25_the_link_goes_stale_when_more_is_left_out(home):
    browser = home.browser("ada")
    shown = link(browser.get("/me/basket"), "Download")
    home.add("/corpus/words.lift")
    assert browser.get(shown).status_code == 409


def test_row_23_a_zip_outlasts_its_token(home):
    with App(home).script("ada", "basket").stream("GET", ZIP) as answer:
        home.ahead = timedelta(hours=5)
        assert zipfile.ZipFile(io.BytesIO(answer.read())).testzip() is None


@pytest.mark.parametrize(
    "lie",
    [{"path": "/../x"}, {"url": "http://127.0.0.2:1/x"}, {"next": "javascript:x"}, {"path": None}],
)
def test_a_partners_listing_is_checked(home, abroad, lie):
    def tamper(app):
        def answer(environ, start_response):
            if environ["PATH_INFO"] != "/api/v1/resources":
                return app(environ, start_response)
            start_response("200 OK", [])
            line = {"archive": "MPI_LA", "item": "x", "allowed": True, "reason": "", "path": "/x"}
            return [json.dumps({"items": [line | lie]}).encode()]

        return answer

    abroad.tamper = tamper
    assert list(states(home.ada).values())[-1] == "partner-refused"


def test_a_partner_that_leaves_calls_unanswered_gets_no_more(home, abroad, monkeypatch):
    def reasons():
        page = home.ada.get("/api/v1/basket", params={"after": "MPI_LA"}).json()
        return [each["reason"] for each in page["items"]]

    assert reasons() == ["grant"]  # and its token is kept, so no signed call comes first
    monkeypatch.setattr(call_limits, "PATIENCE_SECONDS", 0)
    with ExitStack() as waiting:
        for _ in range(call_limits.MOST_CALLS):
            waiting.enter_context(call_limits.calling(abroad.url))
        assert reasons() == ["unreachable"]
