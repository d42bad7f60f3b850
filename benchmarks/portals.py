"""The proxy beside mod_proxy and nginx, and a 5 GB basket (python -m benchmarks.portals)."""

import os
import subprocess
import time
import zipfile
from contextlib import ExitStack, closing, contextmanager
from urllib.parse import urlsplit

from benchmarks import doors
from benchmarks.archive import LARGE, SMALL
from benchmarks.contestants import start_shibboleth
from benchmarks.load import alternate, memory_mb
from benchmarks.table import heading, ratio_at_least, row
from tests.peers import free_port, require, scratch_folder
from tests.peers.fronts import nginx
from tests.site import Site

GB = 10**9
BASKET = {"long.wav": 9 * GB // 2, **{f"{number}.wav": GB // 2000 for number in range(1000)}}

ORIGIN = "server {{ listen 443 ssl; sendfile on; keepalive_requests 1000000; root {root}; }}"
PROXY = """upstream origin {{ server 127.0.0.1:{port}; keepalive 32; }}
server {{ listen 443 ssl; location / {{ proxy_pass http://origin; proxy_http_version 1.1;
proxy_set_header Connection ""; proxy_max_temp_file_size 0; proxy_buffers 8 64k; }} }}"""


@contextmanager
def with_a_portal(ours):
    """Shibboleth SP and `ours`, each in front of one nginx. Each visit is to a page of its own."""
    archive, [mount] = ours.archive, ours.archive.site.gate.mounts()
    port = urlsplit(mount.url).port
    numbers = {visit: number for number, visit in enumerate(archive.usual)}
    with ExitStack() as stack:
        root = stack.enter_context(scratch_folder("portal"))
        (root / "words").mkdir()
        for visit, number in numbers.items():
            (root / f"words/{number}.html").write_bytes(visit.content)
        stack.enter_context(nginx(ORIGIN.format(root=root), port))
        theirs = start_shibboleth(stack, archive, mount.url)

        def at(prefix, contestant):
            def pairs(visits):
                cookies = [cookie for _path, cookie in contestant.pairs(visits)]
                pages = [f"{prefix}/words/{numbers[visit]}.html" for visit in visits]
                return list(zip(pages, cookies, strict=True))

            return contestant._replace(pairs=pairs)

        yield at("/portal", theirs), at("/r/portal", ours)


def beside_mod_proxy(ours):
    with with_a_portal(ours) as contestants:
        visits = ours.archive.usual
        waits = [each.one_by_one_ms(visits) for each in contestants]
        rates = doors.race([each.asking(visits) for each in contestants])
    doors.rows("16 KB pages through a mount, beside mod_proxy", rates, 1.5)
    row("such a page, one at a time", "ms", waits[1], waits[0])


def on_a_new_site(part):
    def run():
        with ExitStack() as stack:
            folder, toml = scratch_folder("bench"), "[handles]\nbackground_checksums = false"
            site = stack.enter_context(closing(Site(stack.enter_context(folder), toml=toml)))
            site.person("ada")
            site.damlr("grant", "/", "U:ada", "R")
            part(site, stack)

    return run


@on_a_new_site
def proxy(site, stack):
    """One process each, in front of the same nginx."""
    require("wrk")
    (root := site.folder / "portal").mkdir()
    for name, size in (("small", SMALL), ("large", LARGE)):
        (root / name).write_bytes(os.urandom(size))
    origin, theirs = free_port(), free_port()
    stack.enter_context(nginx(ORIGIN.format(root=root), origin))
    stack.enter_context(nginx(PROXY.format(port=origin), theirs))
    site.damlr("mount", "/portal", f"http://127.0.0.1:{origin}")
    cookie = "=".join(*site.session("ada").items())
    stack.enter_context(site.serving())

    def race(name, **load):
        ours = (site.url, [(f"/r/portal/{name}", cookie)])
        return alternate([ours, (f"http://127.0.0.1:{theirs}", [(f"/{name}", cookie)])], **load)

    heading("through the proxy", "nginx")
    large = race("large", connections=4, size=LARGE)
    row("a 256 MB file", "GB/s", *(each.gigabytes for each in large), ratio_at_least(0.5))
    row("16 KB files", "/s", *(each.requests for each in race("small", connections=32, size=SMALL)))


@on_a_new_site
def basket(site, stack):
    """The files are sparse. The ZIP takes 5 GB of disk until it has been tested."""
    (folder := site.folder / "tapes").mkdir()
    for name, size in BASKET.items():
        with (folder / name).open("wb") as file:
            file.truncate(size)
    site.damlr("import", folder, "--at", "/tapes")
    server, ada = stack.enter_context(site.serving()), site.script("ada", live=True)
    ada.post("/api/v1/basket/items", json={"item": "/tapes"}).raise_for_status()
    ada.get("/api/v1/basket").raise_for_status()
    memory, started = [sum(memory_mb([server.pid]))], time.perf_counter()
    with (
        (site.folder / "basket.zip").open("wb") as saved,
        ada.stream("GET", "/me/basket.zip") as reply,
    ):
        for chunk in reply.raise_for_status().iter_raw(4_000_000):
            saved.write(chunk)
            memory.append(sum(memory_mb([server.pid])))
        size, seconds = saved.tell(), time.perf_counter() - started
    heading(f"a basket of {size / GB:.1f} GB", "")
    row("throughput", "GB/s", size / GB / seconds)
    row(
        "the server's growth in the first tenth", "MB", max(memory[: len(memory) // 10]) - memory[0]
    )
    row("its growth in all", "MB", max(memory) - memory[0])
    with zipfile.ZipFile(saved.name) as packed:
        assert all(packed.getinfo(f"INL_LA/tapes/{n}").file_size == s for n, s in BASKET.items())
    require("unzip")
    subprocess.run(["unzip", "-tq", saved.name], check=True)


if __name__ == "__main__":
    basket()
