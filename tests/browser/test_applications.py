"""The basket and the consent pages in Chromium, which enforces where a form may lead."""

import socket
import threading
import zipfile
from contextlib import ExitStack, contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from tests.browser.pages import expect_heading, follow, inspect, press
from tests.oauth import App, query_of
from tests.partners import answering, befriend, handle_of
from tests.peers import chromium
from tests.portal import portal


def test_fill_settle_download_consent_and_revoke(corpus, make_site):
    abroad = make_site("MPI_LA", prefix="2196", toml='name = "Hill Languages"')
    abroad.deposit({"one.wav": b"one" * 1000}, "/tapes")
    corpus.person("ada")
    corpus.damlr("grant", "/corpus/songs", "U:ada", "R")
    abroad.damlr("grant", "/tapes", "U:INL_LA:ada", "R")
    with ExitStack() as stack:
        befriend(*(stack.enter_context(answering(each)) for each in (corpus, abroad)))
        callback = stack.enter_context(portal()).url + "/callback"
        page = stack.enter_context(chromium()).new_page(viewport={"width": 1100, "height": 600})
        for site in (corpus, abroad):
            ((name, secret),) = site.session("INL_LA:ada").items()
            page.context.add_cookies([{"name": name, "value": secret, "url": site.url}])

        page.goto(f"{corpus.url}/browse/corpus")
        press(page, "Add to my basket")
        inspect(page, "basket-added")
        page.goto(f"{abroad.url}/hdl/{handle_of(abroad, '/tapes')}")
        follow(page, "Add to my basket at")
        inspect(page, "basket-offer")
        press(page, "Add")
        expect_heading(page, "2 files are ready")
        page.get_by_text("Left out of the download").click()
        inspect(page, "basket")
        follow(page, "Read and accept the conditions")
        press(page, "I agree")
        expect_heading(page, "3 files are ready")
        with page.expect_download() as download:
            follow(page, "Download what is ready")
        with zipfile.ZipFile(download.value.path()) as packed:
            assert packed.read("MPI_LA/tapes/one.wav") == b"one" * 1000

        app = App(corpus, "annex", "--redirect-uri", callback, "--device")
        page.goto(app.begin("basket read:/corpus/songs", redirect_uri=callback)[1])
        inspect(page, "application-consent")
        press(page, "Allow")
        page.wait_for_url(f"{callback}?code=*")

        begun = app.post("/oauth/device_authorization", scope="manage:/corpus").json()
        page.goto(begun["verification_uri"])
        inspect(page, "device-code")
        page.get_by_label("The code").fill(begun["user_code"])
        press(page, "Continue")
        inspect(page, "device-consent")
        press(page, "Do not allow")
        expect_heading(page, "Not connected")

        script = app.script("ada", "basket")
        follow(page, "See the applications")
        inspect(page, "applications")
        press(page, "Revoke ANNEX")
        page.get_by_text("can no longer act for you").wait_for()
        assert script.get("/api/v1/basket").status_code == 401


@contextmanager
def redirecting(host, onward):
    """A callback that sends the browser on, with its query, to another origin."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(302)
            self.send_header("Location", onward + self.path)
            self.end_headers()

        def log_message(self, *_):
            pass

    class Server(ThreadingHTTPServer):
        address_family = socket.AF_INET6 if ":" in host else socket.AF_INET

    try:
        server = Server((host.strip("[]"), 0), Handler)
    except OSError:
        pytest.skip(f"this machine has no address {host}")
    with server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield f"http://{host}:{server.server_port}/callback"
        finally:
            server.shutdown()


@pytest.mark.parametrize("host", ["127.0.0.1", "[::1]"])
def test_the_answer_reaches_a_callback_that_redirects_to_another_origin(corpus, host):
    corpus.person("ada")
    with (
        portal() as front,
        redirecting(host, front.url) as callback,
        answering(corpus),
        chromium() as browser,
    ):
        app, page = App(corpus, "annex", "--redirect-uri", callback), browser.new_page()
        ((name, secret),) = corpus.session("INL_LA:ada").items()
        page.context.add_cookies([{"name": name, "value": secret, "url": corpus.url}])
        for button, field in [("Allow", "code"), ("Do not allow", "error")]:
            page.goto(app.begin("read:/corpus", redirect_uri=callback)[1])
            press(page, button)
            page.wait_for_url(f"{front.url}/callback?*")
            assert {field, "state", "iss"} <= query_of(page.url).keys()
