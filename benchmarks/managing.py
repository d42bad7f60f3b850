"""The pages of managers and users, in a generated archive: python -m benchmarks.managing [SIZE]

Each figure is the median CPU time of a few requests to the application in this process.
"""

import sys
import time
from contextlib import closing
from functools import partial
from statistics import median

from benchmarks.archive import DEPTH, generate
from gateway.store import nodes
from tests.peers import scratch_folder
from tests.peers.browser import Form
from tests.site import Site

RUNS = 3
SESSION = "/corpus0/session0"  # granted to chain 0, and so to user0
PLACES = {
    "a resource": f"{SESSION}/take0.wav",
    "a session": SESSION,
    "a corpus": "/corpus0",
    "the root": "/",
}


def timed(send, fact):
    times = []
    for _ in range(RUNS):
        started = time.process_time()
        reply = send()
        times.append(time.process_time() - started)
        assert reply.status_code == 200, (reply.url, reply.text)
        assert fact in reply.text, (reply.url, fact, reply.text[:5000])
    return median(times)


def pages(sizes, last_user):
    """Name, who asks, URL, and something that the reply must hold."""
    for place, path in PLACES.items():
        yield f"rights at {place}", "admin", f"/manage/tree{path}", f"{sizes[path]} resource"
        yield f"who can read {place}", "admin", f"/manage/readers?path={path}", "group chain0-0"
        yield (
            f"catalogue at {place}",
            "user0",
            f"/browse{path}",
            path.rpartition("/")[2] or "corpus0",
        )
    people = f"/manage/readers?path=/&start={sizes['/'] // 20}"
    yield "who can read the root, a page of people", "admin", people, "INL_LA:user"
    yield "why", "admin", f"/manage/explain?path={SESSION}&user=user0", "G:chain0-0"
    yield "inbox", "admin", "/manage/", "Inbox"
    yield "groups", "admin", "/manage/groups/", "chain0-0"
    yield "a group", "admin", f"/manage/groups/chain0-{DEPTH - 1}", "INL_LA:user0"
    yield "accounts", "admin", "/manage/accounts/", "INL_LA:user0"
    yield "accounts, a search", "admin", f"/manage/accounts/?q={last_user}", f"INL_LA:{last_user}"
    yield "an account", "admin", "/manage/accounts/INL_LA:user0", SESSION
    yield "usage", "admin", "/manage/usage", "Usage"
    yield "audit, decisions", "admin", "/manage/audit/?path=/corpus0&user=user0", "Audit"
    yield "audit, changes", "admin", "/manage/audit/?of=changes", "Audit"
    yield "my access", "user0", "/me/", SESSION
    for user, url, fact in (
        ("admin", "rights?path=/", f'"resources":{sizes["/"]}'),
        ("admin", "rules?path=/", "G:chain0-0"),
        ("admin", "readers?path=/", "chain0-0"),
        ("admin", "groups", "chain0-0"),
        ("admin", f"accounts?q={last_user}", last_user),
        ("admin", "usage", "items"),
        ("user0", "children?path=/", "/corpus0"),
        ("user0", "me/grants", SESSION),
    ):
        yield f"API {url.partition('?')[0]}", user, f"/api/v1/{url}", fact


def previews(sizes):
    """Name, the form's fields, and something that the preview must hold."""
    for place, path in PLACES.items():
        everything = f"+{sizes[path]}<"
        for name, fields, fact in (
            ("grant to a person", {"subjects": "U:newcomer"}, f"+{sizes[path] - (path == '/')}<"),
            ("grant to a group", {"subjects": "G:chain1-0"}, "INL_LA:user1<"),
            ("DENY to a group", {"subjects": "G:chain0-0", "rights": "DENY"}, "INL_LA:user0<"),
            ("level open", {"change": "set-level", "level": "open"}, everything),
            ("level closed", {"change": "set-level", "level": "closed"}, "badge bad"),
        ):
            yield f"{name} at {place}", {"change": "grant", "path": path} | fields, fact
    revoke = {"change": "revoke", "path": SESSION, "subjects": "G:chain0-0"}
    yield "revoke at a session", revoke, "−10<"
    group = {"group": f"chain0-{DEPTH - 1}"}
    yield "a member joins", group | {"change": "add-members", "members": "U:user1"}, "+500<"
    yield "a member leaves", group | {"change": "remove-members", "members": "U:user0"}, "−500<"


def measure(site):
    """Yield a name and seconds for each page. `generate` has filled the site. Nothing is saved."""
    with site.archive.read() as tx:
        sizes = {path: nodes.count_resources(tx, path) for path in PLACES.values()}
    site.person("admin")
    browsers = {user: site.browser(user) for user in ("admin", "user0")}
    for name, user, url, fact in pages(sizes, f"user{sizes['/'] // 10 - 1}"):
        yield name, timed(partial(browsers[user].get, url), fact)
    admin = browsers["admin"]
    token = Form.on(admin.get("/manage/groups/"), {"group": ""}).fields["csrf_token"]
    for name, fields, fact in previews(sizes):
        send = partial(admin.post, "/manage/changes", data=fields | {"csrf_token": token})
        yield f"preview: {name}", timed(send, fact)


def main(size):
    with scratch_folder("bench") as folder, closing(Site(folder)) as site:
        (files := folder / "files").mkdir()
        generate(site, files, size)
        for name, seconds in measure(site):
            print(f"{name:<52}{seconds:8.3f} s", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100_000)
