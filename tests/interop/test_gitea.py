"""Gitea behind a mount. It and damlr both want the Authorization header."""

import os
import subprocess

from tests.peers.installed import program
from tests.peers.portals import gitea


def test_git_pushes_and_the_api_answers_with_both_credentials(site, tmp_path):
    public, work = f"{site.url}/r/git", tmp_path / "work"
    for user, rights in (("ada", "RW"), ("bo", "R")):
        site.person(user)
        site.damlr("grant", "/", f"U:{user}", rights)

    def git(*words, user=None, check=True):
        settings = ["user.name=Ada", "user.email=a@example.org", "http.proxy="]
        settings += [f"http.extraHeader=X-Damlr-Token: {site.token(user)}"] if user else []
        command = [program("git"), *(part for each in settings for part in ("-c", each)), *words]
        env = os.environ | {"HOME": str(tmp_path), "GIT_TERMINAL_PROMPT": "0"}
        return subprocess.run(command, cwd=work, env=env, check=check, timeout=60).returncode

    work.mkdir()
    (work / "tape.wav").write_bytes(tape := os.urandom(2_000_000))  # git sends this much in chunks
    git("init", "--quiet", "--initial-branch", "main")
    git("add", ".")
    git("commit", "--quiet", "--message", "A tape")
    with gitea(public) as forge, site.serving():
        site.damlr("mount", "/git", forge.url, "--pass-authorization")
        remote = public.replace("//", f"//ada:{forge.password}@") + "/ada/tapes.git"
        assert git("push", remote, "main", check=False) != 0
        assert git("push", remote, "main", user="bo", check=False) != 0
        git("push", remote, "main", user="ada")
        git("clone", "--quiet", "--branch", "main", remote, "copy", user="ada")
        assert (work / "copy/tape.wav").read_bytes() == tape

        both = {"Authorization": f"Bearer {forge.token}", "X-Damlr-Token": site.token("bo")}
        api = "/r/git/api/v1/user"
        assert site.script(live=True).get(api, headers=both).json()["login"] == "ada"
        assert "token is required" in site.script("bo", live=True).get(api).text
