"""One real server, watched, reloaded, and at last stopped."""

import json
import signal
import socket
from contextlib import contextmanager

import httpx
import pytest

from tests.gateway.server import servers
from tests.gateway.server.servers import NOTE, TAPE, metrics_of, status_of, workers_of
from tests.peers import free_port, scratch_folder, wait_until


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    with (
        servers.furnished(tmp_path_factory.mktemp("running"), "stop_seconds = 5") as site,
        scratch_folder("notify") as folder,
        socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as site.systemd,
    ):
        site.systemd.bind(str(folder / "socket"))
        site.systemd.settimeout(120)
        site.damlr("resource", "add", "/corpus/down.wav", f"http://127.0.0.1:{free_port()}/")
        env = {"NOTIFY_SOCKET": str(folder / "socket")}
        with servers.serve(site, workers=2, env=env) as site.process:
            assert site.systemd.recv(99) == b"READY=1"
            yield site


def logged(site):
    return [json.loads(line) for line in site.process.log.read_text().splitlines()]


def reload(site):
    site.process.send_signal(signal.SIGHUP)
    assert [site.systemd.recv(99), site.systemd.recv(99)] == [b"RELOADING=1", b"READY=1"]


@contextmanager
def download(site):
    """Begun and paused. Yields a function that reads on, and returns the whole."""
    with site.script("anna", live=True) as anna, anna.stream("GET", "/r/corpus/tape.wav") as reply:
        chunks = reply.iter_raw()
        first = next(chunks)
        yield lambda: first + b"".join(chunks)


def test_metrics_add_up_over_workers_and_outlive_one(served):
    before, token = metrics_of(served), served.token("anna")
    for headers in [{"Authorization": f"Bearer {token}"}] * 30 + [{}] * 10:
        httpx.get(served.url + NOTE, headers=headers, trust_env=False, timeout=60)
    survivor, victim = workers_of(served.process)
    victim.kill()
    wait_until(lambda: set(workers_of(served.process)) - {survivor, victim}, "a new worker")
    after = metrics_of(served)
    grown = {name: value - before.get(name, 0) for name, value in after.items()}
    assert grown["damlr_decisions_total grant"] == 30
    assert grown["damlr_decisions_total sign-in"] == grown["damlr_responses_total 401"] == 10
    assert grown["damlr_responses_total 200"] == 31  # with the first scrape
    assert grown["damlr_page_seconds_count"] == 11
    assert grown["damlr_sent_bytes_total"] > 30 * 4
    assert (after["damlr_worker_starts_total"], after["damlr_ready"]) == (3, 1)
    wait_until(lambda: metrics_of(served)["damlr_audit_backlog_bytes"] == 0, "the journal job")


@pytest.mark.parametrize("user", [None, "admin"])
def test_metrics_need_their_own_token(served, user):
    with served.script(user, live=True) as client:
        reply = client.get("/metrics")
    assert (reply.status_code, "damlr_" in reply.text) == (401, False)


@pytest.mark.parametrize("given", [None, "from-the-proxy", 'forged" id'])
def test_a_failure_is_logged_under_the_id_in_its_reply(served, given):
    with served.script("anna", live=True) as anna:
        reply = anna.get("/r/corpus/down.wav", headers={"X-Request-ID": given} if given else {})
    named = reply.headers["x-request-id"]
    assert (named == given) == (given == "from-the-proxy")
    [line] = [each for each in logged(served) if each.get("request_id") == named]
    assert (line["level"], line["message"][:11]) == ("error", "cannot read")


def test_a_reload_with_bad_settings_leaves_the_old_workers_serving(served):
    file, workers = served.home / "damlr.toml", workers_of(served.process)
    good = file.read_text()
    file.write_text(good + "drain_second = 5\n")
    reload(served)
    assert "did you mean server.drain_seconds?" in served.process.log.read_text()
    assert workers_of(served.process) == workers

    # A replacement has the running settings, and waits for whatever else it lacks.
    # The elder dies, since Granian takes two quick deaths in one place for a crash loop.
    secret = served.home / "keys/secret"
    victim, survivor = sorted(workers, key=lambda each: each.create_time())
    secret.rename(served.folder / "secret")
    victim.kill()
    wait_until(lambda: "keys/secret" in logged(served)[-1]["message"], "a complaint")
    (served.folder / "secret").rename(secret)
    wait_until(lambda: set(workers_of(served.process)) - {survivor, victim}, "a new worker")
    assert survivor in workers_of(served.process)
    file.write_text(good)
    with served.script("anna", live=True) as anna:
        assert status_of(anna) == 200


def test_a_reload_takes_new_settings_and_lets_a_download_finish(served):
    file, old = served.home / "damlr.toml", workers_of(served.process)
    file.write_text('name = "Renamed archive"\n' + file.read_text())
    with download(served) as rest, served.browser(live=True) as idle:
        assert "Renamed archive" not in idle.get("/browse/").text
        reload(served)
        wait_until(lambda: set(old).isdisjoint(workers_of(served.process)), "old listeners' end")
        for _ in range(8):
            assert "Renamed" in httpx.get(f"{served.url}/browse/", trust_env=False, timeout=60).text
        assert not servers.have_ended(old)
        assert rest() == TAPE
        wait_until(lambda: servers.have_ended(old), "the old workers' end")


def test_stopping_lets_a_download_finish_but_not_a_stalled_one(served):
    everyone = servers.family(served.process)
    with download(served) as rest, download(served) as stalled:
        served.process.terminate()
        assert served.systemd.recv(99) == b"STOPPING=1"
        wait_until(lambda: not workers_of(served.process), "the listeners' end")
        assert rest() == TAPE
        assert served.process.wait(60) == 0
        wait_until(lambda: servers.have_ended(everyone), "every process's end")
        with pytest.raises(httpx.TransportError):
            stalled()
    assert any("under way is cut" in each["message"] for each in logged(served))
