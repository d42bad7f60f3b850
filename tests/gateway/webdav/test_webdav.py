"""WebDAV and the plain index, by hand and with the real rclone and wget."""

import os
import subprocess
from contextlib import closing

import pytest
from lxml import etree

from gateway.resources import folders
from tests.partners import answering
from tests.peers import require
from tests.portal import portal
from tests.site import Site

OPEN = {"a b/c:d & <e>#?100%.txt": b"odd", "a b/歌.wav": b"song" * 30_000, "empty.txt": b""}
RESTRICTED = {"tapes/oath.wav": b"oath"}
ASK = '<propfind xmlns="DAV:">{}</propfind>'


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    with closing(Site(tmp_path_factory.mktemp("webdav"))) as site, answering(site):
        site.deposit(OPEN | {"hidden/x.wav": b"x", "gone.wav": b"x"}, "/open")
        site.deposit(RESTRICTED, "/restricted")
        site.damlr("level", "/open", "open")
        site.damlr("level", "/open/hidden", "restricted")
        site.damlr("node", "set", "/open/hidden", "--hidden")
        site.damlr("withdraw", "/open/gone.wav")
        with portal() as upstream:
            site.damlr("mount", "/open/portal", upstream.url)
        for user in ("ada", "bo"):
            site.person(user)
        site.damlr("grant", "/restricted", "U:ada", "R")
        site.secret = site.token("ada")
        yield site


def propfind(client, path, depth="1", body="", **options):
    return client.request("PROPFIND", path, headers={"Depth": depth}, content=body, **options)


def described(reply, status="200"):
    """By URL, the properties that have this status."""
    assert reply.status_code == 207, reply.text
    return {
        response.findtext("{DAV:}href"): {
            etree.QName(each).localname: each.text or "".join(inner.tag for inner in each)
            for group in response.iter("{DAV:}propstat")
            if status in group.findtext("{DAV:}status")
            for each in group.find("{DAV:}prop")
        }
        for response in etree.fromstring(reply.content)
    }


def test_a_listing_has_what_can_be_copied_and_agrees_with_get(archive):
    stranger = archive.script()
    found = described(propfind(stranger, "/dav/open"))
    assert list(found) == ["/dav/open/", "/dav/open/a%20b/", "/dav/open/empty.txt"]
    assert found["/dav/open/a%20b/"]["resourcetype"] == "{DAV:}collection"
    [(url, song)] = described(propfind(stranger, "/dav/open/a b/歌.wav", "infinity")).items()
    sent = stranger.get(url).headers
    for name in ("content-length", "content-type", "etag", "last-modified"):
        assert song["get" + name.replace("-", "")] == sent[name]


def test_properties_can_be_asked_for_by_name(archive):
    stranger, url = archive.script(), "/dav/open/empty.txt"
    reply = propfind(stranger, url, "0", ASK.format('<prop><displayname/><x xmlns="y"/></prop>'))
    assert described(reply) == {url: {"displayname": "empty.txt"}}
    assert described(reply, "404") == {url: {"x": ""}}
    names = described(propfind(stranger, url, "0", ASK.format("<propname/>")))[url]
    assert ("getetag" in names, set(names.values())) == (True, {""})


@pytest.mark.parametrize(
    ("depth", "body", "status"),
    [
        ("infinity", "", 403),
        ("2", "", 400),
        ("1", "<propfind", 400),
        ("1", "<other/>", 400),
        ("1", '<!DOCTYPE a [<!ENTITY b "c">]>' + ASK.format("<allprop/>&b;"), 400),
        ("1", " " * 9000, 413),
    ],
    ids=range(6),
)
def test_bad_requests(archive, depth, body, status):
    assert propfind(archive.script(), "/dav/open/", depth, body).status_code == status


def test_nothing_can_be_written(archive):
    ada, url = archive.script("ada"), "/dav/restricted/tapes/oath.wav"
    options = ada.options(url).headers
    assert options["dav"] == "1"
    assert set(options["allow"].split(", ")) == {"GET", "HEAD", "OPTIONS", "PROPFIND"}
    for method in ("PUT", "DELETE", "MKCOL", "MOVE", "COPY", "PROPPATCH", "LOCK"):
        assert ada.request(method, url).status_code == 405


