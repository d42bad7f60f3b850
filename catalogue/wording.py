"""Recognising the few wordings that certainly restrict nobody.

Each test is of the whole text: "CC BY, but only for the family" is not an open licence.
"""

import re
from datetime import UTC, datetime

from catalogue.vocabulary import stated

_UNRESTRICTED = re.compile(
    r"""-*|n/?a|not\ (?:applicable|specified)|public|open|free|unrestricted|no\ restrictions?
    |(?:freely|openly|publicly)\ (?:available|accessible)|available-unrestricteduse
    |(?:info:eu-repo/semantics/)?open\ ?access|https?://purl\.org/coar/access_right/c_abf2""",
    re.VERBOSE,
)
_OPEN_LICENCE_URL = re.compile(
    r"""(?:https?://)?(?:www\.)?(?:creativecommons\.org/(?:licenses|publicdomain)
    |(?:opendatacommons|opensource|gnu|apache)\.org/licenses?
    |spdx\.org/licenses(?=/(?:cc|mit|apache|bsd|[al]?gpl|odbl)))/[\w./-]*""",
    re.VERBOSE,
)
_OPEN_LICENCES = frozenset(
    """cc commons attribution namensnennung sharealike noderivatives odc odbl pddl gpl lgpl agpl
    gfdl gnu mit bsd apache pub domain""".split()  # noqa: SIM905
)
_LICENCE_WORDS = _OPEN_LICENCES | frozenset(
    """a an the this is and under distributed licensed released available work text licence license
    lizenz version v creative by nc nd sa zero waiver non noncommercial commercial share alike no
    derivatives derivative derivs noderivs works international unported generic universal public
    dedication mark open data database general lesser clause clarin de nl fr uk us au german
    germany deutschland weitergabe unter gleichen bedingungen""".split()  # noqa: SIM905
)
_DENIAL = re.compile(r"\b(?:no|non)\b(?![\s_-]*(?:deriv|commercial))")
_NOTICE = re.compile(r"(?:(?:copyright(?:ed)?\b:?|©|\(c\))\s*)+(.*)", re.IGNORECASE)
_RESERVED = re.compile(r"[\s.,;]*all rights reserved\.?$", re.IGNORECASE)
_PARTICLES = frozenset(
    {"by", "the", "of", "for", "and", "de", "du", "la", "van", "von", "der", "für"}
)
_RESTRICTING = re.compile(
    r"\b(?:only|not|no|never|until|ask|closed|private|secret|sacred|internal)\b"
    r"|restrict|confidential|embargo|permission|consent|forbid|prohibit|\baccess",
    re.IGNORECASE,
)
_ISO_DATE = re.compile(r"(\d{4}(?:-\d\d){0,2})(?:T[\d:.]+(?:Z|[+-][\d:]+)?)?")
_MONTH = re.compile(r"\b(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*", re.IGNORECASE)
_YEAR = re.compile(r"(?<!\d)\d{4}(?!\d)")


def restricts_nobody(text: str) -> bool:
    """A blank, a plain word for "open", an open licence, or a notice of who holds the copyright."""
    plain = stated(text).lower().rstrip(".")
    return bool(_UNRESTRICTED.fullmatch(plain)) or _is_open_licence(plain) or _is_notice(text)


def sounds_restricting(prose: str) -> bool:
    """For a field that usually speaks of something else."""
    return bool(_RESTRICTING.search(prose))


def is_date(text: str) -> bool:
    return bool(_ISO_DATE.fullmatch(text))


def has_passed(date: str) -> bool:
    """True only if certain. For a date in words or in a local notation, only the year is used."""
    today = datetime.now(UTC).date().isoformat()
    if written := _ISO_DATE.fullmatch(date):
        return written[1] <= today
    years = _YEAR.findall(date)
    is_only_a_date = not re.search(r"[^\W\d_]", _MONTH.sub("", date))
    return is_only_a_date and bool(years) and max(years) < today[:4]


def _is_open_licence(plain: str) -> bool:
    rest, urls = _OPEN_LICENCE_URL.subn(" ", plain)
    words = set(re.findall(r"[^\W\d_]+", rest))
    is_named = urls or words & _OPEN_LICENCES
    return bool(is_named) and words <= _LICENCE_WORDS and not _DENIAL.search(rest)


def _is_notice(text: str) -> bool:
    notice = _NOTICE.fullmatch(_RESERVED.sub("", text)) if len(text) < 200 else None
    # A second sentence, or a remark set apart, is more than a name.
    if not notice or re.search(r"\w{4}\. |[;:!(]| [-\u2013\u2014] ", notice[1]):
        return False
    words = re.findall(r"[^\W\d_]+", notice[1])
    is_name = all(word[0].isupper() or word in _PARTICLES for word in words)
    return is_name and not sounds_restricting(notice[1])
