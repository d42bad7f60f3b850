"""Telling a spreadsheet of metadata from one of data, and reading its rows."""

import csv
import io
import posixpath
import re
from collections import defaultdict
from collections.abc import Callable
from functools import cache
from typing import NamedTuple
from urllib.parse import unquote

from catalogue import aspects
from catalogue.drafts import Draft, clean, has_contact, language_in
from catalogue.errors import CatalogueError
from catalogue.folders import Entry, Folder, Package, Paths, fold, inside
from catalogue.record import Kind, Original, Record, distinct
from catalogue.spreadsheet import cells, columns
from catalogue.spreadsheet.cells import Row, Sheet
from catalogue.spreadsheet.columns import meaning_of
from catalogue.spreadsheet.dates import Dates
from catalogue.statements import in_field, is_about_access
from catalogue.vocabulary import is_web_url

ENDINGS = (*cells.TEXT_ENDINGS, *cells.WORKBOOK_ENDINGS)
KIND = "a spreadsheet"
SIDE_FOLDERS = ("metadata", "meta", "docs", "documentation")  # beside the files

_OTHER_ENDINGS = (".xls", ".ods", ".numbers")
_TELLING_NAME = re.compile(r"meta[\W_]?dat|catalog|deposit|manifest|file[\W_]?list", re.IGNORECASE)
_STATING = {columns.ACCESS, columns.LICENCE, columns.OTHER_ACCESS}
_ABOUT_PEOPLE = (columns.PERSON, columns.PERSONAL, columns.ANONYMOUS, columns.PSEUDONYM)
_LISTS = ("language", aspects.WORKING_LANGUAGE, aspects.SUBJECT, aspects.GENRE, columns.CODE)
_ANSWER = re.compile(r"yes|no|y|n|true|false|x|ja|nein|oui|non|s[ií]", re.IGNORECASE)
_NO = ("", "no", "n", "false", "0", "nein", "non")
_NO_VALUE = re.compile(r"n/a|-+|\?|#(?:N/A|[A-Z/0]+[!?]|FORMULA)", re.IGNORECASE)


class _Table(NamedTuple):
    sheet: str
    headings: list[str]
    meanings: list[str]
    rows: list[Row]

    def under(self, row: Row, *meanings: str) -> list[str]:
        pairs = zip(self.meanings, row.cells, strict=False)
        return [cell for meaning, cell in pairs if meaning in meanings and cell]


class _Files:
    """People name a file by its path, by its name alone, or without its ending."""

    def __init__(self, top: Folder, base: str) -> None:
        self.paths, self._base = Paths(top), base
        self._by_ending: dict[str, list[str]] = defaultdict(list)
        self._by_stem: dict[str, list[str]] = defaultdict(list)
        for path in self.paths.files:
            steps = fold(clean(path)).split("/")
            for start in range(len(steps)) if "/." not in f"/{path}" else ():
                self._by_ending[ending := "/".join(steps[start:])].append(path)
                self._by_stem[posixpath.splitext(ending)[0]].append(path)

    def leads_out(self, written: str) -> bool:
        path = written.replace("\\", "/")
        return ".." in path.split("/") and inside(posixpath.join(self._base, path)) is None

    def find(self, written: str) -> list[str]:
        path = written.replace("\\", "/")
        for spelling in distinct([path, unquote(path)]):
            places = (inside(posixpath.join(base, spelling)) for base in (self._base, ""))
            exact = next(filter(None, (self.paths.find(each) for each in places if each)), [])
            key = fold(spelling)
            if found := exact or self._by_ending.get(key) or self._by_stem.get(key):
                return found
        if inside(path) is None and not self.leads_out(path):  # on the depositor's own computer
            steps = fold(path).split("/")
            endings = (self._by_ending.get("/".join(steps[n:])) for n in range(len(steps)))
            return next(filter(None, endings), [])
        return []

    def in_cell(self, cell: str, folder: str = "") -> dict[str, list[str]]:
        """By each name in the cell."""
        for separators in ("(?!)", r"[\n;|]", r"[\n;|,]"):
            names = distinct(part.strip() for part in re.split(separators, cell))
            found = {n: self.find(posixpath.join(folder, n)) or self.find(n) for n in names}
            if any(found.values()):
                return found
        return {clean(cell): []}


