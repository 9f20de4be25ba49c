"""The plain GRASP's short cuts, each against the long way."""

import math
import random
from itertools import product

import numpy as np
import pytest

from tasklist_service.api.requests import read_problem
from tasklist_service.model.options import Comparison, Method, SearchOptions
from tasklist_service.search.fixed.plain.strategy import PlainGrasp
from tasklist_service.search.fixed.plain.table import Candidate, Column, draw, restricted_candidates
from tests.tasklists.problems import chapter
from tests.tasklists.search.strategies import SEEDS, finish, strategy_of


@pytest.mark.parametrize("seed", SEEDS)
def test_a_cell_of_the_table_is_the_list_closest_to_the_target(seed):
    rng = random.Random(seed)
    choices = {kind: {rng.randrange(200): (kind, slot) for slot in range(4)} for kind in range(3)}
    column = Column(0, choices, rng.uniform(0, 700), grain=3)
    cost, total = column.closest(50)
    sums = map(sum, product(*choices.values()))
    assert cost == pytest.approx(min(3 * abs(50 + each - column.target) for each in sums))
    minutes = {slot: part for parts in choices.values() for part, slot in parts.items()}
    assert sum(minutes[slot] for slot in column.slots(total).values()) == total


@pytest.mark.parametrize("size", [1, 2, 5])
def test_the_lazy_table_finds_the_hardest_rows_without_filling_every_cell(size):
    rng = random.Random(size)
    cells = [[rng.choice([rng.random(), rng.random(), math.inf]) for _ in range(8)] for _ in range(30)]
    asked = []

    def cell(row, column):
        asked.append((row, column))
        return cells[row][column]

    found = restricted_candidates(range(30), 8, cell, size)
    assert [each.cost for each in found] == sorted(map(min, cells), reverse=True)[:size]
    assert all(cells[each.row][each.column] == each.cost for each in found)
    assert len(asked) < 30 * 8 * 0.7


@pytest.mark.parametrize(("costs", "share"), [((3.0, 1.0), 0.75), ((0.0, 0.0), 0.5)])
def test_the_draw_is_proportional_to_cost_or_else_uniform(costs, share):
    generator, candidates = (
        np.random.default_rng(0),
        [Candidate(cost, row, 0) for row, cost in enumerate(costs)],
    )
    assert np.mean([draw(candidates, generator).row == 0 for _ in range(2000)]) == pytest.approx(
        share, abs=0.04
    )


@pytest.mark.slow
@pytest.mark.parametrize("comparison", Comparison)
def test_a_plain_iteration_cut_short_never_beats_a_whole_one(comparison):
    problem, book = read_problem(chapter())
    plain = strategy_of(PlainGrasp, problem, book, SearchOptions(Method.PLAIN_GRASP, comparison=comparison))
    whole, cut_short = (finish(plain, plain.fresh_run(0, *run)) for run in ((0, 1), (1, 0)))
    assert plain.beats(whole, cut_short)
    assert not plain.beats(cut_short, whole)
