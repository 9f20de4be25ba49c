"""Absences, revisions, swaps and joined periods as a planner runs them, checked from the files alone."""

import shutil
from collections import defaultdict
from datetime import date

import pytest

from fairrota_client import load_plan
from fairrota_client.publishing import load_publication, load_schedule, save_publication
from tests.client.conftest import RELEASED
from tests.outside import checker, shared
from tests.publishing.cases import rows

JANUARY = "--from", "2027-01-04", "--to", "2027-01-31"
DUTIES = """duty,day_type,start,end,hours
early,daily,06:00,14:00,8:00
late,daily,14:00,22:00,8:00
"""
ROSTER = """driver,kind,subcycle,week,mon,tue,wed,thu,fri,sat,sun
1,fixed,1,1,early,early,early,early,early,off,off
2,fixed,1,1,late,late,late,late,off,off,late
3,relief,1,1,off,off,reserve,reserve,late,late,off
4,relief,1,1,reserve,off,off,off,off,early,early
"""


@pytest.fixture
def small(fairrota, plan_once):
    """A plan of four drivers, whose roster is known."""
    plan_once(fairrota.write("duties.csv", DUTIES), "--iterations", 1, out="plan")
    fairrota.write("plan/roster.csv", ROSTER)
    return fairrota.folder / "plan" / "published"


def cells(folder):
    return {(row["date"], row["driver"]): row["duty"] for row in rows(folder / "dates.csv")}


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def held_in(folder):
    files = {str(path.relative_to(folder)): content for path, content in snapshot(folder).items()}
    return files | {"record.sqlite": load_schedule(folder)}


def away(fairrota, *lines, name="away.csv"):
    return "--absences", fairrota.write(name, "\n".join(["driver,from,to,reason", *lines, ""]))


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_leave_is_covered_from_reserve_and_credited_and_the_rest_is_open(fairrota, small):
    result = fairrota("publish", "plan", *JANUARY, *away(fairrota, "1,2027-01-05,2027-01-10,leave"), status=3)
    work = cells(small)
    assert [work[f"2027-01-{day:02}", "1"] for day in range(4, 11)] == [
        "early",
        *["absent"] * 4,
        "off",
        "off",
    ]
    assert work["2027-01-06", "3"] == work["2027-01-07", "3"] == "early"
    # Driver 2 is off on the Friday, but ends at 22:00 the night before. Driver 4 has the fewer hours.
    assert [(r["date"], r["duty"], r["could_be_asked"]) for r in rows(small / "open_duties.csv")] == [
        ("2027-01-05", "early", "4; 3"),
        ("2027-01-08", "early", "4"),
    ]
    assert "leave 2 of their duties open" in result.stderr
    first = rows(small / "hours.csv")[0]
    assert (first["hours"], first["days_absent"], first["credited_hours"]) == ("128.0", "4", "32.0")
    assert not [run for run in rows(small / "employee_run_dates.txt") if run["run_id"] == "absent"]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("9,2027-01-05,2027-01-06,sick", "row 3, column driver: '9' is no driver in the roster"),
        ("2,2027-01-06,2027-01-05,sick", "row 3, column to: the absence ends on 2027-01-05, before"),
        ("2,soon,2027-01-05,sick", "row 3, column from: 'soon' is not a date"),
        (",2027-01-05,2027-01-05,sick", "row 3, column driver: is empty"),
    ],
)
def test_a_bad_absence_names_its_row_and_nothing_is_overwritten(fairrota, small, line, words):
    fairrota("publish", "plan", *JANUARY)
    before = snapshot(small)
    absences = away(fairrota, "1,2027-01-06,2027-01-06,sick", line)
    assert words in fairrota("publish", "plan", "--revise", small, *absences, status=2).stderr
    assert snapshot(small) == before


