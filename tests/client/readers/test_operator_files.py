"""One small file of each kind that operators keep."""

import shlex
from datetime import date
from pathlib import Path

import pytest

from fairrota_client import read_duties, read_roster, read_tods
from fairrota_client.duties.files import duties_csv
from fairrota_client.inputs.holidays.files import read_holidays
from fairrota_client.inputs.people.bids import read_bids

FILES = Path(__file__).with_name("operator_files")
WEEK = read_duties(FILES / "duties/clean.csv")


def cases(folder, *but):
    paths = sorted((FILES / folder).iterdir())
    names = [p.name for p in paths if not p.name.endswith(("clean.csv", "duties.csv")) and p.stem not in but]
    assert names
    return names


def twin(path, ending="clean.csv"):
    own = path.with_suffix(f".{ending}")
    return own if own.exists() else path.with_name(ending)


@pytest.mark.parametrize("name", cases("duties", "depot-typo", "no-day-column"))
def test_duty_tables(standalone, name):
    path = FILES / "duties" / name
    assert standalone("import", path).stdout == twin(path).read_text()


def test_a_depot_that_is_nearly_another_is_read_as_written_with_a_notice(standalone):
    done = standalone("import", FILES / "duties/depot-typo.csv")
    assert done.stdout == (FILES / "duties/depot-typo.csv").read_text()
    assert "row 2: the depot 'North.' is nearly 'North'" in done.stderr


def test_a_table_without_days_is_refused_with_the_command_that_reads_it(standalone):
    path = FILES / "duties/no-day-column.csv"
    cause, command, _ = standalone("import", path, status=2).stderr.splitlines()
    assert "among Duty ID, Start time, End time, Paid" in cause
    assert shlex.split(command) == ["fairrota", "import", f"weekday={path}"]
    assert standalone("import", f"weekday={path}").stdout == twin(path).read_text()


@pytest.mark.parametrize("name", cases("rosters"))
def test_rosters(name):
    path = FILES / "rosters" / name
    duties = read_duties(twin(path, "duties.csv"))
    read, clean = read_roster(path, duties), read_roster(twin(path), duties)
    assert [(d.driver, d.weeks) for d in read.drivers] == [(d.driver, d.weeks) for d in clean.drivers]


def test_the_short_rest_of_a_week_from_sunday_is_found(fairrota):
    files = FILES / "rosters/duties.csv", FILES / "rosters/sunday-first.csv"
    assert "6:30" in fairrota("evaluate", *files, status=3).stdout


@pytest.mark.parametrize("name", cases("holidays", "gtfs-removed-service"))
def test_holidays(name):
    path = FILES / "holidays" / name
    assert read_holidays(path, WEEK) == read_holidays(twin(path), WEEK) != []


def test_a_removed_service_does_not_run(caplog):
    holidays = read_holidays(FILES / "holidays/gtfs-removed-service.csv", WEEK)
    assert (len(holidays), holidays[0].date, {day.runs_as for day in holidays}) == (6, date(2027, 1, 1), {6})
    assert "Sunday's do" in caplog.text


def test_more_years_of_service_are_more_senior():
    bidders = read_bids(FILES / "bids/years-of-service.csv", {"1", "2", "3"})
    assert [(each.person.name, each.choices) for each in bidders] == [("E-25", ("3",)), ("E-2", ("3", "1"))]


@pytest.mark.parametrize(
    ("feed", "rows"),
    [
        ("long-service", ["1,weekday,,06:00,14:00,8:00,wk", "2,sat-sun,,07:00,14:30,7:30,we"]),
        ("deleted-service", ["1,weekday,,06:00,14:00,8:00,wk"]),
        ("day-long-event", ["1,weekday,,06:00,16:00,8:00,wk"]),
    ],
)
def test_feeds(feed, rows):
    assert duties_csv(read_tods(FILES / "tods" / feed)).splitlines()[1:] == rows
