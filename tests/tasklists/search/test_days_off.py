"""Days off that the search may move, against the pattern service's CheckRotation; and lengthened lists."""

import random
from dataclasses import replace
from functools import cache
from unittest.mock import Mock

import pytest

from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota.v1.rotation_pb2 import Rotation, Subcycle, Week
from tasklist_service.api.patterns import read_pattern_rules
from tasklist_service.api.requests import read_problem
from tasklist_service.model.options import Order, SearchOptions, Style
from tasklist_service.rules.frame import Activity
from tasklist_service.search.days_off.pattern_shapes import pattern_shapes
from tasklist_service.search.parameters import BALANCED
from tasklist_service.search.rotating import strategy
from tasklist_service.search.solve import solve
from tasklist_service.workers.pool import LocalWorkers
from tests.patterns.problems import SIX_DAYS
from tests.patterns.problems import problem as pattern_problem
from tests.tasklists.grids import Filled
from tests.tasklists.problems import (
    FIXED,
    ROTATING,
    at_work,
    days_of,
    duty,
    problem,
    random_problem,
    runs,
    subcycle,
)

SUNDAY_OFF = {"templates": [{"days": ["*"] * 6 + ["off"]}]}
SHIFT_RULES = {
    "work_days": {"min": 2, "max": 6},
    "off_days": {"min": 1, "max": 3},
    "shift_days": [{"shift": "b", "days": {"min": 2, "max": 5}}],
    "forbidden": [{"days": ["b", "a"]}, {"days": ["b", "off", "a"]}],
}
# The shifts, and the rest of the pattern problem.
FAMILIES = {
    "usual": ("a", {"sequence": SIX_DAYS, "weekend_off": True}),
    "two shifts": ("ab", {"sequence": {**SIX_DAYS, "forbidden": [{"days": ["b", "a"]}]}}),
    "in a row": ("a", {"rule": "two-consecutive-days-off", "weekend_off": True}),
    "alternate": ("a", {"rule": "alternate-weekends"}),
    "blocks": ("ab", {"rule": "any", "sequence": SHIFT_RULES}),
    "mixed weeks": ("a", {"patterns": {"days_off": [2, 3]}, "sequence": {"work_days": {"min": 3, "max": 6}}}),
    "gap": ("a", {"max_weekend_gap": 0.1, "weekend_off": True}),
    "horizon": ("a", {"max_horizon_weeks": 6}),
    "mandatory": ("a", {"mandatory": [SUNDAY_OFF], "max_weeks": 3}),
    "subcycles": ("a", {"max_subcycles": 2, "max_weeks": 4}),
}


@pytest.mark.parametrize("seed", range(40))
def test_the_pattern_shapes_fault_the_lines_that_check_rotation_does(client, seed):
    draw, cells = random.Random(seed), ["a", "b", "c", "off"]
    least = draw.randint(1, 4)
    block = {"min": least, "max": draw.choice([None, least + 1, least + 4])}
    field, rules = [
        ("sequence", {"sequence": {"work_days": block}}),
        ("sequence", {"sequence": {"off_days": block}}),
        ("sequence", {"sequence": {"shift_days": [{"shift": "b", "days": block}]}}),
        ("sequence", {"sequence": {"forbidden": [{"days": draw.choices(cells, k=k)} for k in (2, 3, 3)]}}),
        ("rotation.weekend_off", {"weekend_off": True}),
        ("patterns", {"rule": "two-days-off"}),
    ][seed % 6]
    case = pattern_problem(dict.fromkeys("abc", [1] * 7), **{"rule": "any", **rules})

    def week():
        off, shifts = draw.choice([(5, 6), (0, 1), draw.sample(range(7), 2)]), draw.sample(range(3), 2)
        change = draw.choice([7, 7, draw.randrange(7)])
        return [3 if day in off else shifts[day >= change] for day in range(7)]

    weeks = [[week() for _ in range(draw.randint(1, 3))] for _ in range(40)]
    rows = ([Week(days=[cells[day] for day in each]) for each in line] for line in weeks)
    rotation = Rotation(subcycles=[Subcycle(drivers_per_week=1, weeks=each) for each in rows])
    breaches = client.check_rotation(case, rotation).breaches
    activities = (*(Activity(None, shift) for shift in "abc"), Activity(None, None))
    filled = Filled(activities, [[day for each in line for day in each] for line in weeks])
    costs = filled.line_costs(pattern_shapes(read_pattern_rules(case, 3), filled.frame))
    faulted = {number for number, cost in enumerate(costs, 1) if cost}
    assert faulted == {each.subcycle for each in breaches if each.field.startswith(field)}


