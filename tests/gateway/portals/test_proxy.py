"""Each test runs twice: against the front of `damlr serve`, and against Flask on a WSGI server."""

import hashlib
import json
import os
import subprocess
from base64 import b64encode
from contextlib import ExitStack, closing
from datetime import UTC, datetime, timedelta
from http.client import HTTPResponse
from urllib.parse import unquote

import httpx
import pytest
from joserfc import jwt
from joserfc.jwk import KeySet

from gateway.tree.store import nodes
from tests.gateway.server.servers import send
from tests.oauth import App
from tests.partners import answering, handle_of
from tests.peers import free_port, require
from tests.peers.installed import program
from tests.portal import get_verbatim, portal
from tests.site import Site

ATTRIBUTES = {
    "last_name": ["Dvořák; \r\nX: y"],
    "email": ["ada@example.org"],
    "classes": [f"class-{number}-{'x' * 40}" for number in range(152)],
}


@pytest.fixture(scope="module", params=["front", "flask"])
def site(request, tmp_path_factory):
    """ada reads /portal but not /portal/secret; bo writes too."""
    folder, toml = tmp_path_factory.mktemp("proxy"), "[server]\nupstream_timeout_seconds = 1.5"
    with ExitStack() as stack:
        site = stack.enter_context(closing(Site(folder, toml=toml)))
        site.portal, site.is_front = stack.enter_context(portal()), request.param == "front"
        chosen = ["--attribute", "classes", "--attribute", "last_name"]
        site.damlr("mount", "/portal", f"{site.portal.url}/app/", *chosen)
        site.damlr("mount", "/portal/search", site.portal.url, "--post-reads", "--keep-host")
        site.damlr("mount", "/portal/down", f"http://127.0.0.1:{free_port()}")
        site.deposit({"tape.wav": b""}, "/portal/secret")
        site.damlr("level", "/portal/secret", "closed")
        site.person("ada", attributes=ATTRIBUTES)
        site.person("bo")
        site.damlr("grant", "/portal", "U:ada", "R")
        site.damlr("grant", "/portal", "U:bo", "RW")
        stack.enter_context(site.serving() if site.is_front else answering(site))
        site.ada, site.bo, site.stranger = (
            stack.enter_context(site.script(user, live=True)) for user in ("ada", "bo", None)
        )
        yield site


def test_row_18_the_portal_learns_the_user_by_header_and_by_jwt(site):
    seen = site.ada.get("/r/portal/page?a=1&b=%2F").json()
    headers = seen["headers"]
    assert (seen["target"], headers["x-damlr-user"]) == ("/app/page?a=1&b=%2F", "INL_LA:ada")
    assert unquote(headers["x-damlr-last-name"]) == ATTRIBUTES["last_name"][0]
    assert (headers["host"], headers["x-forwarded-prefix"]) == (site.portal.address, "/r/portal")
    keys = KeySet.import_key_set(site.stranger.get("/.well-known/jwks.json").json())
    claims = jwt.decode(headers["x-damlr-jwt"], keys, ["ES256"]).claims
    assert (claims["sub"], claims["aud"]) == ("INL_LA:ada", f"{site.url}/r/portal")
    assert (claims["last_name"], claims["exp"] - claims["iat"]) == (ATTRIBUTES["last_name"], 120)
    assert "email" not in claims
    assert "x-damlr-email" not in headers
    assert "d" not in keys.as_dict()["keys"][0]


def test_row_22_nothing_of_ours_and_nothing_forged_reaches_the_portal(site):
    forged = ["X-Damlr-User", "x_damlr_email", "X-DAMLR.Status", "X-Forwarded-For", "X_Real_IP"]
    forged += ["Forwarded", "X-Original-URL", "Proxy", "Remote-User", "X-Hop", "Keep-Alive"]
    headers = dict.fromkeys(forged, "forged") | {"Connection": "X-Hop, X-Damlr-User"}
    ((name, secret),) = site.session("ada").items()
    headers["Cookie"] = f"theme=dark; {name}={secret}; __Host-damlr_other=forged; n=1"
    headers["Authorization"] = "Basic cG9ydGFs"
    seen = site.stranger.get("/r/portal/", headers=headers).json()["headers"]
    assert "forged" not in json.dumps(seen)
    assert (seen["cookie"], seen["authorization"]) == ("theme=dark; n=1", "Basic cG9ydGFs")
    assert (seen["x-damlr-user"], seen["x-forwarded-for"]) == ("INL_LA:ada", "127.0.0.1")
    assert len(json.dumps(seen)) < 8000
    assert seen["x-damlr-classes"].startswith("class-0-")
    assert "authorization" not in site.ada.get("/r/portal/").json()["headers"]


