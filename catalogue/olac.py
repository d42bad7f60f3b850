"""OLAC 1.0 and 1.1, and plain Dublin Core."""

from collections.abc import Iterable, Iterator

from catalogue import originals, xmloutput
from catalogue.dublincore import ELEMENT_OF, LANGUAGE, record_from, terms_of
from catalogue.qualifiers import OLAC_USES
from catalogue.record import Record, Term, distinct
from catalogue.statements import found_in, with_statements
from catalogue.xmlinput import XML_LANG, Element, attribute, children, local_name, namespace, text
from catalogue.xmloutput import XSI, add

OLAC = "http://www.language-archives.org/OLAC/1.1/"
OLAC_SCHEMA = f"{OLAC}olac.xsd"
OAI_DC = "http://www.openarchives.org/OAI/2.0/oai_dc/"
OAI_DC_SCHEMA = "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"
DC = "http://purl.org/dc/elements/1.1/"
DCTERMS = "http://purl.org/dc/terms/"

# Some of DCMI's terms refine none of the fifteen elements.
TERMS = frozenset(ELEMENT_OF) | frozenset(
    """accrualMethod accrualPeriodicity accrualPolicy audience educationLevel instructionalMethod
    mediator provenance""".split()  # noqa: SIM905
)
# Plain Dublin Core has one element for all relations, so its text says which is meant.
_LABELLED_RELATIONS = ("isPartOf", "requires")


def read(element: Element) -> Iterator[Record]:
    """Any element whose children are Dublin Core's."""
    terms = [term_in(field) for field in children(element) if namespace(field) in (DC, DCTERMS)]
    if terms:
        identifier = attribute(element, "id") if local_name(element) == "item" else ""
        record = record_from(terms, identifier, element.sourceline)
        prefix = "oai_dc" if local_name(element) == "dc" else "olac"
        record = record._replace(original=originals.of_element(prefix, element))
        yield with_statements(record, (each.text for each in found_in(element)))


def write_olac(record: Record) -> Element:
    return olac_of(terms_of(record))


def write_dc(record: Record) -> Element:
    return dc_of(terms_of(record))


def olac_of(terms: Iterable[Term]) -> Element:
    prefixes: dict[str | None, str] = {"olac": OLAC, "dc": DC, "dcterms": DCTERMS}
    olac = xmloutput.root(f"{{{OLAC}}}olac", {OLAC: OLAC_SCHEMA}, prefixes)
    for term in terms:
        home = DC if ELEMENT_OF.get(term.name) == term.name else DCTERMS
        attributes = {f"{{{XSI}}}type": term.scheme, f"{{{OLAC}}}code": term.code}
        # DCMI's encoding schemes forbid a language.
        attributes[XML_LANG] = "" if term.scheme.startswith("dcterms:") else term.lang
        add(olac, f"{{{home}}}{term.name}", term.value, **attributes)
    return olac


def dc_of(terms: Iterable[Term]) -> Element:
    dc = xmloutput.root(f"{{{OAI_DC}}}dc", {OAI_DC: OAI_DC_SCHEMA}, {"oai_dc": OAI_DC, "dc": DC})
    for term in distinct(_simplified(term) for term in terms if term.name in ELEMENT_OF):
        add(dc, f"{{{DC}}}{term.name}", term.value, **{XML_LANG: term.lang})
    return dc


def term_in(field: Element) -> Term:
    name, value = local_name(field), text(field) or attribute(field, "resource")
    label, _, rest = value.partition(": ")
    if name == "relation" and label in _LABELLED_RELATIONS:
        name, value = label, rest
    # A document is free to choose other prefixes.
    scheme = attribute(field, "type").rpartition(":")[2]
    if scheme:
        scheme = f"{'olac' if scheme in OLAC_USES else 'dcterms'}:{scheme}"
    code = attribute(field, "code") if scheme.startswith("olac:") or name == "language" else ""
    return Term(name, value, attribute(field, "lang"), scheme, code)


def _simplified(term: Term) -> Term:
    value = term.value or term.code
    if term.name in _LABELLED_RELATIONS:
        value = f"{term.name}: {value}"
    elif term.name == "language" and term.scheme == LANGUAGE:
        value = term.code or value
    return Term(ELEMENT_OF[term.name], value, term.lang)
