"""Each test runs twice: against the async front of `damlr serve`, and against Flask alone."""

import gzip
import io
import os
import threading
import time
import unicodedata
import zipfile
from contextlib import closing
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import ClassVar
from urllib.parse import quote

import httpx
import pytest

from gateway.archive.actors import OPERATOR
from gateway.delivery.errors import CutShortError
from gateway.delivery.reading import checksum_of
from gateway.rights import levels
from gateway.tree.store import fixity, nodes
from policies import Level, LevelSetting
from tests.peers import free_port
from tests.site import Site

TAPE = bytes(range(256)) * 4096
IPA = "ŋaɾa ʔɯ́ɲ tʰɛ\n"
CHINESE = "渡口的早晨很安静。\n".encode("gb2312")
PACKED = gzip.compress(TAPE[:1000], mtime=0) + gzip.compress(TAPE[1000:], mtime=0)
FILES = {
    "ipa.txt": IPA.encode(),
    "long.csv": IPA.encode() * 30_000,
    "unknown.txt": CHINESE,
    "tape.wav": TAPE,
    "empty.txt": b"",
    'Dvořák 歌 "1" 100%.wav': b"song",
    "page.html": b"<script>alert(1)</script>",
    "drawing.svg": b"<svg/>",
    "swapped.txt": b"public",
    "folder/swapped.txt": b"public",
    "pipe.txt": b"public",
    "lost.txt": b"public",
}


class Upstream(BaseHTTPRequestHandler):
    seen: ClassVar = []

    def do_GET(self):
        self.seen.append(self.headers)
        if self.path == "/stalls":
            time.sleep(3)
        elif self.path == "/ranged" and self.headers["Range"] == "bytes=2-5":
            self.answer(206, TAPE[2:6], {"Content-Range": f"bytes 2-5/{len(TAPE)}"})
        elif self.path == "/short":
            self.answer(200, TAPE[:300_000], {"Content-Length": len(TAPE)})
        elif self.path == "/short-chunks":
            self.protocol_version = "HTTP/1.1"
            body = b"493e0\r\n" + TAPE[:300_000] + b"\r\n"
            self.answer(200, body, {"Transfer-Encoding": "chunked", "Content-Length": None})
        elif self.path.startswith("/gzip"):
            headers = {"Content-Encoding": "gzip", "ETag": '"v,1"'}
            if self.headers["Range"]:
                self.answer(206, PACKED[2:6], headers | {"Content-Range": "bytes 2-5/99"})
            else:
                self.answer(200, PACKED[: -4 if "cut" in self.path else None], headers)
        elif self.path == "/brotli":
            self.answer(200, b"anything", {"Content-Encoding": "br"})
        elif self.path == "/text":
            self.answer(200, CHINESE, {"Content-Type": "text/html; charset=GB2312"})
        elif self.path == "/redirects":
            self.answer(302, b"", {"Location": "/plain"})
        else:
            headers = {"ETag": '"v1"', "Content-Type": "text/html", "Set-Cookie": "a=b"}
            self.answer(200, TAPE, headers | {"Cache-Control": "public"})

    def answer(self, status, body, headers):
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | headers).items():
            if value is not None:
                self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def upstream():
    with ThreadingHTTPServer(("127.0.0.1", 0), Upstream) as server:
        server.handle_error = lambda *_: None  # we hang up on it, on purpose
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(scope="module")
def served(tmp_path_factory, upstream):
    toml = "[server]\nupstream_timeout_seconds = 2"
    with closing(Site(tmp_path_factory.mktemp("delivery"), toml=toml)) as site:
        site.storage = site.deposit(FILES, "/open")
        site.secrets = site.deposit({"swapped.txt": b"secret"}, "/secret")
        base, down = f"http://127.0.0.1:{upstream.server_port}", f"http://127.0.0.1:{free_port()}"
        for name in ("plain", "ranged", "short", "short-chunks", "stalls", "redirects"):
            site.damlr("resource", "add", f"/open/{name}.wav", f"{base}/{name}")
        for name in ("gzip.wav", "gzip-cut.wav", "gzip.tar.gz"):
            site.damlr("resource", "add", f"/open/{name}", f"{base}/{name}")
        site.damlr("resource", "add", "/open/brotli.wav", f"{base}/brotli")
        site.damlr("resource", "add", "/open/far.txt", f"{base}/text")
        site.damlr("resource", "add", "/open/down.wav", f"{down}/a")
        site.damlr("resource", "add", "/open/second.wav", f"{down}/b", f"{base}/second")
        with site.archive.write() as tx:
            levels.set_level(tx, OPERATOR, "/open", LevelSetting(Level.OPEN))
        with site.serving():
            yield site


