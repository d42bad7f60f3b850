"""Sign-in beside Shibboleth SP: one response verified, and a signed feed indexed under load.

Run from the project's root: python -m benchmarks.signin [--megabytes 100] [--sign-ins 200]
"""

import argparse
import os
import statistics
import time
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path

from gateway.services.signin import attempts, own, trust
from gateway.store import idps
from idp_bridge.metadata.reader import parse_entities
from tests.gateway.signin.federation import Pair, institution, publishing, user_of
from tests.idp_bridge.scripted import Question, feed, key
from tests.peers import Browser, scratch_folder, shibboleth_sp
from tests.site import Site

# What real entities carry besides keys and addresses: it brings each to about 10 KB.
EXTENSIONS = "".join(
    f'<x:Note xmlns:x="urn:example" xml:lang="l{n}">{"About this institution. " * 4}</x:Note>'
    for n in range(30)
)
CONTEXT = (
    "><AuthnContext><AuthnContextClassRef>urn:oasis:names:tc:SAML:2.0:ac:classes:Password"
    "</AuthnContextClassRef></AuthnContext></AuthnStatement>"
)


def member(number, name="University"):
    return institution(number, f"{name} {number}", extensions=EXTENSIONS, keys=(key("idp", 3072),))


def timed(action, *arguments, **options):
    began = time.perf_counter()
    result = action(*arguments, **options)
    return time.perf_counter() - began, result


def spread(seconds):
    median, p99 = statistics.median(seconds), statistics.quantiles(seconds, n=100)[98]
    return f"median {median * 1000:.1f} ms, p99 {p99 * 1000:.1f} ms ({len(seconds)} times)"


def family(pid):
    tasks = Path(f"/proc/{pid}/task").glob("*/children")
    children = [int(child) for file in tasks for child in file.read_text().split()]
    return [pid, *(each for child in children for each in family(child))]


def megabytes(pid, measure="VmRSS"):
    return int(Path(f"/proc/{pid}/status").read_text().split(f"{measure}:")[1].split()[0]) // 1024


def processor_seconds(pid):
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def response_to(idp, question, certificate):
    """Signed twice, and encrypted with AES-GCM: the most work that an IdP can give us."""
    attributes = {"eduPersonPrincipalName": [f"ana@{idp.scopes[0]}"], "sn": ["Dvořák"]}
    assertion = idp.assertion(question, attributes).replace('_s1"/>', f'_s1"{CONTEXT}')
    return idp.answer(question, idp.encrypted(idp.sign(assertion), certificate))


def post_time(browser, idp, login_url, certificate):
    browser.cookies.clear()
    question = Question.in_url(browser.get(login_url).headers["Location"])
    fields = response_to(idp, question, certificate)
    seconds, reply = timed(browser.post, question.recipient, data=fields)
    assert reply.is_redirect, reply.text
    return seconds


def verify_time(site, idp, certificate):
    archive = site.archive
    url = attempts.begin(archive, trust.require(archive, idp.entity_id), "cookie", "/")
    question = Question.in_url(url)
    state, answer = question.relay_state, [response_to(idp, question, certificate)["SAMLResponse"]]
    began = attempts.pending(archive, state)
    return timed(attempts.verify, archive, began, state, question.profile, answer)[0]


def sign_ins(site, count):
    idp = member(0)
    Pair(site, idp).trust()
    certificate = own.service(site.archive).signing_key.certificate_der
    print(
        "verifying one response:",
        spread([verify_time(site, idp, certificate) for _ in range(count)]),
    )
    with (
        site.serving(workers=2),
        shibboleth_sp(idp.metadata()) as peer,
        site.browser(live=True, follow_redirects=False) as browser,
        Browser(follow_redirects=False) as other,
    ):
        peer_key = parse_entities(peer.metadata())[0].sp.encryption_certificates[0]
        ours, theirs = [], []
        for _ in range(count):
            ours.append(post_time(browser, idp, "/login?idp=UNI_EX", certificate))
            theirs.append(post_time(other, idp, peer.login_url(idp.entity_id), peer_key))
        assert user_of(browser)
        assert peer.session(other)
    print("the whole POST, damlr:", spread(ours))
    print("the whole POST, Shibboleth SP:", spread(theirs))
    print(f"  ratio {statistics.median(ours) / statistics.median(theirs):.1f}")