def read(folder: Folder, only: str = "") -> Package | None:
    """`only` is a file that the operator has named, so it is taken for metadata."""
    names = [only] if only else folder.names(*ENDINGS, *_OTHER_ENDINGS)
    top = folder.parent if folder.parent and folder.name.lower() in SIDE_FOLDERS else folder
    package = Package(KIND, top.address)
    files = cache(lambda: _Files(top, "" if top is folder else folder.name))
    for name in names:
        # Excel leaves ~$name beside an open workbook. A crate's is read from its JSON.
        if not name.lower().startswith(("~$", "ro-crate-")):
            with package.reading(folder, name, top.address):
                _read_file(
                    package, top, folder, name, files, bool(only or _TELLING_NAME.search(name))
                )
    return package if package.entries or package.notes else None


def _read_file(
    package: Package,
    top: Folder,
    folder: Folder,
    name: str,
    files: Callable[[], _Files],
    is_named: bool,
) -> None:
    file = folder.files[name]
    try:
        if not name.lower().endswith(ENDINGS):
            raise CatalogueError(
                "damlr does not read this kind of spreadsheet. Save it as XLSX or CSV"
            )
        openings = [_table(sheet) for sheet in cells.openings(file, name, _score)]
    except CatalogueError as error:
        if is_named:
            raise
        if isinstance(error, cells.TooLargeError):
            package.notes.append(f"{file} is taken as a plain file: {error}")
        return
    if not any(_may_describe(_with_file_column(t, files), is_named) for t in openings):
        if is_named and any(_STATING & set(table.meanings) for table in openings):
            raise CatalogueError(
                "it has a column about access, but none of files. Head that one `file`"
            )
        if is_named:
            package.notes.append(
                f"{file} is taken as a plain file: it has no column headed `file` "
                "beside others such as `title` or `access`"
            )
        return
    sheets = cells.sheets(file, name, _score)
    tables = [_with_file_column(_table(sheet), files) for sheet in sheets]
    chosen = [table for table in tables if _describes(table, files(), is_named)]
    if not chosen:
        return
    package.notes += [f"{file}: {sheet.note}" for sheet in sheets if sheet.note]
    others = [table for table in tables if table not in chosen]
    # Another sheet may list the people, and say who is not to be named.
    withholds = any({columns.ANONYMOUS, columns.PSEUDONYM} & set(t.meanings) for t in others)
    found = Package(KIND, top.address)
    records = [r for t in chosen for r in _Rows(found, top, file, t, files(), withholds).read()]
    for table in others:
        said = (
            in_field(h, c)
            for row in table.rows
            for h, c in zip(table.headings, row.cells, strict=False)
        )
        if any(said):
            package.notes.append(
                f"{file}: the sheet {table.sheet} speaks of access, but names no files"
            )
            found.add_doubt(top.address, f"{name} has terms of access that name no file")
    for address, entry in found.entries.items():
        package.add(address, entry)
    package.notes += found.notes
    package.damage += found.damage
    # Nobody can tell what is in a column that we do not know.
    is_personal = any(
        not m or m.startswith(_ABOUT_PEOPLE)
        for t in chosen
        for h, m in zip(t.headings, t.meanings, strict=True)
        if h
    )
    is_personal |= any(m.startswith(_ABOUT_PEOPLE) for table in others for m in table.meanings)
    is_personal |= any(has_contact(c) for sheet in sheets for row in sheet.rows for c in row.cells)
    package.add_document(folder.at(name), records, closed=is_personal)


def _rank(row: Row) -> int:
    meanings = set(map(meaning_of, row.cells[:500])) - {""}
    return len(meanings) + (columns.FILE in meanings)


def _score(rows: list[Row]) -> int:
    return max(map(_rank, rows), default=0)


def _table(sheet: Sheet) -> _Table:
    """Titles and remarks may stand above the headings."""
    if not sheet.rows:
        return _Table(sheet.name, [], [], [])
    opening = sheet.rows[: cells.OPENING_ROWS]
    with_file = (r for r in opening if _rank(r) > 2 and columns.FILE in map(meaning_of, r.cells))
    head = next(with_file, None) or max(opening, key=_rank)
    headings = list(map(clean, head.cells))
    rows = [row for row in sheet.rows if row.number > head.number and row.cells != head.cells]
    # Under headings of two rows, a column may have its only heading in the upper one.
    for above in [row for row in opening if row.number == head.number - 1]:
        for n, cell in enumerate(above.cells):
            headings += [""] * (n + 1 - len(headings))
            if meaning_of(cell) in _STATING and meaning_of(headings[n]) == "":
                headings[n] = clean(f"{cell} {headings[n]}")
            headings[n] = headings[n] or clean(cell) * bool(meaning_of(cell))
    return _Table(sheet.name, headings, list(map(meaning_of, headings)), rows)