@pytest.fixture(params=[True, False], ids=["front", "flask"])
def client(request, served):
    with served.script("reader", live=request.param) as client:
        yield client


@pytest.mark.parametrize("name", ["tape.wav", "plain.wav", "second.wav"])
def test_whole_file(client, name):
    reply = client.get(f"/r/open/{name}")
    assert (reply.status_code, reply.content) == (200, TAPE)
    assert reply.headers["content-type"] == "audio/wav"
    assert reply.headers["cache-control"] == "private, no-cache"
    assert reply.headers["accept-ranges"] == "bytes"
    assert "set-cookie" not in reply.headers


@pytest.mark.parametrize("name", ["tape.wav", "plain.wav"])
def test_head_gives_the_length_alone(client, name):
    reply = client.head(f"/r/open/{name}", headers={"Range": "bytes=0-1"})  # which is for GET alone
    assert (reply.status_code, reply.content) == (200, b"")
    assert reply.headers["content-length"] == str(len(TAPE))


@pytest.mark.parametrize("name", ["tape.wav", "plain.wav"])
@pytest.mark.parametrize(
    ("asked", "first", "last"),
    [
        ("0-1", 0, 1),
        (",0-1 ,", 0, 1),
        ("-10", len(TAPE) - 10, len(TAPE) - 1),
        ("300001-", 300001, len(TAPE) - 1),
        ("5-99999999999", 5, len(TAPE) - 1),
        ("-99999999", 0, len(TAPE) - 1),
    ],
)
def test_range(client, name, asked, first, last):
    reply = client.get(f"/r/open/{name}", headers={"Range": f"bytes={asked}"})
    assert (reply.status_code, reply.content) == (206, TAPE[first : last + 1])
    assert reply.headers["content-range"] == f"bytes {first}-{last}/{len(TAPE)}"


@pytest.mark.parametrize(
    ("name", "asked"), [("tape.wav", "9999999-"), ("tape.wav", "-0"), ("empty.txt", "0-")]
)
def test_range_beyond_the_end(client, name, asked):
    reply = client.get(f"/r/open/{name}", headers={"Range": f"bytes={asked}"})
    assert reply.status_code == 416
    assert reply.headers["content-range"] == f"bytes */{len(FILES[name])}"


@pytest.mark.parametrize("asked", ["bytes=0-1,4-5", "bytes=5-2", "lines=1-2", "bytes=-", "bytes=x"])
def test_range_that_we_do_not_take_gives_the_whole(client, asked):
    reply = client.get("/r/open/tape.wav", headers={"Range": asked})
    assert (reply.status_code, reply.content) == (200, TAPE)


