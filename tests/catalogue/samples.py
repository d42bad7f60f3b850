"""Small metadata documents, and a web server to fetch them from."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pytest

from catalogue import read_records

SHARED = Path(__file__).parents[3] / "shared" / "data"
DC_NAMESPACES = (
    'xmlns:olac="http://www.language-archives.org/OLAC/1.1/" '
    'xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/" '
    'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
)


def shared(folder):
    if not (SHARED / folder).is_dir():
        pytest.skip(f"the collected samples are not at ../shared/data/{folder}")
    return SHARED / folder


def read(document):
    return list(read_records([document if isinstance(document, bytes) else document.encode()]))


def imdi(body, handle=""):
    return (
        f'<METATRANSCRIPT xmlns="http://www.mpi.nl/IMDI/Schema/IMDI" ArchiveHandle="{handle}">\n'
        f"{body}\n</METATRANSCRIPT>"
    )


def corpus(name, *links, title="", handle="", catalogue=""):
    linked = "".join(f'\n<CorpusLink Name="">{link}</CorpusLink>' for link in links)
    return imdi(
        f'<Corpus CatalogueLink="{catalogue}"><Name>{name}</Name><Title>{title}</Title>'
        f"{linked}</Corpus>",
        handle,
    )


def session(name, *resources, title="", handle="", description="", language=("", ""), actors=""):
    return imdi(
        f"<Session><Name>{name}</Name><Title>{title}</Title>"
        f"<Description>{description}</Description><MDGroup><Content><Languages><Language>"
        f"<Id>ISO639-3:{language[0]}</Id><Name>{language[1]}</Name></Language></Languages>"
        f"</Content><Actors>{actors}</Actors></MDGroup>"
        f"<Resources>{''.join(resources)}</Resources></Session>",
        handle,
    )


def resource(link, access="", *, tag="MediaFile", kind="audio", handle="", more=""):
    return (
        f'\n<{tag}><ResourceLink ArchiveHandle="{handle}">{link}</ResourceLink><Type>{kind}</Type>'
        f"{more}<Access><Availability>{access}</Availability></Access></{tag}>"
    )


def olac(title, link="", *, part_of=(), access="", more=""):
    """A resource if it has a link, else a collection."""
    what = (
        f'<dc:identifier xsi:type="dcterms:URI">{link}</dc:identifier>'
        if link
        else '<dc:type xsi:type="dcterms:DCMIType">Collection</dc:type>'
    )
    wholes = "".join(f"<dcterms:isPartOf>{whole}</dcterms:isPartOf>" for whole in part_of)
    return (
        f"<olac:olac {DC_NAMESPACES}><dc:title>{title}</dc:title>{what}{wholes}"
        f"<dcterms:accessRights>{access}</dcterms:accessRights>{more}</olac:olac>"
    )


def cmdi(proxies, components, *, namespace="http://www.clarin.eu/cmd/1", self_link=""):
    """Each proxy is an id, a type and a reference."""
    listed = "".join(
        f'<ResourceProxy id="{name}"><ResourceType>{kind}</ResourceType>'
        f"<ResourceRef>{target}</ResourceRef></ResourceProxy>"
        for name, kind, target in proxies
    )
    return (
        f'<CMD xmlns="{namespace}"><Header><MdSelfLink>{self_link}</MdSelfLink></Header>'
        f"<Resources><ResourceProxyList>{listed}</ResourceProxyList></Resources>"
        f"<Components><Bundle>{components}</Bundle></Components></CMD>"
    )


def envelope(identifier, metadata=None, stamp="2026-01-10T08:00:00Z"):
    """A deleted record if there is no metadata."""
    status, body = ("", f"<metadata>{metadata}</metadata>") if metadata else ("deleted", "")
    return (
        f'<record><header status="{status}"><identifier>{identifier}</identifier>'
        f"<datestamp>{stamp}</datestamp></header>{body}</record>"
    )


def oai(body):
    return (
        '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
        f"<responseDate>2026-02-01T12:00:00Z</responseDate>{body}</OAI-PMH>"
    )


def repository(pages, granularity="YYYY-MM-DDThh:mm:ssZ"):
    """An OAI-PMH endpoint for `Site.pages`. Each of `pages` is a list of envelopes."""

    def reply(query):
        verb, number = query.get("verb"), int(query.get("resumptionToken", "p&0")[2:])
        if verb == "Identify":
            return oai(f"<Identify><granularity>{granularity}</granularity></Identify>")
        if verb == "ListMetadataFormats":
            offered = "<metadataFormat><metadataPrefix>olac</metadataPrefix></metadataFormat>"
            return oai(f"<{verb}>{offered}</{verb}>")
        if verb != "ListRecords":
            return oai('<error code="badVerb"/>')
        if not pages:
            return oai('<error code="noRecordsMatch"/>')
        token = f"p&amp;{number + 1}" if number + 1 < len(pages) else ""
        records = "".join(pages[number])
        return oai(f"<{verb}>{records}<resumptionToken>{token}</resumptionToken></{verb}>")

    return reply


class Site(ThreadingHTTPServer):
    """`pages` gives for each path a text, (status, headers[, body]), or a function of the query."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.pages = {}
        self.requests = []


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        url = urlsplit(self.path)
        query = dict(parse_qsl(url.query))
        self.server.requests.append((url.path, query))
        page = self.server.pages.get(url.path, (404, {}))
        page = page(query) if callable(page) else page
        status, headers, body = (*page, "")[:3] if isinstance(page, tuple) else (200, {}, page)
        self.send_response(status)
        for name, value in {"Content-Length": len(body.encode()), **headers}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body.encode())

    def log_message(self, *_):
        pass


@contextmanager
def serving():
    with Site() as site:
        thread = threading.Thread(target=site.serve_forever, args=[0.01])
        thread.start()
        try:
            yield site
        finally:
            site.shutdown()
            thread.join()
