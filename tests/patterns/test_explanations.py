"""Conflicts, remedies, and the check and figures of a caller's own rotation."""

import csv
from itertools import combinations

import pytest

from fairrota.v1 import pattern_service_pb2 as pb
from pattern_service.api.requests import read_problem
from pattern_service.model.advice.settings import rules_of, without
from pattern_service.model.results import Analysis
from pattern_service.solver.analysis import analyze as analyze_model
from pattern_service.solver.watch import Watch
from tests.outside import EXAMPLES
from tests.patterns.brute_force import Case
from tests.patterns.problems import analyze, events, example, operator, problem, week


def explanation(stub, rules):
    end = events(stub, rules)[-1].end
    assert end.outcome == pb.SEARCH_OUTCOME_INFEASIBLE
    assert end.conflict.smallest_proved
    assert all(remedy.description in end.description for remedy in end.conflict.remedies)
    return {rule.field for rule in end.conflict.rules}, [
        remedy.description for remedy in end.conflict.remedies
    ]


def test_one_more_driver(stub):
    assert explanation(stub, operator(28, 19, 18, drivers=35)) == (
        {"rotation.drivers"},
        ["one more driver (drivers = 36)", "days_off = [1, 2]"],
    )


def test_a_longer_subcycle(stub):
    rules, remedies = explanation(stub, problem([9] * 7, drivers=13, max_weeks=12, max_subcycles=1))
    assert rules == {"rotation.drivers", "rotation.max_weeks", "rotation.max_subcycles"}
    assert "max_weeks = 13" in remedies


def test_a_longer_block(stub):
    rules = problem([1] * 5 + [0, 0], sequence={"work_days": {"max": 4}, "off_days": {"max": 3}})
    assert explanation(stub, rules) == ({"sequence.work_days"}, ["work_days = [1, 5]", "days_off = [2, 3]"])


def test_patterns_that_cannot_cover_the_demand(stub):
    assert explanation(stub, problem([3, 3, 3, 0, 0, 0, 0])) == (set(), ["days_off = [2, 4]"])


@pytest.mark.parametrize("seed", range(400, 408))
def test_no_smaller_set_of_rules_conflicts(stub, seed):
    case = Case(seed)
    message = case.message(drivers=next(crew for crew in range(4, -1, -1) if not case.solutions(crew)))
    conflict = analyze(stub, message).end.conflict
    named, model = {rule.field for rule in conflict.rules}, read_problem(message)
    every = {rule.field for rule in rules_of(model)}

    def solvable(kept):
        return isinstance(analyze_model(without(model, every - set(kept)), Watch()), Analysis)

    assert conflict.smallest_proved
    assert not solvable(named)
    assert not named or all(map(solvable, combinations(sorted(every), len(named) - 1)))


def check(stub, rules, *subcycles):
    rotation = {
        "subcycles": [
            {"drivers_per_week": c, "weeks": [{"days": w} for w in weeks]} for c, weeks in subcycles
        ]
    }
    return stub.CheckRotation(pb.CheckRotationRequest(problem=rules, rotation=rotation))


def chapters_rotation():
    with (EXAMPLES / "chapter" / "rotation.csv").open() as file:
        rows = list(csv.reader(file))[1:]
    return [(c, [row[3:] for row in rows if row[0] == name]) for name, c in (("1", 2), ("2", 3))]


def test_the_figures_of_the_chapters_rotation(stub):
    answer = check(stub, example("one-shift"), *chapters_rotation())
    figures = answer.figures
    assert not answer.breaches
    assert (figures.decomposition, figures.horizon_weeks, figures.longest_work_block) == ("2*6+3*7", 42, 10)
    assert [s.weekends_off * 42 // s.weeks for s in figures.subcycles] == [21, 12]
    assert [s.sundays_off for s in figures.subcycles] == [3, 3]
    assert figures.weekend_gap == pytest.approx(9 / 42)
    assert sum(figures.spare[0].drivers) == 1
    assert [list(s.shared_days) for s in figures.subcycles] == [[6, 7], []]
    assert figures.duty_sharing == pytest.approx(12 / 165)


def test_the_chapters_rotation_breaks_the_six_day_rule(stub):
    breaches = check(stub, example("one-shift-six-days"), *chapters_rotation()).breaches
    assert {breach.field for breach in breaches} == {"sequence.work_days"}
    assert any(
        b.description.startswith("subcycle 1, week 1: 10 working days in a row from Wednesday")
        for b in breaches
    )


def test_each_breach_is_listed(stub):
    sequence = {
        "work_days": {"max": 6},
        "off_days": {"min": 2},
        "shift_days": [{"shift": "b", "days": {"min": 2}}],
        "forbidden": [{"days": ["b", "a"]}],
        "shift_weeks": {"max": 3},
    }
    limits = {"max_weeks": 1, "max_subcycles": 1, "max_horizon_weeks": 1, "max_weekend_gap": 0, "drivers": 9}
    rules = problem(
        {"a": [0] * 7, "b": [1] * 7},
        sequence=sequence,
        patterns={"off_ratio": 0.9},
        weekend_off=True,
        exact_cover=True,
        mandatory=[{"shifts": ["b"]}],
        **limits,
    )
    breaches = check(stub, rules, (1, [week("aaaaaab"), week("a.aaaaa")]), (1, [week("bbbbb..")])).breaches
    assert {(b.field, b.subcycle, b.week) for b in breaches} == {
        *((f"rotation.{name}", 0, 0) for name in [*limits, "exact_cover"] if name != "max_weeks"),
        *((f"rotation.{name}", 1, 0) for name in ("max_weeks", "weekend_off", "mandatory[0]")),
        ("demand[1]", 0, 0),
        ("patterns.off_ratio", 0, 0),
        ("patterns", 1, 1),
        ("patterns", 1, 2),
        ("sequence.work_days", 1, 2),
        ("sequence.off_days", 1, 2),
        ("sequence.shift_days[0]", 1, 1),
        ("sequence.forbidden[0]", 1, 1),
        ("sequence.shift_weeks", 1, 1),
        ("sequence.shift_weeks", 2, 1),
    }
