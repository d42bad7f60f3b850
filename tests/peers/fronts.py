"""Web servers, each on a configuration from deploy/ with only addresses and folders changed."""

import os
import re
from contextlib import contextmanager
from pathlib import Path

import httpx

from tests.peers.installed import program, provided, require
from tests.peers.processes import free_port, running, scratch_folder, wait_for_port, wait_until

DEPLOY = Path(__file__).parents[2] / "deploy"

_NGINX = """daemon off; master_process off; pid nginx.pid; error_log stderr; events {{}}
http {{ access_log off; {paths}
{server} }}"""
_TEMPORARY = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
_APACHE = """ServerRoot {folder}
ServerName localhost
PidFile httpd.pid
DefaultRuntimeDir .
ErrorLog log
Listen 127.0.0.1:{port}
Listen 127.0.0.1:{plain}
{preamble}
{server}"""
_CADDY = "\n{\nadmin off\nauto_https off\ndefault_bind 127.0.0.1\ngrace_period 1s\n"


def shipped(name, changes):
    text = (DEPLOY / name).read_text()
    for old, new in changes.items():
        text = text.replace(old, str(new))
    return text


@contextmanager
def nginx(server, port, certificate=None, plain=None):
    """`server` is what goes in the http block. With no certificate, `port` has no TLS."""
    require("nginx")
    server = server.replace("listen 80", f"listen 127.0.0.1:{plain or free_port()}")
    server = server.replace("listen 443", f"listen 127.0.0.1:{port}")
    if certificate:
        server = _with_certificate(server, certificate)
    else:
        server = re.sub(r"ssl_certificate.*", "", server.replace(" ssl;", ";"))
    with scratch_folder("nginx") as folder:
        server = server.replace("/var/log/nginx", str(folder))
        paths = " ".join(f"{kind}_temp_path {folder / kind};" for kind in _TEMPORARY)
        (folder / "nginx.conf").write_text(_NGINX.format(paths=paths, server=server))
        command = [program("nginx"), "-p", folder, "-c", "nginx.conf"]
        with running(command, folder / "log") as process:
            wait_for_port(port, process)
            yield process


@contextmanager
def apache(server, port, certificate, plain):
    """With the modules that the file's comment names."""
    require("apache")
    modules = ["mpm_event", "authz_core", *re.search("a2enmod (.*)", server)[1].split()]
    preamble = [f"LoadModule {m}_module /usr/lib/apache2/modules/mod_{m}.so" for m in modules]
    preamble += ["User www-data", "Group www-data"] * (os.geteuid() == 0)
    server = server.replace("*:443", f"*:{port}").replace("*:80", f"*:{plain}")
    with scratch_folder("apache") as folder:
        server = _with_certificate(server, certificate).replace("/var/log/apache2", str(folder))
        text = _APACHE.format(
            folder=folder, port=port, plain=plain, preamble="\n".join(preamble), server=server
        )
        (folder / "httpd.conf").write_text(text)
        command = [program("apache2"), "-DFOREGROUND", "-f", folder / "httpd.conf"]
        with running(command, folder / "log") as process:
            wait_for_port(port, process)
            yield process


def _with_certificate(server, certificate):
    server = server.replace("/etc/ssl/archive.example.org.crt", str(certificate.path))
    return server.replace("/etc/ssl/private/archive.example.org.key", str(certificate.key_path))


@contextmanager
def caddy(site, port):
    require("caddy")
    with scratch_folder("caddy") as folder:
        file = folder / "Caddyfile"
        site = site.replace("archive.example.org", f"http://127.0.0.1:{port}")
        # There can be only one block of global options.
        file.write_text(site.replace("\n{\n", _CADDY) if "\n{\n" in site else f"{_CADDY}}}\n{site}")
        env = dict.fromkeys(("HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME"), str(folder))
        with running(
            [program("caddy"), "run", "--config", file], folder / "log", env=env
        ) as process:
            wait_for_port(port, process)
            yield process


@contextmanager
def traefik(routes, port):
    """With the shipped static configuration, less its TLS."""
    require("traefik")
    with scratch_folder("traefik") as folder:
        changes = {":443": f"127.0.0.1:{port}", "http: {tls: {}}": "", "/etc/traefik": folder}
        (folder / "traefik.yml").write_text(shipped("traefik/traefik.yml", changes))
        routes = routes.partition("\ntls:")[0].replace("archive.example.org", "127.0.0.1")
        (folder / "damlr.yml").write_text(routes)
        command = [provided("traefik"), f"--configfile={folder}/traefik.yml"]
        with running(command, folder / "log") as process:
            wait_for_port(port, process)
            ready = f"http://127.0.0.1:{port}/damlr/healthz"
            wait_until(lambda: httpx.get(ready, trust_env=False).is_success, "its routes", process)
            yield process