def test_a_token_is_a_password_here_and_nowhere_else(archive):
    stranger, right = archive.script(), ("anybody", archive.secret)
    for auth in (None, ("ada", "wrong ŋ\n")):
        refusal = propfind(stranger, "/dav/", "0", auth=auth)
        assert (refusal.status_code, refusal.headers["www-authenticate"][:6]) == (401, "Basic ")
    assert stranger.get("/dav/restricted/tapes/oath.wav", auth=right).content == b"oath"
    for route in ("/r/restricted/tapes/oath.wav", "/api/v1/basket"):
        refusal = stranger.get(route, auth=right)
        assert (refusal.status_code, refusal.headers["www-authenticate"][:6]) == (401, "Bearer")


def test_a_refused_file_is_listed_without_its_size(archive):
    found = described(propfind(archive.script("bo"), "/dav/restricted/tapes/"))
    assert not {"getcontentlength", "getetag"} & set(found["/dav/restricted/tapes/oath.wav"])


def test_browsers_still_get_the_page_and_programs_the_slash(archive):
    browser, script = archive.browser(follow_redirects=False), archive.script()
    assert browser.get("/r/open/").headers["location"] == "/browse/open"
    assert script.get("/r/open/a b").headers["location"] == "/r/open/a%20b/"
    assert "<e>" not in script.get("/r/open/a b/").text


def test_a_list_is_never_cut_short(archive, monkeypatch):
    monkeypatch.setattr(folders, "MAX_ENTRIES", 1)
    for reply in (archive.script().get("/r/open/"), propfind(archive.script(), "/dav/open/")):
        assert (reply.status_code, "damlr get" in reply.json()["detail"]) == (409, True)


def test_urls_have_the_route_prefix(site):
    site.configure('[server]\nroute_prefix = "/gw"')
    site.deposit({"a/b.txt": b"b"}, "/open")
    site.damlr("level", "/open", "open")
    assert [*described(propfind(site.script(), "/gw/dav/open/a"))][-1] == "/gw/dav/open/a/b.txt"
    assert site.script().get("/open/a").headers["location"] == "/open/a/"


def copy(archive, folder, program, route, secret=None, *, as_password=False):
    """Whether the program succeeded, and the files that it made."""
    require(program)
    url, header = archive.url + route, f"Authorization: Bearer {secret}"
    environment = {"PATH": os.environ["PATH"], "HOME": str(folder.parent / "nowhere")}
    if program == "wget":
        words = ["-q", "-r", "-np", "-nH", "--cut-dirs=2", "-R", "index.html*", "-P", folder, url]
        words += ["-e", "robots=off", "--restrict-file-names=nocontrol"]
        proof = ["--user=me", f"--password={secret}"] if as_password else ["--header", header]
    else:
        kind = "webdav" if route.startswith("/dav") else "http"
        words = ["copy", f":{kind}:", folder, f"--{kind}-url", url, "--config=", "--retries=1"]
        words += ["--low-level-retries=1"]
        proof = ["--webdav-bearer-token", secret] if kind == "webdav" else ["--header", header]
        if as_password:
            obscured = subprocess.check_output([program, "obscure", secret], env=environment)
            proof = ["--webdav-user=me", "--webdav-pass", obscured.strip()]
    command = [program, *words, *(proof if secret else [])]
    done = subprocess.run(command, env=environment, capture_output=True, timeout=120)
    files = (each for each in folder.rglob("*") if each.is_file())
    return not done.returncode, {str(each.relative_to(folder)): each.read_bytes() for each in files}


@pytest.mark.parametrize(("program", "door"), [("wget", "r"), ("rclone", "r"), ("rclone", "dav")])
def test_programs_copy_what_is_allowed_and_fail_on_the_rest(archive, tmp_path, program, door):
    restricted = f"/{door}/restricted/"
    assert copy(archive, tmp_path / "1", program, f"/{door}/open/") == (True, OPEN)
    assert copy(archive, tmp_path / "2", program, restricted, archive.secret) == (True, RESTRICTED)
    assert copy(archive, tmp_path / "3", program, restricted) == (False, {})
    assert copy(archive, tmp_path / "4", program, restricted, archive.token("bo")) == (False, {})


@pytest.mark.parametrize("program", ["wget", "rclone"])
def test_programs_send_a_token_as_a_password(archive, tmp_path, program):
    found = copy(archive, tmp_path, program, "/dav/restricted/", archive.secret, as_password=True)
    assert found == (True, RESTRICTED)