def signed_feed(count, name):
    entities = (member(number, name).metadata() for number in range(1, count + 1))
    return feed(entities, key("federation"), valid_until=datetime.now(UTC) + timedelta(days=7))


def refresh_under_load(site, publisher, script, document):
    """Let the server's own job find the feed due; time it from the download to the new index."""
    publisher.documents["/feed.xml"], publisher.statuses = document, []
    with site.archive.write() as tx:
        before = idps.source(tx, "EDU_GN")._replace(checked_at=tx.now - timedelta(days=1))
        idps.put_source(tx, before)
    site.archive.short_lived.take("feed", "EDU_GN")
    idle, busy, began = [], [], None
    while True:
        if publisher.statuses and not began:
            began = time.perf_counter()
        seconds, reply = timed(script.get, "/r/corpus/sample.wav")
        assert reply.status_code == 200
        (busy if began else idle).append(seconds)
        time.sleep(0.01)
        with site.archive.read() as tx:
            if (source := idps.source(tx, "EDU_GN")) != before:
                assert source.error is None, source.error
                return time.perf_counter() - began, idle, busy


def large_feed(site, size, rounds):
    count = size * 1_000_000 // len(member(1000).metadata())
    site.deposit({"sample.wav": bytes(16_384)})
    site.damlr("level", "/corpus", "registered")
    site.person("reader")
    with publishing(site.folder) as publisher:
        publisher.publish(member(1), member(2))
        publisher.add_to(site)
        with site.serving(workers=2) as server, site.script("reader", live=True) as script:
            for name in ["University", "College", "Institute", "Academy"][:rounds]:
                document, pids = signed_feed(count, name), family(server.pid)
                used = list(map(processor_seconds, pids))
                ours, idle, busy = refresh_under_load(site, publisher, script, document)
                assert trust.search(site.archive, name).total == count
                print(f"{len(document) / 1e6:.0f} MB, {count} IdPs: indexed in {ours:.1f} s")
                print("  requests before:", spread(idle))
                print("  requests meanwhile:", spread(busy))
                spent = [
                    round(processor_seconds(p) - t, 1) for p, t in zip(pids, used, strict=True)
                ]
                print("  processor seconds in each process:", spent)
                print("  MB in each process:", [megabytes(pid) for pid in pids], end=", ")
                print("at most:", [megabytes(pid, "VmHWM") for pid in pids])
            searches = [f"/login/choices?q={text}" for text in ("u", "uni77", name, "none") * 25]
            print("a search of them:", spread([timed(script.get, url)[0] for url in searches]))
    began = time.perf_counter()
    with shibboleth_sp(document) as peer, Browser(follow_redirects=False) as browser:
        theirs = time.perf_counter() - began
        assert browser.get(peer.login_url(member(count).entity_id)).is_redirect
        held = megabytes(peer.pids[0])
    print(f"Shibboleth SP starts with it, signature unchecked, in {theirs:.1f} s; holds {held} MB")
    print(f"  ratio {ours / theirs:.2f}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=int, default=100)
    parser.add_argument("--rounds", type=int, default=3, choices=range(1, 5))
    parser.add_argument("--sign-ins", type=int, default=200)
    options = parser.parse_args()
    print(f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}")
    with scratch_folder("bench") as folder:
        with closing(Site(folder / "one", toml="[saml]\nattempts_per_minute = 100000")) as site:
            sign_ins(site, options.sign_ins)
        with closing(Site(folder / "feed")) as site:
            large_feed(site, options.megabytes, options.rounds)


if __name__ == "__main__":
    main()
