"""Planning one season and publishing several, from a seasons file."""

import json
import random
from collections import Counter, defaultdict
from datetime import timedelta

import pytest

from fairrota.v1.publishing_pb2 import SeasonDates
from fairrota_client import load_plan
from fairrota_client.inputs.seasons import read_seasons
from tests.outside import checker, shared
from tests.publishing.cases import MONDAY, WEEKDAYS, driver, duty, random_crew, request, rows

DUTIES = """duty,day_type,start,end,season
1,weekday,06:00,14:00,
2,weekday,07:00,15:00,school
3,weekday,14:00,22:00,school
2,weekday,07:30,13:30,summer
M,friday,15:00,21:00,match
1,sunday,09:00,17:00,
"""
SEASONS = "from,to,season\n2027-01-04,2027-01-10,School\n2027-01-11,2027-01-17,summer\n2027-01-15,,match\n"
FORTNIGHT = "--from", "2027-01-04", "--to", "2027-01-17"


@pytest.fixture
def planned(fairrota, plan_once):
    fairrota.write("duties.csv", DUTIES)
    fairrota.write("seasons.csv", SEASONS)
    assert "took the season 'school'" in plan_once("duties.csv", "--iterations", 1, out="p").stderr
    return fairrota


def worked(folder):
    found = defaultdict(list)
    for row in rows(folder / "p" / "published" / "dates.csv"):
        found[row["date"][5:]] += [f"{row['duty']} {row['start']}"] * bool(row["start"])
    return {day: sorted(duties) for day, duties in found.items()}


def test_each_date_has_the_duties_of_its_seasons(planned):
    result = planned("publish", "p", *FORTNIGHT, "--seasons", "seasons.csv")
    dates = worked(planned.folder)
    assert dates["01-08"] == ["1 06:00", "2 07:00", "3 14:00"]
    assert dates["01-14"] == ["1 06:00", "2 07:30"]
    assert dates["01-15"] == ["1 06:00", "2 07:30", "M 15:00"]
    assert "rows 3 and 4: 2027-01-15 is in both 'summer' and 'match'" in result.stderr


def test_without_the_file_the_planned_season_runs_throughout(planned):
    assert "never run: summer, match" in planned("publish", "p", *FORTNIGHT).stderr
    assert worked(planned.folder)["01-15"] == ["1 06:00", "2 07:00", "3 14:00"]


def test_a_season_can_be_chosen_and_later_commands_keep_to_it(planned):
    planned("plan", "duties.csv", "--out", "p", "--iterations", 1, "--season", "Summer")
    planned("plan", "duties.csv", "--out", "q", "--iterations", 1, "--replan", "p")
    plan = load_plan(planned.folder / "q")
    assert [each.season for each in plan.problem.duties] == ["", "summer", ""]
    assert [each.id for each in plan.year.other_duties] == ["2", "3", "M"]
    planned("evaluate", "duties.csv", "q/roster.csv")
    planned("evaluate", "duties.csv", "q/roster.csv", "--season", "school", status=3)
    assert (
        "did you mean 'summer'"
        in planned("plan", "duties.csv", "--out", "r", "--season", "sumer", status=2).stderr
    )


def test_a_bad_row_is_named_and_nothing_is_overwritten(planned):
    planned("publish", "p", *FORTNIGHT, "--seasons", "seasons.csv")
    before = {path: path.read_bytes() for path in (planned.folder / "p").rglob("*") if path.is_file()}
    for old, new, words in [
        ("summer", "sumer", "bad.csv, row 3, column season: no duty has the season 'sumer'"),
        ("01-17", "01-07", "bad.csv, row 3, column to: 2027-01-07 is before the first date"),
        ("2027-01-11", "", "bad.csv, row 3, column from: is empty"),
        ("2027-01-15,,match\n", "", "duties.csv, row 6: bad.csv does not name the season 'match'"),
        ("01-10", "01-11", "bad.csv, row 3: duty '2' would run twice on 2027-01-11"),
    ]:
        planned.write("bad.csv", SEASONS.replace(old, new))
        assert words in planned("publish", "p", *FORTNIGHT, "--seasons", "bad.csv", status=2).stderr
    assert {path: path.read_bytes() for path in (planned.folder / "p").rglob("*") if path.is_file()} == before