def test_a_mount_can_pass_the_portals_own_token_and_never_ours(site):
    site.damlr("mount", "/portal/git", site.portal.url, "--pass-authorization")
    token, cookie = site.token("bo"), "=".join(*site.session("ada").items())

    def told(headers, path="/r/portal/git/"):
        reply = site.stranger.get(path, headers=headers)
        assert token not in reply.text
        seen = reply.json().get("headers")
        return (seen["x-damlr-user"], seen.get("authorization")) if seen else reply.json()["reason"]

    theirs, ours = {"Authorization": "Bearer theirs"}, {"X-Damlr-Token": token}
    assert told(theirs | ours) == ("INL_LA:bo", "Bearer theirs")
    assert told(theirs | {"Cookie": cookie}) == ("INL_LA:ada", "Bearer theirs")
    assert told(theirs) == "sign-in"
    assert told({"X-Damlr-Token": "wrong", "Cookie": cookie}) == "invalid-token"
    assert told({"Authorization": f"Bearer {token}"}) == ("INL_LA:bo", None)
    as_password = b64encode(f"bo:{token}".encode()).decode()
    for path in ("/r/portal/git/", "/r/portal/"):
        for misplaced in (f"Bearer {token}", f"token {token}", f"basic {as_password}"):
            assert told(ours | {"Authorization": misplaced}, path) == ("INL_LA:bo", None)
    assert told(theirs | ours, "/r/portal/") == ("INL_LA:bo", None)
    assert told(theirs | {"Cookie": cookie}, "/r/portal/") == "invalid-token"


def test_a_name_that_counts_for_nothing_is_not_passed_on(site):
    site.damlr("mount", "/lobby", site.portal.url, "--attribute", "email")
    site.damlr("level", "/lobby", "open")
    site.person("cy")
    site.damlr("account", "suspend", "cy")
    site.person("di", signed_in_at=datetime.now(UTC) - timedelta(days=31))
    app = App(site, live=True)

    def told(client):
        headers = client.get("/r/lobby/").json()["headers"]
        return [headers.get(f"x-damlr-{name}") for name in ("user", "application", "email")]

    for client in (site.stranger, site.script("cy", live=True), app.script("ada", "basket")):
        assert told(client) == [None] * 3
    assert told(site.script("di", live=True)) == ["INL_LA:di", None, None]
    assert told(app.script("bo", "read:/lobby")) == ["INL_LA:bo", "annex", "bo@example.org"]
    assert app.script("bo", "read:/").put("/r/portal/x").json()["reason"] == "out-of-scope"
    assert app.script("bo", "write:/portal").put("/r/portal/x").status_code == 200


@pytest.mark.parametrize("method", ["POST", "PUT", "PATCH", "DELETE", "PROPPATCH"])
def test_unsafe_methods_need_w(site, method):
    assert site.ada.request(method, "/r/portal/x", content=b"1").json()["reason"] == "no-grant"
    seen = site.bo.request(method, "/r/portal/x", content=b"1").json()
    assert (seen["method"], seen["body"]) == (method, hashlib.sha256(b"1").hexdigest())


def test_a_mount_can_say_that_post_reads(site):
    seen = site.ada.post("/r/portal/search/q", data={"q": "a"}).json()
    assert (seen["target"], f"http://{seen['headers']['host']}") == ("/q", site.url)
    assert site.ada.put("/r/portal/search/q").status_code == 403
    override = {"X-HTTP-Method-Override": "DELETE"}
    assert site.ada.post("/r/portal/search/q", headers=override).status_code == 403
    assert site.ada.head("/r/portal/x").status_code == 200


