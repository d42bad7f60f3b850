"""The published schemas of every format that we write, with their imports found on disk."""

import functools

from lxml import etree

from tests.catalogue.samples import shared

_XS = 'xmlns="http://www.w3.org/2001/XMLSchema"'
_OLAC = "http://www.language-archives.org/OLAC/1.1/"
_OAI = "http://www.openarchives.org/OAI/2.0/"
_CMD = "http://www.clarin.eu/cmd/1"
_DC = "http://purl.org/dc/elements/1.1/"
_ELEMENTS = """title creator subject description publisher contributor date type format identifier
source language relation coverage rights"""
# The collection lacks oai_dc.xsd, which allows the fifteen elements in any order.
_OAI_DC = (
    f'<schema {_XS} xmlns:dc="{_DC}" targetNamespace="{_OAI}oai_dc/">'
    f'<import namespace="{_DC}" schemaLocation="dc.xsd"/>'
    '<element name="dc"><complexType><choice minOccurs="0" maxOccurs="unbounded">'
    + "".join(f'<element ref="dc:{name}"/>' for name in _ELEMENTS.split())
    + "</choice></complexType></element></schema>"
)
_IMPORTS = {
    "http://www.w3.org/XML/1998/namespace": "xml.xsd",
    _OLAC: "olac.xsd",
    f"{_OLAC}olac-archive": "olac-archive.xsd",
    f"{_OAI}oai-identifier": "oai-identifier.xsd",
    f"{_OAI}oai_dc/": "oai_dc.xsd",
    _OAI: "OAI-PMH.xsd",
    _CMD: "cmd-envelop.xsd",
    f"{_CMD}/profiles/clarin.eu:cr1:p_1288172614026": "p_1288172614026.xsd",
    f"{_CMD}/profiles/clarin.eu:cr1:p_1380106710826": "p_1380106710826.xsd",
    "http://www.mpi.nl/IMDI/Schema/IMDI": "IMDI_3.0.xsd",
}


class _OnDisk(etree.Resolver):
    def resolve(self, url, _public_id, context):
        name = url.rpartition("/")[2]
        if name == "oai_dc.xsd":
            return self.resolve_string(_OAI_DC, context)
        return self.resolve_filename(str(next(shared("xsd").rglob(name))), context)


@functools.cache
def every_schema():
    """Skips the test where the collected schemas are absent."""
    shared("xsd")
    parser = etree.XMLParser(no_network=True)
    parser.resolvers.add(_OnDisk())
    imports = (f'<import namespace="{n}" schemaLocation="{f}"/>' for n, f in _IMPORTS.items())
    return etree.XMLSchema(etree.fromstring(f"<schema {_XS}>{''.join(imports)}</schema>", parser))


def faults_in(document):
    """By the schema of its namespace, and of each that it contains."""
    schema = every_schema()
    is_valid = schema.validate(etree.fromstring(etree.tostring(document)))
    return [] if is_valid else [entry.message[:300] for entry in schema.error_log]
