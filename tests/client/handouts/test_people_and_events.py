"""The handouts of a schedule in which people come and go, and days turn out otherwise."""

from dataclasses import replace
from datetime import date

import pytest

from fairrota.v1.schedule_edits_pb2 import Edit
from fairrota_client import load_plan
from fairrota_client.handouts import dated_rows, read_calendars
from fairrota_client.publishing import Person, load_publication
from tests.client.conftest import RELEASED
from tests.client.handouts.folders import Folder, edition_of, state, uids
from tests.publishing.cases import duty, rows
from tests.publishing.schedules import assign, away, dates_of, depot_of_four, holds, on, swap

PEOPLE = {"1": Person("Ana", "3"), "2": Person("Ben", "17"), "E": Person("Eva", "90")}
WALL = "wall/all-2027-01-04.html"


@pytest.fixture(scope="module")
def depot(service):
    return service.first(*depot_of_four(), time_zone="Europe/Madrid")


@pytest.fixture
def folder(service, depot):
    return Folder().export(edition_of(service, depot, people=PEOPLE))


@pytest.fixture
def change(service, depot, folder):
    """Makes some edits on top of the last, and exports the result."""
    schedules = [depot]

    def change(*edits):
        schedules.append(service.repair(schedules[-1], *edits))
        edition = edition_of(service, schedules[-1], people=PEOPLE)
        folder.export(edition)
        return edition

    return change


def picked(rows, *columns):
    return [tuple(row[column] for column in columns) for row in rows]


def test_a_leaver_a_vacant_line_and_a_joiner(folder, change):
    before = folder.events("2-Ben")
    edition = change(holds("2", ("2", None, 2)), holds("E", ("2", 7, None)))

    line = [row for row in folder.rows("dates.csv") if row["driver"] == "2"]
    assert picked(line[2:8], "name", "duty") == [
        ("Ben", "L"), ("", "vacant"), ("", "vacant"), ("", "off"), ("", "off"), ("Eva", "L")
    ]  # fmt: skip
    dated = list(dated_rows(edition))
    assert [row.cells for row in dated] == [tuple(row.values()) for row in folder.rows("dates.csv")]
    assert [row.person for row in dated if row.line == "2"] == ["2"] * 3 + [None] * 4 + ["E"] * 7

    totals = folder.rows("hours.csv")
    assert picked(totals[1:3], "driver", "name", "hours", "calendar", "employed_from", "employed_to") == [
        ("2", "Ben", "24.0", "2-Ben.ics", "", on(2)),
        ("2", "Eva", "40.0", "2-Eva.ics", on(7), ""),
    ]
    # Of 240 hours, three days in 52 are Ben's share.
    assert float(totals[1]["total_deviation_h"]) == pytest.approx(24 - 240 * 3 / 52, abs=0.01)
    runs = [row for row in folder.rows("employee_run_dates.txt") if row["run_id"] == "L"]
    assert [row["employee_id"] for row in runs] == ["17"] * 3 + ["4"] * 2 + ["90"] * 5

    ben, eva = folder.events("2-Ben"), folder.events("2-Eva")
    assert uids(ben) == uids(before)
    assert (
        list(map(state, ben.values()))
        == [("Duty L", 0, None)] * 3 + [("Cancelled: Duty L", 1, "CANCELLED")] * 7
    )
    assert list(map(state, eva.values())) == [("Duty L", 0, None)] * 5
    assert not set(uids(eva).values()) & set(uids(ben).values())

    wall = {row[0]: row[1:] for row in folder.page(WALL).rows}
    assert [cell.strip("* ") for cell in wall["2 Ben"]] == ["L 15:00"] * 3 + [""] * 11
    assert [cell.strip("* ") for cell in wall["2 Eva"]][6:8] == ["", "L 15:00"]
    assert [row[-1] for row in folder.page("drivers/2-Ben.html").rows[1:]] == ["24:00"]
    assert [row[-1] for row in folder.page("drivers/2-Eva.html").rows[1:]] == ["40:00"]


