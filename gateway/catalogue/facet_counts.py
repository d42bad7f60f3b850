"""Counting a search's results by facet. Each process keeps the facets' bitmaps in memory."""

import heapq
import threading
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import compress
from typing import NamedTuple
from weakref import WeakKeyDictionary

from pyroaring import BitMap

from gateway.catalogue.facets import FACETS, INITIAL
from gateway.catalogue.search_words import sort_key
from gateway.catalogue.store import postings
from gateway.catalogue.store.postings import Extent
from gateway.database import Transaction


@dataclass(frozen=True)
class FacetValue:
    value: str
    count: int


class _Loaded(NamedTuple):
    extent: Extent
    values: Mapping[str, BitMap]


_loaded: WeakKeyDictionary[object, dict[str, _Loaded]] = WeakKeyDictionary()
_loading = threading.Lock()


def values_of(tx: Transaction, extent: Extent, facet: str) -> Mapping[str, BitMap]:
    """At least as new as `extent`. The bitmaps are shared, and must not be changed."""
    with _loading:
        facets = _loaded.setdefault(tx.connection.engine, {})
        known = facets.get(facet)
        if known and known.extent.era != extent.era:
            known = None
        if known and known.extent.version >= extent.version:
            return known.values
        values = dict(known.values) if known else {}
        since = known.extent.version if known else None
        for value, span, numbers in postings.of_facet(tx, facet, since):
            if others := values.get(value):
                numbers |= others - BitMap(span) if known else others
            values[value] = numbers
        facets[facet] = _Loaded(extent, values)
        return values


def load(tx: Transaction) -> None:
    """Ahead of a process's first search, which would otherwise have to wait for this."""
    extent = postings.extent(tx)
    for facet in (*FACETS, INITIAL):
        values_of(tx, extent, facet)


def most_common(values: Mapping[str, BitMap], among: BitMap, most: int) -> list[FacetValue]:
    """The commonest first. A value that none of `among` has is never named."""
    if not among:
        return []
    counts = list(map(among.intersection_cardinality, values.values()))
    found = ((-count, value) for value, count in compress(zip(values, counts, strict=True), counts))
    best = sorted(heapq.nsmallest(most, found), key=lambda each: (each[0], sort_key(each[1])))
    return [FacetValue(value, -count) for count, value in best]
