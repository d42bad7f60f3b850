"""Which entries of the search index are not in the public catalogue at this moment.

It is worked out from the tree, so that hiding takes effect before the index has caught up. Each
process keeps the answer until the tree or the index changes.
"""

from collections.abc import Collection
from typing import NamedTuple
from weakref import WeakKeyDictionary

from pyroaring import BitMap

from gateway.catalogue import index
from gateway.catalogue.store import facts
from gateway.catalogue.store.facts import Flagged
from gateway.catalogue.store.postings import Extent
from gateway.database import Transaction
from gateway.database.transaction import Changed
from policies.paths import lineage


class OutOfSight(NamedTuple):
    gone: BitMap  # found by nobody
    hidden: BitMap  # found by those whom the decision admits
    copied: BitMap  # partners' entries, in place of which our copies are shown


class _Known(NamedTuple):
    revision: int
    extent: Extent
    flagged: Flagged
    outdated: frozenset[str]
    answer: OutOfSight


_known: WeakKeyDictionary[object, _Known] = WeakKeyDictionary()


def out_of_sight(tx: Transaction, extent: Extent) -> OutOfSight:
    """The bitmaps are shared, and must not be changed."""
    known, outdated = _known.get(tx.connection.engine), index.outdated_paths(tx)
    revision, changes = tx.changes_since(known.revision) if known else (tx.revision(), [])
    kinds = {kind for kind, _ in changes}
    if Changed.EVERYTHING in kinds or Changed.TREE in kinds:
        known = None
    is_same = known and kinds.isdisjoint((Changed.NODE, Changed.ORIGIN))
    flagged = known.flagged if known and is_same else facts.flagged(tx)
    if known and (known.extent, known.flagged, known.outdated) == (extent, flagged, outdated):
        answer = known.answer
    else:
        answer = _work_out(tx, flagged, outdated)
    _known[tx.connection.engine] = _Known(revision, extent, flagged, outdated, answer)
    return answer


def _work_out(tx: Transaction, flagged: Flagged, outdated: frozenset[str]) -> OutOfSight:
    # Until it is indexed again, it has words that were made private, or those of a hidden place.
    gone = facts.numbers_within(tx, _outermost(flagged.withdrawn | outdated))
    hidden = facts.numbers_within(tx, _outermost(flagged.hidden)) - gone
    copied, unseen = BitMap(), BitMap()
    for original, copy in facts.originals_of_copies(tx):
        (unseen if copy is None or copy in gone or copy in hidden else copied).add(original)
    return OutOfSight(gone | unseen | facts.repeated_by_partners(tx), hidden, copied)


def _outermost(paths: Collection[str]) -> list[str]:
    return [path for path in paths if not any(above in paths for above in lineage(path)[1:])]
