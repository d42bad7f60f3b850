"""Real portals: JupyterLab and Gitea."""

import os
import secrets
import shutil
import subprocess
from contextlib import contextmanager, suppress
from types import SimpleNamespace

import httpx

from tests.peers.installed import provided, require
from tests.peers.processes import (
    free_port,
    running,
    scratch_folder,
    unprivileged,
    wait_for_port,
    wait_until,
)

_GITEA = """\
RUN_USER = {user}
[server]
HTTP_ADDR = 127.0.0.1
HTTP_PORT = {port}
ROOT_URL = {public}/
DISABLE_SSH = true
OFFLINE_MODE = true
[database]
DB_TYPE = sqlite3
SQLITE_JOURNAL_MODE = MEMORY
[security]
INSTALL_LOCK = true
[repository]
ENABLE_PUSH_CREATE_USER = true
[cron.update_checker]
ENABLED = false
[actions]
ENABLED = false
[indexer]
ISSUE_INDEXER_TYPE = db
"""


@contextmanager
def jupyterlab(base_path):
    """It has a token of its own, since whoever reaches it can run anything."""
    require("jupyterlab")
    port, token = free_port(), secrets.token_hex(16)
    with scratch_folder("jupyter") as folder:
        options = {
            "ServerApp.ip": "127.0.0.1",
            "ServerApp.port": port,
            "ServerApp.base_url": base_path,
            "ServerApp.root_dir": folder,
            "ServerApp.open_browser": False,
            "ServerApp.allow_root": True,
            "LabApp.news_url": None,
            "LabApp.check_for_updates_class": "jupyterlab.NeverCheckForUpdate",
            "LabApp.extension_manager": "readonly",
        }
        command = [provided("jupyterlab"), *(f"--{key}={value}" for key, value in options.items())]
        env = {"HOME": str(folder), "JUPYTER_TOKEN": token, "PYTHONDONTWRITEBYTECODE": ""}
        with running(command, folder / "log", env=env, cwd=folder) as process:
            wait_for_port(port, process)
            url = f"http://127.0.0.1:{port}{base_path}"
            yield SimpleNamespace(url=url, token=token, folder=folder, log=process.log)


@contextmanager
def gitea(public_url):
    """It has the user `ada`, with a `password` and a `token`."""
    require("gitea")
    require("git")
    port, password = free_port(), secrets.token_hex(16)
    with scratch_folder("gitea") as folder:
        user, as_user = unprivileged(folder)
        # That user may not be able to enter the checkout.
        program = shutil.copy(provided("gitea"), folder)
        file = folder / "app.ini"
        file.write_text(_GITEA.format(user=user, port=port, public=public_url))
        shutil.chown(file, user)
        command = [*as_user, program, "--work-path", folder, "--config", file]
        env, url = {"HOME": str(folder), "USER": user}, f"http://127.0.0.1:{port}"

        def answers():
            with suppress(httpx.TransportError):
                return httpx.get(f"{url}/api/healthz", trust_env=False).is_success

        with running([*command, "web"], folder / "log", env=env, cwd=folder) as process:
            wait_until(answers, "Gitea", process)
            words = f"admin user create --username ada --password {password} --email a@example.org"
            command += [*words.split(), "--must-change-password=false"]
            subprocess.run(command, env=os.environ | env, cwd=folder, check=True, timeout=60)
            made = httpx.post(
                f"{url}/api/v1/users/ada/tokens",
                json={"name": "test", "scopes": ["all"]},
                auth=("ada", password),
                trust_env=False,
            )
            yield SimpleNamespace(url=url, password=password, token=made.json()["sha1"])
