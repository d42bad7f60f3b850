"""Reading documents into the scratch database, and following their links."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from functools import lru_cache
from typing import NamedTuple

from catalogue import CatalogueError, Kind, Language, Link, Record, Term
from catalogue.cmdi.profiles import Profiles
from catalogue.errors import AbsentError, RefusedError, place
from catalogue.fetching import Fetcher
from catalogue.oai.harvester import Harvest
from catalogue.record import THIS_DOCUMENT, distinct
from catalogue.redaction import records as redaction
from catalogue.vocabulary import file_name, is_web_url, local_part
from gateway.base.second_process import SharedWork
from gateway.importing import staging_originals
from gateway.importing.link_targets import Place, Places
from gateway.importing.parsing import Parsed, ParserAhead, Wanted, chunks_of, parse
from gateway.importing.report import Report
from gateway.importing.store.staging import DeadEnd, Staging, Standing
from gateway.tree.store.descriptions import Relation
from handles import Handle, HandleError, parse_handle

MAX_DOCUMENTS = 2_000_000
MAX_RECORDS = 10_000_000
MAX_KEY_LENGTH = 600
PARSED_TOGETHER = 40  # documents
BATCHES_ALONE = 10  # before a second process is started
# Keeps, for managers, a link that led nowhere.
LINK_TERM = "link"

Advance = Callable[[int], object]


@lru_cache(2000)
def handle_in(text: str) -> Handle | None:
    try:
        return parse_handle(text) if text else None
    except HandleError:
        return None


def names_of(reference: str) -> list[str]:
    """Under which a record is filed that calls itself so."""
    if reference.lower().startswith(("hdl:", "info:hdl/")) or "//hdl.handle.net/" in reference:
        return [f"hdl:{handle.key}"] if (handle := handle_in(reference)) else [reference]
    short = local_part(reference)
    return [reference] if short == reference else [reference, f"oai:*:{short}"]


def names_for(reference: str) -> list[str]:
    """Under which to look for a record. Either side may shorten an OAI identifier."""
    short = local_part(reference)
    return [names_of(reference)[0], f"oai:*:{short}" if short == reference else short]


class _Owner(NamedTuple):
    """The record whose parts are being staged."""

    id: int
    languages: tuple[Language, ...]
    keys: dict[str, str]  # of its parts, by each name that they go by


class Reader:
    def __init__(
        self, staging: Staging, places: Places, fetcher: Fetcher, report: Report, advance: Advance
    ) -> None:
        self.staging = staging
        self._repeated: dict[str, tuple[int, str, int]] = {}  # a note's line, text and repeats
        self.report = report
        self.fetcher = fetcher
        self.profiles = Profiles()  # of CMDI
        self._places = places
        self._advance = advance
        self._harvesting = False
        self._documents_read = 0
        self._twins: Counter[str] = Counter()

    def read_documents(self) -> None:
        """All that the staging wants, and all that those link to."""
        with closing(SharedWork(ParserAhead(self.profiles.folders), BATCHES_ALONE)) as work:
            while self.staging.wanted_after(self._documents_read, 1):
                for batch, parsed in work.map(self._batches()):
                    for wanted, ahead in zip(batch, parsed, strict=True):
                        self._documents_read = wanted.number
                        if wanted.number > MAX_DOCUMENTS:
                            fault = f"the links lead to more than {MAX_DOCUMENTS:,} documents"
                            self.report.fault(fault)
                            return
                        self._try_to_read(wanted, ahead)

    def _batches(self) -> Iterator[list[Wanted]]:
        after = self._documents_read
        while batch := [*map(Wanted._make, self.staging.wanted_after(after, PARSED_TOGETHER))]:
            yield batch
            after = batch[-1].number

    def _try_to_read(self, wanted: Wanted, ahead: Parsed | None) -> None:
        _number, address, named_at = wanted
        try:
            with self.staging.whole_or_not_at_all():
                self._read(address, ahead)
        except (AbsentError, RefusedError) as error:
            if isinstance(error, AbsentError):
                self.staging.mark_dead_end(address, DeadEnd(absent=True))
            if named_at:
                self.report.note(f"{named_at}: {error.located(address)}")
            else:
                self.report.fault(error.located(address))
        except CatalogueError as error:
            self.report.fault(error.located(address))
            self.staging.mark_unreadable(address)

    def harvest(self, harvest: Harvest, url: str) -> None:
        """A repository lists all that it has, so links between its records are not fetched."""
        self._harvesting = True
        try:
            for outcome in harvest.records(
                self.profiles, lambda text: self.report.note(f"{url}: {text}")
            ):
                if isinstance(outcome, CatalogueError):
                    self.report.fault(f"{url}: {outcome}")
                else:
                    self.add(outcome._replace(line=None), url, alone=False)
        except CatalogueError as error:
            self.report.fault(error.located(url))

    def add(self, record: Record, document: str, *, alone: bool) -> int | None:
        """Stage a record with its parts. `alone` says that its document holds no other."""
        own_name = record.identifier[:MAX_KEY_LENGTH]
        earlier = self.staging.by_key(own_name) if own_name else None
        if earlier and (record.deleted or self.staging.get(earlier).document == document):
            self.staging.remove(earlier)  # it changed while the list was being made
        elif earlier:
            self.report.note(f"{place(document, record.line)}: {own_name} is in another file too")
            own_name = ""
        if own_name:
            self.staging.note_deletion(own_name, record.deleted)
        if record.deleted:
            return None
        for field in record.unmapped:
            self.report.count_unmapped(field)
        if record.links == (THIS_DOCUMENT,) and not record.name:
            record = record._replace(name=file_name(document))
        if alone and not record.name:
            record = record._replace(name=os.path.splitext(file_name(document))[0])
        key = own_name or (document if alone else f"{document}#{_distinction(record)}")
        return self._stage(record, key, document)

    def _read(self, address: str, ahead: Parsed | None) -> None:
        document, chunks = (
            self.fetcher.open(address) if is_web_url(address) else (address, chunks_of(address))
        )
        if known := self.staging.find([document]) if document != address else None:
            self.staging.name(known, [address])
            return
        if self.staging.by_key(document):
            return  # a redirect has led here before
        self._twins.clear()
        records, is_alone = ahead or parse(document, chunks, self.profiles)
        for record in records:
            if record_id := self.add(record, document, alone=is_alone):
                self.staging.name(record_id, distinct([address, document]))

    def _stage(self, record: Record, key: str, document: str, owner: _Owner | None = None) -> int:
        found = self._locate(record, document) if record.kind is Kind.RESOURCE else Place("")
        record_id = self._store(record, key, document, found, owner)
        # A part's handle is known among its siblings, which is where it is referred to.
        references = [record.identifier, "" if owner else record.handle, *record.aliases]
        if any(references):
            self.staging.name(
                record_id, [n for each in distinct(references) for n in names_of(each)]
            )
        if record.handle and not handle_in(record.handle):
            where = place(document, record.line)
            self.report.note(f"{where}: {record.handle} is not a handle, and is not kept")
        if record.part_of or record.goes_with or record.requires:
            self._mention_references(record, record_id, owner.keys if owner else {})
        if record.children or record.described_in:
            self._mention_links(record, record_id, document)
        part_ids = self._stage_parts(record, record_id, key, document) if record.parts else []
        # A record that is its own file is read through the gate, like any other file.
        if found.address != document or THIS_DOCUMENT in record.links:
            staging_originals.stage(self.staging, record, record_id, part_ids)
        if record_id > MAX_RECORDS:
            raise CatalogueError(f"the source has more than {MAX_RECORDS:,} records")
        if owner is None:
            self._advance(1 + len(record.parts))
        return record_id

    def _store(
        self, record: Record, key: str, document: str, found: Place, owner: _Owner | None
    ) -> int:
        staging, owner_id = self.staging, owner.id if owner else None
        languages = record.languages or (owner.languages if owner else ())
        kept = _essence(redaction.public(record), languages, found, is_web_url(document))
        details = (document, kept, Standing.READ, found.location, owner_id, record.line)
        if record_id := staging.add(key, *details):
            return record_id
        if shared := found.location and staging.by_address(found.address):
            staging.rewrite(shared, staging.get(shared).record.completed_by(kept))
            staging.name(shared, [key])
            if owner:
                staging.tie(owner.id, shared, Relation.HAS_PART)
            return shared
        # Nothing but its place in the document tells it from an earlier one.
        while not record_id:
            self._twins[key] += 1
            record_id = staging.add(f"{key}#{self._twins[key]}", *details)
        return record_id

    def _stage_parts(self, record: Record, record_id: int, key: str, document: str) -> list[int]:
        keys = [f"{key}#{_distinction(part)}" for part in record.parts]
        by_name = {
            name: part_key
            for part, part_key in zip(record.parts, keys, strict=True)
            for name in (part.name, part.handle, *part.links)
        }
        by_name.pop("", None)
        owner = _Owner(record_id, record.languages, by_name)
        return [
            self._stage(*each, document, owner) for each in zip(record.parts, keys, strict=True)
        ]

    def _locate(self, record: Record, document: str) -> Place:
        found = self._places.best(record.links, document) if record.links else Place("")
        if found.address == document and record.private_access and record.private_terms:
            raise CatalogueError("a record with private terms cannot be its own file", record.line)
        if not found.location:
            name = record.links[0] if record.links else _called(record)
            problem = (found.refusal or "no such file") if record.links else "it has no link"
            text = f"{place(document, record.line)}: {name}: {problem}"
            if "--allow-host" in problem:
                self._note_once(problem, text)
            else:
                self.report.note(text)
        return found

    def _note_once(self, problem: str, text: str) -> None:
        notes = self.report.notes
        if problem in self._repeated:
            line, first, more = self._repeated[problem]
            self._repeated[problem] = line, first, more + 1
            notes[line] = f"{first} (and {more + 1} more on that host)"
            return
        line = len(notes)
        self.report.note(text)
        if len(notes) > line:
            self._repeated[problem] = line, notes[line], 0

    def _mention_references(self, record: Record, record_id: int, siblings: dict[str, str]) -> None:
        for relation, references in (
            (Relation.PART_OF, record.part_of),
            (Relation.GOES_WITH, record.goes_with),
            (Relation.REQUIRES, record.requires),
        ):
            for reference in references:
                near = siblings.get(reference) or siblings.get(file_name(reference))
                targets = distinct([reference[:MAX_KEY_LENGTH], near])
                self.staging.mention(record_id, relation, Link(targets, line=record.line))

    def _mention_links(self, record: Record, record_id: int, document: str) -> None:
        links: Iterable[tuple[Relation, Link | None]] = (
            *((Relation.HAS_PART, link) for link in record.children),
            (Relation.DESCRIBED_IN, record.described_in),
        )
        for relation, link in links:
            if link and (link.targets or link.handle or link.name):
                self.staging.mention(record_id, relation, self._followed(link, document))

    def _followed(self, link: Link, document: str) -> Link:
        """The link with its resolved address first."""
        if not link.targets:
            return link
        found = self._places.best(link.targets, document)
        if found.location and not self._harvesting:
            self.staging.want(found.address, place(document, link.line))
        elif not found.location:
            end = DeadEnd(not found.refusal, found.refusal or "no such file")
            self.staging.mark_dead_end(found.address, end)
        return link._replace(targets=distinct([found.address, *link.targets]))


def _distinction(record: Record) -> str:
    """What tells a record from the others in its document, whatever their order."""
    name = (record.name or record.title) if record.key_name is None else record.key_name
    return ("".join(record.links[:1]) or record.handle or name)[-MAX_KEY_LENGTH:]


def _essence(
    record: Record, languages: tuple[Language, ...], found: Place, is_remote: bool
) -> Record:
    """Without its structure, which is staged apart, and without addresses that may be private."""
    page, private = record.page, record.private_terms
    if record.kind is Kind.RESOURCE and not is_remote:
        page = ""
    if record.links and not found.location:
        private = (*private, Term(LINK_TERM, record.links[0]))
    public_link = is_remote and is_web_url(found.address) and not record.closed
    return record._replace(
        aliases=(),
        languages=languages,
        page=page if is_web_url(page) else "",
        private_terms=private,
        links=(found.address,) if public_link else (),
        parts=(),
        children=(),
        described_in=None,
        part_of=(),
        goes_with=(),
        requires=(),
        line=None,
    )


def _called(record: Record) -> str:
    return record.name or record.handle or record.title[:200] or "a resource without a name"
