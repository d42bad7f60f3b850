"""The public pages, for search engines (sitemaps.org).

They are read from the tree itself, so a node is gone from them the moment that it is hidden.
"""

from collections.abc import Iterable, Iterator
from itertools import islice
from xml.sax.saxutils import escape

from gateway.base import routes
from gateway.base.errors import NotFoundError
from gateway.citing import store
from gateway.database import Transaction
from gateway.tree.store import nodes
from policies.paths import lineage, parent_of

ROUTE = "/sitemap.xml"
# The protocol's limits for one file.
MAX_ADDRESSES, MAX_BYTES, MAX_ADDRESS_LENGTH = 50_000, 50_000_000, 2047
# Each part has a range of node ids. So few of the longest addresses still fit in a file.
PART_SIZE = 20_000

_MAX_BATCH, _MAX_PASSED_OVER = 5000, 10


def whole(tx: Transaction) -> str:
    """Every page, or an index of parts if they are too many for one file."""
    last, unlisted = nodes.last_id(tx), list[str]()
    paths = list(islice(_public_paths(tx, 0, last, unlisted), MAX_ADDRESSES + 1))
    if len(paths) <= MAX_ADDRESSES and len(listed := _listing(tx, paths)) <= MAX_BYTES:
        return listed
    numbers = range(1, (last - 1) // PART_SIZE + 2)
    filled = (number for number in numbers if any(_paths_in_part(tx, number, unlisted)))
    addresses = (tx.settings.link(f"/sitemap-{number}.xml") for number in filled)
    return _document("sitemapindex", "sitemap", addresses)


def part(tx: Transaction, number: int) -> str:
    exists = 0 <= (number - 1) * PART_SIZE < nodes.last_id(tx)
    if not (paths := list(_paths_in_part(tx, number, [])) if exists else []):
        raise NotFoundError("the sitemap has no such part")
    return _listing(tx, paths)


def _paths_in_part(tx: Transaction, number: int, unlisted: list[str]) -> Iterator[str]:
    return _public_paths(tx, (number - 1) * PART_SIZE, number * PART_SIZE, unlisted)


def _public_paths(tx: Transaction, after: int, last: int, unlisted: list[str]) -> Iterator[str]:
    """`unlisted` gathers collections that filled a whole batch, for the database to pass over."""
    count = 20  # the index asks only whether there is any
    while rows := store.listable_between(tx, after, last, count, unlisted[-_MAX_PASSED_OVER:]):
        parents = [parent_of(path) for _, path in rows]
        above = {parent: lineage(parent) for parent in set(parents)}
        listable = store.listable_among(tx, {step for steps in above.values() for step in steps})
        public = {parent for parent, steps in above.items() if listable.issuperset(steps)}
        yield from (row[1] for row, parent in zip(rows, parents, strict=True) if parent in public)
        if not public:
            unlisted.append([step for step in above[parents[-1]] if step not in listable][-1])
        after, count = rows[-1][0], _MAX_BATCH


def _listing(tx: Transaction, paths: Iterable[str]) -> str:
    addresses = (tx.settings.link(routes.page_of(path)) for path in paths)
    return _document("urlset", "url", (a for a in addresses if len(a) <= MAX_ADDRESS_LENGTH))


def _document(root: str, entry: str, addresses: Iterable[str]) -> str:
    entries = "".join(f"<{entry}><loc>{escape(each)}</loc></{entry}>\n" for each in addresses)
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        f'<{root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">\n{entries}</{root}>\n'
    )
