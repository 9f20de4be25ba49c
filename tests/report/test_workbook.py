"""The workbook, read back by another library than the one that wrote it."""

from datetime import timedelta

import pytest
from openpyxl import load_workbook

from fairrota_client import read_duties, read_roster
from fairrota_client.report import sheets, write_workbook
from tests.report.conftest import HOSTILE


@pytest.fixture
def path(tmp_path):
    return tmp_path / "roster.xlsx"


def opened(plan, path):
    write_workbook(plan, path)
    return load_workbook(path)


def records(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_the_sheets_hold_the_plan(chapter, path):
    book = opened(chapter, path)
    assert book.sheetnames == ["Summary", "Rotation", "Lists", "Roster", "Drivers", "Duties"]
    assert book["Summary"]["A1"].value == "Roster for 33 drivers"
    assert len(records(book["Rotation"])) == 13
    for row, task_list in zip(records(book["Lists"]), chapter.lists, strict=True):
        assert row["List"] == task_list.name
        assert all(row[entry.period_type] == (entry.duty or "(floating)") for entry in task_list.entries)
    deviation = sum(abs(row["Deviation (h)"]) for row in records(book["Drivers"]))
    assert deviation == pytest.approx(chapter.summary.evaluation.crew.total_deviation_minutes / 60)
    assert records(book["Duties"])[0]["Hours"] == timedelta(hours=7, minutes=34)
    assert (book["Roster"].freeze_panes, book["Roster"]["A1"].font.bold) == ("E2", True)


def test_the_roster_and_duties_can_be_read_from_it_again(town, path):
    write_workbook(town, path)
    assert read_roster(path) == town.roster
    assert read_duties(path) == list(town.problem.duties)


def test_hostile_names_stay_text(hostile, path):
    book = opened(hostile, path)
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    for sheet, column in (("Duties", "Duty"), ("Duties", "Depot"), ("Roster", "Driver"), ("Lists", "Driver")):
        assert set(HOSTILE) <= {row[column] for row in records(book[sheet])}
    assert len(records(book["Broken rules"])) == hostile.summary.evaluation.violation_count


def test_rows_beyond_a_sheets_end_go_on_in_another(town, path, monkeypatch):
    monkeypatch.setattr(sheets, "ROWS_A_SHEET", 30)
    parts = [records(sheet) for sheet in opened(town, path) if sheet.title.startswith("Roster")]
    assert max(map(len, parts)) == 30
    assert sum(map(len, parts)) == sum(len(driver.weeks) for driver in town.roster.drivers)