def _with_file_column(table: _Table, files: Callable[[], _Files]) -> _Table:
    """Beside a column about access, any column that names files is taken for what it is."""
    if not _STATING & set(table.meanings):
        return table
    meanings, has_one = list(table.meanings), columns.FILE in table.meanings
    for n, meaning in enumerate(table.meanings):
        if meaning == "" or (meaning in ("identifier", columns.FOLDER) and not has_one):
            values = [row.cells[n] for row in table.rows[:100] if row.cells[n:] and row.cells[n]]
            names = [each for each in values if "." in each or not has_one]
            if 2 * sum(any(files().in_cell(each).values()) for each in names) > len(values):
                meanings[n] = columns.FILE
    return table._replace(meanings=meanings)


def _may_describe(table: _Table, is_named: bool) -> bool:
    known = set(table.meanings) - {"", columns.FILE, columns.TIME}
    if columns.FILE not in table.meanings:
        return False
    is_timed = columns.TIME in table.meanings
    return bool(
        known & _STATING or (not is_timed and (columns.TITLE in known or (is_named and known)))
    )


def _describes(table: _Table, files: _Files, is_named: bool) -> bool:
    """Measurements and transcripts name files too, but many times, and under other headings."""
    if not _may_describe(table, is_named):
        return False
    named = [cell for row in table.rows for cell in table.under(row, columns.FILE)[:1]]
    is_mostly_known = 2 * sum(map(bool, table.meanings)) > sum(map(bool, table.headings))
    has_access = columns.ACCESS in table.meanings
    if is_named or (has_access and is_mostly_known):
        return True
    is_once_each = 3 * len(set(named)) > 2 * len(named)
    is_ours = any(any(files.in_cell(cell).values()) for cell in named)
    is_stating = bool(_STATING & set(table.meanings))
    return is_ours and is_once_each and (is_stating or is_mostly_known)


