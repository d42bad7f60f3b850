"""/zip/, which needs no account for what is open, and the programs that read our ZIPs."""

import io
import json
import subprocess
import zipfile
from contextlib import closing
from datetime import datetime
from urllib.parse import unquote_plus

import pytest

from gateway.archive import rate_limits
from gateway.basket import pages, zip_format
from gateway.delivery.errors import CutShortError
from tests.partners import answering
from tests.peers import require
from tests.site import ROOT, Site

FILES = {"con/aux.txt": b"1", "who?/a.wav": b"22", "who_": b"333", "歌.txt": b""}
FILES["tape.wav"] = bytes(range(256)) * 1000
NAMES = ["con_/aux_.txt", "who_/a.wav", "(2) who_", "歌.txt", "tape.wav"]


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    with closing(Site(tmp_path_factory.mktemp("zip"))) as site:
        site.deposit(FILES, "/all/open")
        site.deposit({"oath.wav": b"oath"}, "/all/restricted")
        site.deposit({"secret.wav": b"secret"}, "/all/hidden")
        site.damlr("level", "/all/open", "open")
        site.damlr("node", "set", "/all/hidden", "--hidden")
        site.person("ada")
        yield site


def unpacked(content):
    with zipfile.ZipFile(io.BytesIO(content)) as packed:
        return {name: packed.read(name) for name in packed.namelist()}


def test_a_stranger_gets_what_is_open_under_names_that_windows_can_unpack(archive):
    reply = archive.script().get("/zip/all/open")
    assert reply.headers["content-disposition"] == 'attachment; filename="open.zip"'
    files = unpacked(reply.content)
    assert [files[f"INL_LA/all/open/{name}"] for name in NAMES] == list(FILES.values())
    decisions = archive.json("audit", "decisions", "--path", "/all/open/tape.wav")
    assert {each["door"] for each in decisions} == {"zip"}


def test_the_rest_is_left_out_only_on_request_and_the_hidden_is_not_named(archive):
    stranger = archive.script()
    assert stranger.get("/zip/all").json()["reason"] == "incomplete"
    content = stranger.get("/zip/all?partial=true").content
    [omitted] = json.loads(unpacked(content)["left-out.json"])
    assert (omitted["path"], omitted["reason"]) == ("/all/restricted/oath.wav", "sign-in")
    assert b"hidden" not in content
    assert stranger.get("/zip/all/restricted?partial=true").status_code == 401
    assert stranger.get("/zip/all/hidden").status_code == 404


@pytest.mark.parametrize("limit", ["FILES_WITHOUT_ACCOUNT", "BYTES_WITHOUT_ACCOUNT"])
def test_the_limits_on_size_are_for_strangers(archive, monkeypatch, limit):
    monkeypatch.setattr(pages, limit, 4)
    assert archive.script().get("/zip/all/open").json()["reason"] == "too-large"
    assert archive.script("ada").get("/zip/all/open").status_code == 200


def test_a_file_of_unknown_size_cannot_pass_the_limit(archive, monkeypatch):
    monkeypatch.setattr(pages, "BYTES_WITHOUT_ACCOUNT", 1000)
    with answering(archive):
        archive.damlr("resource", "add", "/far/a.wav", f"{archive.url}/r/all/open/tape.wav")
        archive.damlr("level", "/far", "open")
        with pytest.raises(CutShortError, match="no account"):
            archive.script().get("/zip/far")


def test_the_rate_is_limited_for_each_stranger(archive, monkeypatch):
    monkeypatch.setattr(rate_limits, "ZIPS_OF_CLIENT", rate_limits.ZIPS_OF_CLIENT._replace(most=1))
    for address, status in [("192.0.2.1", 200), ("192.0.2.1", 429), ("192.0.2.2", 200)]:
        assert archive.script(address=address).get("/zip/all/open/who_").status_code == status


@pytest.mark.parametrize("user", [None, "ada"])
def test_pages_link_to_the_zip_where_there_is_something_to_get(archive, user):
    browser = archive.browser(user)
    for path in ("/all", "/all/open/tape.wav", "/all/restricted", "/all/restricted/oath.wav"):
        has_link = f'href="/zip{path}?partial=true"' in browser.get(f"/browse{path}").text
        assert has_link == (path == "/all")


def test_javas_zip_input_stream_reads_it(archive):
    require("java")
    content = archive.script().get("/zip/all/open").content
    command = ["java", "-XX:TieredStopAtLevel=1", ROOT / "tests/peers/ListZip.java"]
    done = subprocess.run(command, input=content, capture_output=True, check=True, timeout=120)
    listed = [line.split() for line in done.stdout.decode().splitlines()]
    sizes = {name: len(each) for name, each in unpacked(content).items()}
    assert {unquote_plus(name): int(size) for size, name in listed} == sizes


@pytest.mark.parametrize(("limit", "value"), [("LIMIT", 500), ("COUNT_LIMIT", 2), ("LIMIT", 9999)])
def test_the_records_for_large_zips_are_read_by_others(monkeypatch, tmp_path, limit, value):
    monkeypatch.setattr(zip_format, limit, value)
    files = {"small": b"a", "large": b"b" * 1000, "late": b"c"}
    writer = zip_format.ZipWriter(datetime.fromisoformat("2027-06-30T12:34:56Z"))
    parts = [b"".join(writer.entry(name, [each], len(each))) for name, each in files.items()]
    (file := tmp_path / "a.zip").write_bytes(b"".join(parts) + writer.end())
    assert unpacked(file.read_bytes()) == files
    assert (b"PK\6\6" in file.read_bytes()) == (value != 9999)
    with zipfile.ZipFile(file) as packed:
        assert packed.getinfo("late").date_time == (2027, 6, 30, 12, 34, 56)
    require("unzip")
    subprocess.run(["unzip", "-tq", file], check=True, capture_output=True)
