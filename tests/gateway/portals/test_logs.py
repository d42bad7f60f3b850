"""A reply that is not HTTP may quote the request. None of either reaches the log."""

import socketserver
import threading
import time
import traceback
from contextlib import contextmanager, suppress

import httpx
import pytest
from lxml import etree

from gateway.delivery.errors import CutShortError, UpstreamError
from gateway.delivery.in_thread import deliver
from gateway.fixity import checksums
from gateway.portals.wsgi_proxy import relay
from gateway.tree.store.nodes import Location, LocationKind
from idp_bridge.backchannel import BackChannel
from idp_bridge.errors import SamlError
from idp_bridge.tls import Tls

SECRET = "s3cr3t"
CHUNKED = b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n1\r\na\r\n"
BEGINNINGS = {"status": b"", "header": b"HTTP/1.1 200 OK\r\n", "chunk": CHUNKED}


class _Garbling(socketserver.StreamRequestHandler):
    """The path names the part of the reply that is spoilt, with a secret in it."""

    def handle(self):
        target = self.rfile.readline().decode()
        while self.rfile.readline().strip():
            pass
        self.wfile.write(next(start for part, start in BEGINNINGS.items() if part in target))
        time.sleep(0.1)  # so that the beginning is read on its own
        self.wfile.write(f"{SECRET} is no HTTP\r\n\r\n".encode())
        time.sleep(0.1)


@pytest.fixture(scope="module")
def url():
    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), _Garbling) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_address[1]}"
        server.shutdown()


@contextmanager
def failing_discreetly(*kinds):
    with pytest.raises(kinds) as caught:
        yield
    assert SECRET not in "".join(traceback.format_exception(caught.value))


def test_the_server_logs_the_failure_and_nothing_of_the_visitor(site, url):
    site.configure("[server]\nupstream_timeout_seconds = 1")
    site.damlr("mount", "/portal", url)
    for part in BEGINNINGS:
        site.damlr("resource", "add", f"/files/{part}", f"{url}/{part}?key={SECRET}")
    site.damlr("level", "/", "open")
    site.person("ada")
    sent = {"Cookie": f"portal={SECRET}", "X-Api-Key": SECRET}
    with site.serving(), site.script("ada", live=True) as ada:
        for part in BEGINNINGS:
            for route in (f"/r/portal/{part};session={SECRET}?q={SECRET}", f"/r/files/{part}"):
                with suppress(httpx.RemoteProtocolError, httpx.ReadError):
                    assert ada.get(route, headers=sent).status_code == 502
    log = (site.folder / "serve.log").read_text()
    assert f"cannot read '{url}/status': ClientResponseError" in log
    assert f"cannot read '{url}/status': BadReplyError: the reply is not HTTP" in log
    assert "Traceback" not in log
    assert "the upstream broke off" in log
    assert [word for word in (SECRET, "eyJ", "INL_LA:ada") if word in log] == []


@pytest.mark.parametrize("part", BEGINNINGS)
def test_nor_does_a_plain_wsgi_server_or_a_job(url, part, caplog):
    address = f"{url}/{part}?key={SECRET}"
    with_password = Location(0, LocationKind.UPSTREAM, address.replace("//", f"//me:{SECRET}@"))
    with failing_discreetly(UpstreamError, CutShortError):
        list(relay("GET", address, {}, None, 5)[1])
    with failing_discreetly(UpstreamError, CutShortError):
        list(deliver("a.wav", [with_password], {}, 5)[1])
    with failing_discreetly(OSError):
        list(checksums.fetch(address, 5))
    assert SECRET not in caplog.text


def test_nor_does_a_call_to_an_identity_provider(url):
    with failing_discreetly(SamlError):
        BackChannel(Tls()).call(f"{url}/status", etree.Element("question"), [])
