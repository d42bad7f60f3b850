"""Dates as people type them."""

import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, timedelta

_ISO = re.compile(r"\d{4}(?:-\d\d)?|\d{4}-\d\d-\d\dT.+")
_YEAR_FIRST = re.compile(r"(\d{4})[-/.年](\d\d?)[-/.月](\d\d?)日?(?: \d\d?:\d\d.*)?")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4})(?: \d\d?:\d\d.*)?")
_IN_WORDS = re.compile(
    r"(?:(\d\d?)(?:st|nd|rd|th)?[ .-]+)?([a-z]{3,9})[ .-]+(?:(\d\d?)(?:st|nd|rd|th)?,? )?(\d{4})"
)
_MONTHS = """january february march april may june july august september october november
    december""".split()  # noqa: SIM905
_DAY_ZERO = date(1899, 12, 30)  # of a spreadsheet's count of days


class Dates:
    """Of one column, whose other dates may show whether 01/02/2024 has its day first."""

    def __init__(self, column: Iterable[str]) -> None:
        found = [match for match in map(_YEAR_LAST.fullmatch, column) if match]
        days_first, months_first = (any(int(each[n]) > 12 for each in found) for n in (1, 3))
        self._day_first = days_first if days_first != months_first else None

    def iso(self, written: str) -> str | None:
        """None if it is not certain which date is meant."""
        written = unicodedata.normalize("NFKC", written)
        if _ISO.fullmatch(written):
            return written
        with suppress(ValueError):
            if parts := _YEAR_FIRST.fullmatch(written):
                return date(*map(int, parts.groups())).isoformat()
            if parts := _YEAR_LAST.fullmatch(written):
                return self._year_last(int(parts[1]), parts[2], int(parts[3]), int(parts[4]))
            if parts := _IN_WORDS.fullmatch(written.lower()):
                [month] = [n for n, name in enumerate(_MONTHS, 1) if name.startswith(parts[2])]
                day = parts[1] or parts[3]
                return date(int(parts[4]), month, int(day or 1)).isoformat()[: 10 if day else 7]
            if re.fullmatch(r"[1-5]\d{4}", written):
                return (_DAY_ZERO + timedelta(int(written))).isoformat()
        return None

    def _year_last(self, first: int, sign: str, second: int, year: int) -> str | None:
        if first > 12 or first == second or (second <= 12 and (self._day_first or sign == ".")):
            return date(year, second, first).isoformat()
        if second > 12 or self._day_first is False:
            return date(year, first, second).isoformat()
        return None
