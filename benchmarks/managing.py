"""The pages of managers and users, in a generated archive: python -m benchmarks.managing [SIZE]

Each figure is the median CPU time of a few requests to the application in this process.
"""

import sys
import time
from collections import defaultdict
from functools import partial
from statistics import median

from benchmarks.archive import DEPTH, generated
from gateway.tree.store import nodes
from tests.peers import scratch_folder
from tests.peers.browser import Form

RUNS = 3
SESSION = "/corpus0/session0"  # granted to chain 0, and so to user0
INNERMOST = f"chain0-{DEPTH - 1}"
PLACES = {
    "a resource": f"{SESSION}/s0-take0.wav",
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


def pages(sizes):
    """The row, who asks, the URL, and something that the reply must hold."""
    total, last_user = sizes["/"], f"user{sizes['/'] // 10 - 1}"
    for place, path in PLACES.items():
        yield "rights at a node", "admin", f"/manage/tree{path}", f"{sizes[path]} resource"
        yield "catalogue", "user0", f"/browse{path}", path.rpartition("/")[2] or "corpus0"
        yield f"who can read {place}", "admin", f"/manage/readers?path={path}", "group chain0-0"
    for row, url, fact in (
        ("rights at a node", "/api/v1/rights?path=/", f'"resources":{total}'),
        ("rights at a node", "/api/v1/rules?path=/", "G:chain0-0"),
        ("rights at a node", f"/manage/explain?path={SESSION}&user=user0", "group chain0-0"),
        ("who can read the root", "/api/v1/readers?path=/", "chain0-0"),
        ("who can read the root, a later page", f"/manage/readers?start={total // 20}", "A:user"),
        ("groups", "/manage/groups/", "chain0-0"),
        ("groups", f"/manage/groups/{INNERMOST}", "INL_LA:user0"),
        ("groups", "/api/v1/groups", "chain0-0"),
        ("accounts", "/manage/accounts/", "INL_LA:user0"),
        ("accounts", f"/manage/accounts/?q={last_user}", f"INL_LA:{last_user}"),
        ("accounts", f"/api/v1/accounts?q={last_user}", f"INL_LA:{last_user}"),
        ("accounts", "/manage/accounts/INL_LA:user0", SESSION),
        ("inbox", "/manage/", "<h1>Inbox"),
        ("usage", "/manage/usage", "<h1>Usage"),
        ("usage", "/api/v1/usage", '"items"'),
        ("audit trail", "/manage/audit/?path=/corpus0&user=user0", "<h1>Audit"),
        ("audit trail", "/manage/audit/?of=changes", "<h1>Audit"),
    ):
        yield row, "admin", url, fact
    yield "catalogue", "user0", "/api/v1/children?path=/", "/corpus0"
    yield "my access", "user0", "/me/", SESSION
    yield "my access", "user0", "/api/v1/me/grants", SESSION


def previews(sizes):
    """The row, the form's fields, and something that the preview must hold."""
    for place, path in PLACES.items():
        # Whoever signs in can read one resource at the root already.
        restricted = sizes[path] - (path == "/")
        for fields, fact in (
            ({"subjects": "U:newcomer"}, f"+{restricted}<"),
            ({"subjects": "G:chain1-0"}, "INL_LA:user1<"),
            ({"subjects": "G:chain0-0", "rights": "DENY"}, "INL_LA:user0<"),
            ({"change": "set-level", "level": "open"}, f"+{sizes[path]}<"),
            ({"change": "set-level", "level": "closed"}, "badge bad"),
        ):
            yield f"preview at {place}", {"change": "grant", "path": path} | fields, fact
    revoke = {"change": "revoke", "path": SESSION, "subjects": "G:chain0-0"}
    yield "preview at a session", revoke, "−10<"
    for change, user, fact in (("add", "user1", "+500<"), ("remove", "user0", "−500<")):
        fields = {"change": f"{change}-members", "group": INNERMOST, "members": f"U:{user}"}
        yield "preview of a group's members", fields, fact


def measure(site):
    """Yield each row's name and the seconds of its slowest page. No right is changed."""
    with site.archive.read() as tx:
        sizes = {path: nodes.count_resources(tx, path) for path in PLACES.values()}
    site.person("admin")
    browsers = {user: site.browser(user) for user in ("admin", "user0")}
    token = Form.on(browsers["admin"].get("/manage/groups/"), {"group": ""}).fields["csrf_token"]
    rows = defaultdict(list)
    for row, user, url, fact in pages(sizes):
        rows[row].append((partial(browsers[user].get, url), fact))
    for row, fields, fact in previews(sizes):
        data = fields | {"csrf_token": token}
        rows[row].append((partial(browsers["admin"].post, "/manage/changes", data=data), fact))
    for row, requests in rows.items():
        yield row, max(timed(*each) for each in requests)


def main(size):
    with scratch_folder("bench") as folder, generated(folder, size) as archive:
        for name, seconds in measure(archive.site):
            print(f"{name:<40}{seconds:8.3f} s", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100_000)
