"""nginx and Caddy, each on a configuration from deploy/ with only addresses and folders changed."""

import re
from contextlib import contextmanager
from pathlib import Path

from tests.peers.installed import program, require
from tests.peers.processes import running, scratch_folder, wait_for_port

DEPLOY = Path(__file__).parents[2] / "deploy"

_NGINX = """daemon off; master_process off; pid nginx.pid; error_log stderr; events {{}}
http {{ access_log off; {paths}
{server} }}"""
_TEMPORARY = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
_CADDY = "{\nadmin off\nauto_https off\ndefault_bind 127.0.0.1\ngrace_period 1s\n}\n"


def shipped(name, changes):
    text = (DEPLOY / name).read_text()
    for old, new in changes.items():
        text = text.replace(old, str(new))
    return text


@contextmanager
def nginx(server, port):
    """`server` is what goes in the http block."""
    require("nginx")
    server = re.sub(r"ssl_certificate.*", "", server.replace("443 ssl", f"127.0.0.1:{port}"))
    with scratch_folder("nginx") as folder:
        paths = " ".join(f"{kind}_temp_path {folder / kind};" for kind in _TEMPORARY)
        (folder / "nginx.conf").write_text(_NGINX.format(paths=paths, server=server))
        command = [program("nginx"), "-p", folder, "-c", "nginx.conf"]
        with running(command, folder / "log") as process:
            wait_for_port(port, process)
            yield process


@contextmanager
def caddy(site, port):
    require("caddy")
    with scratch_folder("caddy") as folder:
        file = folder / "Caddyfile"
        file.write_text(_CADDY + site.replace("archive.example.org", f"http://127.0.0.1:{port}"))
        env = dict.fromkeys(("HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"), str(folder))
        with running(
            [program("caddy"), "run", "--config", file], folder / "log", env=env
        ) as process:
            wait_for_port(port, process)
            yield process
