"""A depositor's spreadsheet, as people really save it."""

from datetime import date

import openpyxl
import pytest

from catalogue import Language
from catalogue.dates import Dates
from catalogue.spreadsheet import cells
from tests.catalogue.package_samples import Read, put, terms

SHEET = (
    "file,title,language,date,speaker,access\n"
    'a.wav,"Tide, and ebb",Edolo (etr),2019-03-25,Zoë; Bo,Free\n'
    "audio/b.wav,Rite,Yi,2019-03-02,Ann,Elders\n"
)
FILES = {"a.wav": "a", "audio/b.wav": "b"}
SEMICOLONS = SHEET.replace("Zoë; Bo", '"Zoë; Bo"').replace(",", ";").replace("Tide;", "Tide,")


def read(folder, sheet, name="list.csv"):
    return Read(put(folder, FILES | {name: sheet}))


def workbook(folder, *sheets, change=lambda sheet: None):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    change(sheet)
    book.save(put(folder, FILES) / "list.xlsx")
    return Read(folder)


@pytest.mark.parametrize(
    "sheet",
    [
        SHEET,
        SHEET.encode("cp1252"),
        SHEET.replace("\n", "\r"),
        SEMICOLONS,
        "sep=;\n" + SEMICOLONS,
        SHEET.replace(",", "\t").replace("Tide\t", "Tide,"),
        SHEET.replace(",", ", "),
        "Deposit of May,,\n,,\n" + SHEET + ",,,,,\n\n",
        SHEET.replace(
            "file,title,language,date,speaker,access",
            "File Name *,Titel,Language(s),Date (yyyy-mm-dd),Speakers, Accès ",
        ),
        SHEET.replace("file,", "Recording,"),
        SHEET.replace("Yi", "\uff39\uff49.").replace("Tide", "\x1b[32mTide"),
        SHEET.replace("2019-03-25", "25/3/2019").replace("2019-03-02", "2/3/2019"),
        SHEET.replace("2019-03-25", "3/25/2019").replace("2019-03-02", "3/2/2019"),
        SHEET.replace("2019-03-25", "43549").replace("2019-03-02", "2 March 2019"),
        SHEET.replace("a.wav", "A.WAV").replace("audio/b", "C:\\Users\\jo\\audio\\b"),
        SHEET.replace("a.wav", "a").replace("audio/b", "b"),
    ],
)
def test_however_it_is_saved_it_says_the_same(tmp_path, sheet):
    found = read(tmp_path, sheet)
    a, b = found["a.wav"], found["audio/b.wav"]
    assert (a.title, a.languages, a.access) == (
        "Tide, and ebb",
        (Language("etr", "Edolo"),),
        ("Free",),
    )
    assert terms(a) == {
        ("created", "2019-03-25"),
        ("contributor", "Zoë", "speaker"),
        ("contributor", "Bo", "speaker"),
    }
    assert (b.languages, b.access) == ((Language("", "Yi"),), ("Elders",))
    assert ("created", "2019-03-02") in terms(b)
    assert found["list.csv"].closed
    assert (b"Rite" in b.original.content, b"Tide" in b.original.content) == (True, False)


@pytest.mark.parametrize(
    ("sheet", "fault"),
    [
        (SHEET.replace('"', ""), "line 2: this row has more cells"),
        (SHEET.replace('ebb"', "ebb"), "line 2: a quotation mark is opened"),
        (
            SHEET.replace("Rite", "潮水的故事").replace("ë", "e").encode("gbk"),
            "line 3: this is not UTF-8",
        ),
    ],
)
def test_what_could_be_misread_is_refused_with_its_line(tmp_path, sheet, fault):
    found = read(tmp_path, sheet)
    assert found.unreadable[0].startswith(f"list.csv, {fault}")
    assert (found["a.wav"].title, bool(found.entry("a.wav").doubt)) == ("", True)


@pytest.mark.parametrize(
    "sheet",
    [
        "file,speaker,vowel,f1,f2\na.wav,Ann,i,300,2200\n",
        "file,start,end,title\na.wav,0,1,x\n",
        "path,sentence,age,gender\na.wav,Hello,20,f\n",
        "word,title,access\ntide,x,1\n",
        "file,title\nelsewhere.wav,Tide\n",
        "file,trial,rt,word,access\n" + "a.wav,1,300,tide,fast\n" * 5,
        b"\xff\xfe\x00",
        "",
    ],
)
def test_a_table_of_data_is_not_taken_for_metadata(tmp_path, sheet):
    assert read(tmp_path, sheet, "results.csv").all.entries == {}


def test_peoples_details_are_private(tmp_path):
    sheet = (
        "file,title,speaker,pseudonym,anonymise,speaker e-mail,born,Telefoonnr\n"
        "a.wav,Ann Lee sings,Ann Lee,Rose,,ann@example.org,1950,0612\n"
        "b.wav,Write to bo@example.org,Bo Ek,,yes,,,\n"
        "audio,Songs,Ann Lee,,,,,\n"
    )
    found = read(tmp_path, sheet)
    a, b = found["a.wav"], found["audio/b.wav"]
    assert (a.title, terms(a)) == ("[withheld] sings", {("contributor", "Rose", "speaker")})
    assert (b.title, terms(b), terms(found["audio"])) == ("Write to [withheld]", set(), set())
    assert {"Ann Lee", "ann@example.org", "1950", "0612"} <= {t.value for t in a.private_terms}


