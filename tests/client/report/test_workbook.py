"""The workbook, read back by another library than the one that wrote it."""

from datetime import timedelta

import pytest
from openpyxl import load_workbook

from fairrota.v1.roster_pb2 import DRIVER_KIND_RELIEF
from fairrota_client import load_plan, read_duties, read_roster
from fairrota_client.report import write_workbook
from fairrota_client.report.workbook import sheets
from tests.client.report.conftest import HOSTILE
from tests.outside import EXAMPLES, shared


@pytest.fixture
def path(tmp_path):
    return tmp_path / "roster.xlsx"


def opened(plan, path, present=None):
    write_workbook(plan, path, present)
    return load_workbook(path)


def records(sheet):
    header, *rows = list(sheet.values)[2 * (sheet.title == "Lists") :]
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_the_sheets_hold_the_plan(chapter, path):
    book = opened(chapter, path)
    assert book.sheetnames == ["Summary", "Rotation", "Lists", "Roster", "Drivers", "Duties"]
    assert book["Summary"]["A1"].value == "Roster for 33 drivers"
    assert len(records(book["Rotation"])) == 13
    rows = {row["List"]: row for row in records(book["Lists"])}
    for each in chapter.lists:
        floats = "relief" if each.kind == DRIVER_KIND_RELIEF else "floating"
        assert all(rows[each.name][e.period_type].split()[0] == (e.duty or floats) for e in each.entries)
        mean_week = timedelta(minutes=round(each.paid_minutes / 42))
        assert rows[each.name]["Mean week"] == mean_week
    deviation = sum(abs(row["Deviation (h)"]) for row in records(book["Drivers"]))
    assert deviation == pytest.approx(chapter.summary.evaluation.crew.total_deviation_minutes / 60)
    assert records(book["Duties"])[0]["Hours"] == timedelta(hours=7, minutes=34)
    assert (book["Roster"].freeze_panes, book["Roster"]["A1"].font.bold) == ("E2", True)


def test_the_summary_sets_the_present_roster_beside_the_plan(chapter, client, path):
    present = client.evaluate(
        chapter.problem.duties, read_roster(EXAMPLES / "chapter" / "example-roster.csv")
    )
    present.longest_work_block_days = 3
    rows = {label: rest for label, *rest in opened(chapter, path, present)["Summary"].values}
    longest = str(chapter.summary.evaluation.longest_work_block_days)
    assert rows["Most days in a row"][:3] == ["3", longest, "worse"]
    assert rows["Whole crew: total deviation"][0] == "387.0 h"
    unchecked = ["not checked", "not checked", None, "the duties have no start and end"]
    assert rows["At least 11:00 of rest between duties"] == unchecked
    assert all(measure.meaning in rows[measure.label][3] for measure in present.measures)


def test_lists_have_times_hours_and_the_colours_of_the_legend(town, path):
    sheet = opened(town, path)["Lists"]
    legend = {cell.value.split(":")[0]: cell.fill.fgColor.rgb for cell in sheet[2] if cell.value}
    shown = {cell.value: cell.fill.fgColor.rgb for row in sheet.iter_rows(min_row=4) for cell in row}
    assert shown["N101  E\n5:10–12:09"] == legend["E early"]
    assert shown["N103  S\n7:45–17:04"] == legend["S split"]
    assert shown["N304  L\n15:55–0:06"] == legend["L late"]
    assert len({*legend.values(), shown["N102\n6:30–14:33"]}) == len(legend) + 1
    week = timedelta(minutes=sum(duty.paid_minutes * len(duty.days) for duty in town.problem.duties))
    assert sum((row["Hours"] for row in records(sheet)), timedelta()) == week


@pytest.mark.parametrize("style", ["fixed", "rotating"])
def test_a_plan_of_format_1_claims_no_rule(style, path):
    summary = str(list(opened(load_plan(shared(f"released/format-1/{style}")), path)["Summary"].values))
    assert "does not say which rules were checked" in summary
    assert "kept" not in summary


def test_the_roster_and_duties_can_be_read_from_it_again(town, path):
    write_workbook(town, path)
    assert read_roster(path) == town.roster
    assert read_duties(path) == list(town.problem.duties)


@pytest.mark.parametrize("rows_in_memory", [0, sheets.MOST_ROWS_IN_MEMORY])
def test_hostile_names_stay_text(hostile, path, monkeypatch, rows_in_memory):
    monkeypatch.setattr(sheets, "MOST_ROWS_IN_MEMORY", rows_in_memory)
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
