"""Harvesting a repository, whole or since the last time."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial
from urllib.parse import urlencode

from catalogue.cmdi.profiles import Profiles
from catalogue.documents import read_envelope
from catalogue.errors import CatalogueError
from catalogue.fetching import Fetcher
from catalogue.oai.protocol import SECONDS, format_datestamp, parse_datestamp
from catalogue.record import Record
from catalogue.xmlinput import Element, attribute, child, children, local_name, parse, text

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

    def records(self, profiles: Profiles | None = None) -> Iterator[Record | CatalogueError]:
        """An unreadable record is yielded as an error. An unreadable page raises one."""
        identity = self._ask("Identify")
        began = parse_datestamp(text(identity, "responseDate"))
        arguments = {"metadataPrefix": self._prefix or self._best_format()}
        if self._set_spec:
            arguments["set"] = self._set_spec
        if self._since:
            in_seconds = text(identity, "Identify", "granularity") == SECONDS
            arguments["from"] = format_datestamp(self._since)[: None if in_seconds else 10]
        latest = None
        for envelope in self._envelopes(arguments):
            stamp = parse_datestamp(text(envelope, "header", "datestamp"))
            latest = max(filter(None, [latest, stamp]), default=None)
            try:
                yield from read_envelope(envelope, profiles)
            except CatalogueError as fault:
                yield fault
        # Not simply `began`: some repositories publish a record well after its datestamp.
        if latest and began and began.year > 1:
            self.next_since = min(latest, began - OVERLAP)

    def _envelopes(self, arguments: dict[str, str]) -> Iterator[Element]:
        seen: set[int] = set()
        while True:
            page = child(self._ask("ListRecords", **arguments), "ListRecords")
            yield from children(page, "record")
            element = child(page, "resumptionToken")
            token = "" if element is None else (element.text or "").strip()
            if not token:
                return
            if hash(token) in seen or len(seen) >= MAX_PAGES:
                raise CatalogueError("the repository's resumption tokens never come to an end")
            seen.add(hash(token))
            arguments = {"resumptionToken": token}

    def _best_format(self) -> str:
        listed = child(self._ask("ListMetadataFormats"), "ListMetadataFormats")
        offered = {text(each, "metadataPrefix") for each in children(listed)}
        return next((prefix for prefix in PREFERRED_FORMATS if prefix in offered), "oai_dc")


def is_repository(fetcher: Fetcher, url: str) -> bool:
    try:
        _ask(fetcher, url, "Identify")
    except CatalogueError:
        return False
    return True


def _ask(fetcher: Fetcher, base_url: str, verb: str, **arguments: str) -> Element:
    joint = "&" if "?" in base_url else "?"
    query = urlencode({"verb": verb, **arguments})
    try:
        reply = parse(fetcher.open(f"{base_url}{joint}{query}")[1])
    except CatalogueError as error:
        raise CatalogueError(error.located(f"the answer to {query}")) from None
    errors = {attribute(error, "code"): text(error) for error in children(reply, "error")}
    if set(errors) == {"noRecordsMatch"}:
        return reply
    if errors:
        said = "; ".join(f"{code} {message}".strip() for code, message in errors.items())
        raise CatalogueError(f"the repository refused {query}: {said}")
    if local_name(reply) != "OAI-PMH" or child(reply, verb) is None:
        raise CatalogueError(f"the answer to {query} is not OAI-PMH")
    return reply
