"""Days that turn out otherwise, from an events file or typed into dates.csv."""

import csv
import shutil
from datetime import date

import pytest

from tests.client.conftest import RELEASED
from tests.client.depot.office import cells, feb, snapshot
from tests.publishing.cases import rows

LATE = "2027-02-03,wed,,2,Name B,L,weekday,,15:00,23:00,8:00"
SPARE = "2027-02-03,wed,,4,Name D,reserve,,,,,"


def test_events_stay_through_later_revisions_and_may_be_given_again(office):
    office.publish("--events", "events.csv")
    for flags in ((), ("--events", "events.csv"), ("--rest", 10)):
        assert office.on(2) == ["E", "reserve", "N", "reserve"]
        assert office.on(3) == ["E", "L", "N", "M1"]
        assert office.on(5) == ["reserve", "L", "N", "E"]
        office.revise(*flags)
        assert not office.rows("open_duties.csv") + office.rows("changes.csv")
    assert "Nothing has changed" in office("amend", "--events", "events.csv").stdout


def test_an_event_that_cannot_be_is_refused_by_its_row(published):
    published.write("bad.csv", "date,event,duty\n2027-02-02,cancel,L\n2027-02-06,cancel,L\n")
    before = snapshot(published.folder)
    for said in (
        published("amend", "--events", "bad.csv", status=2),
        published.revise("--events", "bad.csv", status=2),
    ):
        assert "bad.csv, row 3: duty: no duty 'L' runs on 2027-02-06" in said.stderr
    assert snapshot(published.folder) == before


@pytest.mark.parametrize("command", ["revise", "amend"])
@pytest.mark.parametrize("source", ["file", "typed"])
def test_a_late_finish_is_counted_and_mended(published, source, command):
    flags = ("--events", "very-late-finish.csv") if source == "file" else ()
    if source == "typed":
        published.type(LATE, LATE.replace("23:00,8:00", "28:30,13:30"))
    published.revise(*flags) if command == "revise" else published("amend", *flags)
    assert LATE.replace("23:00,8:00", "28:30,13:30") in (published.folder / "dates.csv").read_text()
    assert published.on(4) == ["E", "reserve", "N", "L"]
    assert published.hours()["Name B"] == 72 + 5.5


def clock(text, form):
    hours, minutes = map(int, text.split(":"))
    return form(hours, minutes)


SPREADSHEETS = {
    "american": (
        ",",
        "cp1252",
        "{0.month}/{0.day}/{0.year}",
        lambda h, m: f"{h % 12 or 12}:{m:02}:00 {'AP'[h % 24 > 11]}M",
    ),
    "german": (";", "utf-8-sig", "{0:%d.%m.%y}", lambda h, m: f"{h % 24:02}:{m:02}:00"),
    "unformatted": ("\t", "utf-16", "{1}", lambda h, m: f"{(60 * h + m) / 1440:.9f}"),
}


@pytest.mark.parametrize("is_edited", [False, True])
@pytest.mark.parametrize("name", SPREADSHEETS)
def test_only_what_was_typed_is_an_edit_however_a_spreadsheet_saved_it(published, name, is_edited):
    delimiter, encoding, date_form, time_form = SPREADSHEETS[name]
    path = published.folder / "dates.csv"
    written, table = path.read_text(), rows(path)
    for row in table:
        if is_edited and (row["date"], row["driver"]) == (feb(3), "2"):
            row.update(end="24:30", hours="9:30")
        day = date.fromisoformat(row["date"])
        row["date"] = date_form.format(day, (day - date(1899, 12, 30)).days)
        row.update({key: clock(row[key], time_form) for key in ("start", "end", "hours") if row[key]})
        row["day"] = row["day"].title()
    with path.open("w", encoding=encoding, newline="") as file:
        writer = csv.DictWriter(file, sorted(table[0]), delimiter=delimiter)
        writer.writeheader()
        writer.writerows(sorted(table, key=lambda row: row["name"]))
    published("amend")
    assert path.read_text() == written.replace(
        LATE, LATE.replace("23:00,8:00", "24:30,9:30") if is_edited else LATE
    )


