"""The cells of a CSV or XLSX file, as text."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from datetime import date, datetime, time
from itertools import islice
from typing import Any, NamedTuple

from catalogue.drafts import clean
from catalogue.errors import CatalogueError
from catalogue.folders import contents, head_of
from catalogue.plaintext import decoded, encoding_of

TEXT_ENDINGS, WORKBOOK_ENDINGS = (".csv", ".tsv"), (".xlsx", ".xlsm")
OPENING_ROWS = 30  # the headings must be among these
MAX_WORKBOOK_BYTES = 64 * 1024 * 1024  # unpacked
MAX_CELLS = 5_000_000
NO_RESULT = "#FORMULA"  # stands for a formula whose result was not saved

_SEPARATORS = ",;\t|"
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)


class Row(NamedTuple):
    number: int
    cells: list[str]


class Sheet(NamedTuple):
    name: str  # empty for CSV
    rows: list[Row]  # those that are not blank
    note: str = ""


Score = Callable[[list[Row]], int]  # of a way to split the opening rows


def openings(file: str, name: str, score: Score) -> list[Sheet]:
    """The first rows of each sheet, which is cheap however long the file is."""
    if name.lower().endswith(WORKBOOK_ENDINGS):
        return _workbook(file, _openings_of)
    head = head_of(file, 65_536)
    text = head.decode(encoding_of(head), "replace").lstrip("\ufeff")
    return [Sheet("", _split(text, _separator(text, score), OPENING_ROWS))]


def sheets(file: str, name: str, score: Score) -> list[Sheet]:
    if name.lower().endswith(WORKBOOK_ENDINGS):
        return _workbook(file, _sheets_of)
    data, note = contents(file), ""
    try:
        text = decoded(data)
    except CatalogueError as error:
        # Excel's plain "CSV" is in the computer's own encoding. A mixture is no encoding at all.
        if encoding_of(data) != "utf-8" or re.search(rb"\xc3[\x80-\xbf]|[\x80-\xff]{4}", data):
            raise
        text = decoded(data, "cp1252")
        note = (
            f"line {error.line} is not UTF-8, so the file is read as Windows-1252. "
            "If its accents come out wrong, save it as CSV UTF-8"
        )
    return [Sheet("", _split(text, _separator(text[:65_536], score)), note)]


def _separator(text: str, score: Score) -> str:
    if declared := _SEPARATOR_LINE.match(text):
        return declared[1]
    return max(_SEPARATORS, key=lambda each: score(_split(text, each, OPENING_ROWS)))


def _split(text: str, separator: str, most: int | None = None) -> list[Row]:
    """Only a whole file can be found faulty."""
    # A quote that is never closed would swallow the rows after it, and this one too.
    end = "\ufffe"
    lines = io.StringIO(f"{text}\n{end}", newline="")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    rows, number = list[Row](), 1
    try:
        for cells in reader:
            if cells == [end] or len(rows) == most:
                return rows
            if most is None and any(end in cell for cell in cells):
                break
            if any(tidied := [_text(cell) for cell in cells]):
                rows.append(Row(number, tidied))
            number = reader.line_num + 1
    except csv.Error as error:
        if most is None:
            raise CatalogueError(f"this is not CSV: {error}", number) from None
    if most is None:
        raise CatalogueError("a quotation mark is opened here, and never closed", number)
    return rows


def _workbook(file: str, read: Callable[[Callable[..., Any]], Iterator[Sheet]]) -> list[Sheet]:
    import openpyxl

    try:
        with open(file, "rb") as stream, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions that it leaves out
            sizes = [each.file_size for each in zipfile.ZipFile(stream).infolist()]
            if sum(sizes) > MAX_WORKBOOK_BYTES:
                raise CatalogueError(f"unpacked, it is larger than {MAX_WORKBOOK_BYTES:,} bytes")
            return list(read(lambda **how: openpyxl.load_workbook(stream, keep_links=False, **how)))
    except CatalogueError:
        raise
    except Exception as error:  # noqa: BLE001 - openpyxl passes on whatever damage causes
        raise CatalogueError(f"this is not an XLSX workbook that can be read: {error}") from None


def _openings_of(load: Callable[..., Any]) -> Iterator[Sheet]:
    for sheet in load(read_only=True, data_only=True).worksheets:
        yield Sheet(sheet.title, list(islice(_rows(sheet), OPENING_ROWS)))


def _sheets_of(load: Callable[..., Any]) -> Iterator[Sheet]:
    books = load(read_only=True, data_only=True), load(read_only=True)
    with_merges = load(data_only=True)
    for sheet, formulas in zip(*(book.worksheets for book in books), strict=True):
        rows = {row.number: row for row in _rows(sheet)}
        whole = with_merges[sheet.title]
        for number, cells in _rows(formulas):
            for column, cell in enumerate(cells):
                # A result that is empty text is saved as text.
                if (
                    cell.startswith("=")
                    and whole.cell(number, column + 1).data_type == "n"
                    and whole.cell(number, column + 1).value is None
                ):
                    _put(rows.setdefault(number, Row(number, [])), column, NO_RESULT)
        # A cell that spans rows speaks for each of them.
        for span in whole.merged_cells.ranges:
            value = _text(whole.cell(span.min_row, span.min_col).value)
            for number in rows.keys() & range(span.min_row + 1, span.max_row + 1):
                _put(rows[number], span.min_col - 1, value)
        yield Sheet(sheet.title, sorted(rows.values()))


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # programs other than Excel often state them wrongly
    count = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        count += len(values) or 1
        if count > MAX_CELLS:
            raise CatalogueError(f"the sheet {sheet.title} has more than {MAX_CELLS:,} cells")
        if any(cells := [_text(value) for value in values]):
            yield Row(number, cells)


def _put(row: Row, column: int, value: str) -> None:
    row.cells.extend([""] * (column + 1 - len(row.cells)))
    row.cells[column] = value


def _text(value: object) -> str:
    """A line break stays, since it may part the items of a list."""
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat()
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    lines = ("" if value is None else str(value)).replace("_x000D_", "").splitlines()
    return "\n".join(filter(None, map(clean, lines)))
