"""Importing a bucket as a plain folder.

Its listing is laid out in a temporary folder as an *outline*: empty files, but for the first bytes
of those that may be metadata. Whatever judges a folder by its contents then judges the outline.
"""

import os
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from tempfile import TemporaryDirectory

from catalogue.packages import HEAD_BYTES, may_be_document
from catalogue.spreadsheet.reader import ENDINGS as SHEETS
from gateway.archive import Archive
from gateway.base.disk import no_room
from gateway.base.errors import DamlrError, InputError, UnavailableError
from gateway.database.sql import batches
from gateway.delivery import buckets
from gateway.holds.guard import Doubt
from gateway.holds.unread_packages import FOLDERS_ABOVE, METADATA_FOLDERS, Surroundings
from gateway.importing import reading_packages
from gateway.importing.placing_files import Found
from gateway.importing.report import FolderReport
from gateway.importing.sources import holds_metadata
from gateway.resources.private_files import PrivateFiles
from gateway.storage import s3, storages
from gateway.tree.store.nodes import S3_SCHEME, Location
from policies.paths import is_within

MAX_SHEET_BYTES = 50_000_000

_MAY_BE_RECORDS = (".xml", ".tei", ".imdi", ".cmdi")
_UNREAD = Doubt(
    "package", "its bucket has metadata that may restrict it, and that is not read there", once=True
)


class Outline:
    def __init__(self, address: str, scratch: str, own: list[storages.Listed]) -> None:
        self._own = own
        self.address, self.report = address, FolderReport()
        # Deep enough that no look at the folders above it leaves the scratch folder.
        self._root = os.path.join(os.path.realpath(scratch), *"_" * FOLDERS_ABOVE, "")
        self.folder = self.local(address)
        self._objects: dict[str, tuple[int, int]] = {}  # size and time, by address
        self.has_metadata = False

    def local(self, address: str) -> str:
        return self._root + address.removeprefix(S3_SCHEME)

    def remote(self, text: str) -> str:
        return text.replace(self._root, S3_SCHEME)

    def skip(self, file: str, why: str) -> None:
        self.report.skip(self.remote(file), self.remote(why))

    def in_bucket(self, found: Iterable[Found]) -> Iterator[Found]:
        for each in found:
            address = self.remote(each.file)
            size, modified_ns = (None, 0) if each.size is None else self._objects[address]
            yield Found(each.name, address, size, modified_ns)

    def draw(self) -> None:
        os.makedirs(self.folder)
        if not self._lay_out(s3.listing(self.address)):
            raise InputError(f"there is nothing below {self.address}/")
        above = self.address
        while s3.split(above)[1]:
            above = above.rpartition("/")[0]
            with suppress(PermissionError):  # the keys may be good for one prefix only
                self._lay_out(self._around(above))

    def _around(self, folder: str) -> Iterator[Location | str]:
        for each in s3.listing(folder, shallow=True):
            yield each
            is_metadata = (
                isinstance(each, str) and each.rpartition("/")[2].lower() in METADATA_FOLDERS
            )
            if is_metadata and not is_within(self.address, str(each)):
                yield from s3.listing(str(each))

    def _lay_out(self, listed: Iterable[Location | str]) -> int:
        count = 0
        with ThreadPoolExecutor(8) as threads:
            for batch in batches(listed):
                files = [each for each in batch if self._place(each) and not isinstance(each, str)]
                list(threads.map(self._fetch_head, files))
                count += len(batch)
        return count

    def _place(self, listed: Location | str) -> bool:
        """Whether it became a file. A key that ends in a slash stands for a folder."""
        address = f"{listed}/" if isinstance(listed, str) else listed.address
        file, is_wanted = self.local(address), is_within(address, self.address)
        *folders, name = s3.split(address)[1].split("/")
        if name != storages.OWNER_FILE and any(each.holds(address) for each in self._own):
            return False  # that one file is enough to have the storage skipped or refused
        try:
            if {"", ".", ".."} & {*folders, name or "/"} or "\0" in address:
                raise ValueError("its key has an empty part, a . or ..")
            self._make_folder(address.rpartition("/")[0])
            if not name or isinstance(listed, str):
                return False
            os.close(os.open(file, os.O_CREAT | os.O_EXCL | os.O_WRONLY, 0o600))
        except (ValueError, OSError) as error:
            if no_room(error):
                raise
            if is_wanted and address != self.address:
                self.report.skip(address, str(getattr(error, "strerror", error)))
            return False
        self._objects[address] = listed.size or 0, listed.modified_ns or 0
        return True

    def _make_folder(self, address: str) -> None:
        above = address
        while not os.path.lexists(self.local(above)):
            above = above.rpartition("/")[0]
        if above in self._objects:
            os.unlink(self.local(above))
            del self._objects[above]
            self.report.skip(above, "a folder has the same name")
        os.makedirs(self.local(address), exist_ok=True)

    def _fetch_head(self, location: Location) -> None:
        name = location.address.rpartition("/")[2].lower()
        is_telling = may_be_document(name) or name.endswith(_MAY_BE_RECORDS + tuple(SHEETS))
        if not (is_telling and location.size and location.address in self._objects):
            return
        most = MAX_SHEET_BYTES if name.endswith(SHEETS) else HEAD_BYTES
        steps = buckets.relayed(name, location, {"range": f"bytes=0-{most - 1}"}, False, 0)
        with closing(steps), open(self.local(location.address), "wb") as file:
            file.writelines(each for each in steps if isinstance(each, bytes))


class OutlineSurroundings(Surroundings):
    """It is asked about addresses in the bucket, and looks at the outline."""

    def __init__(self, outline: Outline) -> None:
        super().__init__(outline.folder)
        self._outline = outline

    def survey(self, files: Iterable[str]) -> None:
        super().survey(map(self._outline.local, files))

    def package(self, file: str) -> list[Doubt]:
        return super().package(self._outline.local(file)) or [_UNREAD] * self._outline.has_metadata

    def lost_metadata(self, file: str) -> list[Doubt]:
        return super().lost_metadata(self._outline.local(file))


@contextmanager
def outline_of(archive: Archive, source: str, *, plain: bool) -> Iterator[Outline]:
    """Unless it is `plain`, any metadata in the bucket holds its files."""
    with archive.read() as tx:
        own = storages.listing(tx)
    with TemporaryDirectory(prefix="damlr-") as scratch:
        outline = Outline(s3.parse_address(source), scratch, own)
        try:
            outline.draw()
        except OSError as error:
            why = f"cannot read {outline.address}: {error.strerror or error}"
            raise no_room(error) or UnavailableError(f"Nothing was imported: {why}") from None
        if why := PrivateFiles(archive).of_folder(outline.folder):
            raise InputError(f"{outline.address} cannot be served: {outline.remote(why)}")
        outline.has_metadata = not plain and _has_metadata(archive, outline.folder)
        yield outline


def _has_metadata(archive: Archive, folder: str) -> bool:
    try:
        with reading_packages.read(
            folder, FolderReport(), sheet=None, plain=False, strict=True
        ) as packages:
            return bool(packages.kinds) or holds_metadata(archive, folder)
    except DamlrError:  # as when a package misses the files that it lists
        return True
