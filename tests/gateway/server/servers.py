"""Real `damlr serve` processes, and clients that misbehave."""

import socket
from contextlib import closing, contextmanager, suppress
from urllib.parse import urlsplit

import httpx
import psutil
from prometheus_client.parser import text_string_to_metric_families

from gateway.base.disk import write_private
from tests.peers import running, wait_until
from tests.site import DAMLR, ROOT, Site

METRICS_TOKEN = "m" * 32
TAPE = bytes(range(256)) * 4096 * 24  # more than the kernel and the server will buffer
FILES = {"tape.wav": TAPE, "note.txt": b"note"}
NOTE = "/r/corpus/note.txt"


@contextmanager
def furnished(folder, server="", **options):
    """Anna may read /corpus. `server` is added to the settings' table of that name."""
    toml = f'[server]\nmetrics_token_file = "keys/metrics"\n{server}'
    with closing(Site(folder, toml=toml, **options)) as site:
        write_private(site.home / "keys/metrics", f"{METRICS_TOKEN}\n".encode())
        site.deposit(FILES)
        site.person("anna")
        site.damlr("grant", "/corpus", "U:anna", "R")
        yield site


@contextmanager
def serve(site, *options, workers=1, env=None):
    """Its log, `process.log`, is in JSON."""
    log = site.folder / "serve.log"
    log.unlink(missing_ok=True)
    command = [*DAMLR, "serve", "--home", site.home, "--workers", workers, *options]
    env = {"DAMLR_LOG_FORMAT": "json", **(env or {})}
    with running(command, log, cwd=ROOT, env=env) as process:
        wait_until(lambda: "serving http" in log.read_text(), "damlr serve", process, 180)
        yield process


def family(process):
    return [parent := psutil.Process(process.pid), *parent.children(recursive=True)]


def workers_of(process):
    """Those that listen."""
    found = []
    for each in family(process):
        with suppress(psutil.Error):
            if any(one.status == psutil.CONN_LISTEN for one in each.net_connections("tcp")):
                found.append(each)
    return found


def have_ended(processes):
    def has_ended(process):
        with suppress(psutil.NoSuchProcess):
            return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
        return True

    return all(map(has_ended, processes))


def status_of(client, url=NOTE):
    """None if no whole reply comes."""
    with suppress(httpx.TransportError):
        return client.get(url).status_code
    return None


def metrics_of(site):
    """Each sample's value, by its name followed by its labels' values."""
    headers = {"Authorization": f"Bearer {METRICS_TOKEN}"}
    with site.script(live=True) as client:
        text = client.get("/metrics", headers=headers).raise_for_status().text
    return {
        " ".join([sample.name, *sample.labels.values()]): sample.value
        for each in text_string_to_metric_families(text)
        for sample in each.samples
    }


def send(site, text):
    """A connection that has sent this, and reads nothing."""
    url = urlsplit(site.url)
    connection = socket.socket()
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    connection.settimeout(60)
    connection.connect((url.hostname, url.port))
    connection.sendall(text.encode())
    return connection


def ask_for(site, path, token):
    return send(site, f"GET {path} HTTP/1.1\r\nHost: h\r\nAuthorization: Bearer {token}\r\n\r\n")


def change(client, kind, user, path="/corpus"):
    """Whether the server acknowledged it."""
    body = {"changes": [{"change": kind, "path": path, "subjects": f"U:{user}"}]}
    with suppress(httpx.TransportError):
        return client.post("/api/v1/changes", json=body).is_success
    return False


def times_allowed(site, user):
    entries = site.json("audit", "decisions", "--user", user, "--limit", 100_000)
    return sum(each["times"] for each in entries if each["allowed"])