def test_a_countrys_holidays_yield_to_the_file(planned):
    planned.write("seasons.csv", "from,to,season\n2027-01-01,2027-12-31,school\n,,summer\n,,match\n")
    planned.write("holidays.csv", "date,day_type\n2027-01-01,closed\n")
    period = "publish", "p", "--from", "2027-01-01", "--to", "2027-01-07", "--seasons", "seasons.csv"
    planned(*period, "--country", "de-by", "--holidays", "holidays.csv")
    names = {
        row["date"]: row["holiday"]
        for row in rows(planned.folder / "p/published/dates.csv")
        if row["holiday"]
    }
    assert names == {"2027-01-01": "Neujahr", "2027-01-06": "Heilige Drei Könige"}
    assert [worked(planned.folder)[day] for day in ("01-01", "01-06")] == [[], ["1 09:00"]]
    planned(*period, "--country", "DE-HH")
    assert len(worked(planned.folder)["01-06"]) == 3
    assert "DE has no region 'XX'" in planned(*period, "--country", "DE-XX", status=2).stderr
    assert "ISO 3166" in planned(*period, "--country", "Atlantis", status=2).stderr


@pytest.mark.parametrize(
    "text",
    [
        "date,season\n2027-02-15,break",
        "Season;First date;Last date\nBreak;15/02/2027;15/02/2027",
        "Term,Start,End\nbreak,15 Feb 2027,15 Feb 2027",
    ],
)
def test_other_headings_and_dates(tmp_path, text):
    (tmp_path / "seasons.csv").write_text(text)
    ((_, stretch),) = read_seasons(tmp_path / "seasons.csv", {"break": "duties.csv, row 2"})
    assert stretch == SeasonDates(season="break", first_date="2027-02-15", last_date="2027-02-15")


def test_a_damaged_year_is_refused(planned):
    stored = json.loads((planned.folder / "p" / "plan.json").read_text())
    planned.write("p/plan.json", json.dumps(stored | {"year": {"season": "school"}}))
    assert "plan.json: is damaged" in planned("publish", "p", *FORTNIGHT, status=2).stderr


def test_drivers_whose_duty_does_not_run_take_those_that_start_nearest(client):
    starts = {"a": 5, "b": 9, "c": 13, "d": 17}
    duties = [duty(name, WEEKDAYS, 8 - start / 10, start, season="term") for name, start in starts.items()]
    crew = [driver(name, "fixed", f"{name} " * 5 + "off off") for name in starts]
    asked = request(
        duties,
        crew,
        other_duties=[duty("late", WEEKDAYS, 7, 16, season="x"), duty("early", WEEKDAYS, 6, 6, season="x")],
        seasons=[
            SeasonDates(season="term"),
            SeasonDates(season="x", first_date="2027-01-01", last_date="2027-02-01"),
        ],
    )
    assert [set(each.days[:5]) for each in client.publish(asked).drivers] == [
        {"early"},
        {"reserve"},
        {"reserve"},
        {"late"},
    ]


@pytest.mark.parametrize("seed", range(8))
def test_random_seasons_are_covered_once_and_move_no_day_off(client, seed):
    rng = random.Random(seed)
    duties, crew = random_crew(seed, 9, 6, 3, kind=rng.choice(["fixed", "rotating", "relief"]))
    for each in rng.sample(duties[:6], 3):
        each.season = "term"
    others = [duty(name, WEEKDAYS, rng.randint(5, 9), season="break") for name in ("x", "y")]
    seasons = ["term", "break", *rng.choices(["term", "break", ""], k=19)]
    dates = [str(MONDAY + timedelta(day)) for day in range(21)]
    stretches = [
        SeasonDates(season=s, first_date=d, last_date=d) for s, d in zip(seasons, dates, strict=True) if s
    ]
    publication = client.publish(request(duties, crew, days=21, other_duties=others, seasons=stretches))
    for day, season in enumerate(seasons):
        due = [
            each.id for each in duties + others if day % 7 + 1 in each.days and each.season in ("", season)
        ]
        cells = [each.days[day] for each in publication.drivers]
        assert Counter(cell for cell in cells if cell not in ("off", "reserve")) == Counter(due)
        assert [cell == "off" for cell in cells] == [
            one.weeks[day // 7 % 2].days[day % 7] == "off" for one in crew
        ]


@pytest.mark.parametrize("style", ["fixed", "rotating"])
def test_lynchburg(fairrota, monkeypatch, style):
    duties, seasons = shared("crews/lynchburg-duties.csv"), shared("crews/lynchburg-seasons.csv")
    monkeypatch.syspath_prepend(duties.parent.parent)
    fairrota("plan", duties, "--out", "p", "--iterations", 1, "--style", style)
    fairrota("publish", "p", "--from", "2027-01-04", "--to", "2027-04-04", "--seasons", seasons)
    folder = fairrota.folder / "p"
    found = checker("check_dates").measure(
        duties, folder / "roster.csv", folder / "published/dates.csv", seasons=seasons
    )
    assert found["valid"]
    assert found["open"] == 0
