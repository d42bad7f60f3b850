"""damlr and Apache with Shibboleth SP, each with two workers, serving one archive's files."""

import time
from collections.abc import Callable
from functools import partial
from statistics import median
from typing import NamedTuple

from benchmarks.archive import READERS, Generated
from benchmarks.timing import timed
from gateway.audit.ingesting import ingest
from tests.peers import Browser, shibboleth_sp, simplesamlphp

WORKERS = 2


class Contestant(NamedTuple):
    archive: Generated
    url: str
    pairs: Callable  # from visits to paths and cookies
    pids: list[int]
    put_off: Callable | None = None  # storing the audit trail

    def asking(self, visits):
        return self.url, self.pairs(visits), self.put_off

    def one_by_one_ms(self, visits):
        """Checks every reply's bytes, and that a stranger gets none."""
        times, pairs = [], self.pairs(visits)
        with Browser(base_url=self.url, follow_redirects=False) as client:
            for (path, cookie), visit in zip(pairs, visits, strict=True):
                seconds, reply = timed(partial(client.get, path, headers={"Cookie": cookie}))
                times.append(seconds)
                assert reply.content == visit.content, (path, reply)
            client.cookies.clear()
            assert not client.get(pairs[0][0]).is_success
        return median(times) * 1e3


def start_damlr(stack, archive):
    """Also returns the seconds until it was ready."""
    site, users = archive.site, {visit.user for visit in archive.shared + archive.unvisited}
    cookies = {user: "=".join(*site.session(user).items()) for user in users}
    began = time.perf_counter()
    server = stack.enter_context(site.serving(WORKERS))

    def pairs(visits):
        return [(f"/r{visit.path}", cookies[visit.user]) for visit in visits]

    ours = Contestant(archive, site.url, pairs, [server.pid], partial(ingest, site.archive))
    return ours, time.perf_counter() - began


def start_shibboleth(stack, archive, upstream=None):
    idp = stack.enter_context(simplesamlphp())
    options = {"files": archive.files, "processes": WORKERS, "upstream": upstream}
    sp = stack.enter_context(shibboleth_sp(idp.metadata(), **options))
    idp.trust(sp.metadata())
    cookies = []
    for _ in range(READERS):
        with Browser() as browser:
            url = sp.login_url(idp.saml2_entity_id, path=f"/files/{archive.usual[0].file}")
            browser.sign_in(url, "alice", "alice-pass")
            cookies.append(sp.cookie(browser))

    def pairs(visits):
        return [(f"/files/{each.file}", cookies[each.number % READERS]) for each in visits]

    return Contestant(archive, sp.url, pairs, sp.pids)
