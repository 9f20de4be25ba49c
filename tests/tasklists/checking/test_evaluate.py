"""Evaluate, against the chapter's figures and the independent checker."""

import csv
from collections import Counter

import pytest

from fairrota.v1 import evaluation_pb2 as pb
from fairrota.v1.duty_pb2 import WorkRules
from fairrota_client import BadInput, read_duties, read_roster
from tests.outside import EXAMPLES, checker
from tests.tasklists.problems import chapter

DAY_TYPES = ("mon-thu", "friday", "saturday", "sunday")
PERIODS = {
    "P1": (133, 35, 21, 21),
    "P2": (126, 30, 30, 24),
    "R": (120, 30, 30, 30),
    "Z": (140, 35, 35, 0),
    "X": (168, 42, 0, 0),
}


def published(solution):
    with (EXAMPLES / "chapter/published-lists.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["solution"] == solution]
    lists = pb.GivenLists(crew_size=33)
    for name, counts in PERIODS.items():
        lists.patterns.add(name=name, weeks=42, days_worked=dict(zip(DAY_TYPES, counts, strict=True)))
    for row in rows:
        entries = [pb.GivenEntry(day_type=each, duties=row[each].split()) for each in DAY_TYPES]
        lists.lists.add(name=row["list"], pattern=row["pattern"], entries=entries)
    return lists, [float(row["deviation_h"]) for row in rows]


@pytest.mark.parametrize(
    ("solution", "total", "width"), [("company", 1547.8, 219.3), ("grasp", 445.6, 111.1)]
)
def test_the_published_lists(client, solution, total, width):
    lists, deviations = published(solution)
    figures = client.evaluate(chapter().duties, lists)
    assert [each.deviation_minutes / 60 for each in figures.drivers] == pytest.approx(deviations, abs=0.011)
    assert round(figures.lists.total_deviation_minutes / 60, 1) == total
    assert round(figures.lists.range_minutes / 60, 1) == width
    assert not figures.HasField("crew")


def test_a_list_needs_a_duty_for_each_day_type_that_it_works(client):
    lists, _ = published("grasp")
    del lists.lists[4].entries[3]
    with pytest.raises(BadInput, match="works sunday, and list '5' has no duty"):
        client.evaluate(chapter().duties, lists)


def test_a_roster_measures_as_the_independent_checker_says(client):
    duties, roster = EXAMPLES / "chapter/duties.csv", EXAMPLES / "chapter/example-roster.csv"
    expected = checker("check_roster").measure(duties, roster, 0)
    figures = client.evaluate(read_duties(duties), read_roster(roster))
    found = {
        "target_h": figures.target_minutes / 60,
        "crew_deviation_h": figures.crew.total_deviation_minutes / 60,
        "crew_range_h": figures.crew.range_minutes / 60,
        "fixed_deviation_h": figures.lists.total_deviation_minutes / 60,
        "fixed_own_duty_pct": 100 * figures.own_duty_share,
        "same_duty_next_day_pct": 100 * figures.same_duty_next_day_share,
        "away_from_depot_pct": 100 * figures.away_from_depot_share,
        "longest_work_block": figures.longest_work_block_days,
        "fewest_weekends_off": min(each.weekends_off for each in figures.drivers),
    }
    assert found == pytest.approx({name: expected[name] for name in found}, abs=0.006)


def test_open_doubled_and_unknown_duties_and_long_weeks_are_each_found(client):
    roster = read_roster(EXAMPLES / "chapter/example-roster.csv")
    assert client.evaluate(chapter().duties, roster).violation_count == 0
    weeks = (driver.weeks[0].days for driver in roster.drivers)
    first, second, *_ = (days for days in weeks if "off" not in days[:2])
    first[0], first[1] = second[0], "nothing"
    figures = client.evaluate(chapter().duties, roster)
    assert Counter(each.rule for each in figures.violations) == {
        pb.WORK_RULE_DUTY_OPEN: 2,
        pb.WORK_RULE_DUTY_DOUBLED: 1,
        pb.WORK_RULE_DUTY_UNKNOWN: 1,
    }
    capped = client.evaluate(chapter().duties, roster, WorkRules(max_week_minutes=60))
    assert capped.violation_count == 4 + 33 * 42
