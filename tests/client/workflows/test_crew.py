"""`plan` finds the crew that the rules call for, and says why."""

import itertools
import math
import random
import threading
from collections import Counter

import pytest

from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota.v1.duty_pb2 import Duty, WorkRules
from fairrota.v1.problem_pb2 import PatternProblem
from fairrota_client import load_plan, read_duties
from tests.outside import EXAMPLES, checker, shared

STYLES = pytest.mark.parametrize("style", [pb.LIST_STYLE_FIXED, pb.LIST_STYLE_ROTATING])
BRIEFLY = pb.SearchOptions(iterations=1)
WEEKDAYS, EVERY_DAY = range(1, 6), range(1, 8)


def duty(name, days, start, span, paid=480, **fields):
    times = {"start_minute": start, "end_minute": start + span, "paid_minutes": paid}
    return Duty(id=str(name), days=days, **times, **fields)


def long_spreads(count, days=EVERY_DAY, depot=""):
    """Nobody can work two of these on neighbouring days."""
    return [duty(f"L{n}", days, 360 + 10 * n, 900, depot=depot) for n in range(count)]


def why(plan):
    return " ".join(plan.summary.notices)


@pytest.mark.parametrize("style", ["fixed", "rotating"])
@pytest.mark.parametrize(
    ("table", "flags", "drivers", "reason"),
    [("long-spreads", (), 6, "with 11:00 of rest"), ("ten-hour-duties", ("--max-week", 40), 10, "at 40:00")],
)
def test_rest_or_hours_call_for_more_than_the_days_off(fairrota, style, table, flags, drivers, reason):
    duties = shared(f"faults/{table}.csv")
    done = fairrota("plan", duties, "--style", style, *flags, "--out", "out", "--work", 1)
    figures = checker("check_roster").measure(duties, fairrota.folder / "out/roster.csv", 11)
    assert (figures["valid"], figures["drivers"]) == (True, drivers)
    for words in (" ".join(done.stdout.split()), why(load_plan(fairrota.folder / "out"))):
        assert f"No fewer than {drivers} drivers" in words
        assert reason in words


@STYLES
@pytest.mark.parametrize("seed", range(4))
def test_random_long_spreads_get_two_drivers_each(client, style, seed):
    draw = random.Random(seed)
    count = draw.randint(1, 9)
    duties = [
        duty(n, WEEKDAYS, draw.randint(330, 390), draw.randint(850, 900), draw.randint(420, 540))
        for n in range(count)
    ]
    plan = client.plan(duties, style=style, search=BRIEFLY)
    assert (plan.keeps_rules, len(plan.roster.drivers)) == (True, 2 * count)


