"""Real nginx, Caddy and Traefik, on the configurations in deploy/, in front of `damlr serve`."""

import hashlib
import json
from contextlib import ExitStack, closing
from urllib.parse import quote

import httpx
import pytest

from tests.gateway.home_idp.visitors import PASSWORD, add_account, enable
from tests.peers import free_port, running, wait_until
from tests.peers.fronts import caddy, nginx, shipped, traefik
from tests.portal import get_verbatim, open_websocket, portal, refusal_of
from tests.site import DAMLR, ROOT, Site, is_ready

TAPE = bytes(range(256)) * 1000
ODD = "é 100%?.html"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """Whoever signs in may read, but not /media/closed."""
    folder, port, inner = tmp_path_factory.mktemp("fronts"), free_port(), free_port()
    toml = f"""[server]
        route_prefix = "/damlr"
        trusted_proxies = ["127.0.0.1"]
        hand_off = {{ "{folder}/storage" = "/_damlr/files" }}"""
    with ExitStack() as stack:
        site = stack.enter_context(closing(Site(folder, url=f"http://127.0.0.1:{port}", toml=toml)))
        site.portal, site.port = stack.enter_context(portal()), port
        site.deposit({"tape.wav": TAPE, ODD: b"<p>", "closed/oath.wav": b"oath"}, "/media")
        site.damlr("level", "/", "registered")
        site.damlr("level", "/media/closed", "closed")
        enable(site)
        site.person("bo")
        site.damlr(
            "mount", "/notes", "--forward-auth", "--pass-authorization", "--attribute", "email"
        )
        site.damlr("grant", "/notes", "U:bo", "RW")
        site.changes = {
            "127.0.0.1:8000": f"127.0.0.1:{inner}",
            "127.0.0.1:8080": site.portal.address,
            "/srv/site": folder / "storage",
            "/srv/archive": folder / "storage",
        }
        command = [*DAMLR, "serve", "--home", site.home, "--workers=1", f"--bind=127.0.0.1:{inner}"]
        process = stack.enter_context(running(command, folder / "serve.log", cwd=ROOT))
        wait_until(lambda: is_ready(f"http://127.0.0.1:{inner}/damlr"), "damlr", process, 120)
        yield site


FILES = {nginx: "nginx/forward-auth.conf", caddy: "caddy/Caddyfile", traefik: "traefik/damlr.yml"}


@pytest.fixture(params=FILES, ids=lambda start: start.__name__)
def front(request, site):
    start = request.param
    with start(shipped(FILES[start], site.changes), site.port):
        yield start.__name__


@pytest.mark.parametrize("front", [nginx, caddy], indirect=True)  # Traefik serves no files
def test_sign_in_agreement_and_ranges(site, front):
    add_account(site, front)
    browser = site.browser(live=True)
    conditions = browser.sign_in("/media/tape.wav?a=1&b=%2F", front, PASSWORD)
    assert conditions.url.path == "/damlr/agreements/"
    tape = browser.submit(conditions, decision="agree")
    assert (tape.url.raw_path, tape.content) == (b"/media/tape.wav?a=1&b=%2F", TAPE)
    assert tape.headers["Cache-Control"] == "private, no-cache"

    # Row 24.
    for asked, span in (("0-1", "0-1"), ("-3", "255997-255999")):
        part = browser.get("/media/tape.wav", headers={"Range": f"bytes={asked}"})
        first, last = map(int, span.split("-"))
        assert (part.status_code, part.content) == (206, TAPE[first : last + 1])
        assert part.headers["Content-Range"] == f"bytes {span}/256000"
    stale = {"Range": "bytes=0-1", "If-Range": '"other"'}
    assert browser.get("/media/tape.wav", headers=stale).content == TAPE
    assert browser.get("/media/tape.wav", headers={"Range": "bytes=256000-"}).status_code == 416

    closed = browser.get("/media/closed/oath.wav")
    assert (closed.status_code, "is closed to everyone" in closed.text) == (403, True)
    seen = browser.get("/search/a%2Fb").json()
    assert (seen["target"], seen["headers"]["x-damlr-user"]) == ("/search/a%2Fb", f"INL_LA:{front}")
    assert not seen["headers"].get("cookie")


