"""Importing IMDI, CMDI, OLAC and Dublin Core from a file, a folder or an address."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field

from gateway.archive import Archive
from gateway.copies import checksums, versions
from gateway.services import tree
from gateway.services.actors import Actor, record
from gateway.services.importing import pruning, tying
from gateway.services.importing.applying import Applier, Doubt
from gateway.services.importing.deposits import Derived
from gateway.services.importing.reading import Advance
from gateway.services.importing.report import Report
from gateway.services.importing.sources import Reach, Reading, address_of, read_source
from gateway.store import Transaction, descriptions
from gateway.store.base import batches
from policies.paths import parse_path

# Begins a stage of the work, given its name and its size if that is known.
Stage = Callable[[str, int | None], Advance]


@dataclass(frozen=True)
class Options:
    reach: Reach = field(default_factory=Reach)
    dry_run: bool = False
    strict: bool = False  # import nothing if anything cannot be read
    prune: bool = False
    new_versions: bool = False
    full: bool = False  # harvest everything, not only what changed


def unwatched(_name: str, _size: int | None) -> Advance:
    return lambda count: None


def import_metadata(
    archive: Archive, actor: Actor, source: str, at: str, options: Options, stage: Stage = unwatched
) -> Report:
    """Nothing is fetched or parsed while the store is locked."""
    actor.require_administrator()
    address, at, report = address_of(source), parse_path(at), Report()
    with archive.read() as tx:
        earlier = descriptions.source_at(tx, at, address)
    since = earlier.since if earlier and not options.full else None
    advance = stage("Reading", None)
    with (
        closing(Derived(archive)) as derived,
        read_source(archive, address, options.reach, since, report, advance, derived) as reading,
    ):
        count = reading.staging.count()
        if report.faults and (options.strict or not count):
            return report
        with archive.write(dry_run=options.dry_run) as tx:
            doubts = _apply(tx, reading, address, at, options, report, stage("Importing", count))
            names = ("collections", "resources", "changed", "withdrawn")
            counts = {name: getattr(report, name) for name in names}
            record(tx, actor, "metadata-imported", at, source=address, **counts)
        if not options.dry_run:
            derived.commit()
    _review(archive, actor, doubts, options, report)
    report.applied = not options.dry_run
    return report


def _apply(
    tx: Transaction,
    reading: Reading,
    address: str,
    at: str,
    options: Options,
    report: Report,
    advance: Advance,
) -> list[Doubt]:
    staging, top = reading.staging, tree.ensure_collection(tx, at)
    is_repeat = descriptions.source_at(tx, at, address) is not None
    source = descriptions.save_source(tx, top, address, reading.next_since)
    applier = Applier(tx, reading, top, source, report)
    applier.apply(advance)
    tying.store_ties(tx, staging, source, report)
    if not is_repeat:
        return applier.doubts
    pruning.mark_deleted(tx, staging, source)
    if reading.is_whole:
        tying.drop_stale_ties(tx, staging, source, report)
        pruning.mark_unmentioned(tx, staging, source, applier.unread_paths)
    else:
        pruning.mark_dropped_parts(tx, staging)
    if options.prune and report.faults:
        report.note("nothing was withdrawn, because not everything could be read")
    pruning.settle(tx, source, report, prune=options.prune and not report.faults)
    return applier.doubts


def _review(
    archive: Archive, actor: Actor, doubts: list[Doubt], options: Options, report: Report
) -> None:
    """Files are read here, with the store unlocked, to see if they still hold the same bytes."""
    for batch in batches(() if options.dry_run else doubts):
        left_behind = {doubt.node: checksums.first_checksum(doubt.former, 0) for doubt in batch}
        with archive.write() as tx:
            checksums.store(tx, {node: found for node, found in left_behind.items() if found})
    stored = [doubt.stored for doubt in doubts]
    review = versions.review(
        archive, actor, stored, new_versions=options.new_versions, dry_run=options.dry_run
    )
    report.changed += review.changed
    for note in review.notes:
        report.note(note)
