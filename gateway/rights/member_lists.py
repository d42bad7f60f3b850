"""Reading a group's members from CSV, as spreadsheets save it."""

import csv
import io
import re
from datetime import date

from gateway.base.errors import InputError
from gateway.base.i18n import _
from gateway.rights.groups import NewMember
from policies import NotationError
from policies.errors import shown
from policies.names import parse_date
from policies.principals import Principal, parse_principal

MAX_BYTES = 10_000_000

_MEMBER_HEADS = {"userid", "user", "member", "members", "userids", "users"}
_UNTIL_HEADS = {"until", "end", "enddate", "ends", "lastday", "expires", "expiry", "validuntil"}
# Dates are written in too many ways to list, but all have digits, and none has an at sign.
_MAY_BE_A_DATE = re.compile(r"[^@]*\d\d[^@]*")
_MIDNIGHT = re.compile(r"[ T]00:00(:00(\.0+)?)?$")

Row = tuple[int, list[str]]


def parse_member(text: str, home: str) -> Principal:
    """Read `U:…`, `G:…`, `A:…` or a whole userID. A bare name is refused as ambiguous."""
    text = text.strip()
    if ":" not in text:
        raise NotationError(
            _(
                "%(text)s is not a member: write %(home)s:name, or G:Group",
                text=shown(text),
                home=home,
            )
        )
    return parse_principal(text if text[1] == ":" else f"U:{text}", home)


def parse_member_list(text: str, source: str, home: str) -> list[NewMember]:
    """A column `userID` and perhaps `until`. Other columns, and rows above these, are ignored."""
    header, rows = _table(text, source)
    member_column, until_column = _columns(header, source)
    found: dict[Principal, date | None] = {}
    faults = []
    for line, cells in rows:
        if list(map(_head, cells)) == list(map(_head, header)):
            continue
        try:
            member, until = _entry(cells, len(header), member_column, until_column, home)
            if found.setdefault(member, until) != until:
                raise NotationError(
                    _("%(text)s is listed twice, with different end dates", text=member.text)
                )
        except NotationError as error:
            faults.append(f"line {line}: {error}")
    if faults:
        raise InputError.listing(
            _("%(source)s was not imported, and nothing has changed:", source=source), faults
        )
    if not found:
        raise InputError(_("%(source)s lists no members", source=source))
    return list(found.items())


def _entry(
    cells: list[str], width: int, member_column: int, until_column: int | None, home: str
) -> NewMember:
    if any(cells[width:]):
        raise NotationError(_("this row has more cells than the header"))
    cells = cells + [""] * width
    member = parse_member(cells[member_column], home)
    if until_column is None:
        # Passing over an end date would give access for ever.
        for cell in cells[:member_column] + cells[member_column + 1 :]:
            if _MAY_BE_A_DATE.fullmatch(cell[:100]):
                raise NotationError(
                    _(
                        "%(cell)s may be an end date, but no column is headed 'until'. Rename its"
                        " column, or add an empty one",
                        cell=shown(cell),
                    )
                )
        return member, None
    until = _MIDNIGHT.sub("", cells[until_column])
    return member, parse_date(until) if until else None


def _table(text: str, source: str) -> tuple[list[str], list[Row]]:
    """The header and the rows below it, split by the separator that yields the widest header."""
    tables, complaint = [], "no column is headed 'userID'"
    for separator in ",;\t|":
        reader = csv.reader(
            io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True
        )
        header, rows = None, []
        while True:
            try:
                cells = [cell.strip() for cell in next(reader)]
            except StopIteration:
                break
            except csv.Error as error:
                if header:
                    complaint = f"line {reader.line_num}: a quotation mark is astray ({error})"
                    header = None
                    break
                continue
            if header and any(cells):
                rows.append((reader.line_num, cells))
            elif not _MEMBER_HEADS.isdisjoint(map(_head, cells)):
                header = cells
        if header:
            tables.append((header, rows))
    if not tables:
        raise InputError(f"{source}: {complaint}")
    return max(tables, key=lambda table: len(table[0]))


def _columns(header: list[str], source: str) -> tuple[int, int | None]:
    heads = list(map(_head, header))
    members = [index for index, head in enumerate(heads) if head in _MEMBER_HEADS]
    untils = [index for index, head in enumerate(heads) if head in _UNTIL_HEADS]
    if len(members) > 1 or len(untils) > 1:
        raise InputError(
            _("%(source)s: keep one column for the userID and one for the end date", source=source)
        )
    return members[0], untils[0] if untils else None


def _head(cell: str) -> str:
    return re.sub(r"[\s_-]", "", cell).lower()
