"""Checking what an import has read, before anything is stored."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from enum import StrEnum
from itertools import islice
from pathlib import Path

from catalogue import Kind
from catalogue.checking import files_in
from catalogue.staging import area, manifest
from catalogue.validation.files import Inspector
from catalogue.validation.requirements import Requirements
from catalogue.validation.schema_files import Schema
from catalogue.vocabulary import is_web_url
from gateway.archive import Archive
from gateway.base.errors import InputError
from gateway.deposits import rules, store
from gateway.deposits.checking import inspector_for, refusers
from gateway.importing.reading_packages import Packages
from gateway.importing.report import Changes
from gateway.importing.store.staging import Staging
from gateway.tree.store.nodes import LocationKind
from policies.paths import is_within

# What a quick check looks at: so much of the records, and so much again of the other files.
QUICK_FILES = 5000
QUICK_BYTES = 4 * 1024 * 1024


class Mode(StrEnum):
    OFF = "off"
    WARN = "warn"
    REFUSE = "refuse"
    STRICT = "strict"


@dataclass(frozen=True)
class Checks:
    """With no mode, the check is quick unless a schema or a collection's rules ask for more."""

    mode: Mode | None = None
    schemas: Sequence[Schema] = ()

    @property
    def refuse_faults(self) -> bool:
        return self.mode in (Mode.REFUSE, Mode.STRICT)


class FailedCheckError(InputError):
    exit_code = 1
    reason = "failed-check"


def check_files(
    archive: Archive,
    checks: Checks,
    at: str,
    folder: str,
    files: Iterable[str],
    packages: Packages,
    report: Changes,
) -> None:
    """Of a plain folder, which packages may describe."""
    with _checking(archive, checks, at, report) as run:
        above = run.inspector.requirements
        for file in run.limited(files):
            path = at.rstrip("/") + file.removeprefix(folder)
            below = [each for each in run.below if is_within(path, each.origin)]
            run.inspector.requirements = [*above, *below]
            found = run.inspector.inspect(Path(file), is_record=packages.is_read(file))
            if run.has_fields and not found.is_record:
                entries = (packages.own(str(each)) for each in (file, *Path(file).parents))
                run.inspector.require_fields([e.record for e in entries if e], file, None)


def check_records(
    archive: Archive, checks: Checks, at: str, address: str, staging: Staging, report: Changes
) -> None:
    """Of metadata. What could not be read, and what is missing, the import has reported itself."""
    with _checking(archive, checks, at, report) as run:
        inspector = run.inspector
        for each in run.below:
            report.note(f"the deposit rules of {each.origin} hold only for imports at or below it")
        is_remote = is_web_url(address)
        for each in inspector.requirements if is_remote else ():
            if each.schemas or each.formats:
                message = f"only files on this machine can be checked as {each.origin} asks"
                inspector.breach(each, address, None, message)
        if not is_remote and (folder := area.folder_of(Path(address))):
            for file in run.limited(map(str, files_in(folder))):
                inspector.inspect(Path(file), is_record=file.lower().endswith(manifest.NAME))
        elif not is_remote:
            for file in run.limited(_documents(staging)):
                inspector.inspect(Path(file), is_record=True)
            located = (e.address for e in staging.locations() if e.kind == LocationKind.FILE)
            for file in run.limited(located):
                inspector.inspect(Path(file))
        for staged, holders in staging.with_holders() if run.has_fields else ():
            if staged.record.kind is Kind.RESOURCE:
                inspector.require_fields([staged.record, *holders], staged.document, staged.line)
        if checks.mode is Mode.STRICT and (missing := staging.first_without_file()):
            inspector.findings.warn(*missing, "this resource's file is missing or out of reach")


def _documents(staging: Staging) -> Iterator[str]:
    unreadable = set(staging.unreadable())
    for _number, address, _named_at in staging.wanted():
        if (
            address not in unreadable
            and os.path.isfile(address)
            and not staging.by_address(address)
        ):
            yield address


@dataclass
class _Run:
    inspector: Inspector
    below: list[Requirements]  # of collections inside the one that is imported into
    mode: Mode | None
    is_cut_short: bool = False

    @property
    def has_fields(self) -> bool:
        return any(each.fields for each in self.inspector.requirements)

    def limited(self, files: Iterable[str]) -> Iterator[str]:
        if self.mode is Mode.OFF:
            return
        if self.mode or self.inspector.requirements or self.below:
            yield from files
            return
        rest = iter(files)
        self.inspector.allowance = QUICK_BYTES
        yield from islice(rest, QUICK_FILES)
        self.is_cut_short |= bool(self.inspector.passed_over or next(rest, None))


@contextmanager
def _checking(archive: Archive, checks: Checks, at: str, report: Changes) -> Iterator[_Run]:
    requirements, below = list[Requirements](), list[Requirements]()
    if checks.mode is not Mode.OFF:
        with archive.read() as tx:
            requirements = rules.in_force(tx, at)
            below = store.at(tx, [e for e in store.paths(tx) if e != at and is_within(e, at)])
    if checks.schemas:
        requirements.append(Requirements("--schema", checks.schemas, enforced=True))
    with closing(inspector_for(requirements)) as inspector:
        yield (run := _Run(inspector, below, checks.mode))
    findings = inspector.findings
    unused = [each.name for each in checks.schemas if each not in inspector.applied]
    if unused and not findings.faults:
        raise InputError(
            f"Nothing was imported: no document is of the kind that {unused[0]} is for"
        )
    lines = [str(each) for each in findings.listed]
    if unlisted := findings.faults + findings.warnings - len(lines):
        lines.append(f"and {unlisted:,} more")
    if why := _refusal(checks, inspector):
        raise FailedCheckError.listing(f"Nothing was imported, because {why}:", lines, len(lines))
    if run.is_cut_short:
        lines.insert(0, "only part of this large import was checked; --check warn checks it all")
    report.findings = lines


def _refusal(checks: Checks, inspector: Inspector) -> str:
    mode = checks.mode
    if mode is not Mode.WARN and (origins := refusers(inspector)):
        return f"it breaks the rules of {', '.join(origins)}"
    if checks.refuse_faults and inspector.findings.faults:
        return "the checks found faults"
    return "the checks gave warnings" if mode is Mode.STRICT and inspector.findings.warnings else ""
