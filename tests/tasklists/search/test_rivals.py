"""The benchmarks' rivals seek what the search seeks: their own costs agree with the engine's."""

import numpy as np
import pytest
from ortools.sat.python import cp_model

from benchmarks.tasklists.race import cp_sat, timefold
from benchmarks.tasklists.race.arena import Arena
from benchmarks.tasklists.race.cp_sat_part import Part
from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota_client import read_duties
from tests.outside import EXAMPLES
from tests.tasklists.problems import chapter

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def town(client):
    """In one depot, so that the shares that are due do not move with the lines' homes."""
    duties = read_duties(EXAMPLES / "town/duties.csv")
    for duty in duties:
        duty.depot = ""
    return Arena(pb.TaskListProblem(rotation=client.choose_rotation(duties), duties=duties), "rotating")


@pytest.mark.parametrize("seed", range(3))
def test_cp_sat_has_a_whole_and_valid_hint_and_its_gains_are_real(town, seed):
    objective, filling, costs = town.instance.objective, town.first_filling(seed), town.costs(0.7)

    def cost():
        return objective.line_costs(filling, objective.sums(filling, costs), costs).sum()

    weeks = np.random.default_rng(seed).permutation(len(filling.activity) // 7)[:4]
    days = (7 * weeks + day for day in range(7))
    pools = [cells[objective.grid.activities["duty"][filling.activity[cells]] >= 0, None] for cells in days]
    part = Part(objective.grid, filling, objective.sums(filling, costs), costs, [*filter(len, pools)])
    assert sorted(part.model.proto.solution_hint.vars) == list(range(len(part.model.proto.variables)))
    hinted, free, before = cp_model.CpSolver(), cp_model.CpSolver(), cost()
    hinted.parameters.fix_variables_to_their_hinted_value = True
    assert (hinted.solve(part.model), free.solve(part.model)) == (cp_model.OPTIMAL, cp_model.OPTIMAL)
    filling.activity[:] = part.solution(free)
    promised = (hinted.objective_value - free.objective_value) / 10_000
    assert before - cost() >= promised - 0.1 > 0


def test_cp_sat_improves_the_chapters_lists():
    """It runs against the clock, so a busy machine gives it longer."""
    arena = Arena(chapter(), "fixed")
    traces = (cp_sat.solve(arena, seconds, 0) for seconds in (0.5, 2, 8, 32))
    assert any(trace[-1].rank < trace[0].rank for trace in traces)


@pytest.mark.skipif(bool(timefold.why_not()), reason=f"Timefold: {timefold.why_not()}")
def test_timefold_prices_a_roster_as_the_engine_does(town):
    *_, (_, own_cost, *held) = timefold.run(town, seconds=2, seed=0, warm_up=0.1)
    assert town.rank(np.array(held, np.int32))[1] == pytest.approx(own_cost, abs=0.01)
