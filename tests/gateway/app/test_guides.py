"""The examples in the guides run as they are printed, with only the addresses changed."""

import json
import os
import re
import subprocess
import sys
import threading
from contextlib import ExitStack, closing

import httpx
import pytest
from werkzeug.serving import make_server

from tests.partners import answering, befriend, handle_of
from tests.peers import Form, free_port
from tests.site import ROOT


@pytest.fixture(autouse=True)
def _no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")


def examples(page, language, site, port=8080):
    text = (ROOT / "docs/integrators" / page).read_text().replace("http://127.0.0.1:8000", site.url)
    return re.findall(rf"```{language}\n(.*?)```", text.replace(":8080", f":{port}"), re.DOTALL)


def shell(site, script):
    prelude = f'damlr() {{ "{sys.executable}" -m gateway "$@"; }}\n'
    env = os.environ | {"DAMLR_HOME": str(site.home)}
    return subprocess.check_output(["bash", "-ec", prelude + script], env=env, cwd=ROOT, text=True)


@pytest.mark.slow
def test_the_guide_for_portal_operators(site):
    port, portal = free_port(), {}
    mounting, *other_mounts, deciding = examples("portals.md", "sh", site, port)
    site.person("ada", attributes={"last_name": ["Dvořák"]})
    shell(site, mounting + "".join(other_mounts))
    with answering(site):
        exec(*examples("portals.md", "python", site), portal)
        assert json.loads(shell(site, deciding))["decisions"][0]["allowed"]
    with make_server("127.0.0.1", port, portal["application"]) as server:
        threading.Thread(target=server.handle_request).start()
        assert site.script("ada").post("/r/lexicon/").text == "Welcome, Dvořák (INL_LA:ada)"
    site.configure(*examples("portals.md", "toml", site))
    assert "/damlr/login" in site.script().get("/lexicon/").json()["next"]


def test_the_guide_for_application_authors(corpus, make_site, monkeypatch, capsys):
    abroad = make_site("MPI_LA", prefix="2196")
    abroad.deposit({"one.wav": b"one"}, "/tapes")
    for site, path in ((corpus, "/corpus/songs"), (abroad, "/tapes")):
        site.person("INL_LA:ada")
        site.damlr("grant", path, "U:INL_LA:ada", "R")
    secret = shell(corpus, *examples("applications.md", "sh", corpus))
    monkeypatch.setenv("CLIENT_SECRET", secret.strip())

    def consent(prompt):
        browser = corpus.browser("ada", follow_redirects=False)
        form = Form.on(browser.get(prompt.split()[1]), ["decision"])
        form.fields["decision"] = "allow"
        return browser.send_form(form).headers["Location"]

    with ExitStack() as stack:
        befriend(*(stack.enter_context(answering(each)) for each in (corpus, abroad)))
        for item in (
            "/corpus/songs/lullaby.wav",
            "/corpus/words.lift",
            handle_of(abroad, "/tapes"),
        ):
            corpus.script("ada").post("/api/v1/basket/items", json={"item": item})
        program = {"input": consent}
        exec("".join(examples("applications.md", "python", corpus)), program)
        stack.enter_context(closing(program["session"]))
        *lines, player = capsys.readouterr().out.splitlines()
        assert len(httpx.get(player.split('"')[1]).content) == 1024
    form = f"{corpus.url}/me/requests/new?path=%2Fcorpus%2Fwords.lift"
    assert lines == ["lullaby.wav 1024", f"words.lift no-grant {form}", "one.wav 3"]
