"""Keeping each resource's forms up to date with its file."""

import hashlib
import secrets
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import NamedTuple

from gateway.archive import Archive
from gateway.base.disk import no_room
from gateway.base.errors import UnavailableError
from gateway.database import Transaction, state
from gateway.media import child_process, forms, originals, store
from gateway.media.forms import Form
from gateway.media.originals import Original
from gateway.media.store import Conversion
from gateway.rights.targets import targets_of
from gateway.storage import extras
from gateway.tree import editing as tree
from gateway.tree.store import nodes
from gateway.tree.store.nodes import Location, NodeRow
from policies.paths import ROOT

ATTEMPTS = 3
RETRY_AFTER = timedelta(hours=6)
BACKGROUND_SECONDS = 3  # after these, a run of the job begins no further file
RESTART_SECONDS = 3600
UNKNOWN_FORMAT = "it is in no format that can be converted"
UNFINISHED = "it is being converted, or that was interrupted"

_CURSOR = "media.cursor"


@dataclass
class Report:
    made: int = 0
    unchanged: int = 0
    skipped: int = 0  # withdrawn, or with no file here
    failures: dict[str, str] = field(default_factory=dict)  # path: problem


class _Candidate(NamedTuple):
    node: NodeRow
    locations: Sequence[Location]  # none if it should have no forms
    before: Conversion | None


def make_all(
    archive: Archive,
    path: str = ROOT,
    *,
    retry: bool = False,
    advance: Callable[[int], object] = lambda count: None,
) -> Report:
    """`retry` also tries the files that have failed."""
    if not forms.is_installed():
        raise UnavailableError(f"this needs the extra `media`. Install it with: {forms.INSTALL}")
    with archive.read() as tx:
        path = tree.find(tx, path).path
    report = Report()
    for candidate in _candidates(archive, path, 0):
        _update(archive, candidate, report, retry)
        advance(1)
    forms.remove_strays(archive)
    return report


def in_background(archive: Archive) -> None:
    """The job. It takes new resources first, and then looks at all again, once an hour.

    Where nothing is to be made, it still deletes the forms of files that have changed or gone.
    """
    may_make = archive.settings.media.background and forms.is_installed()
    if not may_make and not forms.folder(archive).exists() and not extras.buckets(archive):
        return
    deadline = time.monotonic() + BACKGROUND_SECONDS
    with archive.read() as tx:
        now, last_id = tx.now.timestamp(), nodes.last_id(tx)
        after, began = before = state.get(tx, _CURSOR) or [0, now]
    if after >= last_id and abs(now - began) > RESTART_SECONDS:
        forms.remove_strays(archive)
        after, began = 0, now
    for candidate in _candidates(archive, ROOT, after):
        _update(archive, candidate, Report(), may_make=may_make)
        after = min(candidate.node.id, last_id)
        if time.monotonic() > deadline:
            break
    else:
        after = last_id
    if [after, began] != before:
        with archive.write() as tx:
            state.store(tx, _CURSOR, [after, began])


def _candidates(archive: Archive, path: str, after: int) -> Iterator[_Candidate]:
    """No transaction stays open while one is being converted."""
    while True:
        with archive.read() as tx:
            batch = _described(tx, store.candidates(tx, path, after, 100))
        if not batch:
            return
        yield from batch
        after = batch[-1].node.id


def _described(tx: Transaction, batch: list[NodeRow]) -> list[_Candidate]:
    ids, targets = [node.id for node in batch], targets_of(tx, batch)
    locations, stored = nodes.locations_of(tx, ids), store.of(tx, ids)
    for node in batch:
        if node.type not in store.TYPES or any(n.withdrawn for n in targets[node.path].lineage):
            locations.pop(node.id, None)
    return [_Candidate(node, locations.get(node.id, ()), stored.get(node.id)) for node in batch]


