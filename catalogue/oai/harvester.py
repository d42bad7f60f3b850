"""Harvesting a repository, whole or since the last time."""

import re
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from functools import partial
from urllib.parse import urlencode

from catalogue.cmdi.profiles import Profiles
from catalogue.documents import read_envelope
from catalogue.errors import CatalogueError
from catalogue.fetching import Fetcher, at_most
from catalogue.oai.protocol import SECONDS, format_datestamp, parse_datestamp
from catalogue.oai.repairing import Salvage, salvage
from catalogue.record import Record
from catalogue.xmlinput import (
    MAX_RECORD_BYTES,
    Element,
    attribute,
    child,
    children,
    local_name,
    parse,
    text,
)

MAX_PAGES = 200_000
# OLAC has a record for each file and says what it is part of, so it is tried first.
PREFERRED_FORMATS = ("olac", "imdi", "cmdi", "cmd", "oai_dc")
# A change that was being saved as the harvest began carries a slightly earlier time.
OVERLAP = timedelta(minutes=1)


class Harvest:
    """One pass over a repository. Once `records` has ended, `next_since` starts the next."""

    def __init__(
        self,
        fetcher: Fetcher,
        base_url: str,
        *,
        prefix: str | None = None,
        set_spec: str | None = None,
        since: datetime | None = None,
    ) -> None:
        self._ask = partial(_ask, fetcher, base_url)
        self._prefix = prefix
        self._set_spec = set_spec
        self._since = since
        self.next_since = since

    def records(
        self, profiles: Profiles | None = None, note: Callable[[str], object] = lambda text: None
    ) -> Iterator[Record | CatalogueError]:
        """An unreadable record is yielded as an error. An unreadable page raises one.

        `note` is told of each record that had to be repaired.
        """
        identity = self._ask("Identify").reply
        began = _time_in(identity, "responseDate")
        arguments = {"metadataPrefix": self._prefix or self._best_format()}
        if self._set_spec:
            arguments["set"] = self._set_spec
        if self._since:
            in_seconds = text(identity, "Identify", "granularity") == SECONDS
            arguments["from"] = format_datestamp(self._since)[: None if in_seconds else 10]
        latest = None
        for envelope in self._envelopes(arguments, note):
            if isinstance(envelope, CatalogueError):
                yield envelope
                continue
            stamp = _time_in(envelope, "header", "datestamp")
            latest = max(filter(None, [latest, stamp]), default=None)
            try:
                yield from read_envelope(envelope, profiles)
            except CatalogueError as fault:
                yield fault
        # Not simply `began`: some repositories publish a record well after its datestamp.
        if latest and began and began.year > 1:
            self.next_since = min(latest, began - OVERLAP)

    def _envelopes(
        self, arguments: dict[str, str], note: Callable[[str], object]
    ) -> Iterator[Element | CatalogueError]:
        seen: set[int] = set()
        count = promised = 0
        while True:
            reply, repaired, skipped = self._ask("ListRecords", **arguments)
            page = child(reply, "ListRecords")
            # A list may end with "no records match", but so may one whose search was lost.
            if page is None and count < promised:
                raise CatalogueError(f"the list broke off after {count} of its {promised} records")
            for sentence in repaired:
                note(sentence)
            found: list[Element | CatalogueError] = [*children(page, "record"), *skipped]
            count += len(found)
            yield from found
            element = child(page, "resumptionToken")
            size = attribute(element, "completeListSize")
            promised = int(size) if size.isdecimal() and len(size) < 12 else 0
            token = "" if element is None else (element.text or "").strip()
            if not token:
                return
            if hash(token) in seen or len(seen) >= MAX_PAGES:
                raise CatalogueError("the repository's resumption tokens never come to an end")
            seen.add(hash(token))
            arguments = {"resumptionToken": token}

    def _best_format(self) -> str:
        listed = child(self._ask("ListMetadataFormats").reply, "ListMetadataFormats")
        offered = {text(each, "metadataPrefix") for each in children(listed)}
        return next((prefix for prefix in PREFERRED_FORMATS if prefix in offered), "oai_dc")


def is_repository(fetcher: Fetcher, url: str) -> bool:
    try:
        _ask(fetcher, url, "Identify")
    except CatalogueError:
        return False
    return True


def _ask(fetcher: Fetcher, base_url: str, verb: str, **arguments: str) -> Salvage:
    joint = "&" if "?" in base_url else "?"
    query = urlencode({"verb": verb, **arguments})
    try:
        # Invenio sends every OAI error with status 422, even "no records match".
        answer = _read(fetcher.open(f"{base_url}{joint}{query}", _is_oai_error)[1])
    except CatalogueError as error:
        raise CatalogueError(error.located(f"the answer to {query}")) from None
    reply = answer.reply
    errors = {attribute(error, "code"): text(error) for error in children(reply, "error")}
    if set(errors) == {"noRecordsMatch"} and verb == "ListRecords":
        return answer
    if errors:
        said = "; ".join(f"{code} {message}".strip() for code, message in errors.items())
        raise CatalogueError(f"the repository refused {query}: {said}")
    if local_name(reply) != "OAI-PMH" or child(reply, verb) is None:
        raise CatalogueError(f"the answer to {query} is not OAI-PMH")
    return answer


def _read(chunks: Iterator[bytes]) -> Salvage:
    data = at_most(chunks, MAX_RECORD_BYTES)
    if data is None:
        raise CatalogueError(f"it is larger than {MAX_RECORD_BYTES:,} bytes")
    if not data.strip():
        raise CatalogueError("it is empty; the repository's log may say why")  # as DSpace fails
    try:
        return Salvage(parse([data]), [], [])
    except CatalogueError as error:
        try:
            return salvage(data)
        except CatalogueError:
            raise error from None


def _is_oai_error(body: bytes) -> bool:
    try:
        reply = parse([body])
    except CatalogueError:
        return False
    return local_name(reply) == "OAI-PMH" and child(reply, "error") is not None


def _time_in(element: Element, *names: str) -> datetime | None:
    """Some repositories write fractions of a second, which the protocol does not allow."""
    return parse_datestamp(re.sub(r"\.\d+(?=Z$)", "", text(element, *names)))