def test_absent_a_duty_and_an_extra_are_typed_and_stay(published):
    published.type(SPARE, SPARE.replace("reserve,,,,,", "M1,,,09:00,16:00,7:00"))
    published.type("2027-02-08,mon,,1,Name A,E", "2027-02-08,mon,,1,Name A,absent")
    published.type("2027-02-12,fri,,4,Name D,reserve", "2027-02-12,fri,,4,Name D,L")
    published.revise()
    published.revise()
    assert published.on(3) == ["E", "L", "N", "M1"]
    assert published.on(8) == ["absent", "L", "N", "E"]
    assert published.on(12) == ["E", "reserve", "N", "L"]
    assert published.hours("credited_hours")["Name A"] == 8


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (LATE, LATE.replace(",L,", ",X,"), "row 11: 'X' is no duty"),
        (LATE, LATE.replace("Name B", "Name Z"), "row 11: name cannot be changed"),
        (LATE, LATE.replace("wed,,", "wed,Fair,"), "row 11: holiday cannot be changed"),
        (LATE, LATE.replace("weekday,", "weekday,South"), "row 11: depot cannot be changed"),
        (LATE, LATE.replace("23:00", "late"), "row 11: end: 'late' is not a time"),
        (LATE, LATE.replace("8:00", "8.30"), "row 11: hours: 8.30 could be"),
        (LATE, LATE.replace(",L,", ",vacant,"), "row 11: a line is vacant when"),
        (LATE, LATE.replace("02-03", "03-03"), "row 11: driver 2 has no 2027-03-03"),
        (LATE, f"{LATE},rang in", "row 11: the record has no place for 'rang in'"),
        (LATE, f"{LATE}\n{LATE}", "row 12: driver 2 has an earlier row"),
        (LATE, "", "has no row for driver 2 on 2027-02-03"),
        (SPARE, f"{SPARE}4:00", "row 13: a day that is reserve has no times"),
    ],
)
def test_any_other_edit_is_refused_by_its_row_and_left_in_the_file(published, old, new, words):
    published.type(old, new)
    before = snapshot(published.folder)
    assert words in published("sick", 1, feb(9), status=2).stderr
    assert snapshot(published.folder) == before


@pytest.mark.parametrize("change", [("sick", 1, feb(9)), ("amend", "--events", "late.csv")])
def test_a_table_that_was_open_during_a_change_does_not_take_it_back(published, change):
    published.write("late.csv", "date,event,driver,end,hours\n2027-02-09,worked,2,23:30,8:30\n")
    path = published.folder / "dates.csv"
    opened = path.read_text()
    published(*change)
    changed = path.read_text()
    path.write_text(opened.replace(SPARE, SPARE.replace("reserve", "off")))
    assert "is as it was before change 2" in published("amend", status=2).stderr
    path.unlink()
    published("amend")
    assert path.read_text() == changed


@pytest.mark.parametrize("name", ["format-1/fixed", "format-2/plan"])
def test_what_was_typed_into_a_released_folder_comes_into_its_record(fairrota, name):
    folder = shutil.copytree(RELEASED / name, fairrota.folder / "plan") / "published"
    table = rows(folder / "dates.csv")
    longer, away = [row for row in table if row["start"]][:2]
    longer["hours"], away["duty"] = "9:59", "absent"
    with (folder / "dates.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, table[0])
        writer.writeheader()
        writer.writerows(table)
    result = fairrota.start("amend", "plan")
    assert result.wait() in (0, 3), result.communicate()
    result.communicate()
    assert longer in rows(folder / "dates.csv")
    assert cells(folder)[away["date"], away["driver"]] == "absent"
    assert away["date"] in [row["date"] for row in rows(folder / "payroll_absences.csv")]