def test_a_revision_keeps_all_that_it_is_not_told_again(fairrota, small):
    fairrota.write("names.csv", "driver,name,employee_id\n1,Ana,2\n2,Bo,1\n3,Cy,E3\n4,Di,E4\n")
    fairrota.write("holidays.csv", "date,name\n2027-01-18,Fair day\n")
    options = "--drivers", "names.csv", "--holidays", "holidays.csv", "--time-zone", "Europe/Madrid"
    leave = away(fairrota, "Ana,2027-01-06,2027-01-06,leave")
    fairrota("publish", "plan", *JANUARY, *options, "--max-week", 41, *leave)
    before = {name: (small / name).read_text() for name in ("dates.csv", "hours.csv")}
    printed = fairrota("publish", "plan", "--revise", small).stdout
    assert {name: (small / name).read_text() for name in before} == before
    assert "41:00" in printed
    assert not rows(small / "changes.csv")

    fairrota.write("sick.csv", "employee id,date\n1,13 Jan 2027\n")
    fairrota("publish", "plan", "--revise", small, *leave, "--absences", "sick.csv")
    assert [
        (r["name"], r["date"], r["before"], r["after"], r["start"]) for r in rows(small / "changes.csv")
    ] == [
        ("Bo", "2027-01-13", "late", "absent", ""),
        ("Cy", "2027-01-13", "reserve", "late", "14:00"),
    ]
    result = fairrota("publish", "plan", "--revise", small, *leave)
    assert "driver 2's on 2027-01-13" in result.stderr
    assert cells(small)["2027-01-13", "2"] != "absent"


def test_a_frozen_date_keeps_its_work_and_its_times(fairrota, small):
    fairrota("publish", "plan", *JANUARY)
    fairrota(
        "plan", fairrota.write("new.csv", DUTIES.replace("06:00", "05:45")), "--out", "new", "--iterations", 1
    )
    fairrota.write("new/roster.csv", ROSTER)
    frozen = "--frozen-until", "2027-01-17", *away(fairrota, "2,2027-01-06,2027-01-06,sick")
    fairrota("publish", "new", "--revise", small, "--out", small, *frozen, status=3)
    for again in (False, True):
        if again:
            fairrota("publish", "new", "--revise", small, "--out", small, status=3)
        else:
            assert (
                min(r["date"] for r in rows(small / "changes.csv") if r["after"] == "early") == "2027-01-18"
            )
        starts = {
            (r["date"] <= "2027-01-17", r["start"]) for r in rows(small / "dates.csv") if r["duty"] == "early"
        }
        assert starts == {(True, "06:00"), (False, "05:45")}
        assert cells(small)["2027-01-06", "3"] == "reserve"
        assert [(r["date"], r["duty"]) for r in rows(small / "open_duties.csv")] == [("2027-01-06", "late")]
    assert not rows(small / "changes.csv")
    assert "needs --revise" in fairrota("publish", "plan", *JANUARY, *frozen[:2], status=2).stderr


def test_a_driver_who_agrees_to_come_in_is_written_into_the_dates(fairrota, small):
    fairrota("publish", "plan", *JANUARY, *away(fairrota, "1,2027-01-05,2027-01-05,sick"), status=3)
    edit(small / "dates.csv", "2027-01-05,tue,,4,,off", "2027-01-05,tue,,4,,erly")
    assert "row 9: 'erly' is no duty" in fairrota("publish", "plan", "--revise", small, status=2).stderr
    edit(small / "dates.csv", "erly", "Early")
    edit(small / "dates.csv", ",", ";")
    fairrota("publish", "plan", "--revise", small)
    assert "2027-01-05,tue,,4,,early,mon-sun,,06:00" in (small / "dates.csv").read_text()
    assert not rows(small / "open_duties.csv")


def test_a_swap_is_judged_and_made_only_when_asked_and_allowed(fairrota, small):
    fairrota("publish", "plan", *JANUARY, *away(fairrota, "1,2027-01-13,2027-01-13,sick"))
    before = snapshot(small)
    for swap, words in [
        (("1", "2", "2027-01-05"), "rest"),
        (("1", "2", "2027-01-13"), "driver 1: is away"),
        (("1", "4", "2027-01-09", "2027-01-10"), "days in a row"),
    ]:
        assert words in fairrota("swap", "plan", *swap, "--make", status=3).stdout.split("In the way")[1]
    assert "'7' is no driver" in fairrota("swap", "plan", 1, 7, "2027-01-05", status=2).stderr
    assert "not in the publication" in fairrota("swap", "plan", 1, 2, "2027-03-05", status=2).stderr
    assert "may swap" in fairrota("swap", "plan", 1, 4, "2027-01-08").stdout
    assert snapshot(small) == before
    work = cells(small)
    fairrota("swap", "plan", 1, 4, "2027-01-08", "--make")
    assert cells(small) == work | {("2027-01-08", "1"): "off", ("2027-01-08", "4"): "early"}


