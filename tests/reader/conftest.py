"""Two partner archives with the demo's texts, and a reader, all answering on loopback."""

from contextlib import ExitStack, closing
from types import SimpleNamespace

import pytest

from gateway.demo.deposits import SAMPLES
from gateway.demo.sound import tune
from reader import Settings, create_app
from tests.partners import answering, befriend
from tests.peers import free_port
from tests.site import Site


class Federation:
    def __init__(self, folder, stack):
        self.home = stack.enter_context(closing(Site(folder / "home")))
        self.abroad = stack.enter_context(closing(Site(folder / "far", "MPI_LA", prefix="2196")))
        for site, sample in ((self.home, "velari/heron.xml"), (self.abroad, "tormuk/well.eaf")):
            file = SAMPLES / sample
            site.deposit({file.name: file.read_bytes(), f"{file.stem}.wav": tune(sample)}, "/texts")
        befriend(*(stack.enter_context(answering(site)) for site in (self.home, self.abroad)))
        self.url = f"http://127.0.0.1:{free_port()}"
        words = ["--name", "Reader", "--redirect-uri", f"{self.url}/callback", "--scope", "basket"]
        self.secret = self.home.damlr("application", "add", "reader", *words).stdout.strip()
        self.app = create_app(Settings(self.home.url, self.url, "reader", self.secret))
        stack.enter_context(answering(SimpleNamespace(url=self.url, app=self.app)))

    def admit(self, user, *paths):
        """She may read these at both archives, or else all of /texts."""
        for site in (self.home, self.abroad):
            site.person(f"INL_LA:{user}")
            present = [each["path"] for each in site.json("ls", "/", "--recursive")]
            for path in set(paths or ["/texts"]).intersection(present):
                site.damlr("grant", path, f"U:INL_LA:{user}", "R")

    def collect(self, user, path="/texts", archives=("INL_LA", "MPI_LA")):
        for archive in archives:
            item = {"item": path, "archive": archive}
            assert self.home.script(user).post("/api/v1/basket/items", json=item).is_success

    def connected(self, user):
        browser = self.home.browser(user, live=True, base_url=self.url)
        assert "Your texts" in browser.submit(browser.get("/connect"), decision="allow").text
        return browser


@pytest.fixture(scope="module")
def federation(tmp_path_factory):
    with ExitStack() as stack:
        yield Federation(tmp_path_factory.mktemp("federation"), stack)
