"""Once everything is read: finding the records that others mention, and making one tree of them."""

import os
from collections.abc import Callable
from functools import lru_cache, partial

from catalogue import Kind, Link, Record
from catalogue.errors import place
from catalogue.vocabulary import file_name, is_handle, local_part
from gateway.importing.reading_records import LINK_TERM, names_for, names_of
from gateway.importing.report import Report
from gateway.importing.store import staged_originals
from gateway.importing.store.staged_tree import arrange
from gateway.importing.store.staging import Staging, Standing
from gateway.tree.store.descriptions import Relation


def link_up(staging: Staging, report: Report, start: str | None, *, harvested: bool) -> None:
    """`start` is the document that the operator named, if it was one."""
    _merge_catalogues(staging, report)
    can_hold = lru_cache(10_000)(partial(_make_collection, staging))
    _tie_to_wholes(staging, report, can_hold)
    for holder, link in staging.mentions(Relation.HAS_PART):
        if not can_hold(holder):
            continue
        part = find(staging, link)
        # A harvest brings only what changed, so a part that is not in it may well exist.
        if part is None and not harvested:
            part = _stand_in_for_part(staging, report, holder, link)
        if part:
            staging.tie(holder, part, Relation.HAS_PART)
    for relation in (Relation.GOES_WITH, Relation.REQUIRES):
        for holder, link in staging.mentions(relation):
            if other := find(staging, link):
                staging.tie(holder, other, relation)
            elif relation is Relation.REQUIRES:
                _close_for_want_of(staging, report, holder, link)
    for member in arrange(staging, staging.by_key(start) if start else None):
        staged = staging.get(member)
        report.note(f"{staged.document}: {staged.record.name} is, through others, part of itself")


def find(staging: Staging, link: Link) -> int | None:
    references = filter(None, [*link.targets, link.handle])
    return staging.find(name for reference in references for name in names_for(reference))


def _merge_catalogues(staging: Staging, report: Report) -> None:
    merged = set()
    for holder, link in staging.mentions(Relation.DESCRIBED_IN):
        other = find(staging, link)
        if other is None:
            _note_dead_link(staging, report, holder, link)
        elif other != holder:
            corpus, catalogue = staging.get(holder).record, staging.get(other).record
            staging.rewrite(holder, corpus.completed_by(catalogue))
            staged_originals.hand_over(staging, other, holder)
            merged.add(other)
    for other in merged and merged.difference(staging.holders()):
        staging.remove(other)


def _tie_to_wholes(staging: Staging, report: Report, can_hold: Callable[[int], bool]) -> None:
    for part, link in staging.mentions(Relation.PART_OF):
        whole = find(staging, link) or _stand_in_for_whole(staging, part, link.targets[0])
        if can_hold(whole):
            staging.tie(whole, part, Relation.HAS_PART, rank=0)
        else:
            where = place(staging.get(part).document, link.line)
            report.note(f"{where}: {link.targets[0]} is a file, so nothing can be part of it")


def _make_collection(staging: Staging, record_id: int) -> bool:
    """Dublin Core often leaves a collection's type out. False if the record is about a file."""
    staged = staging.get(record_id)
    if staged.record.kind is Kind.RESOURCE:
        if staged.location or any(term.name == LINK_TERM for term in staged.record.private_terms):
            return False
        staging.rewrite(record_id, staged.record._replace(kind=Kind.COLLECTION, type=""))
    return True


def _stand_in_for_whole(staging: Staging, part: int, reference: str) -> int:
    is_address = "/" in reference and " " not in reference
    name = file_name(reference) if is_address else local_part(reference)
    record = Record(Kind.COLLECTION, name, handle=reference if is_handle(reference) else "")
    document = staging.get(part).document
    whole = staging.add(reference, document, record, Standing.NAMED) or staging.by_key(reference)
    staging.name(whole or 0, names_of(reference))
    return whole or 0


def _stand_in_for_part(staging: Staging, report: Report, holder: int, link: Link) -> int | None:
    _note_dead_link(staging, report, holder, link)
    owner, address = staging.get(holder), "".join(link.targets[:1])
    name = os.path.splitext(file_name(address))[0]
    record = Record(Kind.COLLECTION, link.name or name, link.name, handle=link.handle)
    standing = Standing.ABSENT if staging.dead_end(address).absent else Standing.UNREAD
    key = address or link.handle or f"{owner.key}#{link.name}"
    return staging.add(key, owner.document, record, standing, line=link.line) or staging.by_key(key)


def _note_dead_link(staging: Staging, report: Report, holder: int, link: Link) -> None:
    """Documents that were tried have been reported already."""
    address = "".join(link.targets[:1])
    if problem := staging.dead_end(address).unreported if address else "the link has no address":
        where = place(staging.get(holder).document, link.line)
        report.note(f"{where}: {address or link.handle or link.name}: {problem}")


def _close_for_want_of(staging: Staging, report: Report, holder: int, link: Link) -> None:
    staged = staging.get(holder)
    staging.rewrite(holder, staged.record._replace(closed=True))
    report.fault(
        f"{place(staged.document, link.line)}: {staged.record.name} is closed, because it "
        f"requires {link.targets[0]}, which is not in this import"
    )
