"""After an upgrade, an import shows only what the earlier release would have shown.

The whole record waits until the operator has seen what it adds, and has said yes.
"""

from catalogue import Record, Term, aspects
from catalogue.dublincore import exported
from catalogue.record import distinct
from catalogue.redaction import prose

# Their readers have only gained the fields that `_is_new` knows. Staging areas have no format.
_LITTLE_CHANGED = ("imdi", "olac", "oai_dc", "chinese", "tei", "")
_OF_TEI = frozenset(
    """alternative creator contributor publisher issued license rights source created subject genre
    identifier description extent""".split()  # noqa: SIM905
)
_OF_CMDI = frozenset(
    """title description license rights created spatial continent country region subject genre
    publisher""".split()  # noqa: SIM905
)


def usual_format(formats: set[str]) -> str:
    """For a record that has no original, in a source with originals in these formats."""
    return min(formats.difference(_LITTLE_CHANGED, ["cmdi"]), default="")


def as_before(record: Record, source_format: str, is_part: bool, before: Record | None) -> Record:
    """`before` is what the public sees of its node now, if it has one."""
    shown = _values(before) if before else set()
    is_familiar = source_format in _LITTLE_CHANGED or (source_format == "cmdi" and before is None)
    terms = (
        _without_new_role(term, source_format)
        for term in record.terms
        if _value(term) in shown or (is_familiar and not _is_new(term, source_format, is_part))
    )
    record = record._replace(terms=distinct(terms))
    if not is_familiar:
        known = before or Record(record.kind)
        unseen = [each for each in record.access if each not in known.access]
        record = record._replace(
            title=prose.redacted_like(known.title, record.title),
            description=prose.redacted_like(known.description, record.description),
            languages=known.languages,
            access=tuple(each for each in record.access if each not in unseen),
            private_access=distinct([*unseen, *record.private_access]),
        )
    if before and _values(record) == shown:
        return record._replace(terms=before.terms, languages=before.languages)
    return record


def _is_new(term: Term, source_format: str, is_part: bool) -> bool:
    if source_format == "cmdi":
        return term.name not in _OF_CMDI
    if source_format in ("tei", ""):
        return term.name not in _OF_TEI or term.code in ("sponsor", "researcher")
    if source_format == "imdi" and is_part:
        return term.name not in ("description", aspects.WORKING_LANGUAGE)
    return term.name == aspects.DURATION


def _without_new_role(term: Term, source_format: str) -> Term:
    is_new = term.scheme == aspects.OTHER_ROLE or (
        source_format in ("tei", "")
        and term.scheme == aspects.OLAC_ROLE
        and term.code not in ("editor", "annotator")
    )
    return term._replace(scheme="", code="") if is_new else term


def _values(record: Record) -> set[str]:
    languages = (each.code or each.name for each in record.languages)
    return {record.title, record.description, *languages, *map(_value, record.terms)} - {""}


def _value(term: Term) -> str:
    if term.name == aspects.WORKING_LANGUAGE:
        return term.code or term.value
    return exported(term).value or term.code
