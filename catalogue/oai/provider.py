"""Answering the six verbs."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import datetime
from typing import TypeVar

from catalogue import xmloutput
from catalogue.oai.protocol import OAI, SCHEMA, SECONDS, format_datestamp
from catalogue.oai.repository import Format, Item, OlacArchive, Repository, Set
from catalogue.oai.requests import ListPosition, OaiError, checked, position_of, selection_of
from catalogue.xmlinput import Element
from catalogue.xmloutput import add

PAGE_SIZE = 200
# Ends a page early when its records are large.
PAGE_ELEMENTS = 100_000

_OAI_IDENTIFIER = f"{OAI}oai-identifier"
_DOMAIN = re.compile(r"[a-zA-Z][a-zA-Z0-9-]*(\.[a-zA-Z][a-zA-Z0-9-]+)+")
_OLAC_ARCHIVE = "http://www.language-archives.org/OLAC/1.1/olac-archive"

Listed = TypeVar("Listed", Item, Set)


def answer(pairs: Sequence[tuple[str, str]], repository: Repository, now: datetime) -> bytes:
    """The reply to a request with these arguments. Errors too go out with status 200."""
    reply = xmloutput.root(f"{{{OAI}}}OAI-PMH", {OAI: SCHEMA}, {None: OAI})
    add(reply, "responseDate", format_datestamp(now))
    request = add(reply, "request", repository.base_url())
    try:
        arguments = checked(pairs)
        request.attrib.update({name: xmloutput.legal(value) for name, value in arguments.items()})
        _HANDLERS[arguments["verb"]](add(reply, arguments["verb"]), arguments, repository)
    except OaiError as error:
        del reply[2:]
        add(reply, "error", str(error), code=error.code)
    return xmloutput.serialize(reply)


def _identify(body: Element, _: Mapping[str, str], repository: Repository) -> None:
    identity = repository.identity()
    add(body, "repositoryName", identity.name)
    add(body, "baseURL", identity.base_url)
    add(body, "protocolVersion", "2.0")
    add(body, "adminEmail", identity.admin_email)
    add(body, "earliestDatestamp", format_datestamp(identity.earliest))
    add(body, "deletedRecord", "persistent")
    add(body, "granularity", SECONDS)
    domain = identity.sample_identifier.split(":")[1]
    if _DOMAIN.fullmatch(domain):
        schemas = {_OAI_IDENTIFIER: f"{_OAI_IDENTIFIER}.xsd"}
        tag = f"{{{_OAI_IDENTIFIER}}}oai-identifier"
        scheme = xmloutput.root(tag, schemas, {None: _OAI_IDENTIFIER})
        add(scheme, "scheme", "oai")
        add(scheme, "repositoryIdentifier", domain)
        add(scheme, "delimiter", ":")
        add(scheme, "sampleIdentifier", identity.sample_identifier)
        add(body, "description").append(scheme)
    if identity.archive:
        add(body, "description").append(_olac_archive(identity.archive, identity.admin_email))


def _olac_archive(archive: OlacArchive, email: str) -> Element:
    schemas = {_OLAC_ARCHIVE: f"{_OLAC_ARCHIVE}.xsd"}
    about = xmloutput.root(f"{{{_OLAC_ARCHIVE}}}olac-archive", schemas, {None: _OLAC_ARCHIVE})
    about.attrib.update({"type": archive.type, "currentAsOf": archive.current_as_of.isoformat()})
    add(about, "archiveURL", archive.url)
    add(about, "participant", name=archive.curator, role="Curator", email=email)
    for name, value in (
        ("institution", archive.institution),
        ("institutionURL", archive.institution_url),
        ("shortLocation", archive.short_location),
        ("synopsis", archive.synopsis),
        ("access", archive.access),
        ("archivalSubmissionPolicy", archive.submission_policy),
    ):
        if value:
            add(about, name, value)
    return about


def _list_formats(body: Element, arguments: Mapping[str, str], repository: Repository) -> None:
    for offered in _formats(repository, arguments.get("identifier")):
        entry = add(body, "metadataFormat")
        add(entry, "metadataPrefix", offered.prefix)
        add(entry, "schema", offered.schema)
        add(entry, "metadataNamespace", offered.namespace)


def _list_sets(body: Element, arguments: Mapping[str, str], repository: Repository) -> None:
    place = position_of(arguments)
    if not _fill_page(body, place, repository.sets(place.after), _add_set):
        if place.after:
            raise OaiError("badResumptionToken", "the remaining sets are gone")
        raise OaiError("noSetHierarchy", "there are no collections yet")


def _get_record(body: Element, arguments: Mapping[str, str], repository: Repository) -> None:
    identifier, prefix = arguments["identifier"], arguments["metadataPrefix"]
    _require_format(prefix, _formats(repository, identifier))
    _add_record(body, repository.item(identifier, prefix))


def _list_items(body: Element, arguments: Mapping[str, str], repository: Repository) -> None:
    place = position_of(arguments)
    selection = selection_of(place.arguments)
    _require_format(selection.prefix, repository.formats(None))
    whole = arguments["verb"] == "ListRecords"
    items = repository.items(selection, place.after, whole)
    if not _fill_page(body, place, items, _add_record if whole else _add_header):
        raise OaiError("noRecordsMatch", "no record matches")


def _fill_page(
    body: Element,
    place: ListPosition,
    entries: Iterator[Listed],
    add_entry: Callable[[Element, Listed], Element],
) -> bool:
    count, size, last, token = 0, 0, place.after, ""
    for entry in entries:
        if count >= PAGE_SIZE or size >= PAGE_ELEMENTS:
            token = place._replace(after=last, cursor=place.cursor + count).token()
            break
        size += sum(1 for _ in add_entry(body, entry).iter())
        count, last = count + 1, entry.position
    if token or place.after:
        add(body, "resumptionToken", token, cursor=str(place.cursor))
    return count > 0


def _formats(repository: Repository, identifier: str | None) -> Sequence[Format]:
    if not (formats := repository.formats(identifier)):
        raise OaiError("idDoesNotExist", "there is no such item")
    return formats


def _require_format(prefix: str, formats: Sequence[Format]) -> None:
    prefixes = [offered.prefix for offered in formats]
    if prefix not in prefixes:
        raise OaiError("cannotDisseminateFormat", f"ask for one of {', '.join(prefixes)}")


def _add_set(parent: Element, offered: Set) -> Element:
    entry = add(parent, "set")
    add(entry, "setSpec", offered.spec)
    add(entry, "setName", offered.name)
    return entry


def _add_header(parent: Element, item: Item) -> Element:
    header = add(parent, "header", status="deleted" if item.deleted else "")
    add(header, "identifier", item.identifier)
    add(header, "datestamp", format_datestamp(item.changed))
    for spec in item.sets:
        add(header, "setSpec", spec)
    return header


def _add_record(parent: Element, item: Item) -> Element:
    record = add(parent, "record")
    _add_header(record, item)
    if item.metadata is not None:
        add(record, "metadata").append(item.metadata)
    return record


_HANDLERS = {
    "Identify": _identify,
    "ListMetadataFormats": _list_formats,
    "ListSets": _list_sets,
    "GetRecord": _get_record,
    "ListIdentifiers": _list_items,
    "ListRecords": _list_items,
}