def test_row_23_bodies_stream_and_only_idleness_times_out(site):
    block = os.urandom(1_000_000)

    def upload():
        site.portal.uploading.clear()
        yield block
        assert site.portal.uploading.wait(10), "the body was held back"
        yield from [block] * 19

    expected = hashlib.sha256(block * 20).hexdigest()
    assert site.bo.put("/r/portal/x", content=upload()).json()["body"] == expected
    assert site.portal.endings.get(timeout=10) == "whole"
    assert len(site.ada.get("/r/portal/drips").content) == 6 * 0x8000


def test_an_event_stream_may_be_silent_for_longer_than_a_page(site):
    assert site.ada.get("/r/portal/late-events").text == "data: first\n\ndata: last\n\n"


def test_a_replys_headers_may_have_64_kb(site):
    assert len(site.ada.get("/r/portal/long-header?65000").headers["Link"]) == 65000
    assert site.ada.get("/r/portal/long-header?200000").status_code == 502


@pytest.mark.parametrize("site", ["front"], indirect=True)  # a WSGI server frames it for Flask
def test_the_portal_is_told_a_bodys_length_in_one_way_only(site):
    require("curl")
    token, expected = site.bo.headers["Authorization"], hashlib.sha256(b"hello").hexdigest()
    both = "Content-Length: 2\r\nTransfer-Encoding: chunked\r\n\r\n5\r\nhello\r\n0\r\n\r\n"
    head = f"PUT /r/portal/x HTTP/1.1\r\nHost: h\r\nAuthorization: {token}\r\n"
    with send(site, head + both) as connection, HTTPResponse(connection) as reply:
        reply.begin()
        seen = json.loads(reply.read())
    assert (seen["body"], "content-length" in seen["headers"]) == (expected, False)
    assert site.portal.endings.get(timeout=10) == "whole"

    curl = [program("curl"), "-s", "--noproxy", "*", "-H", f"Authorization: {token}"]
    for options in ("--http2-prior-knowledge -T -", "--http2 --data-binary @-"):
        command = [*curl, *options.split(), f"{site.url}/r/portal/x"]
        said = subprocess.run(command, input=b"hello", capture_output=True, check=True, timeout=30)
        assert json.loads(said.stdout)["body"] == expected
    assert site.portal.endings.get(timeout=10) == "whole"
    assert site.bo.delete("/r/portal/x").json()["headers"]["content-length"] == "0"


@pytest.mark.parametrize("theirs", ["Negotiate YWRh", "ntlm YWRh", "Kerberos YWRh"])
def test_a_connection_that_one_visitor_has_signed_in_serves_no_other(site, theirs):
    both = {"X-Damlr-Token": site.token("ada"), "Authorization": theirs}
    assert site.stranger.get("/r/portal/remembers", headers=both).text == theirs
    assert site.bo.get("/r/portal/remembers").text == "nobody"


def test_a_cut_upload_never_looks_whole_to_the_portal(site):
    def upload():
        site.portal.uploading.clear()
        yield bytes(600_000)
        site.portal.uploading.wait(10)
        raise InterruptedError

    with pytest.raises(InterruptedError):
        site.bo.put("/r/portal/x", content=upload())
    assert site.portal.endings.get(timeout=10) == "cut"


def test_a_portal_that_is_down_or_stalls_is_502_or_504(site):
    assert site.ada.get("/r/portal/down/x").status_code == 502
    assert site.ada.get("/r/portal/stalls").status_code == 504
    for name in ("short", "short-chunks"):
        with pytest.raises(httpx.TransportError):
            site.ada.get(f"/r/portal/{name}")


@pytest.mark.parametrize("rest", ["hdl/1839%2Fabc", "hdl/1839/abc", "a//b/", "a;v=1/%41%c3%a9+"])
def test_row_21_the_path_decided_on_is_the_path_fetched(site, rest):
    status, body = get_verbatim(site.url, f"/r/portal/{rest}", site.ada.headers)
    assert (status, json.loads(body)["target"]) == (200, f"/app/{rest}")
    page = site.browser(live=True, follow_redirects=False).get(f"/r/portal/{rest}?b=%2F")
    assert httpx.URL(page.headers["Location"]).params["next"] == f"/r/portal/{rest}?b=%2F"


