"""Memory and file descriptors under mixed load: python -m benchmarks.soak [SECONDS]

Exits with 1 if either grows in the second half of the run.
"""

import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil

from benchmarks.load import measure
from tests.gateway.server import servers
from tests.gateway.server.servers import NOTE, change, metrics_of, status_of
from tests.peers import free_port, wait_until

ROUNDS = 8
SLACK_MB, SLACK_DESCRIPTORS = 10, 10  # the allocator and the pool of connections both wander


def misbehave(site, token, until):
    """Pages, refusals, failures, changes of rights, and downloads that are abandoned."""
    with site.script("admin", live=True) as admin, site.browser(live=True) as stranger:
        while time.monotonic() < until:
            assert change(admin, "grant", "bo")
            assert change(admin, "revoke", "bo")
            assert status_of(admin) == 403
            assert status_of(stranger, "/browse/corpus") == status_of(stranger) == 200
            for path, status in [("/r/corpus/tape.wav", b"200"), ("/r/corpus/down.wav", b"502")]:
                with servers.ask_for(site, path, token) as client:
                    assert client.recv(12).endswith(status)


def held(process):
    """By all of the server's processes. Shared pages count once."""
    everyone = servers.family(process)
    memory = sum(each.memory_full_info().pss for each in everyone) / 1e6
    return memory, sum(map(psutil.Process.num_fds, everyone))


def soak(site, process, seconds):
    token, readings = site.token("anna"), []
    [cookie] = [f"{name}={value}" for name, value in site.session("anna").items()]
    print("seconds  replies  memory (MB)  descriptors")
    for number in range(1, ROUNDS + 1):
        with ThreadPoolExecutor(1) as pool:
            others = pool.submit(misbehave, site, token, time.monotonic() + seconds)
            measure(site.url, [(NOTE, cookie)], connections=16, seconds=seconds, size=4)
            others.result()
        wait_until(lambda: metrics_of(site)["damlr_streams"] == 0, "the streams' end")
        replies = sum(v for k, v in metrics_of(site).items() if k.startswith("damlr_responses"))
        readings.append(held(process))
        print("{:7} {:8.0f} {:12.1f} {:12}".format(number * seconds, replies, *readings[-1]))
    return [last - half for last, half in zip(readings[-1], readings[ROUNDS // 2 - 1], strict=True)]


def main(seconds="80"):
    with tempfile.TemporaryDirectory() as folder, servers.furnished(Path(folder)) as site:
        site.damlr("resource", "add", "/corpus/down.wav", f"http://127.0.0.1:{free_port()}/")
        with servers.serve(site) as process:
            memory, descriptors = soak(site, process, max(1, int(seconds) // ROUNDS))
    print(f"In the second half: {memory:+.1f} MB, {descriptors:+} descriptors")
    sys.exit(memory > SLACK_MB or descriptors > SLACK_DESCRIPTORS)


if __name__ == "__main__":
    main(*sys.argv[1:])