@pytest.fixture(scope="module")
def posed(client):
    @cache
    def pose(family, depots=("",)):
        """A pattern problem, and its first rotation with random duties, for each depot."""
        draw, (shifts, rules) = random.Random(f"{family} 0"), FAMILIES[family]
        demand = {s: [draw.randint(8, 15) // len(shifts)] * 5 + [draw.randint(1, 4), 2] for s in shifts}
        days_off_rules, case = pattern_problem(demand, **rules), pb.TaskListProblem()
        with client.rotations(days_off_rules) as stream:
            rotation = next(iter(stream)).rotation
        for depot in depots:
            for each in rotation.subcycles:
                case.rotation.subcycles.add(depot=depot).MergeFrom(each)
            case.duties.extend(
                duty(
                    f"{depot}{s}{n}",
                    days,
                    draw.randint(360, 540),
                    draw.randint(300, 500),
                    shift=s,
                    depot=depot,
                )
                for s in shifts
                for days in ("12345", "6", "7")
                for n in range(demand[s][int(days[0]) - 1])
            )
        return days_off_rules, case

    return pose


def assert_roster_follows(plan, rotation):
    days, seats = days_of(plan), []
    shift_of = {each.id: each.shift for each in plan.problem.duties}
    for each in plan.lists:
        shifts = [day for week in rotation.subcycles[each.subcycle - 1].weeks for day in week.days]
        for driver in each.drivers:
            seats.append((each.subcycle, (driver.start_week - 1) % (len(shifts) // 7)))
            assert len(days[driver.driver]) % len(shifts) == 0
            for date, cell in enumerate(days[driver.driver], 7 * (driver.start_week - 1)):
                shift = shifts[date % len(shifts)]
                assert shift != "off" if cell == "reserve" else shift == shift_of.get(cell, cell)
                assert not each.weeks or cell == each.weeks[date // 7 % len(each.weeks)].days[date % 7]
    assert sorted(seats) == [
        (number, week)
        for number, each in enumerate(rotation.subcycles, 1)
        for week in range(len(each.weeks))
        for _ in range(each.drivers_per_week)
    ]


def assert_a_replan_moves_nobody(client, plan, **more):
    earlier = pb.Replan(roster=plan.roster)
    again = client.build_lists(plan.problem, plan.summary.style, runs(1, seed=9), replan=earlier, **more)
    assert again.problem.rotation == plan.problem.rotation
    assert again.summary.unchanged_drivers == len(plan.roster.drivers)


@pytest.mark.parametrize("style", [FIXED, ROTATING], ids=["fixed", "rotating"])
@pytest.mark.parametrize("family", FAMILIES)
def test_moved_days_off_keep_every_pattern_rule_and_each_days_cover(client, posed, family, style):
    rules, case = posed(family)
    plan = client.build_lists(case, style, runs(1), days_off_rules=rules, max_list_weeks=12)
    rotation = plan.problem.rotation
    assert not client.check_rotation(rules, rotation).breaches
    assert at_work(rotation.subcycles) == at_work(case.rotation.subcycles)
    assert_roster_follows(plan, rotation)
    if style == ROTATING:
        assert rotation != case.rotation or family not in ("usual", "two shifts", "in a row", "gap")
        assert_a_replan_moves_nobody(client, plan, days_off_rules=rules)


@pytest.mark.parametrize("style", [FIXED, ROTATING])
def test_each_depots_days_off_keep_the_rules_by_themselves(client, posed, style):
    rules, case = posed("gap", ("N", "S"))
    plan = client.build_lists(case, style, runs(1), days_off_rules=rules)
    assert_roster_follows(plan, plan.problem.rotation)
    for depot in "NS":
        before, after = (
            [s for s in each.rotation.subcycles if s.depot == depot] for each in (case, plan.problem)
        )
        assert not client.check_rotation(rules, Rotation(subcycles=after)).breaches
        assert at_work(after) == at_work(before)


def test_reordered_weeks_on_lengthened_lists_are_still_the_short_subcycle(client):
    """As given, Sunday is a lone working day."""
    rules = pattern_problem({"day": [1] * 5 + [0, 0]}, "any", max_weeks=3, max_subcycles=1)
    duties = [duty(str(n), "12345", 400 + 9 * n, shift="day") for n in range(5)]
    case = problem([subcycle(5, "xxxx..x ..xxx.. xxxxx..")], duties)
    plan = client.build_lists(case, ROTATING, runs(1), days_off_rules=rules, max_list_weeks=9)
    assert plan.problem.rotation != case.rotation
    assert sorted(len(each.weeks) for each in plan.lists) == [6, 9]
    assert not client.check_rotation(rules, plan.problem.rotation).breaches
    assert_roster_follows(plan, plan.problem.rotation)
    assert_a_replan_moves_nobody(client, plan)


@pytest.mark.parametrize("depots", [("",), ("N", "S", "E")])
def test_long_lists_never_pass_the_longest_horizon(client, depots):
    rules = pattern_problem([1] * 5 + [0, 0], max_weeks=120 if len(depots) == 1 else 30)
    crews = dict(zip(depots, (205,) if len(depots) == 1 else (23, 25, 29), strict=True))
    duties = [duty(f"{d}{n}", "1", 400 + n, depot=d) for d in depots for n in range(3)]
    case = problem([subcycle(size, "xxxxx..", depot) for depot, size in crews.items()], duties)
    briefly = pb.SearchOptions(time_limit={"nanos": 100_000_000})
    for more in ({"days_off_rules": rules}, {"max_list_weeks": rules.rotation.max_weeks}):
        assert client.build_lists(case, ROTATING, briefly, **more).keeps_rules


@pytest.mark.parametrize("seed", range(4))
def test_lengthened_lists_keep_the_rotation_and_survive_a_replan(client, seed):
    case = random_problem(seed)
    case.rules.min_rest_minutes, case.rules.max_week_minutes = 0, 0
    plan = client.build_lists(case, ROTATING, runs(1), max_list_weeks=12)
    assert plan.problem.rotation == case.rotation
    assert_roster_follows(plan, case.rotation)
    assert len(plan.lists) < sum(each.drivers_per_week for each in case.rotation.subcycles)
    assert max(len(each.weeks) for each in plan.lists) <= 12
    assert_a_replan_moves_nobody(client, plan)


@pytest.mark.slow
def test_a_run_in_groups_gives_the_same_roster_on_one_thread_and_three(monkeypatch):
    """In this process, where the groups can be made small."""
    small = replace(BALANCED, least_group_days=40)
    splits, draw = Mock(wraps=strategy.split), random.Random(0)
    monkeypatch.setattr(strategy, "split", splits)
    duties = [duty(str(n), "12345", draw.randint(300, 540), depot="NS"[n % 2]) for n in range(32)]
    parsed = read_problem(problem([subcycle(32, "xxxxx..")], duties))
    order = Order(Style.ROTATING, SearchOptions(iterations=2))
    one, three = (
        list(solve(*parsed, order, LocalWorkers(threads), parameters=small))[-1] for threads in (1, 3)
    )
    assert splits.call_args.args[1] == 4
    assert not one.evaluation.violation_count
    assert one.roster == three.roster
