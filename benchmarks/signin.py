"""Sign-in beside Shibboleth SP: one response verified, and a signed feed indexed under load."""

import time
from contextlib import closing
from datetime import UTC, datetime, timedelta
from functools import partial
from http.client import HTTPConnection
from pathlib import Path
from statistics import median
from urllib.parse import urlencode, urlsplit

import psutil

from benchmarks.table import at_most, heading, ratio_at_most, row
from benchmarks.timing import timed
from gateway.keys import sp_metadata
from gateway.signin import attempts, finding_idps
from gateway.signin.store import idps
from idp_bridge import xmldoc
from idp_bridge.metadata.reader import parse_entities
from idp_bridge.names import Profile
from tests.gateway.server.servers import family, workers_of
from tests.gateway.signin.federation import Pair, institution, publishing
from tests.idp_bridge.scripted import Question, feed, key
from tests.idp_bridge.sp.journey import Journey
from tests.peers import Browser, scratch_folder, shibboleth_sp
from tests.site import Site

SIGN_INS, FEED_MB = 200, 100

# What real entities carry besides keys and addresses: it brings each to about 10 KB.
EXTENSIONS = "".join(
    f'<x:Note xmlns:x="urn:example" xml:lang="l{n}">{"About this institution. " * 4}</x:Note>'
    for n in range(30)
)


def member(number, name="University"):
    return institution(number, f"{name} {number}", extensions=EXTENSIONS, keys=(key("idp", 3072),))


def peak_mb(pid):
    return int(Path(f"/proc/{pid}/status").read_text().split("VmHWM:")[1].split()[0]) / 1000


def response_to(idp, question, certificate, user="ana"):
    """Signed twice, and encrypted with AES-GCM: the most work that an IdP can give us."""
    attributes = {"eduPersonPrincipalName": [f"{user}@{idp.scopes[0]}"], "sn": ["Dvořák"]}
    assertion = idp.assertion(question, attributes, subject=xmldoc.new_id())
    return idp.answer(question, idp.encrypted(idp.sign(assertion), certificate))


class Door:
    """Signs in at one service provider. httpx's own time would blur the ratio."""

    def __init__(self, idp, login_url, metadata, session_cookie, pids):
        self.idp, self.login_url, self.session_cookie = idp, login_url, session_cookie
        self.certificate = parse_entities(metadata)[0].sp.encryption_certificates[0]
        self.connection = HTTPConnection(urlsplit(login_url).netloc, timeout=30)
        parents = list(map(psutil.Process, pids))
        self.processes = parents + [each for one in parents for each in one.children(True)]

    def request(self, url, cookies, body=None):
        headers = {"Cookie": cookies, "Content-Type": "application/x-www-form-urlencoded"}
        target = urlsplit(url)._replace(scheme="", netloc="").geturl()
        self.connection.request("POST" if body else "GET", target, body, headers)
        reply = self.connection.getresponse()
        page = reply.read()
        assert reply.status in (302, 303), page
        given = (each.partition(";")[0] for each in reply.headers.get_all("Set-Cookie", ()))
        return reply.headers["Location"], "; ".join(given)

    def sign_in(self, user, with_cookies):
        """The seconds, and the server's CPU seconds, from the POST until there is a session."""
        url, cookies = self.request(self.login_url, "")
        question = Question.in_url(url)
        body = urlencode(response_to(self.idp, question, self.certificate, user)).encode()
        used, began = self.cpu_seconds(), time.perf_counter()
        url, given = self.request(question.recipient, cookies * with_cookies, body)
        if self.session_cookie not in given:
            url, given = self.request(url, cookies)
        seconds = time.perf_counter() - began
        assert self.session_cookie in given
        return seconds, self.cpu_seconds() - used

    def idle_post_seconds(self, url):
        """The server's CPU seconds for a POST of the same size that it does not look at."""
        used = self.cpu_seconds()
        self.connection.request("POST", url, bytes(12_000), {"Accept": "application/json"})
        self.connection.getresponse().read()
        return self.cpu_seconds() - used

    def cpu_seconds(self):
        """Read from each process's own clock, since /proc counts in hundredths of a second."""
        return sum(time.clock_gettime(~each.pid << 3 | 2) for each in self.processes)


def verify_time(site, idp, certificate):
    archive = site.archive
    url = attempts.begin(archive, finding_idps.require(archive, idp.entity_id), "cookie", "/")
    question = Question.in_url(url)
    state, answer = question.relay_state, [response_to(idp, question, certificate)["SAMLResponse"]]
    began = attempts.pending(archive, state)
    return timed(lambda: attempts.verify(archive, began, state, question.profile, answer))[0]


def xml_seconds(site, idp):
    """The CPU seconds for decrypting, verifying and reading an answer, with no database."""
    own = sp_metadata.service(site.archive)
    journey = Journey(idp, Profile.SAML2_POST, own=own)
    fields = response_to(idp, journey.question, own.signing_key.certificate_der)
    began = time.thread_time()
    journey.present(fields)
    return time.thread_time() - began


