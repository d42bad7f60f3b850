"""An archive for tests: in this process, or behind a real `damlr serve`."""

import json
import shutil
import sys
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from functools import cached_property
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import unquote

import httpx
from click.testing import CliRunner
from jinja2 import MemcachedBytecodeCache

from gateway.access.gate import Gate
from gateway.accounts import managing as accounts
from gateway.accounts import sessions_and_tokens
from gateway.accounts.store import accounts as stored_accounts
from gateway.app import scheduler
from gateway.app.web import build_app
from gateway.archive import Archive, trusted_time
from gateway.archive.actors import OPERATOR
from gateway.cli import main
from gateway.operations.setup import create_archive
from gateway.rights import agreements
from gateway.rights.powers import actor_for
from tests.databases import new_database
from tests.peers import Browser, free_port, running, wait_until
from tests.reuse import recorded_migrations

ROOT = Path(__file__).parent.parent
DAMLR = [sys.executable, "-m", "gateway"]
SAMPLE = {
    "songs/lullaby.wav": bytes(range(256)) * 4,
    "songs/lullaby.eaf": b"<ANNOTATION_DOCUMENT/>",
    "stories/flood.wav": b"flood" * 100,
    "stories/elders/oath.wav": b"oath" * 100,
    "words.lift": b"<lift/>",
}
_COMPILED_TEMPLATES = MemcachedBytecodeCache(
    SimpleNamespace(get=(_compiled := {}).get, set=_compiled.__setitem__)
)


class Site:
    """`toml` is added to damlr.toml. The administrator is `ID:admin`."""

    def __init__(
        self,
        folder,
        id="INL_LA",  # noqa: A002
        *,
        host="127.0.0.1",
        url=None,
        prefix="1839",
        toml="",
        database=None,
    ):
        self.folder, self.home, self.id = folder, folder / "home", id
        self.url = url or f"http://{host}:{free_port()}"
        self._live_clients = []
        self.ahead = timedelta()  # of the real clock, for all but commands and `serving`
        values = {"id": id, "url": self.url, "prefix": prefix, "contact": "archive@example.org"}
        with recorded_migrations():
            create_archive(self.home, values, ["admin"], database or new_database())
        self.configure(toml)

    def configure(self, toml):
        """Add settings. Clients made before this are no use afterwards."""
        self.close()
        with (self.home / "damlr.toml").open("a", encoding="utf-8") as file:
            file.write(toml + "\n")

    @cached_property
    def archive(self):
        return Archive(self.home, lambda: datetime.now(UTC) + self.ahead)

    @cached_property
    def gate(self):
        return Gate(self.archive)

    @cached_property
    def app(self):
        app = build_app(self.archive, self.gate)
        app.jinja_env.bytecode_cache = _COMPILED_TEMPLATES
        return app

    def close(self):
        while self._live_clients:
            self._live_clients.pop().close()
        self.__dict__.pop("app", None)
        for name in ("gate", "archive"):
            if opened := self.__dict__.pop(name, None):
                opened.close()

    def damlr(self, *arguments, status=0, input=None):  # noqa: A002
        """Run a command in this process, check its exit status, and return Click's result."""
        words = ["--home", str(self.home), *map(str, arguments)]
        result = CliRunner().invoke(main, words, input=input, catch_exceptions=False)
        assert status is None or result.exit_code == status, result.output
        return result

    def json(self, *arguments, status=0):
        return json.loads(self.damlr(*arguments, "--json", status=status).stdout)

    def deposit(self, files=SAMPLE, at="/corpus"):
        """Write files (relative name: bytes), import them, and return their folder."""
        folder = self.folder / "storage" / at.strip("/")
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
        self.damlr("import", folder, "--at", at)
        return folder

    def person(self, user, *, agreed=True, **values):
        """An account as a sign-in leaves it. `agreed` accepts every text that there is now."""
        name = user.rpartition(":")[2]
        attributes = {"first_name": [name.title()], "email": [f"{name}@example.org"]}
        with self.archive.write() as tx:
            account = accounts.find_or_create(tx, user)
            known = {"signed_in_at": tx.now, "attributes": attributes}
            stored_accounts.update(tx, account.id, **known | values)
            if agreed:
                texts = agreements.stamp(agreements.visible_to(tx, OPERATOR))
                agreements.accept(tx, actor_for(tx, account.id), texts)
            return stored_accounts.by_id(tx, account.id)

    def session(self, user, second_factor=False):
        """The cookie of a new session, as a dictionary."""
        with self.archive.write() as tx:
            _, secret = sessions_and_tokens.open_session(
                tx, accounts.find_or_create(tx, user), second_factor=second_factor
            )
        return {self.archive.settings.cookie_name("session"): secret}

    def token(self, user):
        with self.archive.write() as tx:
            return sessions_and_tokens.create_token(tx, OPERATOR, accounts.find_or_create(tx, user))

    def browser(
        self, user=None, *, live=False, address="127.0.0.1", second_factor=False, **options
    ):
        """Signed in as `user`. `live` talks to `serving()`; otherwise Flask is called directly."""
        browser = Browser(**self._client_options(live, address) | options)
        for name, secret in (self.session(user, second_factor) if user else {}).items():
            browser.cookies.set(name, secret, domain=browser.base_url.host)
        self._live_clients += [browser] * live
        return browser

    def script(self, user=None, *, live=False, address="127.0.0.1"):
        """Like curl: a bearer token, no text/html, and redirects are not followed."""
        headers = {"Authorization": f"Bearer {self.token(user)}"} if user else {}
        options = self._client_options(live, address)
        script = Browser(headers=headers, follow_redirects=False, **options)
        script.is_live = live
        self._live_clients += [script] * live
        return script

    def pass_time(self, **span):
        """Unlike a jump of `ahead` alone, this is time that the jobs believe to have passed."""
        self.ahead = timedelta(**span)
        with self.archive.write() as tx:
            trusted_time.confirm(tx, OPERATOR)

    def restore(self, backup, *options):
        """Lose the archive, and make it again from the backup."""
        self.close()
        shutil.rmtree(self.home)
        return self.damlr("restore", backup, "--database", new_database() or "sqlite", *options)

    def run_jobs(self):
        assert scheduler.run_once(self.archive)

    @contextmanager
    def serving(self, workers=1):
        """Yield the server's process; `process.log` is its log file."""
        command = [*DAMLR, "serve", "--home", self.home, "--workers", workers]
        with running(command, self.folder / "serve.log", cwd=ROOT) as process:
            wait_until(
                lambda: is_ready(self.archive.settings.link("")),
                "damlr serve",
                process,
                seconds=120,
            )
            yield process

    def _client_options(self, live, address):
        transport = None if live else _WsgiTransport(self.app, remote_addr=address)
        return {"base_url": self.url, "transport": transport}


class _WsgiTransport(httpx.WSGITransport):
    """httpx decodes the path as UTF-8, where WSGI asks for Latin-1."""

    def handle_request(self, request):
        raw_path = request.url.raw_path.partition(b"?")[0].decode()
        path = {"PATH_INFO": unquote(raw_path, "latin-1"), "RAW_URI": raw_path}

        def app(environ, start_response):
            return self.app(environ | path, start_response)

        return httpx.WSGITransport(app, remote_addr=self.remote_addr).handle_request(request)


def is_ready(url):
    try:
        return httpx.get(f"{url}/readyz", trust_env=False, verify=False).is_success
    except httpx.TransportError:
        return False
