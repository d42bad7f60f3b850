"""Which entries of the index match a query, before anybody's rights are considered."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple, Protocol

from pyroaring import BitMap

from gateway.catalogue import facet_counts, facets
from gateway.catalogue.search_entries import IN_COLLECTIONS, IN_RECORD, IN_TITLE, language_key
from gateway.catalogue.search_words import Phrase
from gateway.catalogue.store import postings
from gateway.catalogue.store.postings import Extent, facet_key
from gateway.database import Transaction


class Keys(Protocol):
    """Each method returns those of `among` that have the key."""

    def having(self, key: str, among: BitMap) -> BitMap: ...

    def beginning(self, key: str, among: BitMap) -> BitMap: ...

    def with_value(self, facet: str, value: str, among: BitMap) -> BitMap: ...


class Indexed(NamedTuple):
    tx: Transaction
    extent: Extent

    def having(self, key: str, among: BitMap) -> BitMap:
        return postings.with_any(self.tx, [key], among)

    def beginning(self, key: str, among: BitMap) -> BitMap:
        return postings.with_beginning(self.tx, key, among)

    def with_value(self, facet: str, value: str, among: BitMap) -> BitMap:
        return among & facet_counts.values_of(self.tx, self.extent, facet).get(value, BitMap())


class OwnKeys(NamedTuple):
    """A few entries, without what they have from their collections."""

    keys: Mapping[int, Collection[str]]

    def having(self, key: str, among: BitMap) -> BitMap:
        return BitMap(number for number in among if key in self.keys[number])

    def beginning(self, key: str, among: BitMap) -> BitMap:
        return BitMap(n for n in among if any(each.startswith(key) for each in self.keys[n]))

    def with_value(self, facet: str, value: str, among: BitMap) -> BitMap:
        return self.having(facet_key(facet, value), among)


def filtered(keys: Keys, filters: Mapping[str, str], among: BitMap) -> BitMap:
    for facet, value in filters.items():
        if facet == facets.LANGUAGE:  # by any of its names and codes
            among = keys.having(language_key(value), among)
        else:
            among = keys.with_value(facet, facets.normal(facet, value), among)
    return among


def ranked(keys: Keys, phrases: Sequence[Phrase], among: BitMap) -> list[BitMap]:
    """Those with all the phrases: in their title, in their record, or with their collections'."""
    in_title = in_record = among
    for phrase in phrases:
        title = _with_phrase(keys, IN_TITLE, phrase, among)
        record = title | _with_phrase(keys, IN_RECORD, phrase, among - title)
        among = record | _with_phrase(keys, IN_COLLECTIONS, phrase, among - record)
        in_title, in_record = in_title & title, in_record & record
    return [in_title, in_record - in_title, among - in_record]


def _with_phrase(keys: Keys, kind: str, phrase: Phrase, among: BitMap) -> BitMap:
    found = BitMap()
    for *others, last in phrase.spellings:
        left = among
        for key in others:
            left = keys.having(kind + key, left)
        found |= (keys.beginning if phrase.is_prefix else keys.having)(kind + last, left)
    return found
