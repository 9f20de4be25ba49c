"""Operators' rules, at operators' sizes."""

import re

import pytest

from fairrota.v1 import pattern_service_pb2 as pb
from pattern_service.api.requests import read_problem
from pattern_service.model.options import Options
from pattern_service.model.results import Candidate
from pattern_service.solver.parameters import CoverParameters, Parameters
from pattern_service.solver.search import Search
from pattern_service.solver.watch import Watch
from tests.outside import shared
from tests.patterns.problems import (
    SIX_DAYS,
    analyze,
    candidates,
    example,
    first,
    from_file,
    operator,
    problem,
    week,
    weeks_of,
)


def all_weeks(candidate):
    return [week for subcycle in candidate.rotation.subcycles for week in weeks_of(subcycle)]


@pytest.mark.parametrize("number", range(1, 21))
def test_musliu_instances(stub, accepted, number):
    path = shared(f"cases/musliu/{number:02}.toml")
    accepted(path, first(stub, from_file(path)))


@pytest.mark.parametrize(("number", "drivers"), [(1, 13), (4, 9), (12, 17)])
def test_infeasible_musliu_variants_are_proved(stub, number, drivers):
    variant = from_file(shared(f"cases/musliu/{number:02}.toml"))
    variant.rotation.drivers = variant.rotation.max_weeks = drivers
    assert analyze(stub, variant, time_limit={"seconds": 2}).end.outcome == pb.SEARCH_OUTCOME_INFEASIBLE


@pytest.mark.parametrize(
    ("demand", "drivers"),
    [((28, 19, 18), 36), ((166, 79, 38), 190), ((2043, 1516, 1225), 2592), ((20430, 15160, 12250), 25912)],
)
def test_the_balanced_order_is_fair_short_and_valuable(stub, demand, drivers):
    candidate = first(stub, operator(*demand), order=pb.CANDIDATE_ORDER_BALANCED)
    figures = candidate.figures
    assert (figures.drivers, candidate.fewest_drivers_proved) == (drivers, True)
    assert figures.longest_work_block <= 6
    assert figures.horizon_weeks <= 8
    assert figures.weekend_gap == 0
    assert figures.value >= 0.95 * analyze(stub, operator(*demand)).analysis.value_bound


def test_bounds_on_the_gap_and_horizon_hold_in_strategy_2(stub):
    found = candidates(stub, operator(166, 79, 38, max_weekend_gap=0.1, max_horizon_weeks=24), 2, strategy=2)
    assert len(found) == 2
    assert all(c.figures.weekend_gap <= 0.1 and c.figures.horizon_weeks <= 24 for c in found)


def test_one_subcycle_costs_a_large_crew_drivers(stub):
    found = analyze(stub, operator(166, 79, 38, max_subcycles=1)).analysis
    assert found.drivers == found.drivers_lower_bound > 190
    assert "max_subcycles = 1" in found.drivers_reason


def test_alternate_weekends(stub):
    rules = problem([9] * 5 + [5, 4], "alternate-weekends", SIX_DAYS)
    assert len(analyze(stub, rules).analysis.patterns) == 130
    for weeks in map(weeks_of, first(stub, rules).rotation.subcycles):
        assert 2 * sum(week[5:] == ["off", "off"] for week in weeks) == len(weeks)
        assert sum(week.count("off") for week in weeks) == 2 * len(weeks)


@pytest.mark.parametrize(("days_off", "drivers", "counts"), [([3], 18, {3}), ([2, 3], 14, {2})])
def test_any_number_of_days_off(stub, days_off, drivers, counts):
    candidate = first(stub, problem([10] * 7, patterns={"days_off": days_off}))
    assert candidate.figures.drivers == drivers
    assert {week.count("off") for week in all_weeks(candidate)} == counts


def test_a_given_ratio_sets_the_smallest_crew(stub):
    found = analyze(stub, problem([10] * 7, patterns={"days_off": [2, 3], "off_ratio": 0.3571})).analysis
    assert found.formula_drivers == found.drivers == 16


def test_changing_shift_every_two_weeks(stub):
    rules = example("three-shifts")
    rules.sequence.shift_weeks.min = rules.sequence.shift_weeks.max = 2
    candidate = first(stub, rules, order=pb.CANDIDATE_ORDER_BALANCED)
    assert (candidate.figures.drivers, candidate.fewest_drivers_proved) == (232, True)
    for weeks in map(weeks_of, candidate.rotation.subcycles):
        shifts = "".join(min(set(week) - {"off"})[0] for week in weeks)
        assert {len(run[0]) for run in list(re.finditer(r"(.)\1*", shifts * 3))[1:-1]} == {2}


def test_a_callers_values_steer_the_choice(stub):
    wednesdays = {"weeks": {"templates": [{"days": week("**.****")}]}, "value": 7}
    candidate = first(stub, problem([1] * 7, patterns={"values": [wednesdays]}, drivers=4))
    assert candidate.figures.value == 21


def test_listed_patterns_stand_for_each_shift(stub):
    listed = [{"days": ["work"] * 4 + ["off"] * 3, "value": 9}]
    rules = problem({"a": [1] * 4 + [0] * 3, "b": [2] * 4 + [0] * 3}, None, patterns={"listed": listed})
    assert sorted(all_weeks(first(stub, rules))) == [week("aaaa..."), week("bbbb..."), week("bbbb...")]


def test_a_demand_of_two_weeks_is_covered_in_both(stub):
    assert first(stub, problem([5] * 7 + [3] * 6 + [10])).figures.drivers == 10


@pytest.mark.parametrize("exact_cover", [False, True])
def test_column_generation_finds_the_same_crew_as_the_integer_program(exact_cover):
    def first_position(parameters):
        rules = read_problem(operator(61, 40, 25, exact_cover=exact_cover, max_weeks=5))
        search = Search(rules, Options(), Watch(), parameters=parameters)
        return next(event for event in search if isinstance(event, Candidate)).position

    expected = first_position(Parameters())
    by_columns = first_position(Parameters(cover=CoverParameters(links_for_program=0)))
    assert (by_columns.drivers, expected.fewest_proved) == (expected.drivers, True)
