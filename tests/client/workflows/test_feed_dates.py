"""A TODS or GTFS calendar, honoured date by date."""

import random
import shutil
from collections import defaultdict
from datetime import UTC, date, datetime, timedelta

import pytest
import vobject

from tests.outside import EXAMPLES
from tests.publishing.cases import MONDAY, SATURDAY, SUNDAY, driver, duty, request, rows

CALENDAR = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
EVENTS = "service_id,run_id,start_time,end_time\n"
WEEKDAY = {("north-wk", "1"), ("north-wk", "2"), ("south-wk", "1")}


def runs(fairrota):
    """By date: the runs that are worked, each once, and those that are open."""
    found = defaultdict(list)
    for row in rows(fairrota.folder / "p/published/employee_run_dates.txt"):
        found[row["date"][4:]].append((row["service_id"], row["run_id"]))
    assert all(len(set(each)) == len(each) for each in found.values())
    return defaultdict(set, {day: set(each) for day, each in found.items()})


def test_the_example_feeds_exceptions_and_its_end(fairrota):
    feed = shutil.copytree(EXAMPLES / "tods", fairrota.folder / "feed")
    fairrota("plan", feed, "--out", "p", "--iterations", 1, "--season", "match-day")
    shutil.rmtree(feed)
    result = fairrota("publish", "p", "--from", "2027-03-22", "--to", "2027-07-04")
    found = runs(fairrota)
    assert found["0325"] == found["0630"] == WEEKDAY
    assert found["0327"] == {("weekend", "1"), ("match-day", "9")}
    assert found["0403"] == found["0326"] == {("weekend", "1")}
    assert max(day for day in found if found[day]) == "0630"
    assert "runs from 2027-01-01 to 2027-06-30" in result.stderr
    late = fairrota("publish", "p", "--from", "2027-08-01", "--to", "2027-08-31", "--out", "late", status=2)
    assert "has none of these dates" in late.stderr


def test_an_imported_table_takes_its_calendar_from_the_feed_and_holidays_from_the_planner(fairrota):
    fairrota("import", EXAMPLES / "tods", "--out", "duties.csv")
    fairrota("plan", "duties.csv", "--out", "p", "--iterations", 1)
    fairrota.write("holidays.csv", "date\n2027-03-23\n")
    options = "--seasons", EXAMPLES / "tods", "--holidays", "holidays.csv", "--country", "ES-MD"
    fairrota("publish", "p", "--from", "2027-03-22", "--to", "2027-03-26", *options)
    found = runs(fairrota)
    assert found["0323"] == found["0326"] == {("weekend", "1")}
    assert found["0325"] == WEEKDAY  # a public holiday on which the feed runs as usual


@pytest.mark.parametrize("seed", range(6))
def test_any_calendar_gives_each_date_its_own_runs(fairrota, seed):
    rng = random.Random(seed)
    days = [MONDAY + timedelta(day) for day in range(35)]
    regular = {
        "winter": ("1111100", days[0], days[20]),
        "spring": ("1111100", days[21], days[-1]),
        "sat": ("0000010", days[0], days[-1]),
        "sun": ("0000001", days[0], days[-1]),
    }
    due = {
        day: {
            name
            for name, (mask, first, last) in regular.items()
            if first <= day <= last and mask[day.weekday()] == "1"
        }
        for day in days
    }
    exceptions = "service_id,date,exception_type\n"
    for day in rng.sample(days[7:], 8):
        instead = {rng.choice([*regular, "event", None])} - {None}
        exceptions += "".join(
            f"{name},{day:%Y%m%d},{1 if name in instead else 2}\n" for name in sorted(due[day] ^ instead)
        )
        due[day] = instead
    (fairrota.folder / "feed").mkdir()
    lines = (
        f"{name},{','.join(mask)},{first:%Y%m%d},{last:%Y%m%d}\n"
        for name, (mask, first, last) in regular.items()
    )
    fairrota.write("feed/calendar.txt", CALENDAR + "".join(lines))
    fairrota.write("feed/calendar_dates.txt", exceptions + "event,20280101,1\n")
    events = (f"{name},{run},0{run + 6}:00:00,15:00:00\n" for name in (*regular, "event") for run in (1, 2))
    fairrota.write("feed/run_events.txt", EVENTS + "".join(events))
    fairrota("import", "feed", "--week", MONDAY, "--out", "duties.csv")
    fairrota("plan", "duties.csv", "--out", "p", "--iterations", 1)
    fairrota("publish", "p", "--from", days[0], "--to", days[-1], "--seasons", "feed")
    found = runs(fairrota)
    for day in days:
        assert found[f"{day:%m%d}"] == {(name, run) for name in due[day] for run in "12"}, day


@pytest.mark.parametrize(
    ("sunday", "start", "shown"),
    [
        (date(2027, 3, 28), datetime(2027, 3, 27, 23, tzinfo=UTC), "00:00–08:00"),
        (date(2027, 10, 31), datetime(2027, 10, 31, 0, tzinfo=UTC), "02:00–08:00"),
    ],
)
def test_times_count_from_twelve_hours_before_noon(fairrota, sunday, start, shown):
    (fairrota.folder / "feed").mkdir()
    fairrota.write("feed/agency.txt", "agency_name,agency_timezone\nBuses,Europe/Madrid\n")
    fairrota.write("feed/calendar.txt", f"{CALENDAR}all,1,1,1,1,1,1,1,20270101,20271231\n")
    fairrota.write("feed/run_events.txt", f"{EVENTS}all,1,01:00:00,08:00:00\n")
    fairrota("plan", "feed", "--out", "p", "--iterations", 1)
    fairrota("publish", "p", "--from", sunday, "--to", sunday)
    folder = fairrota.folder / "p" / "published"
    (who,) = (row["driver"] for row in rows(folder / "dates.csv") if row["duty"] == "1")
    event = vobject.readOne((folder / "calendars" / f"{who}.ics").read_text()).vevent
    assert (event.dtstart.value, event.dtend.value) == (start, start + timedelta(hours=7))
    assert shown in (folder / "drivers" / f"{who}.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("saturday", "wall", "gtfs"), [(date(2027, 3, 27), 12, 11), (date(2027, 10, 30), 12, 13)]
)
def test_rest_is_measured_by_gtfs_times_when_the_clocks_change(client, saturday, wall, gtfs):
    duties = [duty("a", SATURDAY, start=5), duty("b", SUNDAY, start=1)]
    crew = [driver("1", "fixed", "off off off off off a b")]
    for gtfs_times, hours in ((False, wall), (True, gtfs)):
        asked = request(
            duties, crew, first=saturday, days=2, time_zone="Europe/Madrid", gtfs_times=gtfs_times
        )
        assert client.publish(asked).summary.shortest_rest_minutes == 60 * hours


def test_a_revision_keeps_the_feeds_dates_and_the_planners_holidays(fairrota):
    fairrota("plan", EXAMPLES / "tods", "--out", "p", "--iterations", 1)
    fairrota.write("holidays.csv", "date\n2027-03-23\n")
    fairrota("publish", "p", "--from", "2027-03-22", "--to", "2027-03-26", "--holidays", "holidays.csv")
    before = runs(fairrota)
    fairrota("publish", "p", "--revise", "p/published")
    assert runs(fairrota) == before
    assert before["0323"] == {("weekend", "1")}
    assert not rows(fairrota.folder / "p/published/changes.csv")
