"""No filter drops a valid decomposition, and the crew is the true minimum."""

from itertools import permutations

import pytest

from fairrota.v1 import pattern_service_pb2 as pb
from pattern_service.api.requests import read_problem
from pattern_service.model.options import Options, Strategy
from pattern_service.model.results import Candidate
from pattern_service.solver.parameters import Parameters, TableParameters
from pattern_service.solver.search import Search
from pattern_service.solver.watch import Watch
from tests.patterns.brute_force import Case
from tests.patterns.problems import analyze, candidates, events, values

LARGEST_CREW = 7
CASES = [(seed, False) for seed in range(45)] + [(seed, True) for seed in (1, 4)]


def letters(subcycle):
    return ["".join(week.days).replace("off", ".") for week in subcycle.weeks]


def fewest(case, most=LARGEST_CREW):
    return next(((crew, found) for crew in range(1, most + 1) if (found := case.solutions(crew))), (None, {}))


def check_against_brute_force(stub, case):
    drivers, solutions = fewest(case, 4 if case.any_week else LARGEST_CREW)
    answer = analyze(stub, case.message())
    if drivers is None:
        assert answer.end.outcome == pb.SEARCH_OUTCOME_INFEASIBLE or answer.analysis.drivers > 4
        assert answer.analysis.drivers not in range(1, 5 if case.any_week else LARGEST_CREW + 1)
        return
    assert answer.analysis.drivers == answer.analysis.drivers_lower_bound == drivers
    assert bool(answer.analysis.drivers_reason) == (drivers > answer.analysis.formula_drivers)
    best = {decomposition: value for decomposition, (value, _) in solutions.items()}
    assert answer.analysis.value_bound >= max(best.values())

    *found, last = events(stub, case.message(), strategy=1, explain=True)
    given = [event.candidate for event in found if event.HasField("candidate")]
    assert last.end.outcome == pb.SEARCH_OUTCOME_COMPLETE
    assert values(given) == best
    assert len(given) == len(best)

    by_value = candidates(stub, case.message(), strategy=1, order=pb.CANDIDATE_ORDER_BEST_VALUE)
    assert [c.figures.value for c in by_value] == sorted(best.values(), reverse=True)
    fairest = candidates(stub, case.message(), strategy=1, order=pb.CANDIDATE_ORDER_FAIREST)
    assert [c.figures.weekend_gap for c in fairest] == sorted(float(gap) for _, gap in solutions.values())

    for order in pb.CANDIDATE_ORDER_FEWEST_SUBCYCLES, pb.CANDIDATE_ORDER_BALANCED:
        grouped = candidates(stub, case.message(), 3, strategy=2, order=order)
        assert grouped
        assert all(value <= best[decomposition] for decomposition, value in values(grouped).items())
        given += grouped
    assert all(case.is_valid("".join(letters(s))) for c in given for s in c.rotation.subcycles)


@pytest.mark.parametrize(("seed", "any_week"), CASES)
def test_crew_decompositions_values_and_orders(stub, seed, any_week):
    if any((case := Case(seed, any_week)).demand):
        check_against_brute_force(stub, case)


def test_the_cases_are_of_every_kind():
    crews = [fewest(Case(seed))[0] for seed in range(40)]
    assert crews.count(None) >= 5
    assert len(set(crews)) >= 5


@pytest.mark.parametrize("seed", range(220, 235))
def test_a_given_crew_without_the_table(seed):
    """All filters and the integer program, which the table otherwise spares such small problems."""
    no_table = Parameters(table=TableParameters(most_links=0))
    case = Case(seed)
    search = Search(
        read_problem(case.message(drivers=6)), Options(Strategy.ENUMERATE), Watch(), parameters=no_table
    )
    found = {e.found.rotation.decomposition: e.figures.value for e in search if isinstance(e, Candidate)}
    assert found == {decomposition: value for decomposition, (value, _) in case.solutions(6).items()}


@pytest.mark.parametrize("seed", range(310, 320))
def test_no_valid_order_of_the_weeks_spreads_sundays_better(stub, seed):
    def unevenness(weeks):
        free = [at for at, week in enumerate(weeks) if week.endswith(".")]
        return sum(
            (b - a) ** 2 for a, b in zip(free, [*free[1:], *(f + len(weeks) for f in free[:1])], strict=True)
        )

    case = Case(seed)
    case.patterns = {days: value for days, value in case.patterns.items() if len(days) == 7}
    message = case.message(max_weeks=6, drivers=12, exact_cover=False, max_horizon_weeks=None)
    for candidate in candidates(stub, message, 4, strategy=1):
        for weeks in map(letters, candidate.rotation.subcycles):
            orders = (order for order in set(permutations(weeks)) if case.is_valid("".join(order)))
            assert unevenness(weeks) == min(map(unevenness, orders))
