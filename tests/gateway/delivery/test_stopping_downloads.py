"""A download under way ends, visibly, when its reader loses the right to it."""

import threading
import time
from contextlib import ExitStack, closing

import httpx
import pytest
from werkzeug.serving import make_server

from gateway.base.errors import UnavailableError
from gateway.delivery import stopping_downloads
from gateway.delivery.errors import CutShortError
from gateway.media.forms import Form
from gateway.partners.calls import PartnerClient
from gateway.partners.store import partners
from tests.partners import answering, befriend, handle_of
from tests.peers import wait_until
from tests.recordings import NO_CONVERTING, plant_forms
from tests.site import Site

SIZE = 64_000_000  # more than the sockets on the way can hold
METRICS_TOKEN = "m" * 40
BIG = "/corpus/big.wav"


def endless(environ, start_response):
    start_response("200 OK", [("Content-Type", "audio/wav")])
    while True:
        yield b"x" * 70_000
        time.sleep(0.05)


@pytest.fixture(scope="module")
def upstream():
    server = make_server("127.0.0.1", 0, endless, threaded=True)
    thread = threading.Thread(target=server.serve_forever, args=(0.01,))
    thread.start()
    yield f"http://127.0.0.1:{server.server_port}"
    server.shutdown()
    thread.join()
    server.server_close()


def furnish(site, upstream, size):
    site.deposit({"big.wav": bytes(size)})
    site.damlr("resource", "add", "/corpus/far.wav", f"{upstream}/far.wav")
    site.damlr("mount", "/corpus/portal", upstream)
    site.person("ann")
    site.damlr("grant", "/corpus", "U:ann", "R")
    assert site.script("ann").post("/api/v1/basket/items", json={"item": BIG}).is_success
    plant_forms(site, BIG, bytes(size), [Form.AUDIO])
    files = [f"/media/audio{BIG}", f"/dav{BIG}", f"/zip{BIG}"]
    files += [f"/r{BIG}", f"/hdl/{handle_of(site, BIG)}", "/r/corpus/far.wav"]
    return [*files, "/r/corpus/portal/live.wav", "/me/basket.zip"]


def streams(site):
    asked = {"Authorization": f"Bearer {METRICS_TOKEN}"}
    lines = site.script(live=True).get("/metrics", headers=asked).text.splitlines()
    return next(float(x.split()[-1]) for x in lines if x.startswith("damlr_streams"))


def test_the_front_drops_stalled_and_reading_clients_at_every_door(tmp_path, upstream):
    with closing(Site(tmp_path)) as site, ExitStack() as stack:
        (site.home / "keys/metrics").touch(0o600)
        (site.home / "keys/metrics").write_text(METRICS_TOKEN)
        site.configure('[server]\nmetrics_token_file = "keys/metrics"')
        site.configure(NO_CONVERTING)
        routes = furnish(site, upstream, SIZE)
        stack.enter_context(site.serving())
        ann = site.script("ann", live=True)
        replies = [stack.enter_context(ann.stream("GET", route)) for route in routes]
        assert [each.status_code for each in replies] == [200] * len(routes)
        time.sleep(2 * stopping_downloads.CHECK_SECONDS)
        assert streams(site) == len(routes)
        site.damlr("revoke", "/corpus", "U:ann")
        wait_until(lambda: streams(site) == 0, "the end of the downloads", seconds=20)
        for reply in replies:
            with pytest.raises(httpx.TransportError):
                reply.read()
        assert sum(each["times"] for each in site.json("audit", "decisions", "--path", BIG)) == 6
        assert "Traceback" not in (tmp_path / "serve.log").read_text()


@pytest.fixture
def routes(site, upstream, monkeypatch):
    monkeypatch.setattr(stopping_downloads, "CHECK_SECONDS", 0)
    return furnish(site, upstream, 4_000_000)


def begin(stack, client, route):
    """Under Flask alone, with the first megabyte read."""
    chunks = stack.enter_context(client.stream("GET", route)).iter_raw()
    read(chunks, 1_000_000)
    return chunks


def read(chunks, count):
    while count > 0:
        count -= len(next(chunks))


@pytest.mark.parametrize(
    "change",
    [
        "withdraw /corpus",
        "level /corpus closed",
        "account suspend ann",
        "token revoke ann {token}",
        "grant /corpus U:ann DENY --type audio",
    ],
)
def test_flask_alone_stops_at_every_door(site, routes, change):
    ann = site.script("ann")
    token = max(each["id"] for each in site.json("token", "list", "ann"))
    with ExitStack() as stack:
        begun = [begin(stack, ann, route) for route in routes]
        site.damlr(*change.format(token=token).split())
        for chunks in begun:
            with pytest.raises(CutShortError):
                read(chunks, 600_000)


def test_a_portals_reply_stops_when_the_node_that_had_its_path_is_closed(site, routes):
    site.deposit({"notes.txt": b"notes"}, "/corpus/portal/live")
    site.damlr("node", "move", "/corpus/portal/live", "/corpus/moved")
    with ExitStack() as stack:
        chunks = begin(stack, site.script("ann"), "/r/corpus/portal/live/a.wav")
        site.damlr("level", "/corpus/moved", "closed")
        with pytest.raises(CutShortError):
            read(chunks, 600_000)


def test_neither_the_end_of_a_session_nor_a_move_is_a_revocation(site, routes):
    with ExitStack() as stack:
        chunks = begin(stack, site.browser("ann"), routes[0])
        site.pass_time(days=2)
        site.run_jobs()
        site.damlr("node", "move", BIG, "/corpus/moved.wav")
        read(chunks, 2_900_000)


@pytest.mark.parametrize("change", ["withdraw /corpus", "partner offer INL_LA /corpus --end"])
def test_a_partner_is_stopped_too(make_site, monkeypatch, change):
    monkeypatch.setattr(stopping_downloads, "CHECK_SECONDS", 0)
    with answering(make_site("MPI_LA")) as origin, answering(make_site(prefix="10032")) as site:
        origin.deposit({"big.wav": bytes(SIZE)})
        befriend(origin, site)
        origin.damlr("partner", "offer", "INL_LA", "/corpus")
        with site.archive.read() as tx:
            partner = partners.by_id(tx, "MPI_LA")
        query = {"handle": handle_of(origin, BIG)}
        with (  # noqa: PT012
            pytest.raises(UnavailableError),
            PartnerClient(site.archive, partner) as client,
            client.stream("GET", "/partner/bytes", query) as reply,
        ):
            origin.damlr(*change.split())
            reply.read()
