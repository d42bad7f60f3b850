"""JupyterLab through a mount, in Chromium. Its kernel speaks over a WebSocket."""

import json
from contextlib import ExitStack

from tests.peers import chromium
from tests.peers.portals import jupyterlab

CELL = {"cell_type": "code", "source": "print('forty', 6 * 7)", "metadata": {}, "outputs": []}
NOTEBOOK = {
    "cells": [CELL | {"id": "one", "execution_count": None}],
    "metadata": {"kernelspec": {"name": "python3", "display_name": "Python 3"}},
    "nbformat": 4,
    "nbformat_minor": 5,
}


def test_a_cell_runs_until_the_right_is_revoked(site):
    site.person("ada")
    with ExitStack() as stack:
        lab = stack.enter_context(jupyterlab("/r/lab"))
        (lab.folder / "count.ipynb").write_text(json.dumps(NOTEBOOK))
        site.damlr("mount", "/lab", lab.url, "--keep-host")
        site.damlr("grant", "/lab", "U:ada", "RW")
        server = stack.enter_context(site.serving())
        page = stack.enter_context(chromium()).new_page()
        page.set_default_timeout(90_000)
        ((name, secret),) = site.session("ada").items()
        page.context.add_cookies([{"name": name, "value": secret, "url": site.url}])
        sockets = []
        page.on("websocket", lambda socket: sockets.append(socket))

        page.goto(f"{site.url}/r/lab/lab/tree/count.ipynb?token={lab.token}")
        page.get_by_text("| Idle").wait_for()
        page.locator(".jp-Notebook .cm-content").first.click()
        page.keyboard.press("Shift+Enter")
        page.locator(".jp-OutputArea-output").get_by_text("forty 42").wait_for()

        kernel = [each for each in sockets if "/channels" in each.url and not each.is_closed()][-1]
        with kernel.expect_event("close", timeout=10_000):
            site.damlr("revoke", "/lab", "U:ada")
        assert "Traceback" not in server.log.read_text()