def test_conditions(client):
    known = client.head("/r/open/tape.wav").headers
    etag, modified, past = known["etag"], known["last-modified"], "Mon, 01 Jan 2001 00:00:00 GMT"
    for header, value, status in [
        ("If-Range", etag, 206),
        ("If-Range", modified, 206),
        ("If-Range", '"other"', 200),
        ("If-Range", f"W/{etag}", 200),
        ("If-None-Match", f'"other", W/{etag}', 304),
        ("If-None-Match", '"other"', 206),
        ("If-Modified-Since", modified, 304),
        ("If-Modified-Since", past, 206),
        ("If-Modified-Since", "nonsense", 206),
        ("If-Modified-Since", f"{modified}, {modified}", 206),
        ("If-Modified-Since", "Fri Jan  1 00:00:00 2100", 304),
        ("If-Modified-Since", "Friday, 01-Jan-66 00:00:00 GMT", 304),
        ("If-None-Match", '"a,*,b"', 206),
        ("If-None-Match", "*", 304),
        ("If-Match", "*", 206),
        ("If-Match", f"W/{etag}", 412),
        ("If-Match", etag, 206),
        ("If-Match", '"other"', 412),
        ("If-Unmodified-Since", past, 412),
    ]:
        reply = client.get("/r/open/tape.wav", headers={"Range": "bytes=0-1", header: value})
        assert reply.status_code == status, (header, value)


def test_the_end_of_an_empty_file_can_be_asked_for(client):
    assert client.get("/r/open/empty.txt", headers={"Range": "bytes=-5"}).status_code == 200


def test_other_methods_are_refused_with_those_that_are_allowed(client):
    for method in ("OPTIONS", "POST", "PUT", "DELETE", "PATCH", "TRACE"):
        reply = client.request(method, "/r/open/tape.wav")
        assert reply.status_code == (200 if method == "OPTIONS" else 405)
        assert set(reply.headers["allow"].split(", ")) == {"GET", "HEAD", "OPTIONS"}


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("ipa.txt", "text/plain; charset=utf-8"),
        ("long.csv", "text/csv; charset=utf-8"),
        ("unknown.txt", "text/plain"),
        ("far.txt", "text/plain; charset=gb18030"),
    ],
)
def test_text_has_its_charset_in_every_kind_of_reply(client, name, kind):
    url = f"/r/open/{name}"
    replies = [client.get(url) for _ in range(3)]  # the third can come from memory
    replies += [client.head(url), client.get(url, headers={"Range": "bytes=1-2"})]
    assert {each.headers["content-type"] for each in replies} == {kind}
    unchanged = client.get(url, headers={"If-None-Match": "*"})
    assert (unchanged.status_code, unchanged.headers.get("content-type")) == (304, None)


@pytest.mark.parametrize("asked", [{}, {"Range": "bytes=2-5"}])
def test_an_upstream_that_always_compresses_gives_the_file_itself(client, asked):
    reply = client.get("/r/open/gzip.wav", headers=asked)
    assert (reply.status_code, reply.content) == (200, TAPE)
    assert "content-encoding" not in reply.headers
    again = client.get("/r/open/gzip.wav", headers={"If-None-Match": reply.headers["etag"]})
    assert (reply.headers["etag"], again.status_code) == ('W/"v,1"', 304)


def test_a_file_that_is_itself_compressed_stays_so(client):
    assert client.get("/r/open/gzip.tar.gz").content == PACKED


def test_a_compressing_upstream_is_verified_fetched_and_zipped(served, tmp_path, monkeypatch):
    with served.archive.write() as tx:  # as release 0.1.0 took it
        fixity.set_checksums(tx, {nodes.by_path(tx, "/open/gzip.wav").id: checksum_of([PACKED])})
    served.damlr("verify", "/open/gzip.wav")
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))
    [got] = served.json("get", "/open/gzip.wav", "--from", served.url, "--to", tmp_path)
    assert (got["checksummed"], (tmp_path / "gzip.wav").read_bytes()) == (True, TAPE)
    reader = served.script("reader")
    reader.post("/api/v1/basket/items", json={"item": "/open/gzip.wav"})
    with zipfile.ZipFile(io.BytesIO(reader.get("/me/basket.zip").content)) as packed:
        assert packed.read("INL_LA/open/gzip.wav") == TAPE


def test_a_condition_does_not_get_past_the_decision(client):
    assert client.get("/r/secret/swapped.txt", headers={"If-None-Match": "*"}).status_code == 403