def _update(
    archive: Archive,
    candidate: _Candidate,
    report: Report,
    retry: bool = False,
    may_make: bool = True,
) -> None:
    node, locations, before = candidate
    problem = None
    try:
        with originals.opened(locations) as original:
            kept = before and _if_same_bytes(archive, before, original)
            if kept and not (may_make and _is_due(archive, kept, retry)):
                report.unchanged += not kept.problem
                problem = kept.problem
            elif may_make:
                attempts = kept.attempts if kept and kept.problem and not retry else 0
                problem = _convert(archive, node, original, attempts + 1)
                report.made += not problem
            else:
                _destroy(archive, before)
    except FileNotFoundError:
        report.skipped += 1
        _destroy(archive, before)
    except OSError as error:
        if full := no_room(error):
            raise full from error
        problem = f"it cannot be read, or its forms cannot be written: {error}"
    if problem:
        report.failures[node.path] = problem


def _destroy(archive: Archive, conversion: Conversion | None) -> None:
    if conversion:
        with archive.write() as tx:
            forms.destroy(tx, archive, conversion.node_id)


def _if_same_bytes(archive: Archive, before: Conversion, original: Original) -> Conversion | None:
    """A file that was only moved, or given to another owner, keeps its forms."""
    if (stamp := original.stamp()) == before.stamp:
        return before
    if before.sha256 is None or _sha256(original) != before.sha256:
        return None
    _replace(archive, before, restamped := before._replace(stamp=stamp))
    return restamped


def _is_due(archive: Archive, conversion: Conversion, retry: bool) -> bool:
    if not forms.are_all_there(archive, conversion):
        return True
    if conversion.problem in (None, UNKNOWN_FORMAT):
        return False
    return retry or (
        conversion.attempts < ATTEMPTS and archive.clock() > _retry_time(archive, conversion)
    )


def _retry_time(archive: Archive, conversion: Conversion) -> datetime:
    longest = timedelta(seconds=archive.settings.media.time_limit_seconds)
    return conversion.tried_at + longest + RETRY_AFTER


def _convert(archive: Archive, node: NodeRow, original: Original, attempt: int) -> str | None:
    """The attempt is recorded first, so that a file that brings the machine down is given up."""
    stamp, is_known = original.stamp(), child_process.is_known_format(original.descriptor)
    problem = UNFINISHED if is_known else UNKNOWN_FORMAT
    begun = Conversion(node.id, secrets.token_hex(16), stamp, archive.clock(), attempt, problem)
    with archive.write() as tx:
        if not nodes.by_ids(tx, [node.id]):
            return None
        forms.destroy(tx, archive, node.id)
        store.save(tx, begun := begun._replace(bucket=extras.default_bucket(tx)))
    if not is_known:
        return problem
    outputs = {form.value: forms.file_of(archive, begun, form) for form in Form}
    try:
        sha256 = _sha256(original)
        result = child_process.convert(original.descriptor, outputs, archive.settings.media)
    except UnavailableError:  # a full disk is not the file's fault
        _destroy(archive, begun)
        raise
    except OSError as error:
        _replace(archive, begun, begun._replace(problem=f"it cannot be converted: {error}"))
        raise
    done = begun._replace(problem=result.problem, sha256=sha256, forms=result.forms, **result.facts)
    try:
        forms.move_to_bucket(archive, done)
    except UnavailableError:
        _destroy(archive, begun)
        raise
    if original.stamp() == stamp and _replace(archive, begun, done):
        return result.problem
    forms.discard(archive, done)
    return "it changed while it was being converted"


def _replace(archive: Archive, old: Conversion, new: Conversion) -> bool:
    """False if it has meanwhile been destroyed, or begun again."""
    with archive.write() as tx:
        present = store.of(tx, [old.node_id]).get(old.node_id)
        if is_ours := present is not None and present.key == old.key:
            store.save(tx, new)
    return is_ours


def _sha256(original: Original) -> str:
    with open(original.descriptor, "rb", closefd=False) as file:
        file.seek(0)
        return hashlib.file_digest(file, "sha256").hexdigest()