def lower_bound(site, ours, theirs, count):
    """What a sign-in would cost if the archive kept nothing in its database."""
    turns = [
        (
            xml_seconds(site, ours.idp),
            ours.idle_post_seconds("/saml/acs/none"),
            theirs.sign_in("ana", True)[1],
        )
        for _ in range(count)
    ]
    xml, web, peer = (median(each) * 1e3 for each in zip(*turns, strict=True))
    row("CPU time for the XML and its cryptography alone", "ms", xml)
    row("that and an idle POST, beside the peer's whole sign-in", "ms", xml + web, peer)


def sign_ins(site, count=SIGN_INS):
    """On any archive that is not being served. Both servers decrypt with a key of 3,072 bits."""
    site.configure("[saml]\nattempts_per_minute = 100000")
    idp = member(0)
    Pair(site, idp).trust()
    certificate = sp_metadata.service(site.archive).signing_key.certificate_der
    verifying = median(verify_time(site, idp, certificate) for _ in range(count))
    row("verifying one sign-in", "ms", verifying * 1e3, None, at_most(20))
    with site.serving(workers=2) as server, shibboleth_sp(idp.metadata(), key_bits=3072) as peer:
        login, described = f"{site.url}/login?idp=UNI_EX", sp_metadata.metadata(site.archive)
        cookie = site.archive.settings.cookie_name("session")
        doors = (
            Door(idp, login, described, cookie, [server.pid]),
            Door(idp, peer.login_url(idp.entity_id), peer.metadata(), "_shibsession_", peer.pids),
        )
        for name, with_cookies, target in (
            ("a first sign-in, which makes the account", True, None),
            ("the whole POST of a sign-in", True, ratio_at_most(1)),
            ("the POST from another site, with our redirect for the cookies", False, None),
        ):
            turns = [[d.sign_in(f"user{n}", with_cookies) for d in doors] for n in range(count)]
            for place, label in enumerate((name, "the server's CPU time for that")):
                figures = (median(turn[side][place] for turn in turns) * 1e3 for side in (0, 1))
                row(label, "ms", *figures, None if place else target)
        lower_bound(site, *doors, count)
        for door in doors:
            door.connection.close()


def signed_feed(count, name):
    entities = (member(number, name).metadata() for number in range(1, count + 1))
    return feed(entities, key("federation"), valid_until=datetime.now(UTC) + timedelta(days=7))


def refresh_under_load(site, publisher, script, document, is_indexed):
    """Let the server's own job find the feed due; time it from the download to the new index."""
    publisher.documents["/feed.xml"], publisher.statuses = document, []
    with site.archive.write() as tx:
        before = idps.source(tx, "EDU_GN")._replace(checked_at=tx.now - timedelta(days=1))
        idps.put_source(tx, before)
    site.archive.short_lived.take("feed", "EDU_GN")
    busy, began = [], None
    while True:
        if publisher.statuses and not began:
            began = time.perf_counter()
        seconds, reply = timed(lambda: script.get("/r/corpus/sample.wav"))
        assert reply.status_code == 200
        if began:
            busy.append(seconds)
        time.sleep(0.01)
        with site.archive.read() as tx:
            source = idps.source(tx, "EDU_GN")
        assert source.error is None, source.error
        if source != before and is_indexed():  # the IdPs follow their source, in slices
            return time.perf_counter() - began, busy
        assert not began or time.perf_counter() - began < 600, "the feed was never indexed whole"


def finds(site, name, count):
    return finding_idps.search(site.archive, name).total == count


def large_feed(site, size):
    count = size * 1_000_000 // len(member(1000).metadata())
    site.deposit({"sample.wav": bytes(16_384)})
    site.damlr("level", "/corpus", "registered")
    site.person("reader")
    with publishing(site.folder) as publisher:
        publisher.publish(member(1), member(2))
        publisher.add_to(site)
        with site.serving(workers=2) as server, site.script("reader", live=True) as script:
            rounds = []
            for name in ["University", "College", "Institute"]:
                document = signed_feed(count, name)
                is_indexed = partial(finds, site, name, count)
                rounds.append(refresh_under_load(site, publisher, script, document, is_indexed))
            in_all = max(peak_mb(each.pid) for each in family(server))
            in_workers = max(peak_mb(each.pid) for each in workers_of(server))
    began = time.perf_counter()
    with shibboleth_sp(document) as peer, Browser(follow_redirects=False) as browser:
        theirs = time.perf_counter() - began
        assert browser.get(peer.login_url(member(count).entity_id)).is_redirect
        held = peak_mb(peer.pids[0])
    name = f"indexing a feed of {len(document) / 1e6:.0f} MB, with {count:,} IdPs"
    row(name, "s", median(seconds for seconds, _ in rounds), theirs, at_most(20))
    row("a download meanwhile", "ms", median(each for _, busy in rounds for each in busy) * 1e3)
    row("peak memory of the process that reads the feed", "MB", in_all, held)
    row("peak memory of a worker", "MB", in_workers, None, at_most(300))


def main(large, resources):
    heading(f"sign-in, with {resources // 10:,} accounts", "Shibboleth SP")
    sign_ins(large.site)
    with scratch_folder("bench") as folder, closing(Site(folder)) as site:
        large_feed(site, FEED_MB)
