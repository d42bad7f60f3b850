"""The redactions, applied to what a reader has made of a record."""

from collections.abc import Collection

from catalogue import aspects
from catalogue.record import Record, Term, distinct
from catalogue.redaction import prose
from catalogue.redaction.fields import withheld_as

# A person may well be called like a place or a language.
_WITHOUT_NAMES = (*aspects.PLACES, aspects.GENRE, aspects.WORKING_LANGUAGE)


def public(record: Record) -> Record:
    """Without contact details, birth dates and addresses of files. Its parts are left alone."""
    texts = [record.title, record.description, *record.access, *(t.value for t in record.terms)]
    whole = "\n".join(texts)
    if prose.may_hold_any(whole) or any(withheld_as(term.name) for term in record.terms):
        links = (link for each in (record, *record.parts) for link in each.links)
        return _without(record, [link for link in links if "/" in link and link in whole])
    return record


def without_names(record: Record, names: Collection[str]) -> Record:
    """Its parts too."""
    parts = tuple(without_names(part, names) for part in record.parts)
    return _without(record, names)._replace(parts=parts)


def _without(record: Record, secrets: Collection[str]) -> Record:
    shown: list[Term] = []
    kept_back = list(record.private_terms)
    for term in record.terms:
        value = prose.redacted(term.value, () if term.name in _WITHOUT_NAMES else secrets)
        if value == prose.WITHHELD or withheld_as(term.name):
            kept_back.append(term)
        else:
            shown.append(term if value == term.value else term._replace(value=value))
    # The operator's table knows a statement by its whole text, so it is never shortened.
    private = [each for each in record.access if prose.redacted(each, secrets) != each]
    return record._replace(
        title=prose.redacted(record.title, secrets),
        description=prose.redacted(record.description, secrets),
        terms=distinct(shown),
        private_terms=distinct(kept_back),
        access=tuple(each for each in record.access if each not in private),
        private_access=distinct([*private, *record.private_access]),
    )
