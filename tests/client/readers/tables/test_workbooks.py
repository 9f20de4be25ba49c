"""Workbooks of several sheets, and files whose size or extent is out of proportion."""

import tracemalloc
import zipfile

import pytest
from odf import table, text
from openpyxl.styles import Font

from fairrota_client import BadInput, read_duties
from fairrota_client.duties.files import duties_csv
from tests.client.readers.books import WORKBOOKS, ods, rows_of, xlsx

TABLE = rows_of("duty,start,end,hours\n1,06:00,14:00,7:30\n2,16:20,24:50,8:00")
CLEAN = "duty,day_type,depot,start,end,hours\n1,sunday,,06:00,14:00,7:30\n2,sunday,,16:20,24:50,8:00\n"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "book.xlsx"


def days(path):
    return [duty.day_type for duty in read_duties(path)][::2]


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_a_sheet_for_each_day_type(path, kind):
    sheets = {"Notes": [["Winter"]], "Mon-Fri": TABLE, "Sat": TABLE, "Sheet4": [["Sunday duties"], *TABLE]}
    WORKBOOKS[kind](path, sheets)
    assert days(path) == ["weekday", "saturday", "sunday"]


def test_a_lesser_sheet_is_left_with_a_notice(path, caplog):
    xlsx(path, {"Summary": rows_of("duty,day,hours\n1,sun,7:30"), "Duties": rows_of(CLEAN)})
    assert duties_csv(read_duties(path)) == CLEAN
    assert "no duties were taken from the sheet Summary" in caplog.text


@pytest.mark.parametrize(
    ("name", "rows", "words"),
    [
        ("Nights", TABLE, "sheet Nights, row 1: no column day_type"),
        ("Saturday", [["a", "b", "c", "d"], *TABLE[1:]], "sheet Saturday, row 1: no column duty"),
        ("Saturday", [["Monday to Friday"], *TABLE], "sheet Saturday, row 2: no column day_type"),
    ],
)
def test_a_sheet_of_duties_is_never_dropped_in_silence(path, name, rows, words):
    xlsx(path, {"Sunday": TABLE, name: rows})
    with pytest.raises(BadInput, match=words):
        read_duties(path)


def rewrite(path, old, new, part="xl/worksheets/sheet1.xml"):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old in parts[part]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content.replace(old, new) if name == part else content)


@pytest.mark.parametrize("change", ["A1048576", "XFD1", "XFD1048576", "A1:XFD1048576", "H1:XFD1048576"])
def test_formats_and_merges_far_from_the_table_take_no_memory(path, change):
    book = xlsx(path, {"Sunday": TABLE})
    if ":" in change:
        rewrite(
            path,
            b"</sheetData>",
            f'</sheetData><mergeCells><mergeCell ref="{change}"/></mergeCells>'.encode(),
        )
    else:
        book.active[change].font = Font(bold=True)
        book.save(path)
    tracemalloc.start()
    duties = read_duties(path)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert duties_csv(duties) == CLEAN
    assert peak < 10_000_000


def test_a_stray_word_in_the_last_cell(path, caplog):
    book = xlsx(path, {"Sunday": TABLE})
    book.active["XFD1048576"] = "end"
    book.save(path)
    assert duties_csv(read_duties(path)) == CLEAN
    assert "row 1048576 was skipped" in caplog.text


def test_an_ods_that_spreads_too_far_is_refused(tmp_path):
    book = ods(tmp_path / "far.ods", {"Sunday": TABLE})
    sheet, last, word = book.spreadsheet.firstChild, table.TableRow(), table.TableCell(valuetype="string")
    sheet.addElement(gap := table.TableRow(numberrowsrepeated=1_000_000))
    gap.addElement(table.TableCell(numbercolumnsrepeated=16_384))
    book.save(str(tmp_path / "far.ods"))
    assert duties_csv(read_duties(tmp_path / "far.ods")) == CLEAN
    word.addElement(text.P(text="end"))
    last.addElement(table.TableCell(numbercolumnsrepeated=16_000))
    last.addElement(word)
    sheet.addElement(last)
    book.save(str(tmp_path / "far.ods"))
    with pytest.raises(BadInput, match=r"far\.ods"):
        read_duties(tmp_path / "far.ods")


def test_too_large_a_file_is_refused(path):
    with path.open("wb") as file:
        file.truncate(20_000_001)
    with pytest.raises(BadInput, match="more than 20 MB"):
        read_duties(path)


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_a_workbook_cut_short_or_damaged_is_read_or_refused(path, kind):
    WORKBOOKS[kind](path, {"Sunday": TABLE})
    whole, refused = path.read_bytes(), 0
    for place in range(8, len(whole), len(whole) // 20):
        for damaged in (whole[:place], whole[:place] + b"?" * 9 + whole[place + 9 :]):
            path.write_bytes(damaged)
            try:
                assert read_duties(path)
            except BadInput:
                refused += 1
    assert refused


def test_a_hidden_sheet_is_read_if_it_is_named_or_the_only_one_filled(path):
    book = xlsx(path, {"Cover": [], "Sunday": TABLE})
    book["Sunday"].sheet_state = "hidden"
    book.save(path)
    assert duties_csv(read_duties(path)) == CLEAN
    book["Cover"].append(["Winter"])
    book.save(path)
    assert duties_csv(read_duties(f"{path}#Sunday")) == CLEAN


def test_an_error_cell_is_refused_by_its_name(path):
    xlsx(path, {"Sunday": [*TABLE, ["3", "#REF!", "#REF!", "#REF!"]]})
    with pytest.raises(BadInput, match="row 4, column start: holds the spreadsheet error #REF!"):
        read_duties(path)


def test_padded_ids_and_merges_survive_far_cells_and_prefixed_xml(path):
    book = xlsx(path, {"Sunday": [[*row, "depot"] for row in TABLE]})
    sheet = book.active
    sheet["A2"].number_format, sheet["E2"], sheet["XFD900000"] = "0000", "North", "end"
    sheet.merge_cells("E2:E3")
    book.save(path)
    for tag in (b"c", b"v"):
        rewrite(path, b"</" + tag + b">", b"</x:" + tag + b">")
    rewrite(path, b"<c ", b"<x:c ")
    rewrite(path, b"<v>", b"<x:v>")
    assert [(duty.id, duty.depot) for duty in read_duties(path)] == [("0001", "North"), ("2", "North")]