def test_a_calendar_follows_its_person_to_another_line(folder, change):
    before = folder.events("1-Ana")
    change(holds("1", ("1", None, 6), ("2", 7, None)), holds("2", ("2", None, 6), ("1", 7, None)))
    assert uids(folder.events("2-Ana")) == uids(before)
    assert state(folder.events("2-Ana")["0111"]) == ("Duty L", 1, None)
    assert [row["name"] for row in folder.rows("dates.csv") if row["driver"] == "1"] == ["Ana"] * 7 + [
        "Ben"
    ] * 7


def test_events_and_the_times_really_worked(folder, change):
    change(
        Edit(cancel_duty={"date": on(1), "duty": "L"}),
        Edit(add_duty={"date": on(2), "duty": duty("M1", (3,), 7, 9)}),
        Edit(retime_duty={"date": on(3), "duty": "E", "times": {"start_minute": 330}}),
        Edit(
            record_worked={"date": on(4), "driver": "2", "times": {"end_minute": 1440, "paid_minutes": 540}}
        ),
    )
    rows = {(row["date"], row["duty"]): row for row in folder.rows("dates.csv")}
    assert (on(1), "L") not in rows
    assert picked([rows[on(2), "M1"], rows[on(3), "E"], rows[on(4), "L"]], "start", "end", "hours") == [
        ("09:00", "16:00", "7:00"), ("05:30", "13:00", "8:00"), ("15:00", "24:00", "9:00")
    ]  # fmt: skip
    wall = {row[0]: row[1:] for row in folder.page(WALL).rows}
    assert wall["Cancelled"][:3] == ["", "L 15:00", ""]
    assert (wall["4"][2], wall["1 Ana"][3]) == ("* M1 09:00 extra", "* E 05:30 new times")
    week = folder.page("drivers/2-Ben.html").rows[1]
    assert (week[4], week[-1]) == ("8 Jan L 15:00–00:00+1 as worked", "33:00")
    late = folder.events("2-Ben")["0108"]
    assert (late.dtend.value.hour, late.description.value) == (23, "Paid 9:00 (as worked)")


def test_only_the_driver_and_payroll_see_the_kind_of_an_absence(folder, change):
    change(
        away("1", 3, 5, kind="sickness"),
        away("1", 8, kind="training", start_minute=840, end_minute=960),
        away("3", 9, kind="leave"),
    )
    for kind, own in (("sickness", "1-Ana"), ("training", "1-Ana"), ("leave", "3")):
        shown = {path for path, content in folder.files.items() if kind.encode() in content}
        assert shown == {"payroll_absences.csv", f"drivers/{own}.html"}
    first, second = folder.page("drivers/1-Ana.html").rows[1:]
    assert first[4:6] == ["* 8 Jan Absent sickness", "9 Jan Off"]
    assert second[1] == "12 Jan E 05:00–13:00 training 14:00–16:00"
    assert picked(
        folder.rows("payroll_absences.csv"), "date", "driver", "kind", "start", "credited_hours"
    ) == [
        (on(3), "1", "sickness", "", "8.0"),
        (on(4), "1", "sickness", "", "8.0"),
        (on(8), "1", "training", "14:00", "0.0"),
        (on(9), "3", "leave", "", "8.0"),
    ]


def test_who_must_be_told_gathers_until_it_is_marked(folder, change):
    def to_tell():
        return picked(folder.rows("to_tell.csv"), "date", "driver", "before", "after", "start_moved")

    change(away("1", 1))
    change(assign("2", 11, "N"))
    assert to_tell() == [
        (on(1), "1", "E", "absent", ""),
        (on(1), "4", "reserve", "E", ""),
        (on(11), "2", "L", "N", "7:00 later"),
        (on(11), "3", "N", "reserve", ""),
        (on(11), "4", "reserve", "L", ""),
    ]
    change(Edit(mark_told=dates_of("1", 0, 13)))
    assert [row[1] for row in to_tell()] == ["4", "2", "3", "4"]
    assert b"<td data-changed" not in folder.files["drivers/1-Ana.html"]


def test_changes_are_listed_by_driver(service, depot):
    answer = service.edit(depot, swap("2", "1", 4, 11))
    folder = Folder().export(
        edition_of(service, answer.schedule, people=PEOPLE, changes=answer.effect.changes)
    )
    assert picked(folder.rows("changes.csv"), "name", "date", "after", "start", "far_start") == [
        ("Ana", on(4), "L", "15:00", "10:00 later"),
        ("Ana", on(11), "L", "15:00", "10:00 later"),
        ("Ben", on(4), "E", "05:00", "10:00 earlier"),
        ("Ben", on(11), "E", "05:00", "10:00 earlier"),
    ]


