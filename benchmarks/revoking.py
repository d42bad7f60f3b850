"""How soon a revocation holds, and what it costs the requests that follow."""

import shutil
import time
from contextlib import ExitStack, closing
from statistics import median

from benchmarks.table import at_most, heading, row
from tests.gateway.server.servers import FILES, NOTE, change, status_of
from tests.peers import free_port, running, scratch_folder, stores, wait_until
from tests.site import DAMLR, ROOT, Site, is_ready

ROUNDS = 20


def _revoke(archive):
    """The median ms of the call and of the next request. New connections reach every worker."""
    site, visit, calls, requests = archive.site, archive.usual[0], [], []
    site.person("outsider")
    with site.script("admin", live=True) as admin, site.script("outsider", live=True) as reader:
        reader.headers["Connection"] = "close"
        for _ in range(ROUNDS):
            assert change(admin, "grant", "outsider", visit.path.rpartition("/")[0])
            assert {status_of(reader, f"/r{visit.path}") for _ in range(8)} == {200}
            began = time.perf_counter()
            assert change(admin, "revoke", "outsider", visit.path.rpartition("/")[0])
            calls.append((acknowledged := time.perf_counter()) - began)
            assert status_of(reader, f"/r{visit.path}") == 403
            requests.append(time.perf_counter() - acknowledged)
            assert {status_of(reader, f"/r{visit.path}") for _ in range(8)} == {403}
    return median(calls) * 1e3, median(requests) * 1e3


def on_one_host(archives):
    calls, requests = zip(*map(_revoke, archives), strict=True)
    row("a revocation through the API", "ms", *calls)
    row("the next request, which is always refused", "ms", *requests)


def across_hosts():
    with ExitStack() as stack:
        folder = stack.enter_context(scratch_folder("bench"))
        database = stack.enter_context(stores.postgresql()).new_database()
        site = stack.enter_context(closing(Site(folder, database=database)))
        site.deposit(FILES)
        site.person("anna")
        (second := folder / "second").mkdir()
        shutil.copy(site.home / "damlr.toml", second)
        (second / "keys").symlink_to(site.home / "keys")
        address = f"127.0.0.1:{free_port()}"
        command = [*DAMLR, "serve", "--home", second, "--workers", 1, "--bind", address]
        process = stack.enter_context(running(command, second / "log", cwd=ROOT))
        wait_until(lambda: is_ready(f"http://{address}"), "the second host", process, 120)
        stack.enter_context(site.serving())
        admin, anna = site.script("admin", live=True), site.script("anna", live=True)
        elsewhere, lags = f"http://{address}{NOTE}", []
        for number in range(ROUNDS):
            assert change(admin, "grant", "anna")
            assert status_of(anna, elsewhere) == 200
            time.sleep(number / 80)  # to meet every phase of the other host's lease
            assert change(admin, "revoke", "anna")
            acknowledged = time.perf_counter()
            while (status := status_of(anna, elsewhere)) == 200:
                pass
            lags.append(time.perf_counter() - acknowledged)
            assert status == 403
    heading("two hosts on PostgreSQL", "")
    row(f"until the other refuses, the longest of {ROUNDS}", "s", max(lags), None, at_most(1))