def test_scripts_writes_and_forgeries(site, front):
    bo, body = site.script("bo", live=True), bytes(3_000_000)
    refusal = site.script(live=True).get("/media/tape.wav")
    assert (refusal.status_code, refusal.json()["reason"]) == (401, "sign-in")
    seen = bo.put("/notes/x", content=body, headers={"Cookie": "theme=dark"}).json()
    assert (seen["body"], seen["headers"]["cookie"]) == (
        hashlib.sha256(body).hexdigest(),
        "theme=dark",
    )
    assert not seen["headers"].get("authorization")
    site.portal.asked.clear()
    assert bo.put("/search/x", content=b"1").json()["reason"] == "no-grant"
    for name in ("X-Original-Method", "X-Forwarded-Method"):
        assert bo.put("/search/x", headers={name: "GET"}).status_code in (400, 403)
    unnamed = {"Connection": "X-Forwarded-Method, X-Original-Method"}
    assert bo.put("/search/x", headers=unnamed).status_code == 403
    for name in ("X-Original-URI", "X-Forwarded-Uri"):
        assert bo.get("/media/closed/oath.wav", headers={name: "/x"}).status_code in (400, 403)
    for rest in (
        "x/../closed/oath.wav",
        "/closed/oath.wav",
        "closed%2Foath.wav",
        "%63losed/oath.wav",
    ):
        assert get_verbatim(site.url, f"/media/{rest}", bo.headers)[0] in (400, 403), rest
    assert site.portal.asked == []
    forwarded = [f"X-Forwarded-{each}" for each in ("For", "Host", "Proto", "Prefix")]
    for name in ("X-Damlr-Email", "X_Damlr_User", "Remote-User", "Forwarded", *forwarded):
        assert "forged" not in bo.get("/search", headers={name: "forged"}).text
    assert bo.get("/damlr/auth", headers={"X-Original-URI": "/"}).status_code == 404
    assert bo.get("/damlr/auth", headers={"Connection": "X-Damlr-Public"}).status_code == 404
    assert bo.get("/damlr/metrics").status_code == 404
    metadata = bo.get("/.well-known/oauth-authorization-server/damlr").json()
    assert metadata["issuer"] == f"{site.url}/damlr"


def test_a_portal_keeps_its_cookies_its_tokens_and_its_websockets(site, front):
    browser, token = site.browser("bo", live=True), site.token("bo")
    browser.cookies.set("theme", "dark", domain="127.0.0.1")
    page = browser.get("/notes/x", headers={"Connection": "Upgrade", "Upgrade": "h2c"})
    seen = page.json()["headers"]
    assert (seen["cookie"], seen["x-damlr-user"]) == ("theme=dark", "INL_LA:bo")
    assert ("upgrade" in seen, seen["x-damlr-jwt"][:3]) == (False, "eyJ")
    assert page.headers["Cache-Control"] == "private, no-cache"
    assert front != "traefik" or seen["x-damlr-email"] == "bo@example.org"
    sent_on = site.browser(live=True, follow_redirects=False).get("/notes/x")
    assert sent_on.headers["Location"].startswith(f"{site.url}/damlr/login?")

    both = {"X-Damlr-Token": token, "Authorization": "Bearer theirs"}
    reply = site.script(live=True).get("/notes/x", headers=both)
    assert (reply.json()["headers"]["authorization"], token in reply.text) == (
        "Bearer theirs",
        False,
    )

    with open_websocket(f"{site.url}/notes/x", both, origin=site.url) as socket:
        assert json.loads(socket.recv(10))["headers"]["x-damlr-user"] == "INL_LA:bo"
        socket.send("hello")
        assert socket.recv(10) == "hello"
    ours = {"Authorization": f"Bearer {token}"}
    assert refusal_of(f"{site.url}/search", ours) == (403, "no-grant")
    assert refusal_of(f"{site.url}/notes/x", ours, origin="null") == (403, "foreign-origin")


def test_the_doctor_finds_a_proxy_that_leaves_auth_and_metrics_open(site):
    def finding():
        found = site.json("doctor", status=None)
        [one] = [each for each in found if each["subject"] == "public address"]
        return one["verdict"], one["text"]

    assert finding()[0] == "warning"
    sound = shipped("nginx/gateway.conf", site.changes)
    with nginx(sound, site.port):
        assert finding()[0] == "ok"
    with nginx(sound.replace("http://damlr;", f"{site.portal.url};"), site.port):
        assert finding()[0] == "warning"
    with nginx(sound.replace("proxy_set_header X-Damlr-Public 1;", ""), site.port):
        verdict, text = finding()
    assert verdict == "failure"
    assert f"{site.url}/damlr/auth and {site.url}/damlr/metrics" in text


def test_nginx_sends_the_files_that_are_handed_to_it(site):
    bo, inner = site.script("bo", live=True), site.changes["127.0.0.1:8000"]
    assert bo.get(f"http://{inner}/media/tape.wav").content == TAPE
    told = bo.get(f"http://{inner}/media/tape.wav", headers={"X-Damlr-Hand-Off": "1"})
    assert (told.headers["X-Accel-Redirect"], told.content) == ("/_damlr/files/media/tape.wav", b"")
    with httpx.Client(transport=httpx.HTTPTransport(local_address="127.0.0.2")) as direct:
        assert direct.get(told.url, headers=told.request.headers).content == TAPE
    with nginx(shipped("nginx/gateway.conf", site.changes), site.port):
        part = bo.get("/media/tape.wav", headers={"Range": "bytes=2-5"})
        assert part.headers["ETag"] != bo.get(told.url).headers["ETag"]  # nginx made it
        assert (part.status_code, part.content) == (206, TAPE[2:6])
        assert part.headers["Cache-Control"] == "private, no-cache"
        page = bo.get("/media/" + quote(ODD))
        assert (page.text, page.headers["Content-Security-Policy"][:7]) == ("<p>", "sandbox")
        assert bo.get("/media/closed/oath.wav").status_code == 403
        site.damlr("mount", "/lexicon", f"{site.portal.url}/lexicon")
        assert bo.get("/lexicon/a%2Fb?c").json()["target"] == "/lexicon/a%2Fb?c"
        assert bo.get("/_damlr/files/media/closed/oath.wav").status_code == 404
