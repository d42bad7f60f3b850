"""kill -9, and a full disk."""

import itertools
import os
import resource
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress

import httpx
import pytest

from gateway.base.errors import UnavailableError
from tests.gateway.server import servers
from tests.gateway.server.servers import NOTE, change, status_of, times_allowed, workers_of
from tests.peers import running, wait_until
from tests.site import DAMLR, ROOT


@contextmanager
def small_disk(folder):
    """Yields whether one could be mounted there, which takes privileges."""
    folder.mkdir()
    command = ["mount", "-t", "tmpfs", "-o", "size=24m,mode=700", "damlr-test", folder]
    may_mount = os.geteuid() == 0
    is_mounted = may_mount and subprocess.run(command, check=False).returncode == 0
    try:
        yield is_mounted
    finally:
        if is_mounted:
            subprocess.run(["umount", "--lazy", folder], check=True)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("crashes")
    with ExitStack() as stack:
        is_small = stack.enter_context(small_disk(folder / "home"))
        site = stack.enter_context(servers.furnished(folder))
        site.is_on_small_disk = is_small
        site.start = lambda: stack.enter_context(servers.serve(site))
        site.process = site.start()
        yield site


@contextmanager
def no_room(site):
    """Without a small disk, no file of the server's may grow."""
    if site.is_on_small_disk:
        ballast = site.home / "ballast"
        with suppress(OSError), ballast.open("wb", buffering=0) as stream:
            while True:
                stream.write(bytes(4096))
        yield
        ballast.unlink()
    else:
        everyone = servers.family(site.process)
        usual = resource.getrlimit(resource.RLIMIT_FSIZE)
        for each in everyone:
            each.rlimit(resource.RLIMIT_FSIZE, (0, usual[1]))
        yield
        for each in everyone:
            each.rlimit(resource.RLIMIT_FSIZE, usual)


def reader(site, user):
    site.person(user)
    site.damlr("grant", "/corpus", f"U:{user}", "R")
    return site.script(user, live=True)


def granted(site):
    lines = site.damlr("rules", "dump").stdout.splitlines()
    return {line.split()[1].rpartition(":")[2] for line in lines if line.startswith("/corpus:")}


def test_kill_9_during_grants_and_downloads(site):
    acknowledged, served, strangers = [], [], []
    readers = [reader(site, "bo") for _ in range(2)]
    carl, admin = reader(site, "carl"), site.script("admin", live=True)

    def grant():
        for number in itertools.count():
            if not change(admin, "grant", f"user{number}"):
                return
            acknowledged.append(f"user{number}")

    def ask(client, statuses):
        while status := status_of(client):
            statuses.append(status)

    assert status_of(carl) == 200
    with ThreadPoolExecutor(4) as pool, readers[0].stream("GET", "/r/corpus/tape.wav") as tape:
        work = [pool.submit(grant), pool.submit(ask, site.script(live=True), strangers)]
        work += [pool.submit(ask, each, served) for each in readers]
        try:
            wait_until(lambda: len(acknowledged) > 5 and len(served) > 100, "traffic")
            assert change(admin, "revoke", "carl")
        finally:
            everyone = servers.family(site.process)
            os.killpg(site.process.pid, signal.SIGKILL)
        with pytest.raises(httpx.TransportError):
            tape.read()
        assert [each.result() for each in work] == [None] * 4
    wait_until(lambda: servers.have_ended(everyone), "the server's end")
    site.process = site.start()
    assert (set(served), set(strangers)) == ({200}, {401})
    # With the tape; and each reader may have had one more decided, but not received.
    assert len(served) + 1 <= times_allowed(site, "bo") <= len(served) + 3
    assert set(acknowledged) <= granted(site)
    assert (status_of(readers[0]), status_of(carl)) == (200, 403)
    site.damlr("audit", "verify")


def test_kill_9_during_an_import(site, tmp_path):
    (folder := tmp_path / "many").mkdir()
    for number in range(2000):
        (folder / f"{number}.txt").touch()
    command = [*DAMLR, "import", "--home", site.home, folder, "--at", "/many"]

    def holds_the_store(process):
        """Stopped, so that it cannot commit while we look."""
        process.send_signal(signal.SIGSTOP)
        for _ in range(5):  # a job holds it for a moment only
            with suppress(UnavailableError), site.archive.write(wait=False):
                process.send_signal(signal.SIGCONT)
                return False
        return True

    with site.script("anna", live=True) as anna, site.script("admin", live=True) as admin:
        with running(command, tmp_path / "log", cwd=ROOT) as importer:
            wait_until(lambda: holds_the_store(importer), "the import", importer, 180)
            assert status_of(anna) == 200
            importer.kill()
        assert "/many" not in [each["path"] for each in site.json("ls", "/")]
        assert change(admin, "grant", "dora")
        site.damlr("import", folder, "--at", "/many")
        assert len(site.json("ls", "/many")) == 2000
        assert status_of(anna, "/r/many/1.txt") == 403


def test_with_a_full_disk_nothing_is_served_unrecorded(site):
    eva, admin = reader(site, "eva"), site.script("admin", live=True)
    stranger, statuses = site.script(live=True), [status_of(eva)]
    with no_room(site):
        # What is left of the journal's last block takes a few more lines.
        while statuses.count(503) < 5 and len(statuses) < 5000:
            statuses.append(status_of(eva))
        assert set(statuses) == {200, 503}
        assert status_of(stranger, "/readyz") == status_of(stranger, NOTE) == 503
        assert servers.metrics_of(site)["damlr_ready"] == 0
        outcomes = {user: change(admin, "grant", user) for user in ("full1", "full2", "full3")}
    assert status_of(eva) == status_of(stranger, "/readyz") == 200
    assert times_allowed(site, "eva") == statuses.count(200) + 1
    assert {user: user in granted(site) for user in outcomes} == outcomes
    assert change(admin, "revoke", "eva")
    assert status_of(eva) == 403
    site.damlr("audit", "verify")


def test_the_supervisor_replaces_every_other_process(site):
    _supervisor, *others = servers.family(site.process)
    [worker], anna = workers_of(site.process), site.script("anna", live=True)
    file = site.home / "damlr.toml"
    good = file.read_text()
    file.write_text(good + "not_yet_reloaded = 1\n")
    for each in set(others) - {worker}:  # the worker must notice by itself, and end
        each.kill()
    wait_until(lambda: servers.have_ended([worker]), "the orphan's end")
    wait_until(lambda: status_of(anna) == 200, "new workers", site.process, 180)
    backlog = "damlr_audit_backlog_bytes"
    wait_until(lambda: servers.metrics_of(site)[backlog] == 0, "new jobs", site.process, 180)
    file.write_text(good)


def test_nothing_outlives_the_supervisor(site):
    everyone = servers.family(site.process)
    with servers.ask_for(site, "/r/corpus/tape.wav", site.token("anna")) as stalled:
        assert stalled.recv(12) == b"HTTP/1.1 200"
        site.process.kill()
        wait_until(lambda: servers.have_ended(everyone), "every process's end")