def test_a_rule_holds_across_a_join_with_days_that_differ_from_the_roster(fairrota, small):
    leave = away(fairrota, "2,2027-01-06,2027-01-06,sick", "1,2027-01-07,2027-01-07,sick")
    fairrota("publish", "plan", "--from", "2027-01-04", "--to", "2027-01-06", *leave, "--out", "first")
    assert cells(fairrota.folder / "first")["2027-01-06", "3"] == "late"
    # Driver 3, in reserve on the Thursday, now cannot take the early duty.
    fairrota("publish", "plan", "--from", "2027-01-07", "--to", "2027-01-07", "--after", "first")
    assert [cells(small)["2027-01-07", driver] for driver in "123"] == ["absent", "early", "late"]
    # A revision does not forget the days before it, and nor does a third period.
    fairrota("publish", "plan", "--revise", small)
    rest_of_week = "--from", "2027-01-08", "--to", "2027-01-10", "--out", "third", "--after", small
    fairrota("publish", "plan", *rest_of_week)
    worked = load_publication(fairrota.folder / "third", load_plan(small.parent)).request.worked
    days = [worked.duties[entry].id if entry >= 0 else entry for entry in worked.drivers[1].entries]
    assert (worked.first_date, days) == ("2027-01-04", ["late", "late", -3, "early"])


def test_a_weekly_cap_is_judged_on_the_days_really_worked(fairrota):
    table = shared("duties/spring-creek.csv")
    fairrota("plan", table, "--out", "plan", "--iterations", 1, "--max-week", 45)
    fairrota("publish", "plan", "--from", "2027-06-01", "--to", "2027-06-30", "--out", "june")
    fairrota(
        "publish", "plan", "--from", "2027-07-01", "--to", "2027-07-31", "--after", "june", "--out", "july"
    )
    weeks = defaultdict(int)
    for month in ("june", "july"):
        for row in rows(fairrota.folder / month / "dates.csv"):
            week = date.fromisoformat(row["date"]).isocalendar().week
            weeks[row["driver"], week] += checker("check_roster").minutes(row["hours"] or "0:00")
    assert max(weeks.values()) <= 45 * 60


def test_a_restart_and_an_overwrite_are_warned_of_and_lose_nothing(fairrota, small):
    assert "--after" not in fairrota("publish", "plan", *JANUARY).stderr
    assert "--revise" in fairrota("publish", "plan", *JANUARY).stderr
    january = held_in(small)
    warning = fairrota("publish", "plan", "--from", "2027-02-01", "--to", "2027-02-28").stderr
    assert all(words in warning for words in ("starts again at week 1", "--after", "overwrites", "--out"))
    kept = small / "2027-01-04-to-2027-01-31"
    assert held_in(kept) == january
    march = "--from", "2027-03-01", "--to", "2027-03-31", "--out", "march"
    assert "--after" in fairrota("publish", "plan", *march).stderr
    assert "give --after" in fairrota("publish", "plan", *march, "--revise", small, status=2).stderr


def test_a_publication_of_the_first_release_is_revised_and_carried_on(fairrota):
    shutil.copytree(RELEASED / "format-1/fixed", fairrota.folder / "plan")
    old, new = fairrota.folder / "plan" / "published", fairrota.folder / "new"
    fairrota("publish", "plan", "--revise", old, "--out", new)
    assert rows(new / "dates.csv") == rows(old / "dates.csv")
    totals = ("driver", "name", "employee_id", "total_hours", "total_holidays_worked", "calendar")
    assert [[r[key] for key in totals] for r in rows(new / "hours.csv")] == [
        [r[key] for key in totals] for r in rows(old / "hours.csv")
    ]
    assert not rows(new / "changes.csv")

    fairrota("publish", "plan", "--from", "2027-01-14", "--to", "2027-01-31", "--after", old, "--out", "next")
    for first, second in zip(rows(old / "hours.csv"), rows(fairrota.folder / "next/hours.csv"), strict=True):
        assert float(second["total_hours"]) == pytest.approx(
            float(first["hours"]) + float(second["hours"]), abs=0.02
        )

    before = cells(old)
    fairrota("publish", "plan", "--revise", old, *away(fairrota, "1,2027-01-04,2027-01-04,sick"))
    assert cells(old) == before | {("2027-01-04", "1"): "absent", ("2027-01-04", "18"): "N101"}


