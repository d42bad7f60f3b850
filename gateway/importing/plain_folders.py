"""Importing a folder as a tree of its files, with what the packages in it say of them."""

import os
import stat
import tempfile
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from json import dumps, loads
from pathlib import Path

from gateway.archive import Archive
from gateway.archive.actors import Actor, record
from gateway.base.errors import InputError, UnavailableError
from gateway.database.sql import batches
from gateway.fixity import versions
from gateway.holds.unread_packages import Surroundings
from gateway.importing import committing, earlier_imports, reading_packages
from gateway.importing.applying_packages import Describer
from gateway.importing.buckets import Outline, OutlineSurroundings
from gateway.importing.checking import Checks, check_files
from gateway.importing.commit_steps import Step
from gateway.importing.placing_files import Found, Placer
from gateway.importing.renamed_folders import RenamedFolders
from gateway.importing.report import FolderReport
from gateway.resources.adding import require_no_copy
from gateway.resources.private_files import PrivateFiles
from gateway.tree import editing as tree
from policies import NotationError
from policies.paths import join, parse_path

Wanted = Callable[[str], bool] | None  # None for everything


def import_folder(
    archive: Archive,
    actor: Actor,
    folder: Path | Outline,
    at: str,
    *,
    dry_run: bool = False,
    new_versions: bool = False,
    checks: Checks | None = None,
    plain: bool = False,
    strict: bool = False,
    advance: Callable[[int], object] = lambda count: None,
) -> FolderReport:
    """Files stay where they are. Importing again adds what is new, and deletes nothing.

    `folder` may be a spreadsheet, which stands for the files that it names.
    `plain` reads no package. Nor is any read in a bucket, for which `folder` is its outline.
    """
    actor.require_administrator()
    outline = folder if isinstance(folder, Outline) else None
    if isinstance(folder, Outline):
        address, report, sheet, plain, checks = folder.address, folder.report, None, True, None
    else:
        address, report = str(folder.resolve()), FolderReport()
        sheet = address if folder.is_file() else None
    address = reading_packages.folder_described_by(sheet) if sheet else address
    private = PrivateFiles(archive, derived=True)
    private.require_public(outline.folder if outline else address)
    with archive.read() as tx:
        at = earlier_imports.top_path(tx, parse_path(at), address)
    with (
        reading_packages.read(address, report, sheet=sheet, plain=plain, strict=strict) as packages,
        _spooled(
            outline.in_bucket(_read(outline.folder, at, private, outline, None))
            if outline
            else _read(address, at, private, report, packages.speak_of if sheet else None),
            advance,
        ) as (count, everything),
        committing.alone(archive, report.note, report.hold) as work,
    ):
        if checks:
            names = (each.file for each in everything() if each.size is not None)
            check_files(archive, checks, at, address, names, packages, report)
        files = (each.location(0) for each in everything() if each.size is not None)
        found = earlier_imports.look_for_known_files(archive, work, files, at, [address])
        renamed = RenamedFolders(archive, work.guard, found, address)
        around = Surroundings(address, is_read=packages.is_read)
        around = OutlineSurroundings(outline) if outline else around
        around.survey(each.file for each in everything() if each.size is not None)
        work.begin(count)
        require_no_copy(work.tx, at)
        top = tree.ensure_collection(work.tx, at)
        describer = Describer(work, packages, address, top, report)
        placer = Placer(work, address, top, found, renamed, around, describer, report)
        for batch in batches(everything(), 250):
            placer.place(batch)
            work.give_way()
        describer.finish()
        earlier_imports.take_note(work, found, report)
        work.later(Step.MAP_FOLDER, ((each, None) for each in renamed.vanished))
        counts = {name: getattr(report, name) for name in ("resources", "moved", "held")}
        counts["touched"] = len(placer.touched)
        if not dry_run:
            work.commit(
                lambda tx: record(tx, actor, "folder-imported", at, folder=address, **counts)
            )
    review = versions.review(
        archive, actor, placer.touched, new_versions=new_versions, dry_run=dry_run
    )
    report.unchanged += review.unchanged
    report.changed += review.changed
    for note in review.notes:
        report.note(note)
    return report


@contextmanager
def _spooled(
    found: Iterator[Found], advance: Callable[[int], object]
) -> Iterator[tuple[int, Callable[[], Iterator[Found]]]]:
    """Storage may be slow, so it is read before any write begins. A spool keeps memory flat."""

    def again() -> Iterator[Found]:
        with open(spool.fileno(), "rb", closefd=False) as lines:
            lines.seek(0)
            yield from (Found(*loads(line)) for line in lines)

    with ExitStack() as stack:
        count = 0
        try:
            # Closing a file tries once more to write what is left, so it is unbuffered.
            spool = stack.enter_context(tempfile.TemporaryFile(buffering=0))
            for batch in batches(found):
                rest = "".join(f"{dumps(each)}\n" for each in batch).encode()
                while rest:
                    rest = rest[spool.write(rest) :]
                count += len(batch)
                advance(len(batch))
        except OSError as error:
            raise UnavailableError(
                f"Nothing was imported: cannot write to the temporary folder: {error.strerror}. "
                "Make room there, or name another with TMPDIR"
            ) from None
        yield count, again


def _read(
    folder: str, at: str, private: PrivateFiles, report: FolderReport | Outline, is_wanted: Wanted
) -> Iterator[Found]:
    try:
        yield from _walk(folder, at, private, report, is_wanted)
    except OSError as error:
        raise InputError(f"cannot read {error.filename}: {error.strerror}") from None


def _walk(
    folder: str, at: str, private: PrivateFiles, report: FolderReport | Outline, is_wanted: Wanted
) -> Iterator[Found]:
    """Parents come before their children. Of a folder's entries, only the names are held."""
    taken: set[str] = set()
    for name in sorted(os.listdir(folder)):
        file = os.path.join(folder, name)
        if is_wanted and not is_wanted(file):
            continue
        try:
            path = parse_path(join(at, name))
        except NotationError as error:
            report.skip(file, str(error))
            continue
        status, spelling = os.lstat(file), unicodedata.normalize("NFC", name)
        is_folder = stat.S_ISDIR(status.st_mode)
        if name.startswith("."):
            report.skip(file, "hidden files are not imported")
        elif why := private.of_folder(file) if is_folder else private.of_file(file):
            report.skip(file, why)
        elif spelling in taken:
            report.skip(file, "another name here differs only in how its accents are encoded")
        elif is_folder:
            yield Found(spelling, file, None, 0)
            yield from _walk(file, path, private, report, is_wanted)
        elif stat.S_ISREG(status.st_mode):
            yield Found(spelling, file, status.st_size, status.st_mtime_ns)
        else:
            report.skip(file, "links and special files are not followed")
        taken.add(spelling)
