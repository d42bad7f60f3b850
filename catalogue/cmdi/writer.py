"""CMDI 1.2 in CLARIN's OLAC-DcmiTerms profile."""

from datetime import date

from catalogue import xmloutput
from catalogue.dublincore import terms_of
from catalogue.record import Record, Term
from catalogue.vocabulary import handle_uri
from catalogue.xmlinput import XML_LANG, Element
from catalogue.xmloutput import add

CMD = "http://www.clarin.eu/cmd/1"
SCHEMA = "https://infra.clarin.eu/CMDI/1.x/xsd/cmd-envelop.xsd"

_PROFILE_ID = "clarin.eu:cr1:p_1288172614026"
_PROFILE = f"{CMD}/profiles/{_PROFILE_ID}"
_PROFILE_SCHEMA = (
    f"https://catalog.clarin.eu/ds/ComponentRegistry/rest/registry/1.x/profiles/{_PROFILE_ID}/xsd"
)


def write(record: Record, changed: date, url: str, archive_name: str) -> Element:
    """`url` is where this document is published, which names it if it has no handle."""
    schemas = {CMD: SCHEMA, _PROFILE: _PROFILE_SCHEMA}
    cmd = xmloutput.root(f"{{{CMD}}}CMD", schemas, {"cmd": CMD, "cmdp": _PROFILE})
    cmd.set("CMDVersion", "1.2")
    header = add(cmd, "Header")
    add(header, "MdCreationDate", changed.isoformat())
    add(header, "MdSelfLink", handle_uri(record.handle) or url)
    add(header, "MdProfile", _PROFILE_ID)
    add(header, "MdCollectionDisplayName", archive_name)
    _add_resources(add(cmd, "Resources"), record)
    wholes = add(cmd, "IsPartOfList")
    for whole in record.part_of:
        add(wholes, "IsPartOf", whole)
    profile = add(add(cmd, "Components"), f"{{{_PROFILE}}}OLAC-DcmiTerms")
    # The profile's elements are a sequence in alphabetical order.
    for term in sorted(terms_of(record), key=lambda term: term.name.lower()):
        add_term(profile, term)
    return cmd


def add_term(profile: Element, term: Term) -> None:
    family, _, scheme = term.scheme.partition(":")
    qualifier = {f"olac-{scheme}": term.code} if family == "olac" else {"dcterms-type": scheme}
    add(profile, term.name, term.value, **qualifier, **{XML_LANG: term.lang})


def _add_resources(resources: Element, record: Record) -> None:
    targets = [
        *(("LandingPage", "text/html", page) for page in [record.page] if page),
        *(
            ("Resource", each.media_type, link)
            for each in (record, *record.parts)
            for link in each.links[:1]
        ),
        *(("Metadata", "application/x-cmdi+xml", link.targets[0]) for link in record.children),
    ]
    proxies = add(resources, "ResourceProxyList")
    for number, (kind, media_type, target) in enumerate(targets, 1):
        proxy = add(proxies, "ResourceProxy", id=f"r{number}")
        add(proxy, "ResourceType", kind, mimetype=media_type)
        add(proxy, "ResourceRef", target)
    add(resources, "JournalFileProxyList")
    add(resources, "ResourceRelationList")
