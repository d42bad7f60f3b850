"""The npm package oidc-provider, a certified OpenID provider. Any name and password sign in."""

import json
from contextlib import contextmanager
from pathlib import Path

from joserfc import jwk

from tests.peers.installed import folder, program, require
from tests.peers.processes import free_port, running, scratch_folder, wait_for_port


@contextmanager
def oidc_provider(client, host="localhost"):
    """Yield its issuer. `client` is the one client's registration."""
    require("nodejs")
    require("oidc-provider")
    port = free_port()
    settings = {
        "package": (folder("oidc-provider") / "node_modules/oidc-provider/lib/index.js").as_uri(),
        "issuer": f"http://{host}:{port}",
        "port": port,
        "client": client,
        "key": jwk.RSAKey.generate_key(2048).as_dict(private=True),
    }
    command = [program("node"), Path(__file__).with_suffix(".mjs")]
    with (
        scratch_folder("oidc") as scratch,
        running(command, scratch / "log", env={"SETTINGS": json.dumps(settings)}) as process,
    ):
        wait_for_port(port, process)
        yield settings["issuer"]
