"""The web servers, as deploy/ sets them up, log no link's secret, not even while damlr is down."""

import httpx
import pytest

from tests.peers import free_port
from tests.peers.fronts import caddy, nginx, shipped

KEY = "s3cr3t" * 5
LINKS = [f"/damlr{each}/link?key={KEY}" for each in ("", "/invitations", "/login/mail")]


@pytest.mark.parametrize(
    "name", ["nginx/gateway.conf", "nginx/forward-auth.conf", "caddy/Caddyfile"]
)
def test_no_log_has_the_secret(name):
    port, down = free_port(), f"127.0.0.1:{free_port()}"
    text = shipped(name, {"127.0.0.1:8000": down, "127.0.0.1:8080": down})
    if name == "nginx/forward-auth.conf":  # it leaves the access log to the operator's own settings
        text = text.replace("server {", "server { access_log /var/log/nginx/damlr.log;")
    with (caddy if "caddy" in name else nginx)(text, port) as process:
        for route in (*LINKS, "/damlr/search?q=ordinary"):
            assert httpx.get(f"http://127.0.0.1:{port}{route}", trust_env=False).status_code == 502
        process.terminate()
        process.wait(10)
        logged = "".join(file.read_text() for file in process.log.parent.glob("*log"))
    assert ("ordinary" in logged, KEY in logged) == (True, False)
