"""Recognising what the operator has named, and reading it all."""

import os
import ssl
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import NamedTuple
from urllib.parse import parse_qsl, urlencode, urlsplit

from catalogue import CatalogueError, datacite, is_metadata, read_records
from catalogue.cmdi.profiles import Profiles
from catalogue.fetching import Fetcher, Hosts
from catalogue.oai.harvester import Harvest, is_repository
from catalogue.packages import is_package_document
from catalogue.staging import area
from catalogue.vocabulary import is_web_url
from gateway.archive import Archive
from gateway.base.errors import InputError
from gateway.importing.deposits import Derived, is_text, read_area, read_texts
from gateway.importing.link_targets import Places, folders_around
from gateway.importing.linking_records import link_up
from gateway.importing.parsing import chunks_of
from gateway.importing.reading_packages import restrict_staged
from gateway.importing.reading_records import Advance, Reader
from gateway.importing.report import Report
from gateway.importing.store.staging import Staging, scratch
from gateway.resources.private_files import PrivateFiles

METADATA_EXTENSIONS = (".imdi", ".cmdi")
_XML_EXTENSIONS = (".xml", ".olac")
_SAMPLES_OF_UNDESCRIBED = 5


@dataclass(frozen=True)
class Reach:
    """What the operator allows an import to use, beyond the source itself."""

    hosts: Sequence[str] = ()
    folders: Sequence[Path] = ()
    rewrites: Mapping[str, str] = field(default_factory=dict)  # of the beginnings of links
    tls: ssl.SSLContext | None = None  # default: the usual authorities
    profiles: Sequence[Path] = ()  # folders with the schemas of CMDI profiles


class Reading(NamedTuple):
    staging: Staging
    is_whole: bool  # what it does not hold, the source no longer has
    next_since: datetime | None
    has_no_records: bool = False  # it is a folder of texts and plain files


def address_of(source: str) -> str:
    """The one spelling by which a source is known from one import to the next."""
    if is_web_url(source):
        if "@" in source.split("/")[2]:
            raise InputError("write the address without a user name or password")
        _hosts([source])
        return source
    if "://" in source or not os.path.exists(source):
        raise InputError(f"{source} is no file, folder or http(s) address")
    return os.path.realpath(source)


def holds_metadata(archive: Archive, folder: str) -> bool:
    described = (_is_metadata_file(file) or is_text(file) for file in _files_in(folder, archive))
    return any(described) or area.folder_of(Path(folder)) is not None


@contextmanager
def read_source(
    archive: Archive,
    address: str,
    reach: Reach,
    since: datetime | None,
    report: Report,
    advance: Advance,
    derived: Derived | None = None,
    *,
    strict: bool = False,
) -> Iterator[Reading]:
    is_remote, private = is_web_url(address), PrivateFiles(archive)
    if not is_remote:
        private.require_public(address)
    rewritten = list(reach.rewrites.values())
    hosts = _hosts([*reach.hosts, *filter(is_web_url, [address, *rewritten])])
    folders = [*reach.folders, *(Path(to) for to in rewritten if to.startswith("/"))]
    folders = [] if is_remote else [*folders_around(Path(address)), *folders]
    deposit = area.folder_of(Path(address)) if derived and not is_remote else None
    folders += [derived.folder] if derived and deposit else []
    places = Places(folders, private, hosts, reach.rewrites)
    has_no_records = False
    with scratch() as staging:
        with Fetcher(hosts, tls=reach.tls) as fetcher:
            reader = Reader(staging, places, fetcher, report, advance)
            top = [address] if os.path.isdir(address) else []
            reader.profiles = Profiles([*reach.profiles, *top], report.note)
            harvest = _harvest_of(address, fetcher, since) if is_remote else None
            if harvest:
                reader.harvest(harvest, address)
            elif derived and deposit:
                read_area(deposit, reader, derived)
            elif not is_remote and os.path.isdir(address):
                has_no_records = not _read_folder(archive, address, reader)
                restrict_staged(staging, address, report, strict=strict)
            else:
                _refuse_package(address)
                staging.want(address)
                reader.read_documents()
        link_up(staging, report, address, harvested=harvest is not None)
        is_whole = not report.faults and not (harvest and since)
        yield Reading(staging, is_whole, harvest.next_since if harvest else None, has_no_records)