def test_row_21_no_other_spelling_reaches_what_is_closed(site):
    site.portal.asked.clear()
    for rest in ("/secret/new.wav", "/%73ecret/tape.wav", "/secret/tape.wav/x"):
        assert get_verbatim(site.url, f"/r/portal{rest}", site.ada.headers)[0] == 403, rest
    spellings = ["/secret%2Fx", "//secret/x", "/x/../secret", "/x/%2e%2e/secret", "/x/..;/secret"]
    spellings += ["/SECRET/x", "/secret;a/x", "/secret./x", "/secret%5Cx", "/%2573ecret", "%2Fx"]
    for rest in [*spellings, "//host/secret", "/x%00"]:
        assert get_verbatim(site.url, f"/r/portal{rest}", site.ada.headers)[0] == 400, rest
    assert site.portal.asked == []


def test_the_deepest_known_node_decides_from_the_next_request_on(site):
    assert site.ada.get("/r/portal/later/x").status_code == 200
    site.damlr("mount", "/portal/later", "--forward-auth")
    site.damlr("unmount", "/portal/later")
    site.damlr("level", "/portal/later", "closed")
    assert site.ada.get("/r/portal/later/x").status_code == 403
    assert site.ada.get("/r/portal/leaf").status_code == 200
    site.damlr("resource", "add", "/portal/leaf", f"{site.portal.url}/leaf", "--type", "video")
    site.damlr("grant", "/portal", "U:ada", "DENY", "--type", "video")
    assert site.ada.get("/r/portal/leaf").status_code == 403


def test_an_unknown_files_name_can_only_narrow(site):
    site.damlr("grant", "/portal", "U:ada", "DENY", "--type", "audio")
    site.damlr("level", "/portal", "open", "--type", "document")
    for rest in ("x.wav", "x.WAV.", "x.wav/more"):
        assert site.ada.get(f"/r/portal/{rest}").json()["reason"] == "denied"
    assert site.stranger.get("/r/portal/script/x.pdf").status_code == 401


def test_redirects_cookies_and_caching_are_put_right(site):
    def answered(**headers):
        query = {name.replace("_", "-"): value for name, value in headers.items()}
        return site.ada.get("/r/portal/headers", params=query).headers

    public = f"{site.url}/r/portal/next?a=1"
    for location in (f"{site.portal.url}/app/next?a=1", "/app/next?a=1", "/r/portal/next?a=1"):
        assert answered(Location=location)["Location"] == public
    for location in ("next", "/application", "https://elsewhere.example/app/"):
        assert answered(Location=location)["Location"] == location
    cookie = answered(Set_Cookie="a=1; Path=/app/; Domain=inner; HttpOnly")["Set-Cookie"]
    assert cookie == "a=1; Path=/r/portal; HttpOnly"
    caching = answered(Cache_Control="public, s-maxage=9, max-age=5")["Cache-Control"]
    assert caching == "private, max-age=5"
    ours = site.archive.settings.cookie_name("session")
    headers = answered(Set_Cookie=f"{ours}=x", X_Accel_Redirect="/f", Connection="X-Hop", X_Hop="1")
    assert {"set-cookie", "x-accel-redirect", "x-hop"}.isdisjoint(headers)
    assert site.ada.get("/r/portal?a=1").headers["Location"] == "/r/portal/?a=1"


def test_a_signed_url_and_a_handle_lead_through_the_mount(site):
    site.damlr("resource", "add", "/portal/a.txt", f"{site.portal.url}/unused")
    url = site.bo.post("/api/v1/links", json={"item": "/portal/a.txt"}).json()["url"]
    assert site.stranger.get(url + "&t=1").json()["target"] == "/app/a.txt?t=1"
    assert site.stranger.put(url).status_code == 401
    assert site.stranger.get(url.replace("a.txt", "b.txt")).status_code == 403
    with site.archive.write() as tx:
        nodes.remove_location(tx, f"{site.portal.url}/unused")
    by_handle = site.bo.get(f"/hdl/{handle_of(site, '/portal/a.txt')}", follow_redirects=True)
    assert by_handle.json()["target"] == "/app/a.txt"


def test_mount_refuses_what_cannot_work(site):
    for words in (["/m"], ["/m", "ftp://x/"], ["/m", "http://x/?a"], ["/m", site.url]):
        site.damlr("mount", *words, status=2)
    site.damlr("unmount", "/portal/secret", status=2)
    assert "/m" not in [each["path"] for each in site.json("mounts")]
