"""OLAC and Dublin Core, published again."""

from collections.abc import Collection, Iterator

from catalogue import olac
from catalogue.dublincore import URI, is_link, terms_of
from catalogue.qualifiers import within_the_schemas
from catalogue.record import Original, Term, distinct
from catalogue.redaction import prose
from catalogue.republishing.items import Situation, secrets_of
from catalogue.xmlinput import Element, children, namespace

_OTHER_FORMATS = ("isFormatOf", "hasFormat")


def rewrite(root: Element, original: Original, situation: Situation, _: Element) -> Element | None:
    # The file may have an envelope around the record.
    field = next((each for each in root.iter() if _is_a_field(each) and not len(each)), root)
    fields = filter(_is_a_field, children(field.getparent()))
    theirs = [term for term in map(olac.term_in, fields) if term.name in olac.TERMS]
    secrets = secrets_in(theirs, situation)
    kept = [
        term._replace(value=value)
        for term in theirs
        if not is_link(term) and (value := prose.redacted(term.value, secrets)) != prose.WITHHELD
    ]
    terms = [*ours(situation, theirs), *_as_edited(kept, situation)]
    valid = distinct(within_the_schemas(term) for term in terms if term.value or term.code)
    return olac.olac_of(valid) if original.format == "olac" else olac.dc_of(valid)


def _is_a_field(element: Element) -> bool:
    return namespace(element) in (olac.DC, olac.DCTERMS)


def secrets_in(terms: Collection[Term], situation: Situation) -> set[str]:
    """The addresses of its files."""
    secrets = {term.value for term in terms if term.name in _OTHER_FORMATS and "/" in term.value}
    for reference, item in situation.targets.items():
        secrets |= secrets_of([reference], item)
    return secrets


def ours(situation: Situation, theirs: Collection[Term]) -> Iterator[Term]:
    """What stands in place of the original's links. It goes first, where readers look for it."""
    now = situation.own.now
    bare = now._replace(description="", languages=(), terms=(), access=now.access[:1])
    names = {term.name for term in theirs}
    has_media_type = any(term.name == "format" and "/" in term.value for term in theirs)
    for term in terms_of(bare):
        if term.name != "title" and not (term.name == "format" and has_media_type):
            yield term
    if names & {"hasPart", "tableOfContents"}:
        yield from (Term("hasPart", item.now.identifier, scheme=URI) for item in situation.below)


def _as_edited(terms: list[Term], situation: Situation) -> list[Term]:
    own = situation.own
    if "name" in own.edited:
        terms = [term for term in terms if term[:2] != ("identifier", own.imported.name)]
    for field, names in (("title", ("title",)), ("description", ("description", "abstract"))):
        if field in own.edited:
            old = getattr(own.imported, field)
            others = (term for term in terms if term.name not in names or term.value != old)
            terms = [Term(field, getattr(own.now, field)), *others]
    if not any(term.name == "title" and term.value for term in terms):
        terms.insert(0, Term("title", own.now.title or own.now.name))
    return terms
