"""Decompositions in networks whose flows fall apart: blocks, branching, and the searches in turn."""

import pytest

from benchmarks.patterns.generated import rotating_problem
from fairrota.v1 import pattern_service_pb2 as pb
from pattern_service.api.requests import read_problem
from pattern_service.model.options import Options, Strategy
from pattern_service.model.results import Candidate
from pattern_service.solver.parameters import Parameters, PortfolioParameters, TableParameters
from pattern_service.solver.search import Search
from pattern_service.solver.watch import Watch
from tests.outside import checker, shared
from tests.patterns.brute_force import Case
from tests.patterns.problems import candidates, events, first, from_file, from_table


def enumerated(message, parameters=None):
    search = Search(read_problem(message), Options(Strategy.ENUMERATE), Watch(), parameters=parameters)
    return [event for event in search if isinstance(event, Candidate)]


@pytest.mark.parametrize("number", range(1, 41))
def test_rotating_workforce_problems(stub, accepted, number):
    path = shared(f"cases/rotating/{number:02}.toml")
    accepted(path, first(stub, from_file(path)))


@pytest.mark.parametrize("seed", [1, 2, 15, 19, 29, 41, 52, 53, 87, 120])
def test_answers_agree_with_the_baseline(stub, seed):
    problem = rotating_problem(seed)
    last = events(stub, from_table(problem), 1)[-1]
    if checker("block_flow").solve(problem):
        assert last.candidate.figures.drivers == problem["rotation"]["drivers"]
    else:
        assert last.end.outcome == pb.SEARCH_OUTCOME_INFEASIBLE


@pytest.mark.slow
@pytest.mark.parametrize(
    "first_turn", [PortfolioParameters().first_turn, 1], ids=["by value", "any, then improved"]
)
@pytest.mark.parametrize(
    ("seed", "any_week"), [*((seed, False) for seed in range(500, 520)), (1, True), (4, True)]
)
def test_every_decomposition_and_value_against_brute_force(seed, any_week, first_turn):
    always_branching = Parameters(
        portfolio=PortfolioParameters(fewest_nodes=0, first_turn=first_turn),
        table=TableParameters(most_links=0),
    )
    case, drivers = Case(seed, any_week), 4 if any_week else 6
    found = enumerated(case.message(drivers=drivers), always_branching)
    expected = {decomposition: value for decomposition, (value, _) in case.solutions(drivers).items()}
    assert {each.found.rotation.decomposition: each.figures.value for each in found} == expected
    assert all(each.found.best_value_proved for each in found)


@pytest.mark.parametrize("seed", [2, 10, 12, 14, 48, 52])
def test_branching_proves_the_same_value_as_the_integer_program(seed):
    def answer(parameters):
        found = enumerated(from_table(rotating_problem(seed)), parameters)
        return [(each.figures.value, each.found.best_value_proved) for each in found]

    never_branching = Parameters(portfolio=PortfolioParameters(most_chains=0))
    assert answer(Parameters()) == answer(never_branching)


def test_a_value_that_was_not_improved_is_not_called_the_best():
    problems = [from_table(rotating_problem(seed)) for seed in (12, 29, 53)]
    best = [enumerated(problem)[0] for problem in problems]
    haste = Parameters(portfolio=PortfolioParameters(first_turn=10_000, improving_turns=()))
    hasty = [enumerated(problem, haste)[0] for problem in problems]
    worse = [one for one, other in zip(hasty, best, strict=True) if one.figures.value < other.figures.value]
    assert worse
    assert not any(each.found.best_value_proved for each in worse)


def test_the_fewest_drivers_for_one_cycle(stub):
    problem = rotating_problem(29) | {"rotation": {"max_weeks": 80, "max_subcycles": 1}}
    candidate = first(stub, from_table(problem))
    assert candidate.fewest_drivers_proved
    problem["rotation"]["drivers"] = candidate.figures.drivers - 1
    assert not candidates(stub, from_table(problem))


def test_a_long_cycle_is_cut_into_a_few_subcycles(stub):
    problem = rotating_problem(29)
    problem["rotation"] |= {"max_weeks": 22, "max_subcycles": 3}
    assert len(first(stub, from_table(problem)).rotation.subcycles) == 3