def test_name_that_is_not_ascii(client):
    name = 'Dvořák 歌 "1" 100%.wav'
    for spelling in (name, unicodedata.normalize("NFD", name)):
        reply = client.get("/r/open/" + quote(spelling))
        assert reply.content == b"song"
    assert reply.headers["content-disposition"] == (
        f"inline; filename=\"Dvorak _ _1_ 100_.wav\"; filename*=UTF-8''{quote(name)}"
    )


@pytest.mark.parametrize("name", ["page.html", "drawing.svg"])
def test_active_content_is_sandboxed(client, name):
    headers = client.get(f"/r/open/{name}").headers
    assert headers["content-security-policy"].startswith("sandbox;")
    assert headers["x-content-type-options"] == "nosniff"


@pytest.mark.parametrize(
    "path",
    [
        "/open/%2e%2e/secret/swapped.txt",
        "/open/..%2Fsecret/swapped.txt",
        "/open/%252e%252e/secret/swapped.txt",
        "/open/..%5Csecret/swapped.txt",
        "//open/tape.wav",
        "/open//tape.wav",
        "/open/tape.wav%00",
        "/open/%ff",
        "/OPEN/tape.wav",
    ],
)
def test_other_spellings_reach_nothing(client, path):
    assert client.get(f"/r{path}").status_code in (400, 404)


def test_links_put_in_after_the_import_are_not_followed(client, served):
    storage = served.storage
    if not (storage / "folder").is_symlink():
        (storage / "swapped.txt").unlink()
        (storage / "swapped.txt").symlink_to(served.secrets / "swapped.txt")
        (storage / "folder").rename(storage / "aside")
        (storage / "folder").symlink_to(served.secrets)
        (storage / "pipe.txt").unlink()
        os.mkfifo(storage / "pipe.txt")
        (storage / "lost.txt").unlink()
    for name in ("swapped.txt", "folder/swapped.txt", "pipe.txt", "lost.txt"):
        reply = client.get(f"/r/open/{name}")
        assert reply.status_code == 503
        assert str(storage) not in reply.text


def test_upstream_range_is_relayed_and_learns_nothing_of_the_reader(client):
    reply = client.get("/r/open/ranged.wav", headers={"Range": "bytes=2-5", "Cookie": "a=b"})
    assert (reply.status_code, reply.content) == (206, TAPE[2:6])
    assert reply.headers["content-range"] == f"bytes 2-5/{len(TAPE)}"
    assert not {"Authorization", "Cookie"} & {name.title() for name in Upstream.seen[-1]}


@pytest.mark.parametrize(
    ("name", "status"), [("down", 502), ("brotli", 502), ("redirects", 502), ("stalls", 504)]
)
def test_failing_upstream(client, name, status):
    reply = client.get(f"/r/open/{name}.wav")
    assert reply.status_code == status
    assert "127.0.0.1" not in reply.text


@pytest.mark.parametrize("name", ["short", "short-chunks", "gzip-cut"])
def test_a_cut_download_never_looks_whole(client, name):
    with pytest.raises((httpx.RemoteProtocolError, httpx.ReadError, CutShortError)):
        client.get(f"/r/open/{name}.wav")


def test_handle_in_every_spelling(client, served):
    handle = served.json("ls", "/open/tape.wav")[0]["handle"]
    for spelling in (handle, handle.lower(), quote(handle, safe=""), f"hdl:{handle}@t=1,2"):
        assert client.get(f"/hdl/{spelling}").content == TAPE
    mistyped = client.get(f"/hdl/{handle[:-1]}{'1' if handle[-1] == '0' else '0'}")
    assert mistyped.status_code == 404


def test_handle_of_a_collection_leads_to_its_page(client, served):
    [handle] = [each["handle"] for each in served.json("ls", "/") if each["path"] == "/open"]
    assert client.get(f"/hdl/{handle}").headers["location"] == "/browse/open"
    assert client.get("/browse/open").status_code == 200


def test_a_head_past_the_limit_is_refused(served):
    with served.script(live=True) as client:
        assert client.get("/healthz", headers={"X-Pad": "a" * 60_000}).status_code == 200
        assert client.get("/healthz", headers={"X-Pad": "a" * 140_000}).status_code == 431
