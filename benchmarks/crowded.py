"""The slowest pages, in an archive with more in it: python -m benchmarks pages

The generated archive gets a year's audit trail with an entry for each resource, a reader with a
grant on every fifth session, and a level on each collection. It is of no use afterwards.
"""

import random
from datetime import timedelta
from functools import partial

from benchmarks.archive import session_path
from benchmarks.managing import timed
from benchmarks.table import at_most, heading, row
from gateway.audit import counting
from gateway.audit.store import decisions
from gateway.audit.store.decisions import DecisionRow
from gateway.database.sql import batches
from gateway.rights.agreements import USAGE_DECLARATION
from gateway.rights.store import rights
from gateway.rights.store.rights import StoredLevel
from gateway.tree import editing as tree
from gateway.tree.store import nodes
from policies import Level, LevelSetting, Rule
from policies.principals import parse_principal

DAYS = 330  # all within the twelve months that the page shows
READER = "INL_LA:collector"


def crowd(site, size):
    chance = random.Random(1)
    site.ahead = timedelta(days=1)  # so that the load of earlier benchmarks is not all of today
    for user in ("admin", READER):
        site.person(user)
    with site.archive.write() as tx:
        below = [node for batch in nodes.descendants(tx, tree.find(tx, "/")) for node in batch]
        resources = [node for node in below if node.is_resource]
        for batch in batches(range(size), 10_000):
            decisions.add(
                tx, [_use(tx, n / size, chance.choice(resources), n % 5000) for n in batch]
            )
        sessions = nodes.by_paths(tx, [session_path(n) for n in range(0, size // 10, 5)])
        rule = Rule(parse_principal(f"U:{READER}", site.id), "R", declaration=USAGE_DECLARATION)
        rights.add_rules(tx, [(node, rule, None) for node in sessions.values()])
        for node in below:
            if not node.is_resource:
                rights.set_level(tx, node, None, StoredLevel(LevelSetting(Level.RESTRICTED), None))
    counting.count_past_days(site.archive)  # as the server does every hour


def _use(tx, part, node, reader):
    at = tx.now - (1 - part) * timedelta(days=DAYS)
    who = (reader + 1, f"INL_LA:user{reader}", None, "192.0.2.1")
    return DecisionRow(at, at, 1, *who, "file", node.id, node.path, "R", True, "grant", None, None)


def pages(size):
    """The row, who asks, the URL, and something that the reply must hold."""
    usage = f"a year's usage, from {size:,} entries"
    yield usage, "admin", "/manage/usage", "Most used"
    yield usage, "admin", "/manage/usage?path=/corpus0", "Most used"
    yield usage, "admin", "/api/v1/usage", '"uses"'
    grants = f"/me/ and the account's page, with {size // 50:,} grants"
    yield grants, READER, "/me/", "Next page"
    yield grants, READER, f"/api/v1/me/grants?after={size // 50 - 1}", '"next":null'
    yield grants, "admin", f"/manage/accounts/{READER}", "Next page"
    readers = "who can read the root, with a level on each collection"
    yield readers, "admin", "/manage/readers", "group chain0-0"
    yield readers, "admin", f"/manage/readers?start={size // 20}", "A:user"


def measure(site, size):
    """Each row's name, and the seconds of its slowest page."""
    crowd(site, size)
    slowest = {}
    for name, user, url, fact in pages(size):
        seconds = timed(partial(site.browser(user).get, url), fact)
        slowest[name] = max(seconds, slowest.get(name, 0))
    return slowest


def main(archive, size):
    heading(f"{size:,} resources, with more in the archive", "")
    for name, seconds in measure(archive.site, size).items():
        row(name, "s", seconds, target=at_most(1))
