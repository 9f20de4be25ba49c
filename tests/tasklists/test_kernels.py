"""The parts of the search that take a short cut, each against the long way."""

import math
import random
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from tasklist_service.conversion.requests import read_problem
from tasklist_service.model.options import Comparison, Method, SearchOptions, Style
from tasklist_service.model.periods import Periods
from tasklist_service.search.compiled import seed_from
from tasklist_service.search.grid.anneal import anneal_grid
from tasklist_service.search.grid.costs import Weights, total_cost
from tasklist_service.search.grid.stage import GridStage
from tasklist_service.search.grid.state import EARLIER, add_up
from tasklist_service.search.instance import prepare
from tasklist_service.search.jobs import list_jobs
from tasklist_service.search.lists.anneal import anneal_lists
from tasklist_service.search.lists.costs import total_list_cost
from tasklist_service.search.lists.moves import board_for
from tasklist_service.search.lists.table import first_entries
from tasklist_service.search.plain.subsets import plain_subsets
from tasklist_service.search.plain.table import Candidate, Column, draw, restricted_candidates
from tasklist_service.search.run import Run, make_leg
from tasklist_service.search.schedules import list_schedule
from tests.tasklists.problems import chapter, random_problem

SEEDS = range(12)


def periods_of(seed):
    return Periods(read_problem(random_problem(seed))[0].crews[0])


def instance_of(seed, style):
    periods = periods_of(seed)
    return prepare(periods, list_jobs(periods), style, SearchOptions())


@pytest.mark.parametrize("seed", SEEDS)
def test_clashes_by_gcd_are_those_of_the_unrolled_horizon(seed):
    periods = periods_of(seed)
    dates = np.arange(7 * periods.crew.rotation.horizon)
    worked = [
        periods.calendars[subcycle].take(dates + 7 * week, mode="wrap") for subcycle, week in periods.starts
    ]
    for kind, clashes in enumerate(periods.clashes):
        assert clashes.tolist() == [[((a == kind) & (b == kind)).any() for b in worked] for a in worked]


@pytest.mark.parametrize("style", Style)
@pytest.mark.parametrize("seed", SEEDS)
def test_swaps_on_the_grid_change_the_cost_as_predicted(seed, style):
    instance, generator, stage = instance_of(seed, style), np.random.default_rng(seed), GridStage()
    stage.start(instance, None, generator)
    layout, filling = instance.layout, stage.filling
    filling.hold[:-1] = generator.integers(EARLIER + 1, size=len(layout.by_column))
    filling.wanted[:] = np.where(filling.hold > 0, filling.job, -1)
    filling.role[:] = generator.integers(3, size=len(filling.role))
    prices = generator.uniform(-0.01, 0.01, len(layout.sites))
    weights = Weights(
        hours=0.01, rule=2.0, away=(1.0, 0.7, 0.2), stray=(0.0, 0.3, 0.5), disturb=0.4, prices=prices
    )
    sums = add_up(layout, filling)
    before = total_cost(layout, filling, sums, weights)
    change = anneal_grid(layout, filling, sums, weights, 3.0, 5000, False, seed_from(generator))
    assert change != 0
    assert total_cost(layout, filling, add_up(layout, filling), weights) - before == pytest.approx(change)


@pytest.mark.parametrize("exact_floats", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_moves_on_lists_change_the_cost_as_predicted(seed, exact_floats):
    instance = instance_of(seed, Style.FIXED)
    table = instance.lists
    weights = list_schedule(instance, 0.5)[0]._replace(exact_floats=exact_floats)
    board = board_for(table, first_entries(table))
    before = total_list_cost(table, board, weights)
    change = anneal_lists(table, board, weights, 300.0, 5000, seed_from(np.random.default_rng(seed)))
    assert change != 0
    assert total_list_cost(table, board, weights) - before == pytest.approx(change)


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


@pytest.mark.parametrize("comparison", Comparison)
def test_a_plain_iteration_cut_short_never_beats_a_whole_one(comparison):
    periods = Periods(read_problem(chapter())[0].crews[0])
    jobs, options = list_jobs(periods), SearchOptions(Method.PLAIN_GRASP, comparison=comparison)
    instance = replace(
        prepare(periods, jobs, Style.FIXED, options), plain_subsets=plain_subsets(periods, jobs)
    )
    whole, cut_short = make_leg(
        instance, (Run.fresh(instance, 0, 0, 1), Run.fresh(instance, 0, 1, 0))
    ).finished
    assert whole.beats(cut_short, instance)
    assert not cut_short.beats(whole, instance)
