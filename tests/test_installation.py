"""The package as users get it, run away from the checkout."""

import shutil
import subprocess
import sys
import sysconfig
import venv

import pytest

from tests.demo import demo
from tests.peers import Browser
from tests.site import ROOT


def call(*command, cwd=None):
    done = subprocess.run(
        list(map(str, command)), cwd=cwd, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """A repository of the files that git knows of, as they are now."""
    if not shutil.which("git") or not (ROOT / ".git").exists():
        pytest.skip("this needs git, and a checkout")
    folder = tmp_path_factory.mktemp("source")
    for name in call(
        "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT
    ).split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for command in (["init"], ["add", "."], [*identity, "commit", "-m", "All"]):
        call("git", *command, cwd=folder)
    return folder


@pytest.mark.slow
@pytest.mark.parametrize("way", ["wheel", "git"])
def test_the_demo_runs_from_an_installation(repository, tmp_path, way):
    source = f"git+{repository.as_uri()}"
    if way == "wheel":
        call(sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, repository)
        [source] = tmp_path.glob("*.whl")
    venv.create(tmp_path / "env", symlinks=True)
    # It borrows our dependencies. A plain path runs none of our hooks, so not the checkout.
    [packages] = (tmp_path / "env").glob("lib/python*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    options = ["--no-deps", "--no-build-isolation", "--no-index", "--ignore-installed"]
    call(tmp_path / "env/bin/python", "-m", "pip", "install", *options, source, cwd=tmp_path)
    with demo(tmp_path, [tmp_path / "env/bin/damlr"], tmp_path) as running, Browser() as browser:
        handle = running.found(r"A restricted recording: (\S+)")[0]
        choice = browser.get(handle)
        assert browser.get(choice.url.join("/static/damlr.css")).is_success
        url = str(choice.url.copy_add_param("idp", "HILLSA"))
        page = browser.sign_in(url, "hugo", running.password)
        assert browser.submit(page, decision="agree").content.startswith(b"RIFF")