def test_spring_creeks_absences_are_covered_with_few_duties_moved(fairrota, monkeypatch):
    table, absences = shared("duties/spring-creek.csv"), shared("crews/spring-creek-absences.csv")
    fairrota("plan", table, "--drivers", 210, "--out", "plan", "--iterations", 1)
    fairrota(
        "publish", "plan", "--from", "2027-01-04", "--to", "2027-04-04", "--absences", absences, status=3
    )
    monkeypatch.syspath_prepend(table.parent.parent)
    plan = fairrota.folder / "plan"
    found = checker("check_dates").measure(table, plan / "roster.csv", plan / "published/dates.csv", absences)
    assert found["valid"]
    assert len(rows(plan / "published/open_duties.csv")) == found["open"] <= min(40, found["least_open"] + 10)
    assert found["moved"] <= found["absent_days"] / 4


def test_a_start_far_from_the_one_handed_out_is_flagged(fairrota, small):
    fairrota("publish", "plan", *JANUARY, "--rest", 0)
    fairrota("publish", "plan", "--revise", small, *away(fairrota, "2,2027-01-06,2027-01-06,sick"))
    assert [row["far_start"] for row in rows(small / "changes.csv")] == ["", ""]
    printed = fairrota("swap", "plan", 1, 2, "2027-01-12", "--make").stdout
    assert [(row["driver"], row["after"], row["far_start"]) for row in rows(small / "changes.csv")] == [
        ("1", "late", "8:00 later"),
        ("2", "early", "8:00 earlier"),
    ]
    assert "driver 1: late instead of early; FAR START, 8:00 later" in printed


def test_an_absence_typed_into_the_dates_is_one_and_can_be_typed_out_again(fairrota, small):
    fairrota("publish", "plan", *JANUARY)
    before = cells(small)
    edit(small / "dates.csv", "2027-01-06,wed,,1,,early", "2027-01-06,wed,,1,,absent")
    fairrota("publish", "plan", "--revise", small, *away(fairrota, "4,2027-01-05,2027-01-05,a day off"))
    assert cells(small) == before | {("2027-01-06", "1"): "absent", ("2027-01-06", "3"): "early"}
    assert rows(small / "hours.csv")[0]["credited_hours"] == "8.0"
    edit(small / "dates.csv", "2027-01-06,wed,,1,,absent", "2027-01-06,wed,,1,,early")
    fairrota("publish", "plan", "--revise", small)
    assert cells(small) == before


def test_only_the_days_that_are_no_longer_listed_are_withdrawn(fairrota, small):
    fairrota("publish", "plan", *JANUARY, *away(fairrota, "1,2027-01-04,2027-01-08,leave"), status=3)
    fewer = away(fairrota, "1,2027-01-01,2027-01-04,leave", "1,2027-01-06,2027-01-07,leave")
    said = fairrota("publish", "plan", "--revise", small, *fewer).stderr
    assert "2 days of absence that --absences does not" in said
    week = [cells(small)[f"2027-01-0{day}", "1"] for day in range(4, 9)]
    assert week == ["absent", "early", "absent", "absent", "early"]


def test_the_next_period_has_the_rules_the_names_and_the_holidays_of_the_last(fairrota, small):
    fairrota.write("names.csv", "driver,name\n1,Ana\n2,Bo\n3,Cy\n4,Di\n")
    fairrota.write("holidays.csv", "date\n2027-02-03\n")
    given = "--max-week", 41, "--drivers", "names.csv", "--holidays", "holidays.csv"
    fairrota("publish", "plan", *JANUARY, *given, "--out", "january")
    printed = fairrota("publish", "plan", "--after", "january", "--from", "2027-02-01", "--to", "2027-02-07")
    assert "41:00" in printed.stdout
    assert [row["name"] for row in rows(small / "hours.csv")] == ["Ana", "Bo", "Cy", "Di"]
    assert {row["date"] for row in rows(small / "dates.csv") if row["holiday"]} == {"2027-02-03"}


