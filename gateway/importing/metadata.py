"""Importing IMDI, CMDI, OLAC and Dublin Core from a file, a folder or an address."""

import os
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from catalogue.vocabulary import is_web_url
from gateway.archive import Archive
from gateway.archive.actors import Actor, record
from gateway.database import Transaction
from gateway.database.sql import batches
from gateway.fixity import checksums, versions
from gateway.holds.renamed_files import Recognition
from gateway.importing import committing, earlier_imports, keeping_originals, pruning, relations
from gateway.importing.applying_records import Applier, Touched
from gateway.importing.checking import Checks, check_records
from gateway.importing.commit_steps import Step
from gateway.importing.committing import Import
from gateway.importing.deposits import Derived
from gateway.importing.doubts import Doubts
from gateway.importing.link_targets import folders_around
from gateway.importing.reading_records import Advance
from gateway.importing.report import Report
from gateway.importing.sources import Reach, Reading, address_of, read_source
from gateway.tree import editing as tree
from gateway.tree.store import descriptions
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
    wait_for_index: bool = False
    checks: Checks = field(default_factory=Checks)


def unwatched(_name: str, _size: int | None) -> Advance:
    return lambda count: None


def import_metadata(
    archive: Archive, actor: Actor, source: str, at: str, options: Options, stage: Stage = unwatched
) -> Report:
    """Nothing is fetched or parsed while the store is locked."""
    actor.require_administrator()
    address, report = address_of(source), Report()
    with archive.read() as tx:
        at = earlier_imports.top_path(tx, parse_path(at), address)
        known = descriptions.source_at(tx, at, address)
    since = known.since if known and not options.full else None
    advance = stage("Reading", None)
    strict = options.strict or options.checks.refuse_faults

    def record_it(tx: Transaction) -> None:
        names = ("collections", "resources", "changed", "withdrawn", "held")
        counts = {name: getattr(report, name) for name in names}
        record(tx, actor, "metadata-imported", at, source=address, **counts)

    with (
        closing(Derived(archive)) as derived,
        read_source(
            archive, address, options.reach, since, report, advance, derived, strict=strict
        ) as reading,
    ):
        count = reading.staging.count()
        if report.faults and (strict or not count):
            return report
        check_records(archive, options.checks, at, address, reading.staging, report)
        with committing.alone(archive, report.note, report.hold) as work:
            files, folders = reading.staging.locations(), _folders_of(address)
            found = earlier_imports.look_for_known_files(archive, work, files, at, folders)
            work.begin(count)
            advance = stage("Importing", count)
            touched = _apply(work, reading, found, address, at, options, report, advance)
            try:
                if not options.dry_run:
                    work.commit(record_it)
            finally:
                if work.is_committed:
                    derived.commit()
    _review(archive, actor, touched, options, report)
    report.applied = not options.dry_run
    return report


def _folders_of(address: str) -> list[str]:
    """Where its files may have been."""
    return [] if is_web_url(address) else [*map(os.path.realpath, folders_around(Path(address)))]


def _apply(
    work: Import,
    reading: Reading,
    found: Recognition,
    address: str,
    at: str,
    options: Options,
    report: Report,
    advance: Advance,
) -> list[Touched]:
    staging, top = reading.staging, tree.ensure_collection(work.tx, at)
    known = descriptions.source_at(work.tx, at, address)
    source = descriptions.ensure_source(work.tx, top, address)
    described = (
        earlier_imports.described_folders(work.tx, address) if reading.has_no_records else []
    )
    if described:
        report.note(f"{address} has no record now, though it had. Is all of it mounted?")
        reading = reading._replace(is_whole=False)
    work.give_way(now=True)
    work.later(Step.SET_SINCE, [(source.id, reading.next_since and reading.next_since.isoformat())])
    doubts = Doubts(work, staging, found, address, described)
    applier = Applier(work, reading, top, source, report, found, doubts)
    applier.apply(advance)
    keeping_originals.keep(work, staging)
    earlier_imports.take_note(work, found, report)
    relations.store_ties(work, staging, source, report)
    if known is None:
        return applier.touched
    gone = pruning.deleted(work, staging, source)
    if reading.is_whole:
        relations.drop_stale_ties(work, staging, source, report)
        gone |= pruning.unmentioned(work, staging, source, applier.unread_paths)
    else:
        gone |= pruning.dropped_parts(work, staging)
    may_prune = options.prune and not (report.faults or described)
    if options.prune and not may_prune:
        report.note("nothing was withdrawn, because not everything could be read")
    pruning.settle(work, staging, source, gone, report, prune=may_prune)
    return applier.touched


def _review(
    archive: Archive, actor: Actor, touched: list[Touched], options: Options, report: Report
) -> None:
    """Files are read here, with the store unlocked, to see if they still hold the same bytes."""
    for batch in batches(() if options.dry_run else touched):
        left_behind = {each.node: checksums.first_checksum(each.former, 0) for each in batch}
        with archive.write() as tx:
            checksums.store(tx, {node: found for node, found in left_behind.items() if found})
    stored = [each.stored for each in touched]
    review = versions.review(
        archive, actor, stored, new_versions=options.new_versions, dry_run=options.dry_run
    )
    report.changed += review.changed
    for note in review.notes:
        report.note(note)