@STYLES
@pytest.mark.parametrize("seed", range(4))
def test_random_long_duties_under_a_cap_get_a_driver_for_every_four(client, style, seed):
    draw = random.Random(seed)
    weekday = draw.randint(4, 14)
    counts = {WEEKDAYS: weekday, (6,): draw.randint(0, weekday * 2 // 3), (7,): draw.randint(0, weekday // 2)}
    duties = [
        duty(n, days, draw.randint(360, 480), 600, draw.randint(540, 600))
        for days, count in counts.items()
        for n in range(count)
    ]
    plan = client.plan(duties, WorkRules(max_week_minutes=2400), style, BRIEFLY)
    needed = math.ceil(sum(len(each.days) for each in duties) / 4)
    assert (plan.keeps_rules, len(plan.roster.drivers)) == (True, needed)


@STYLES
def test_larger_crews_are_tried_where_no_bound_is_enough(client, style):
    """Each weekend takes all six drivers that rest calls for, so none of them could ever have one off."""
    steps = []
    plan = client.plan(long_spreads(3), style=style, search=BRIEFLY, on_step=steps.append)
    drivers = len(plan.roster.drivers)
    assert plan.keeps_rules
    assert 6 < drivers <= 9
    assert f"{drivers} are the fewest found that keep every rule, but not proved fewest" in why(plan)
    assert drivers == 7 or f"Trying {drivers - 1} drivers" in steps


def test_a_search_with_too_little_time_takes_on_no_driver(client):
    plan = client.plan(long_spreads(3, WEEKDAYS), search=pb.SearchOptions(time_limit={"nanos": 1000}))
    assert (plan.keeps_rules, len(plan.roster.drivers)) == (True, 6)


def test_only_the_depot_that_breaks_a_rule_grows(client):
    duties = long_spreads(2, depot="Hill") + [duty(n, WEEKDAYS, 480, 480, depot="Vale") for n in range(3)]
    plan = client.plan(duties, style=pb.LIST_STYLE_ROTATING, search=BRIEFLY, per_depot=True)
    crews = {each.depot: each.evenness.drivers for each in plan.summary.evaluation.depots}
    assert (plan.keeps_rules, crews["Vale"], crews["Hill"] > 4) == (True, 3, True)
    assert "Depot Hill: With 4 drivers" in why(plan)
    measured = client.evaluate(duties, plan.roster, per_depot=True)
    assert {each.depot: each.evenness.drivers for each in measured.depots} == crews


@pytest.mark.parametrize(
    ("rules", "days_off"),
    [
        (WorkRules(max_week_minutes=400), None),
        (WorkRules(min_week_minutes=2400), None),
        (
            WorkRules(),
            PatternProblem(patterns={"rule": "PATTERN_RULE_TWO_DAYS_OFF"}, rotation={"drivers": 5}),
        ),
    ],
)
def test_no_crew_is_tried_where_none_can_help_or_it_is_given(client, rules, days_off):
    steps = []
    plan = client.plan(long_spreads(3), rules, search=BRIEFLY, days_off_rules=days_off, on_step=steps.append)
    assert not plan.keeps_rules
    assert steps == ["Finding days off", "Building the lists"]


@pytest.mark.parametrize(("at", "keeps_rules"), [("Trying", False), ("Building the lists for", True)])
def test_stopping_among_the_trials_keeps_the_best_so_far(client, at, keeps_rules):
    stop, steps = threading.Event(), []

    def step(name):
        steps.append(name)
        if name.startswith(at):
            stop.set()

    # With four drivers the bound is met, but each would have to work every other day for ever.
    duties, rules = long_spreads(2), WorkRules()
    plan = client.plan(duties, rules, pb.LIST_STYLE_ROTATING, BRIEFLY, on_step=step, stop=stop)
    assert [name for name in steps if name.startswith(at)] == steps[-1:]
    assert plan.keeps_rules or not keeps_rules
    assert client.evaluate(duties, plan.roster).violation_count == plan.summary.evaluation.violation_count


@pytest.mark.parametrize(
    "rules",
    [
        {"max_days_in_a_row": 5},
        {"max_days_in_a_row": 4},
        {"max_weekends_worked": 3},
        {"max_weekends_worked": 2},
        {"max_weekends_worked": 1},
    ],
)
def test_rules_on_days_off_already_hold_in_the_rotation(client, rules):
    rotation = client.choose_rotation(
        read_duties(EXAMPLES / "town/duties.csv"), work_rules=WorkRules(**rules)
    )
    for subcycle in rotation.subcycles:
        weeks = [[day != "off" for day in week.days] for week in subcycle.weeks] * 5
        blocks = itertools.groupby(itertools.chain(*weeks))
        assert max(len(list(days)) for works, days in blocks if works) <= rules.get("max_days_in_a_row", 6)
        weekends = [any(week[5:]) for week in weeks]
        assert max(sum(weekends[n : n + 4]) for n in range(len(weeks))) <= rules.get("max_weekends_worked", 4)


def test_spare_days_follow_the_demand(client):
    counts = {WEEKDAYS: 60, (6,): 30, (7,): 20}
    duties = [duty(n, days, 480, 600, 600) for days, count in counts.items() for n in range(count)]
    rotation = client.choose_rotation(duties, work_rules=WorkRules(max_week_minutes=2400))
    at_work = Counter()
    for subcycle in rotation.subcycles:
        for week in subcycle.weeks:
            at_work.update({day: subcycle.drivers_per_week for day in range(7) if week.days[day] != "off"})
    assert at_work.total() == 5 * 88
    assert [at_work[day] for day in range(7)] == pytest.approx([75.4] * 5 + [37.7, 25.1], abs=1)
