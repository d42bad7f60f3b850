"""What the holders of links can read, now and after a change."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from gateway.database import Transaction
from gateway.previews.resource_classes import MAX_CLASSES, ResourceClasses, TooLargeError
from gateway.previews.subtrees import Subtrees
from gateway.rights import links
from gateway.rights.store import links as stored_links
from gateway.rights.targets import targets_of
from gateway.tree.store import nodes
from gateway.tree.store.nodes import NodeRow
from policies import ANONYMOUS, Decision, Link, Question, Subject, Target, decide
from policies.paths import is_within, lineage
from policies.principals import GUEST


class LinkEffect(NamedTuple):
    link: Link
    gains: int
    loses: int
    at_most: bool = False


def holder_of(link: Link) -> Subject:
    """Somebody who has nothing but this link."""
    return ANONYMOUS._replace(links=(link,))


def links_around(tx: Transaction, tops: Collection[str]) -> dict[int, Link]:
    """By id, the links that work and were made at, above or below these paths."""
    return links.in_force(tx, links.overlapping(stored_links.unended(tx), tops))


def as_accepted(link: Link, target: Target, question: Question) -> Decision:
    """The decision for a holder who has accepted the agreements, as opening a link asks."""
    asked = decide(holder_of(link), target, question).agreements
    return decide(holder_of(link._replace(accepted=frozenset(asked))), target, question)


def resources_opened(tx: Transaction, top: str, found: Sequence[Link]) -> dict[int, int]:
    """By link id, how many resources at `top` its holder can read in its subtree.

    A link that opens nothing but what anyone can read is left out.
    """
    if not found:
        return {}
    sizes = _classes(tx, [top], found, {}, MAX_CLASSES)
    readable = _Readable(tx, sizes)
    return {
        link.id: sum(sizes[row] for row in theirs)
        for link in found
        if (theirs := readable.at(link.path, link)) - readable.at(link.path, None)
    }


def effects(
    states: tuple[Transaction, Transaction],
    tops: Collection[str],
    coming: Mapping[int, Hashable],
    most: int,
) -> Iterator[LinkEffect]:
    """For each link whose holder fares otherwise than anyone does. `coming` is as for classes."""
    were, are = (links_around(tx, tops) for tx in states)
    if not (found := were | are):
        return
    try:
        sizes = _classes(states[0], tops, list(found.values()), coming, most)
    except TooLargeError:
        yield from _bounds(states[0], tops, were, are)
        return
    old, new = (_Readable(tx, sizes) for tx in states)

    def change(path: str, was: Link | None, now: Link | None) -> tuple[int, int]:
        had, has = old.at(path, was), new.at(path, now)
        return sum(sizes[row] for row in has - had), sum(sizes[row] for row in had - has)

    for link_id, link in found.items():
        theirs = change(link.path, were.get(link_id), are.get(link_id))
        if theirs != change(link.path, None, None):
            yield LinkEffect(link, *theirs)


def _bounds(
    tx: Transaction, tops: Collection[str], were: Mapping[int, Link], are: Mapping[int, Link]
) -> Iterator[LinkEffect]:
    size = cache(Subtrees(tx).size)
    for link_id, link in {**were, **are}.items():
        inner = [top for top in tops if is_within(top, link.path)] or [link.path]
        most = sum(map(size, inner))
        yield LinkEffect(link, most * (link_id in are), most * (link_id in were), at_most=True)


def _classes(
    tx: Transaction,
    tops: Collection[str],
    found: Sequence[Link],
    coming: Mapping[int, Hashable],
    most: int,
) -> dict[NodeRow, int]:
    """Classes that also end where a link begins, and where links are forbidden."""
    edges = {link.path for link in found}.union(*(link.forbidden for link in found))
    inside = [path for path in edges if not set(tops).isdisjoint(lineage(path))]
    marks = {row.id: row.path for row in nodes.by_paths(tx, inside).values()}
    return ResourceClasses(tx, tops, {**coming, **marks}, most).sizes({GUEST})


class _Readable:
    """In one state of the database. All the links at one node open the same resources."""

    def __init__(self, tx: Transaction, examples: Collection[NodeRow]) -> None:
        self._question = Question(tx.today, moment=tx.now)
        self._targets = targets_of(tx, nodes.by_ids(tx, [row.id for row in examples]).values())
        self._below: dict[str, list[NodeRow]] = defaultdict(list)
        for row in examples:
            for step in lineage(row.path):
                self._below[step].append(row)
        self._known: dict[tuple[str, bool], set[NodeRow]] = {}

    def at(self, path: str, link: Link | None) -> set[NodeRow]:
        """The classes at or below a link's path that are readable with it, or without."""
        key, subject = (path, link is None), holder_of(link) if link else ANONYMOUS
        if key not in self._known:
            self._known[key] = {
                row
                for row in self._below[path]
                if decide(subject, self._targets[row.path], self._question).admitted
            }
        return self._known[key]