class _Rows:
    def __init__(
        self,
        package: Package,
        top: Folder,
        file: str,
        table: _Table,
        files: _Files,
        withholds: bool,
    ) -> None:
        self._package, self._top, self._file, self._table = package, top, file, table
        self._files, self._withholds = files, withholds
        self._dates = Dates(
            cell for row in table.rows for cell in table.under(row, "created", columns.OTHER_ACCESS)
        )

    def read(self) -> list[Record]:
        table, package, name = self._table, self._package, posixpath.basename(self._file)
        unknown = [
            h
            for h, meaning in zip(table.headings, table.meanings, strict=True)
            if h and not meaning
        ]
        if unknown:
            package.notes.append(
                f"{self._file}: only managers see the columns {', '.join(unknown)}"
            )
        records, last = [], dict[str, list[str]]()
        for row in table.rows:
            if not table.sheet and any(row.cells[len(table.headings) :]):
                raise CatalogueError(
                    "this row has more cells than there are headings. Put quotation marks around "
                    "a value that has the separator in it",
                    row.number,
                )
            folder, named = "".join(table.under(row, columns.FOLDER)[:1]), dict[str, list[str]]()
            for cell in table.under(row, columns.FILE):
                named |= self._files.in_cell(cell, folder)
            records.append(record := self._record(row))
            if not named and record.statements:
                # It may go on from the row above, or be about a file that it fails to name.
                self._note(row, "it speaks of access, but names no file")
                package.add_unmatched(self._top.address, name)
                record = Record(Kind.RESOURCE, private_access=record.statements)
                for path in (path for paths in last.values() for path in paths):
                    self._describe(path, Entry(record, opens=False))
            for written, paths in named.items():
                self._place(row, written, paths, record)
            last = named or last
        return records

    def _place(self, row: Row, written: str, paths: list[str], record: Record) -> None:
        if self._files.leads_out(written):
            self._package.add_way_out(self._file, row.number, written)
        elif not paths:
            self._note(row, f"{written}: no such file")
            if record.statements and not is_web_url(written):
                self._package.add_unmatched(self._top.address, posixpath.basename(self._file))
        elif len(set(map(posixpath.dirname, paths))) > 1:
            self._note(row, f"{written} may be {' or '.join(paths[:5])}. Give its folder too")
            for path in paths:
                self._describe(
                    path, Entry(Record(record.kind, private_access=record.statements), opens=False)
                )
        else:
            if columns.ACCESS in self._table.meanings and not record.statements:
                self._note(row, f"{written} has no access, so it takes its collection's rights")
            for path in paths:
                self._describe(path, Entry(record))

    def _describe(self, path: str, entry: Entry) -> None:
        if path in self._files.paths.files:
            self._package.add(self._top.at(path), entry)
            return
        self._package.add(
            self._top.at(path), entry._replace(record=entry.record._replace(kind=Kind.COLLECTION))
        )
        for inner in self._files.paths.files_in(path):
            self._package.add(self._top.at(inner), entry._replace(record=Record(Kind.RESOURCE)))

    def _record(self, row: Row) -> Record:
        table, draft = self._table, Draft()
        aliases = table.under(row, columns.PSEUDONYM)
        asked = any(cell.lower() not in _NO for cell in table.under(row, columns.ANONYMOUS))
        withholds = self._withholds or asked or bool(aliases)
        people = [m for m in table.meanings if m.startswith(columns.PERSON)]
        names = [name for cell in table.under(row, *people) for name in _items(cell)]
        secret = re.compile(
            "|".join(rf"(?<!\w){re.escape(n)}(?!\w)" for n in names * withholds) or "(?!)",
            re.IGNORECASE,
        )
        languages: dict[str, list[str]] = defaultdict(list)
        for heading, meaning, cell in sorted(
            zip(table.headings, table.meanings, row.cells, strict=False), key=lambda each: each[1]
        ):
            if not cell or meaning in (columns.FILE, columns.FOLDER):
                continue
            if meaning in _STATING:
                self._add_statement(draft, heading, meaning, clean(cell))
            elif _NO_VALUE.fullmatch(cell):
                continue
            elif meaning.startswith(columns.PERSON) and not withholds:
                for name in _items(cell):
                    role = meaning.removeprefix(columns.PERSON) or "".join(
                        table.under(row, columns.ROLE)[:1]
                    )
                    draft.add_person(name, role)
            elif meaning == columns.PSEUDONYM and not _ANSWER.fullmatch(cell):
                for name in _items(cell):
                    draft.add_person(
                        name, "speaker" if columns.PERSON + "speaker" in people else "participant"
                    )
            elif (
                not meaning
                or meaning.startswith((*_ABOUT_PEOPLE, columns.ROLE, columns.TIME))
                or secret.search(cell)
            ):
                draft.add_other(heading or "without a heading", cell)
            elif meaning in ("language", columns.CODE):
                languages[meaning] += _items(cell, ",")
            elif meaning in _LISTS:
                for item in _items(cell, ","):
                    draft.add(meaning, item)
            elif meaning == "created":
                draft.add(meaning, self._date(row, cell))
            else:
                draft.add(meaning, cell)
        for each in _paired(languages[columns.CODE], languages["language"]):
            draft.add("language", each)
        text = io.StringIO()
        csv.writer(text).writerows(
            [list(map(_inert, table.headings)), list(map(_inert, row.cells))]
        )
        return draft.record(
            Kind.RESOURCE, Original("spreadsheet", text.getvalue().encode(), "text/csv")
        )

    def _add_statement(self, draft: Draft, heading: str, meaning: str, cell: str) -> None:
        if meaning != columns.OTHER_ACCESS and not _ANSWER.fullmatch(cell):
            draft.add(meaning, cell)
            return
        value = (None if cell.isdigit() and len(cell) < 5 else self._dates.iso(cell)) or cell
        draft.add_private(heading, value)
        is_harmless = (heading.lower(), value.lower()) in (("open", "yes"), ("closed", "no"))
        if is_about_access(heading):
            draft.add_statements([in_field(heading, value)])
        elif not is_harmless:
            draft.add_statements([f"{heading}: {value}"])

    def _date(self, row: Row, cell: str) -> str:
        if found := self._dates.iso(cell):
            return found
        self._note(
            row, f"the date {cell} is unclear, and is kept as it is. Write it like 2024-02-01"
        )
        return cell

    def _note(self, row: Row, text: str) -> None:
        where = f"sheet {self._table.sheet}, row" if self._table.sheet else "line"
        self._package.notes.append(f"{self._file}, {where} {row.number}: {text}")


def _items(cell: str, more_separators: str = "") -> tuple[str, ...]:
    return distinct(item.strip() for item in re.split(rf"[\n;|；{more_separators}]", cell))


def _paired(codes: list[str], names: list[str]) -> list[str]:
    """Codes in one column and names in another are the same languages, if they are as many."""
    codes = [code.lower() for code in codes]
    are_names = all(found and not found.code for found in map(language_in, names))
    if len(codes) == len(names) and are_names and all(re.fullmatch("[a-z]{2,3}", c) for c in codes):
        return [f"{code}: {name}" for code, name in zip(codes, names, strict=True)]
    return codes + names


def _inert(cell: str) -> str:
    """A manager will open this in a spreadsheet program, which must not run it."""
    return f"'{cell}" if cell.startswith(("=", "+", "-", "@")) else cell