@pytest.mark.parametrize(
    ("first", "last"),
    [("2027-01-11", "2027-01-17"), ("2026-12-28", "2027-01-31"), ("2027-01-04", "2027-02-07")],
)
def test_a_revision_may_have_other_dates(fairrota, small, first, last):
    fairrota("publish", "plan", *JANUARY, *away(fairrota, "1,2027-01-13,2027-01-13,sick"))
    before = cells(small)
    fairrota("publish", "plan", "--revise", small, "--from", first, "--to", last, "--out", "other")
    now = cells(fairrota.folder / "other")
    assert (min(now)[0], max(now)[0]) == (first, last)
    assert all(now[key] == before[key] for key in now.keys() & before.keys())


def test_a_revision_follows_a_roster_that_has_lost_one_line_and_gained_another(fairrota, small):
    fairrota("publish", "plan", *JANUARY, "--max-week", 41)
    before = cells(small)
    fairrota.write("plan/roster.csv", ROSTER.replace("4,relief", "5,relief"))
    assert "41:00" in fairrota("publish", "plan", "--revise", small).stdout
    assert cells(small) == {(day, line.replace("4", "5")): cell for (day, line), cell in before.items()}


def test_a_revision_takes_up_what_has_changed_in_the_period_before(fairrota, small):
    fairrota("publish", "plan", *JANUARY, "--out", "january")
    fairrota("publish", "plan", "--after", "january", "--from", "2027-02-01", "--to", "2027-02-07")
    before = float(rows(small / "hours.csv")[2]["total_hours"])
    sick = away(fairrota, "1,2027-01-13,2027-01-13,sick")
    fairrota("publish", "plan", "--revise", "january", "--out", "january", *sick)
    fairrota("publish", "plan", "--revise", small, "--after", "january")
    assert float(rows(small / "hours.csv")[2]["total_hours"]) == before + 8


def test_a_programs_revision_replaces_the_commands_schedule(fairrota, client, small):
    fairrota("publish", "plan", *JANUARY)
    request = load_publication(small, load_plan(small.parent)).revision()
    request.rules.max_week_minutes = 41 * 60
    save_publication(client.publish(request), small, earlier=small)
    assert "41:00" in fairrota("publish", "plan", "--revise", small).stdout


@pytest.mark.parametrize("content", [b"", b"\xff" * 300], ids=["empty", "garbled"])
def test_a_damaged_record_is_refused_and_nothing_is_overwritten(fairrota, small, content):
    fairrota("publish", "plan", *JANUARY)
    (small / "record.sqlite").write_bytes(content)
    before = snapshot(small)
    assert "record.sqlite: " in fairrota("publish", "plan", "--revise", small, status=2).stderr
    assert snapshot(small) == before


def test_a_revision_with_fewer_dates_loses_none_of_the_others(fairrota, small):
    leave = away(fairrota, "1,2027-01-06,2027-01-06,sick", "1,2027-01-27,2027-01-27,sick")
    fairrota("publish", "plan", *JANUARY, *leave)
    whole = {name: (small / name).read_text() for name in ("dates.csv", "hours.csv")}
    fairrota("publish", "plan", "--revise", small, "--from", "2027-01-11", "--to", "2027-01-17")
    first = rows(small / "hours.csv")[0]
    assert (first["hours"], first["total_hours"], first["total_credited_hours"]) == ("40.0", "72.0", "8.0")
    assert "not in the publication" in fairrota("swap", "plan", 1, 4, "2027-01-08", status=2).stderr
    fairrota("publish", "plan", "--revise", small, *JANUARY)
    assert {name: (small / name).read_text() for name in whole} == whole
    assert not rows(small / "changes.csv")


@pytest.mark.parametrize("name", ["hours.csv", "drivers/1.html", "calendars/1.ics", "wall"])
def test_a_file_of_the_users_is_never_replaced(fairrota, small, name):
    (small / name).parent.mkdir(parents=True)
    (small / name).write_text("mine")
    assert "give --out a folder of its own" in fairrota("publish", "plan", *JANUARY, status=2).stderr
    assert snapshot(small) == {small / name: b"mine"}
