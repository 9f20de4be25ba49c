"""What a planner is told when there is no rotation, or no time."""

import tomllib

import pytest

from benchmarks.patterns.generated import rotating_problem
from fairrota.v1 import pattern_service_pb2 as pb
from pattern_service.api.requests import read_problem
from pattern_service.model.options import Options
from pattern_service.model.results import NoRotation
from pattern_service.solver.parameters import ConflictParameters, Parameters
from pattern_service.solver.search import Search
from pattern_service.solver.watch import Watch
from tests.patterns.problems import analyze, events, example, first, from_table, operator, problem

SEVEN_TEAMS = {
    "demand": {"early": [2] * 5 + [1, 1], "late": [2] * 5 + [1, 1], "night": [1] * 7},
    "rotation": {"drivers": 7, "max_weeks": 7, "max_subcycles": 1},
    "sequence": {
        "work_days": [2, 6],
        "forbidden": [["night", "early"], ["night", "late"], ["late", "early"]],
    },
}


def remedies(stub, message):
    return {each.plain_words: each.description for each in analyze(stub, message).end.conflict.remedies}


def test_seven_teams_can_mix_shifts_or_become_eight(stub):
    offered = remedies(stub, from_table(SEVEN_TEAMS))
    eight_weeks = "one more driver, in a cycle of 8 weeks"
    assert offered == {
        eight_weeks: f"{eight_weeks} (drivers = 8, max_weeks = 8)",
        "weeks that mix shifts, with as many days off as now": 'rule = "any", days_off = [2]',
    }
    mixed = from_table(SEVEN_TEAMS | {"patterns": {"rule": "any"}})
    mixed.patterns.days_off.append(2)
    assert first(stub, mixed).figures.drivers == 7
    eight = SEVEN_TEAMS | {"rotation": {"drivers": 8, "max_weeks": 8, "max_subcycles": 1}}
    assert first(stub, from_table(eight)).figures.drivers == 8


def test_days_off_apart_are_offered_before_fewer_days_off(stub):
    offered = remedies(stub, problem([1, 0, 1, 0, 1, 1, 1], "two-consecutive-days-off"))
    assert offered == {"days off on any days of the week": 'rule = "two-days-off"'}


def test_a_remedy_to_a_block_can_be_pasted_into_the_file(stub):
    table = rotating_problem(49)
    offered = remedies(stub, from_table(table))
    setting = tomllib.loads(offered["4 to 6 working days in a row"])
    assert first(stub, from_table(table | {"sequence": table["sequence"] | setting})).figures.drivers == 14


def test_the_stream_says_so_before_it_explains(stub):
    *progress, last = events(stub, operator(28, 19, 18, drivers=35))
    assert [event.progress.infeasible_proved for event in progress].count(True) == 1
    assert "a crew of 35 (drivers = 35)" in last.end.description
    page = stub.ListRotations(pb.ListRotationsRequest(problem=operator(28, 19, 18, drivers=35)))
    assert (list(page.rejections), page.end) == ([], last.end)


@pytest.mark.parametrize("seed", [59, 227])
def test_the_explanation_keeps_to_its_own_work(seed):
    watch = Watch()
    search = iter(Search(read_problem(from_table(rotating_problem(seed))), Options(), watch))
    assert isinstance(next(search), NoRotation)
    proof = watch.work
    assert next(search).conflict.remedies
    assert 0 < watch.work - proof < 1.1 * ConflictParameters().work_in_all


def test_an_explanation_that_was_cut_short_claims_no_more_than_it_knows():
    no_work = Parameters(conflict=ConflictParameters(work_in_all=0))
    *_, end = Search(read_problem(operator(28, 19, 18, drivers=35)), Options(), Watch(), parameters=no_work)
    assert "rotation.drivers" in {rule.field for rule in end.conflict.rules}
    assert not end.conflict.smallest_proved
    assert "perhaps fewer" in str(end.conflict)


def test_a_time_out_gives_a_next_step_that_fits_the_request(stub):
    no_time = {"time_limit": {"nanos": 1}}
    end = events(stub, example("three-shifts"), strategy=1, **no_time)[-1].end
    assert "Strategy 2" in end.next_step
    assert end.next_step in end.description
    step = analyze(stub, from_table(rotating_problem(2)), **no_time).end.next_step
    assert "exact_cover = false" in step
    assert "Strategy 2" not in step
