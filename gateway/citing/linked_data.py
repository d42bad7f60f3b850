"""What a node's page tells programs: schema.org data, and Signposting links (signposting.org)."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple
from urllib.parse import quote

from catalogue import aspects
from gateway.base import routes
from gateway.base.mediatypes import media_type
from gateway.base.settings import Settings
from gateway.citing.citations import Citation, route_of
from gateway.citing.formats import FORMATS
from gateway.urids.asking import CMDI_TYPE
from policies import Level
from policies.paths import ROOT, parent_of

SCHEMA_ORG = "https://schema.org/"
MAX_HEADER_LENGTH = 2000  # nginx refuses a reply whose headers together pass 4 kB

_TYPES = {"audio": "AudioObject", "video": "VideoObject", "image": "ImageObject"}


class Signpost(NamedTuple):
    relation: str
    url: str
    media_type: str = ""


def schema_org(settings: Settings, cited: Citation, level: Level) -> dict[str, Any]:
    node, parent = cited.node, parent_of(cited.node.path)
    own = cited.records[:1]
    data = {
        "@context": SCHEMA_ORG,
        "@type": _type_of(cited),
        "@id": cited.link,
        "url": settings.link(routes.page_of(node.path)),
        "identifier": node.handle and f"hdl:{node.handle}",
        "name": cited.title,
        "description": node.description,
        # A record does not say which names are people's and which are organisations'.
        "creator": [{"name": name} for name in cited.authors],
        "dateCreated": cited.year and f"{cited.year:04}",
        "publisher": {"@type": "Organization", "name": cited.archive},
        "inLanguage": [
            _given({"@type": "Language", "name": each.name, "alternateName": each.code})
            for each in cited.languages
        ],
        "keywords": [w for r in own for w in aspects.values(r, aspects.GENRE, aspects.SUBJECT)],
        "license": _as_uri(cited.licence),
        "conditionsOfAccess": str(level),
        "isPartOf": parent != ROOT and settings.link(routes.page_of(parent)),
        "contentUrl": node.is_resource and settings.link(routes.bytes_of(node.path)),
        "encodingFormat": node.is_resource and media_type(node.name),
    }
    return _given(data) | {"isAccessibleForFree": level is Level.OPEN}


def signposts(settings: Settings, cited: Citation) -> Iterator[Signpost]:
    """The most important first."""
    node = cited.node
    yield Signpost("cite-as", cited.link)
    yield Signpost("type", SCHEMA_ORG + _type_of(cited))
    yield Signpost("type", f"{SCHEMA_ORG}AboutPage")
    if node.is_resource:
        yield Signpost("item", settings.link(routes.bytes_of(node.path)), media_type(node.name))
    yield Signpost("describedby", settings.link(f"/catalogue/{node.id}.cmdi"), CMDI_TYPE)
    for extension in ("json", "bib", "ris"):
        url = settings.link(route_of(node, extension))
        yield Signpost("describedby", url, FORMATS[extension].media_type)
    if cited.licence:
        yield Signpost("license", _as_uri(cited.licence))
    if parent_of(node.path) != ROOT:
        yield Signpost(
            "collection", settings.link(routes.page_of(parent_of(node.path))), "text/html"
        )


def link_header(links: Iterable[Signpost]) -> str:
    """A link that does not fit is left out. The page itself has them all."""
    written: list[str] = []
    for relation, url, kind in links:
        link = f'<{url}>; rel="{relation}"' + (f'; type="{kind}"' if kind else "")
        if len(", ".join([*written, link])) <= MAX_HEADER_LENGTH:
            written.append(link)
    return ", ".join(written)


def _as_uri(url: str) -> str:
    """Simple parsers of a Link header split at every comma and semicolon, so those go too."""
    return quote(url, safe="%/:?#@!$&*+()=")


def _type_of(cited: Citation) -> str:
    return _TYPES.get(cited.node.type or "", "MediaObject") if cited.node.is_resource else "Dataset"


def _given(data: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in data.items() if value}
