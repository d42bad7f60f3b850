"""WebSockets and event streams through a mount of `damlr serve`."""

import json
import time
from contextlib import ExitStack, closing

import httpx
import pytest
from websockets.exceptions import ConnectionClosed

from gateway.server.websockets import MAX_MESSAGE
from tests.peers import free_port, wait_until
from tests.portal import open_websocket, portal, refusal_of
from tests.site import Site

IDLE_SECONDS = 2


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """ada reads /portal, and bo writes too."""
    with ExitStack() as stack:
        site = stack.enter_context(closing(Site(tmp_path_factory.mktemp("websockets"))))
        site.portal = stack.enter_context(portal())
        site.damlr("mount", "/portal", f"{site.portal.url}/app", "--post-reads")
        site.damlr("mount", "/portal/viewer", f"{site.portal.url}/viewer", "--websocket-reads")
        site.damlr("mount", "/portal/down", f"http://127.0.0.1:{free_port()}")
        site.ada, site.bo = reader(site, "ada", "R"), reader(site, "bo", "RW")
        site.log = stack.enter_context(site.serving()).log
        yield site
        assert "Traceback" not in site.log.read_text()


def reader(site, user, rights, path="/portal"):
    """The header with their session."""
    site.person(user)
    site.damlr("grant", path, f"U:{user}", rights)
    return {"Cookie": "=".join(*site.session(user).items())}


def close_code(socket, seconds=5):
    with pytest.raises(ConnectionClosed) as caught:
        socket.recv(seconds)
    return caught.value.rcvd.code


def test_messages_pass_both_ways_and_the_portal_knows_from_whom(site):
    sent = {"Cookie": f"{site.bo['Cookie']}; theme=dark", "X-Damlr-User": "forged"}
    options = {"origin": site.url, "subprotocols": ["v2", "v1"]}
    with open_websocket(f"{site.url}/r/portal/a%2Fb?c=d", sent, **options) as socket:
        seen = json.loads(socket.recv(10))
        assert (seen["target"], socket.subprotocol) == ("/app/a%2Fb?c=d", "v1")
        told = [seen["headers"][name] for name in ("x-damlr-user", "cookie", "origin")]
        assert told == ["INL_LA:bo", "theme=dark", site.url]
        for message in ("ŋá", "", b"\xff\0", b"", bytes(3_000_000)):
            socket.send(message)
            assert socket.recv(10) == message
        socket.send("close")
        assert close_code(socket) == 4001
    site.portal.closings.get(timeout=10)
    with open_websocket(f"{site.url}/r/portal/", site.bo) as socket:
        socket.close(4002)
    assert site.portal.closings.get(timeout=10) == 4002


def test_it_needs_w_unless_the_mount_says_that_it_reads(site):
    site.portal.asked.clear()
    assert refusal_of(f"{site.url}/r/portal/", {}) == (401, "sign-in")
    assert refusal_of(f"{site.url}/r/portal/", site.ada) == (403, "no-grant")
    assert site.portal.asked == []
    assert refusal_of(f"{site.url}/r/portal/viewer/", site.ada) is None


def test_another_sites_page_cannot_open_one(site):
    site.portal.asked.clear()
    for origin in ("null", "https://elsewhere.example", site.portal.url):
        refusal = refusal_of(f"{site.url}/r/portal/", site.bo, origin=origin)
        assert refusal == (403, "foreign-origin")
    assert site.portal.asked == []


def test_a_handshake_that_no_portal_accepts_gets_an_ordinary_answer(site):
    site.portal.asked.clear()
    handshake = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
    handshake |= {"Sec-WebSocket-Key": "dGhlIHNhbXBsZSBub25jZQ==", **site.bo}
    client = site.script(live=True)
    moved = client.get("/r/portal/headers", params={"Location": "/app/x"}, headers=handshake)
    assert (moved.status_code, moved.headers["Location"]) == (302, f"{site.url}/r/portal/x")
    assert len(site.portal.asked) == 1
    assert client.get("/r/portal/down/x", headers=handshake).status_code == 502
    assert client.get("/browse/", headers=handshake).status_code == 200
    site.deposit({"small.wav": bytes(400_000), "large.wav": bytes(2_000_000)}, "/files")
    site.damlr("level", "/files", "open")
    assert client.get("/r/files/small.wav", headers=handshake).content == bytes(400_000)
    assert client.get("/r/files/large.wav", headers=handshake).status_code == 400


