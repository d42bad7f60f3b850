"""Servers that accept a connection and say nothing, and clients that stall or vanish."""

import socket
import struct
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from urllib.parse import parse_qs, urlsplit

import pytest

from gateway.base import call_limits
from gateway.server.wsgi_bridge import THREADS
from idp_bridge.artifacts import Artifact
from tests import partners
from tests.gateway.server import servers
from tests.gateway.server.servers import ask_for, metrics_of, status_of
from tests.gateway.signin.federation import with_key
from tests.peers import free_port, self_signed, wait_until
from tests.site import Site

CROWD = THREADS + 4
TIMES = "upstream_timeout_seconds = 2\nstalled_client_seconds = 2\n[handles]\ntimeout_seconds = 120"
SAML = "urn:oasis:names:tc:SAML:2.0"
ENTITY = "https://hung.example/idp"
IDP = f"""<EntityDescriptor xmlns="{SAML}:metadata" entityID="{ENTITY}">
<IDPSSODescriptor protocolSupportEnumeration="{SAML}:protocol">
<KeyDescriptor><KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#">
<X509Data><X509Certificate>{{certificate}}</X509Certificate></X509Data></KeyInfo></KeyDescriptor>
<ArtifactResolutionService Binding="{SAML}:bindings:SOAP" Location="{{url}}" index="0"/>
<SingleSignOnService Binding="{SAML}:bindings:HTTP-Redirect" Location="{{url}}"/>
</IDPSSODescriptor></EntityDescriptor>"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with servers.furnished(tmp_path_factory.mktemp("hangs"), TIMES) as site:
        with_key(site)
        with servers.serve(site) as site.process:
            yield site
            assert "Traceback" not in site.process.log.read_text()


@contextmanager
def silent(port):
    """The kernel accepts connections, and resets them afterwards."""
    with socket.create_server(("127.0.0.1", port), backlog=128):
        yield


def crowd_meets_silence(site, port, urls):
    """All but a few are turned away, and the archive serves on. Returns every status."""
    clients = [site.script(live=True) for _ in urls]
    with ThreadPoolExecutor(len(urls)) as pool, silent(port):
        asked = [pool.submit(status_of, *each) for each in zip(clients, urls, strict=True)]
        wait_until(
            lambda: sum(not each.done() for each in asked) <= call_limits.MOST_CALLS, "refusals"
        )
        anna = site.script("anna", live=True)
        assert [status_of(anna), status_of(anna, "/browse/"), status_of(anna, "/readyz")] == [
            200
        ] * 3
        assert not all(each.done() for each in asked)
    return [each.result() for each in asked]


@pytest.fixture(scope="module")
def hung_partner(site, tmp_path_factory):
    with closing(Site(tmp_path_factory.mktemp("partner"), "MPI_LA", prefix="1840")) as other:
        other.deposit()
        with partners.answering(other):
            partners.befriend(site, other)
        urls = [f"/hdl/1840/unknown-{number}" for number in range(CROWD)]
        other.statuses = crowd_meets_silence(site, urlsplit(other.url).port, urls)
        yield other


def test_a_partner_that_hangs(hung_partner):
    assert set(hung_partner.statuses) == {503}


def test_an_idp_that_hangs(site):
    port, file = free_port(), site.folder / "idp.xml"
    certificate = "".join(self_signed(site.folder, "idp").path.read_text().splitlines()[1:-1])
    file.write_text(IDP.format(certificate=certificate, url=f"http://127.0.0.1:{port}/"))
    site.damlr("idp", "add", file, "--id", "UNI_EX", "--profile", "saml2-artifact")
    browser, answers = site.script(live=True), []
    for _ in range(CROWD):
        away = urlsplit(browser.get("/login?idp=UNI_EX").headers["location"])
        query = {"RelayState": parse_qs(away.query)["RelayState"][0]}
        query["SAMLart"] = str(Artifact.new_saml2(ENTITY, 0))
        answers.append(browser.base_url.copy_with(path="/saml/acs/saml2-artifact", params=query))
    statuses = crowd_meets_silence(site, port, answers)
    assert statuses.count(503) >= CROWD - call_limits.MOST_CALLS
    assert min(statuses) >= 400


def test_an_upstream_that_hangs(site):
    port, anna = free_port(), site.script("anna", live=True)
    site.damlr("resource", "add", "/corpus/far.wav", f"http://127.0.0.1:{port}/")
    token = site.token("anna")
    with silent(port), ExitStack() as stack:
        crowd = [stack.enter_context(ask_for(site, "/r/corpus/far.wav", token)) for _ in range(50)]
        assert status_of(anna) == 200
        assert {each.recv(12) for each in crowd} == {b"HTTP/1.1 504"}


def open_tapes(site):
    [worker] = servers.workers_of(site.process)
    return sum(file.path.endswith("tape.wav") for file in worker.open_files())


def test_clients_that_stall_are_dropped_and_hold_up_nobody(site):
    token, anna = site.token("anna"), site.script("anna", live=True)
    half_posted = "POST /logout HTTP/1.1\r\nHost: h\r\nContent-Length: 99\r\n\r\nhalf"
    with ExitStack() as stack:
        for text in ["GET /browse/ HTT", half_posted] * CROWD:
            stack.enter_context(servers.send(site, text))
        crowd = [stack.enter_context(ask_for(site, "/r/corpus/tape.wav", token)) for _ in range(9)]
        assert {each.recv(12) for each in crowd} == {b"HTTP/1.1 200"}
        assert (status_of(anna), status_of(anna, "/browse/")) == (200, 200)
        wait_until(lambda: metrics_of(site)["damlr_streams"] == 0, "the streams' end")
        assert open_tapes(site) == 0
        [worker], ports = servers.workers_of(site.process), {each.getsockname() for each in crowd}
        wait_until(
            lambda: ports.isdisjoint(each.raddr for each in worker.net_connections()),
            "the connections' end",
        )


def test_clients_that_vanish_leave_nothing_open_but_their_audit_entries(site):
    site.person("bo")
    site.damlr("grant", "/corpus", "U:bo", "R")
    token = site.token("bo")
    for _ in range(20):
        with ask_for(site, "/r/corpus/tape.wav", token) as client:
            assert client.recv(12) == b"HTTP/1.1 200"
            client.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
    wait_until(lambda: metrics_of(site)["damlr_streams"] == 0, "the streams' end")
    assert (open_tapes(site), servers.times_allowed(site, "bo")) == (0, 20)


def test_the_partner_is_asked_again_after_a_rest(site, hung_partner):
    """Last, so that the other tests fill the wait."""
    url = f"/hdl/{partners.handle_of(hung_partner, '/corpus/words.lift')}"
    with partners.answering(hung_partner), site.script(live=True) as reader:
        wait_until(lambda: status_of(reader, url) == 302, "the partner's record")