@pytest.mark.parametrize(
    ("heading", "value", "statements"),
    [
        ("Restricted?", "yes", ("Restricted?: yes",)),
        ("Restricted?", "no", ()),
        ("Consent", "no", ("Consent: no",)),
        ("Access", "no", ("Access: no",)),
        ("Open", "no", ("Open: no",)),
        ("Embargo until", "31.12.2999", ("Embargo until: 2999-12-31",)),
        ("Embargo until", "31.12.1999", ()),
    ],
)
def test_other_columns_about_access(tmp_path, heading, value, statements):
    assert read(tmp_path, f"file,{heading}\na.wav,{value}")["a.wav"].statements == statements


def test_a_name_that_fits_two_files_restricts_both_and_opens_neither(tmp_path):
    found = read(put(tmp_path, {"old/b.wav": "old"}), "file,access\nb.wav,S")
    entries = [found.entry(f"{folder}/b.wav") for folder in ("audio", "old")]
    assert [(each.record.statements, each.opens) for each in entries] == [(("S",), False)] * 2


def test_a_row_may_name_a_folder_or_several_files_but_nothing_outside(tmp_path):
    found = read(tmp_path, "file,access\naudio/,S\na.wav; b.wav,T\n../c.wav,U", "metadata.csv")
    assert (found["a.wav"].access, found["audio/b.wav"].access) == (("T",), ("T", "S"))
    assert found.damage == ["metadata.csv, line 4: the path ../c.wav leads out of the package"]


def test_a_sheet_in_a_folder_of_metadata_describes_what_is_beside_that(tmp_path):
    assert read(tmp_path, "file,access\n../a.wav,S", "Metadata/list.csv")["a.wav"].access == ("S",)


def test_a_workbook_with_notes_dates_and_a_merged_cell(tmp_path):
    rows = [["file", "date", "access"], ["a.wav", date(2019, 3, 2), "S"], ["b.wav", 1999]]
    found = workbook(tmp_path, [["Read me"]], rows, change=lambda sheet: sheet.merge_cells("C2:C3"))
    assert terms(found["a.wav"]) == {("created", "2019-03-02")}
    assert (found["audio/b.wav"].access, terms(found["audio/b.wav"])) == (
        ("S",),
        {("created", "1999")},
    )


def test_a_formula_without_its_result_is_not_a_blank(tmp_path):
    found = workbook(tmp_path, [["file", "access"], ["a.wav", "S"], ["b.wav", "=B2"]])
    assert found["audio/b.wav"].access == (cells.NO_RESULT,)


def test_another_sheet_can_withhold_names_or_leave_access_in_doubt(tmp_path):
    people = [["name", "anonymous", "consent"], ["Ann", "yes", "no"]]
    found = workbook(tmp_path, people, [["file", "title", "speaker"], ["a.wav", "Tide", "Ann"]])
    assert (terms(found["a.wav"]), bool(found.entry("a.wav").doubt)) == (set(), True)


def test_a_workbook_has_a_limit(tmp_path, monkeypatch):
    workbook(tmp_path, [["file", "access"]])
    monkeypatch.setattr(cells, "MAX_WORKBOOK_BYTES", 100)
    assert "larger than 100 bytes" in Read(tmp_path).notes[0]


def test_a_date_that_may_be_either_is_kept_as_written_and_reported(tmp_path):
    found = read(tmp_path, "file,title,date\na.wav,Tide,01/02/2024")
    assert terms(found["a.wav"]) == {("created", "01/02/2024")}
    assert found.notes[0].startswith("list.csv, line 2: the date 01/02/2024 is unclear")
    assert Dates([]).iso("31/02/2024") is None


@pytest.mark.parametrize(
    ("heading", "free", "strict"),
    [
        ("Who can listen?", "Public", "Family only"),
        ("OK to share (Y/N)", "Y", "N"),
        ("Can be published?", "yes", "ask first"),
        ("Do not publish", "", "yes"),
        ("Women only", "", "x"),
    ],
)
def test_a_column_about_access_in_the_depositors_own_words(tmp_path, heading, free, strict):
    found = read(tmp_path, f"file,title,{heading}\na.wav,A,{free}\nb.wav,B,{strict}")
    assert found["a.wav"].statements == ()
    assert found["audio/b.wav"].statements == (f"{heading}: {strict}",)


def test_a_form_that_is_named_under_consent_is_closed(tmp_path):
    put(tmp_path, {"forms/ann.pdf": "signed"})
    found = read(tmp_path, "file,access,Consent form\na.wav,Free,ann.pdf")
    assert (found["forms/ann.pdf"].closed, found["a.wav"].closed) == (True, False)


def test_a_name_that_has_lost_its_zeros_finds_its_file(tmp_path):
    found = workbook(put(tmp_path, {"012.wav": "c"}), [["file", "access"], [12, "Elders"]])
    assert found["012.wav"].access == ("Elders",)


def test_a_namesake_with_no_row_is_pointed_out(tmp_path):
    put(tmp_path, {"audio/b.mp3": "b", "audio/c.mp3": "c", "b.txt": "b"})
    [note] = read(tmp_path, SHEET).notes
    assert "audio/b.mp3 has no row, so the access that is stated for b.wav" in note