def test_sequence_never_falls_after_an_undo_narrower_dates_or_a_lost_file(service, depot, folder, change):
    changed = change(assign("4", 1, "E"))
    folder.export(replace(changed, first_date=on(7), last_date=on(9)))
    assert list(folder.events("1-Ana")) == ["0111", "0112", "0113"]
    folder.files.clear()
    folder.export(edition_of(service, depot, people=PEOPLE))
    assert state(folder.events("1-Ana")["0105"]) == ("Duty E", 2, None)
    assert state(folder.events("1-Ana")["0104"]) == ("Duty E", 0, None)


def test_a_hire_that_is_undone_gets_a_calendar_of_cancellations(service, depot, folder, change):
    change(holds("2", ("2", None, 6)), holds("E", ("2", 7, None)))
    folder.export(edition_of(service, depot, people=PEOPLE))
    assert list(map(state, folder.events("2-Eva").values())) == [("Cancelled: Duty L", 1, "CANCELLED")] * 5
    assert state(folder.events("2-Ben")["0111"]) == ("Duty L", 2, None)


def test_no_uid_is_in_two_records(service, depot):
    folders = [Folder(record).export(edition_of(service, depot)) for record in ("one", "other")]
    every = [uid for each in folders for stem in "1234" for uid in uids(each.events(stem)).values()]
    assert len(set(every)) == len(every) == 80


def test_no_line_is_vacant_on_a_holiday_without_duties(service):
    closed = service.first(*depot_of_four(), holidays={"holidays": [{"date": on(3), "no_duties": True}]})
    left = service.repair(closed, holds("2", ("2", None, 1)))
    folder = Folder().export(edition_of(service, left, holiday_names={date(2027, 1, 7): "Fair"}))
    line = [row for row in folder.rows("dates.csv") if row["driver"] == "2"]
    assert picked(line[2:5], "holiday", "duty") == [("", "vacant"), ("Fair", "off"), ("", "vacant")]


@pytest.mark.parametrize("text", ["<script>x</script>", "=1+1", '</table><tr><td data-changed>"'])
def test_a_kind_an_extra_duty_and_a_joiner_stay_text(service, depot, text):
    schedule = service.repair(
        depot,
        holds("2", ("2", None, 2)),
        holds("E", ("2", 7, None)),
        away("E", 8, kind=text),
        Edit(add_duty={"date": on(2), "duty": duty(text, (3,), 7, 9, depot=text)}),
    )
    folder = Folder().export(edition_of(service, schedule, people={"E": Person(text, text)}))
    pages = [folder.page(path) for path in folder.files if path.endswith(".html")]
    assert not any("script" in page.tags for page in pages)
    assert any(f"* 12 Jan Absent {text}" in row for page in pages for row in page.rows)
    tables = [folder.rows(path) for path in folder.files if path.endswith(".csv")]
    assert not any(cell.startswith("=") for table in tables for row in table for cell in row.values())
    assert folder.rows("payroll_absences.csv")[0]["kind"].lstrip("'") == text


def test_a_record_takes_over_released_calendars_as_they_were_sent(service):
    published = RELEASED / "format-2/plan/published"
    saved = load_publication(published, load_plan(published.parent))
    edition = edition_of(
        service, service.publish(imported=saved.revision()).schedule, holiday_names=saved.holiday_names
    )
    folder = Folder()
    folder.calendars = read_calendars(published, edition)
    made = {path: content for path, content in folder.export(edition).files.items() if path.endswith(".ics")}
    assert made == {f"calendars/{path.name}": path.read_bytes() for path in published.glob("calendars/*")}
    assert folder.rows("dates.csv") == rows(published / "dates.csv")


def test_fewer_dates_have_hours_of_their_own(service, depot):
    figures, earlier = (
        service.measure(depot, first_date=on(a), last_date=on(b)).people for a, b in ((2, 4), (0, 1))
    )
    edition = edition_of(service, depot, first_date=on(2), last_date=on(4), figures=figures, earlier=earlier)
    assert picked(Folder().export(edition).rows("hours.csv"), "hours", "total_hours")[0] == ("24.0", "40.0")