def _refuse_package(address: str) -> None:
    if is_web_url(address) or datacite.is_document(address):
        return
    if package := is_package_document(address):
        raise InputError(
            f"{address} is {package}, which is not imported by itself. Import its folder. If damlr "
            "does not read this format, the files are held until a manager releases them"
        )


def _hosts(names: Sequence[str]) -> Hosts:
    try:
        return Hosts(names)
    except CatalogueError as error:
        raise InputError(str(error)) from None


def _harvest_of(url: str, fetcher: Fetcher, since: datetime | None) -> Harvest | None:
    """The URL's own `set` and `metadataPrefix` choose what is harvested."""
    parts = urlsplit(url)
    query = dict(parse_qsl(parts.query))
    verb, prefix, set_spec = (query.pop(name, None) for name in ("verb", "metadataPrefix", "set"))
    base_url = parts._replace(query=urlencode(query), fragment="").geturl()
    if verb == "GetRecord" or parts.path.lower().endswith(METADATA_EXTENSIONS):
        return None
    if verb or prefix or set_spec or is_repository(fetcher, base_url):
        return Harvest(fetcher, base_url, prefix=prefix, set_spec=set_spec, since=since)
    return None


def _read_folder(archive: Archive, folder: str, reader: Reader) -> bool:
    """False if it has no metadata."""
    staging, report = reader.staging, reader.report
    for file in filter(_is_metadata_file, _files_in(folder, archive, report)):
        if file.isprintable():
            staging.want(file)
        else:
            report.fault(f"{file}: the file's name is not UTF-8 text; rename it")
            staging.mark_unreadable(file)
    reader.read_documents()
    if not staging.count() and not report.faults:
        read_texts(folder, _files_in(folder, archive), reader)
        return False
    # Where a record speaks for a text, the text's own licence can restrict it, but never open it.
    for file in filter(is_text, _files_in(folder, archive)):
        if not file.isprintable():
            continue
        if record_id := staging.by_address(file):
            _add_own_statements(staging, record_id, file)
        else:
            staging.want(file)
    reader.read_documents()
    undescribed, samples = 0, list[str]()
    for file in _files_in(folder, archive):
        if file.isprintable() and not staging.by_address(file) and not staging.is_wanted(file):
            try:
                _sniff(file)
            except CatalogueError as error:
                report.fault(error.located(file))
                staging.mark_unreadable(file)
                continue
            undescribed += 1
            if len(samples) < _SAMPLES_OF_UNDESCRIBED:
                samples.append(os.path.relpath(file, folder))
    if undescribed:
        report.note(
            f"no record describes {undescribed:,} of the folder's files, which are not imported: "
            + ", ".join(samples + ["…"] * (undescribed > len(samples)))
            + ". --format files imports every file, but ignores the metadata and its restrictions"
        )
    return True


def _add_own_statements(staging: Staging, record_id: int, file: str) -> None:
    if staging.get(record_id).document == file:
        return
    with suppress(CatalogueError), closing(chunks_of(file)) as chunks:
        for text in islice(read_records(chunks), 1):
            staging.note_own_statements(record_id, text.statements)


def _files_in(folder: str, archive: Archive, report: Report | None = None) -> Iterator[str]:
    """Neither hidden files nor symbolic links. `report` is told of the private ones."""
    private = PrivateFiles(archive, derived=True)
    waiting = [os.path.realpath(folder)]
    while waiting:
        place, files, folders = waiting.pop(), list[str](), list[str]()
        try:
            with os.scandir(place) as listing:
                for entry in listing:
                    if entry.name.startswith("."):
                        continue
                    is_folder = entry.is_dir(follow_symlinks=False)
                    if why := (private.of_folder if is_folder else private.of_file)(entry.path):
                        if report:
                            report.note(f"skipped {entry.path!r}: {why}")
                    elif is_folder:
                        folders.append(entry.path)
                    elif entry.is_file(follow_symlinks=False):
                        files.append(entry.name)
        except OSError as error:
            raise InputError(f"cannot read {error.filename}: {error.strerror}") from None
        yield from (os.path.join(place, name) for name in sorted(files))
        waiting += sorted(folders, reverse=True)


def _is_metadata_file(file: str) -> bool:
    with suppress(CatalogueError):
        return file.lower().endswith(METADATA_EXTENSIONS) or (_sniff(file) and not is_text(file))
    return False


def _sniff(file: str) -> bool:
    if not file.lower().endswith(_XML_EXTENSIONS):
        return False
    with closing(chunks_of(file, 2048)) as chunks:
        return is_metadata(chunks)
