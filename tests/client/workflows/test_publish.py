"""`publish` and `award` as a planner runs them, checked from the files alone."""

from collections import Counter, defaultdict
from datetime import date, datetime, time, timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

import pytest
import vobject

from tests.outside import EXAMPLES, checker, shared
from tests.publishing.cases import rows

HOLIDAYS = "01-18 02-15 05-31 06-19 07-05 09-06 11-25 11-26 12-24 12-25"


@pytest.fixture
def town(fairrota, plan_once):
    plan_once(EXAMPLES / "town" / "duties.csv", "--iterations", 1, out="plan")
    return fairrota.folder / "plan"


@pytest.mark.parametrize("style", ["fixed", "rotating"])
def test_a_year_of_spring_creek_from_a_wednesday(fairrota, style):
    table, zone = shared("duties/spring-creek.csv"), "America/New_York"
    fairrota("plan", table, "--out", "plan", "--style", style, "--iterations", 1)
    holidays = {date.fromisoformat(f"2027-{day}") for day in HOLIDAYS.split()}
    fairrota.write("holidays.csv", "".join(f"{day}\n" for day in holidays))
    period = "--from", "2027-01-06", "--to", "2028-01-05", "--time-zone", zone
    fairrota("publish", "plan", *period, "--holidays", "holidays.csv")
    out = fairrota.folder / "plan" / "published"

    by_day = checker("check_roster").read_duties(table)
    dates = [date(2027, 1, 6) + timedelta(day) for day in range(365)]
    assert dates[0].weekday() == 2
    due = {str(day): by_day[6 if day in holidays else day.weekday()] for day in dates}
    worked = [row for row in rows(out / "dates.csv") if row["duty"] not in ("off", "reserve")]
    expected = Counter((day, name) for day, duties in due.items() for name in duties)
    assert Counter((row["date"], row["duty"]) for row in worked) == expected
    runs = rows(out / "employee_run_dates.txt")
    assert [tuple(run.values()) for run in runs] == [
        (row["date"].replace("-", ""), due[row["date"]][row["duty"]].day_type, row["duty"], row["driver"])
        for row in worked
    ]

    of_driver = defaultdict(list)
    for row in worked:
        of_driver[row["driver"]].append((date.fromisoformat(row["date"]), due[row["date"]][row["duty"]]))
    totals = rows(out / "hours.csv")
    assert len(totals) == 190
    for total in totals:
        duties = of_driver[total["driver"]]
        assert float(total["hours"]) == round(sum(duty.paid for _, duty in duties) / 60, 2)
        assert int(total["holidays_worked"]) == sum(day in holidays for day, _ in duties)
        spans = [(instant(day, duty.start, zone), instant(day, duty.end, zone)) for day, duty in duties]
        assert min(start - end for (_, end), (start, _) in pairwise(spans)) >= 11 * 3600
        if int(total["driver"]) % 19 == 0:
            calendar = vobject.readOne((out / "calendars" / total["calendar"]).read_text())
            events = [event for event in calendar.vevent_list if event.summary.value.startswith("Duty")]
            assert [(e.dtstart.value.timestamp(), e.dtend.value.timestamp()) for e in events] == spans
    turns = [int(total["holidays_worked"]) for total in totals]
    assert max(turns) - min(turns) <= 1


def instant(day, minute, zone):
    midnight = datetime.combine(day, time(), ZoneInfo(zone))
    return (midnight + timedelta(minutes=minute)).timestamp()


def test_awards_name_the_calendars_and_a_second_period_follows_the_first(fairrota, town):
    fairrota.write("bids.csv", "name,employee_id,choice 1,choice 2\n=1+1,E1,2,1\n../x,E2,2,1\noff,E3,2,\n")
    printed = fairrota("award", "plan", "bids.csv").stdout
    assert "1 driver got their second choice" in printed
    awards = rows(town / "awards.csv")
    assert [(row["name"], row["list"], row["choice"]) for row in awards[:2]] == [
        ("'=1+1", "2", "1"),
        ("../x", "1", "2"),
    ]
    assert awards[2]["choice"] == "none"

    named = "--drivers", town / "awards.csv"
    fairrota("publish", "plan", "--from", "2027-01-06", "--to", "2027-01-31", *named, "--out", "jan")
    assert (fairrota.folder / "jan" / "calendars" / "1-x.ics").is_file()
    assert {"E1", "E2", "E3"} < {
        run["employee_id"] for run in rows(fairrota.folder / "jan/employee_run_dates.txt")
    }

    printed = fairrota(
        "publish", "plan", "--from", "2027-02-01", "--to", "2027-02-28", "--after", "jan"
    ).stdout
    assert "begins on Monday 2027-01-04" in printed
    for first, second in zip(
        rows(fairrota.folder / "jan/hours.csv"), rows(town / "published/hours.csv"), strict=True
    ):
        assert float(second["total_hours"]) == pytest.approx(
            float(first["hours"]) + float(second["hours"]), abs=0.02
        )
    overlap = fairrota(
        "publish", "plan", "--from", "2027-01-31", "--to", "2027-02-28", "--after", "jan", status=2
    )
    assert "starts on 2027-02-01" in overlap.stderr


def test_a_broken_rule_exits_3_and_bad_input_2_leaving_the_output_alone(fairrota, town):
    fairrota.write("holidays.csv", "date,day_type\n2027-01-10,weekday\n")
    week = "--from", "2027-01-04", "--to", "2027-01-10"
    result = fairrota("publish", "plan", *week, "--holidays", "holidays.csv", status=3)
    assert "2027-01-10: nobody works duty" in result.stdout
    before = (town / "published" / "dates.csv").read_bytes()
    assert "--time-zone" in fairrota("publish", "plan", *week, "--time-zone", "Mars", status=2).stderr
    assert "--to" in fairrota("publish", "plan", "--from", "2027-01-04", "--to", "3/2/2027", status=2).stderr
    assert (town / "published" / "dates.csv").read_bytes() == before