def test_a_message_that_is_too_large_closes_it(site):
    with open_websocket(f"{site.url}/r/portal/", site.bo) as socket:
        socket.recv(10)
        socket.send([bytes(MAX_MESSAGE // 2 + 1)] * 2)
        assert close_code(socket, 20) == 1009


def test_both_kinds_are_closed_within_five_seconds_of_whatever_ends_the_right(site):
    def sign_out(user):
        browser = site.browser(live=True, headers=sessions[user] | {"Accept": "text/html"})
        browser.cookies.set(*sessions[user]["Cookie"].split("="), domain="127.0.0.1")
        del browser.headers["Cookie"]
        browser.submit(browser.get("/logout"))

    def run(command):
        return lambda user: site.damlr(*command.format(user=user, url=site.portal.url).split())

    changes = {
        "revoked": run("revoke /{user} U:{user}"),
        "denied": run("grant /{user} U:{user} DENY"),
        "unmounted": run("unmount /{user}"),
        "remounted": run("mount /{user} {url}/{user}"),
        # At these two anybody may enter, but no longer in that name.
        "suspended": run("account suspend {user}"),
        "gone": sign_out,
        "stays": run("level /{user} restricted"),
    }
    sessions, sockets, streams = {}, {}, {}
    with ExitStack() as stack:
        for user in changes:
            site.damlr("mount", f"/{user}", f"{site.portal.url}/{user}", "--websocket-reads")
            sessions[user] = reader(site, user, "R", f"/{user}")
            if user in ("suspended", "gone"):
                site.damlr("level", f"/{user}", "open")
            url, client = f"{site.url}/r/{user}/", site.script(live=True)
            sockets[user] = stack.enter_context(open_websocket(url, sessions[user]))
            sockets[user].recv(10)
            streaming = client.stream("GET", f"{url}events", headers=sessions[user], timeout=5)
            streams[user] = stack.enter_context(streaming)
        for user, change in changes.items():
            change(user)
        stays, _ = sockets.pop("stays"), streams.pop("stays")
        assert {user: close_code(each) for user, each in sockets.items()} == dict.fromkeys(
            sockets, 1008
        )
        for stream in streams.values():
            with pytest.raises(httpx.RemoteProtocolError):
                stream.read()
        stays.send("still here")
        assert stays.recv(10) == "still here"


def test_a_client_that_leaves_a_silent_event_stream_frees_the_portal(site):
    with site.script(live=True).stream("GET", "/r/portal/events?1", headers=site.bo) as reply:
        assert next(reply.iter_lines()) == "data: first"
    wait_until(lambda: "/app/events?1" in site.portal.left, "the portal to be left", seconds=5)


def test_silence_has_a_limit_of_its_own_and_a_cut_takes_one_line(make_site):
    toml = f"[server]\nupstream_timeout_seconds = 0.7\nstream_idle_seconds = {IDLE_SECONDS}"
    site = make_site(toml=toml)
    with portal() as inner, ExitStack() as stack:
        site.damlr("mount", "/portal", inner.url)
        bo, server = reader(site, "bo", "RW"), stack.enter_context(site.serving())
        socket = stack.enter_context(open_websocket(f"{site.url}/r/portal/", bo))
        socket.recv(10)
        began = time.monotonic()
        with pytest.raises(httpx.RemoteProtocolError):
            site.script(live=True).get("/r/portal/events?secret", headers=bo)
        assert time.monotonic() - began >= IDLE_SECONDS
        assert close_code(socket) == 1001
        [line] = [each for each in server.log.read_text().splitlines() if "ERROR" in each]
        assert f"broke off at '{inner.url}/events': TimeoutError" in line
        assert "Traceback" not in server.log.read_text()
