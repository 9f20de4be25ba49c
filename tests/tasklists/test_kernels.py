"""The parts of the search that take a short cut, each against the long way."""

import math
import random
from dataclasses import replace
from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest

from fairrota.v1.duty_pb2 import WorkRules
from tasklist_service.api.requests import read_problem
from tasklist_service.engine.anneal import Round, anneal
from tasklist_service.engine.compiled import seed_from, source_digest
from tasklist_service.engine.filling import EARLIER, list_partners
from tasklist_service.engine.objective import Objective, Weights
from tasklist_service.engine.swaps import ANY_DAYS, FIXED_DAYS
from tasklist_service.model.options import Comparison, Method, SearchOptions, Style
from tasklist_service.model.periods import Periods
from tasklist_service.rules.shapes import Permit, Priority
from tasklist_service.search.days_off.choice import DaysOff
from tasklist_service.search.fixed.anneal import anneal_lists, total_list_cost
from tasklist_service.search.fixed.moves import board_for
from tasklist_service.search.fixed.plain.subsets import plain_subsets
from tasklist_service.search.fixed.plain.table import Candidate, Column, draw, restricted_candidates
from tasklist_service.search.fixed.table import first_entries
from tasklist_service.search.grid.stage import GridStage
from tasklist_service.search.runs.batches import make_batch
from tasklist_service.search.runs.cooling import list_schedule
from tasklist_service.search.runs.run import Run
from tasklist_service.search.setup.instance import prepare
from tests.tasklists.problems import chapter, random_problem

SEEDS = range(12)


def periods_of(seed):
    return Periods(read_problem(random_problem(seed))[0].crews[0])


def every_rule(seed):
    return WorkRules(
        days_off_rest_minutes=(35, 60)[seed % 2] * 60,
        weekly_rest_minutes=45 * 60,
        max_days_minutes={7: 2400, 10: 3300},
        min_week_minutes=1500,
        max_start_change_minutes=180,
        max_early_in_a_row=2,
        max_days_in_a_row=5,
        max_weekends_worked=2,
        week_start=seed % 7 + 1,
        pay={"guarantee_minutes": 2000, "overtime_after_minutes": 2200},
    )


def instance_of(seed, style):
    """With its rulebook. Two seeds in three have every kind of rule."""
    case = random_problem(seed)
    if seed % 3:
        case.rules.MergeFrom(every_rule(seed))
    problem, book = read_problem(case)
    (crew,) = problem.crews
    quotas = {weeks: weeks // 2 for weeks in range(13)}
    days_off = SimpleNamespace(
        freedom=FIXED_DAYS, own_lines=False, weekend_quotas=quotas, shapes=lambda _: ()
    )
    return prepare(Periods(crew), book, style, SearchOptions(), days_off), book


@pytest.mark.parametrize("seed", SEEDS)
def test_clashes_by_gcd_are_those_of_the_unrolled_horizon(seed):
    periods = periods_of(seed)
    dates = np.arange(7 * periods.crew.rotation.horizon)
    worked = [
        periods.calendars[subcycle].take(dates + 7 * week, mode="wrap") for subcycle, week in periods.starts
    ]
    for kind, clashes in enumerate(periods.clashes):
        assert clashes.tolist() == [[((a == kind) & (b == kind)).any() for b in worked] for a in worked]


@pytest.mark.parametrize("freedom", [FIXED_DAYS, ANY_DAYS])
@pytest.mark.parametrize("style", Style)
@pytest.mark.parametrize("seed", SEEDS)
def test_swaps_on_the_grid_keep_cover_and_change_the_cost_as_predicted(seed, style, freedom):
    (instance, book), generator = instance_of(seed, style), np.random.default_rng(seed)
    grid, frame, filling = (
        instance.grid,
        instance.layout.frame,
        GridStage.start(instance, None, generator).filling,
    )
    classes = (generator.integers(3, size=len(each)) for each in (grid.lines, grid.activities))
    shapes = [*book.shapes(frame), Permit(Priority.AIM, *classes, generator.random((3, 3)))]
    whole = Objective(grid, frame, shapes, book.week_start, shifts_move=True)
    objective = whole.of_lines(np.arange(len(grid.lines)), whole.targets(filling))
    filling.hold[:] = generator.integers(EARLIER + 1, size=len(filling.hold))
    filling.wanted[:] = np.where(filling.hold > 0, filling.activity, -1)
    filling.role[:] = generator.integers(3, size=len(filling.role))
    priorities = {Priority.RULE: 2, Priority.HOURS: 0.01, Priority.FIRM_AIM: 0.1, Priority.AIM: 1}
    prices = generator.uniform(-0.01, 0.01, len(grid.sites))
    weights = Weights(priorities, away=(1, 0.7, 0.2), keep=(0, 0.3, 0.5), disturb=0.4, prices=prices)
    columns = instance.layout.columns(by_shift=False)

    def cover_and_days_off():
        days_off = (grid.activities["shift"][filling.activity] < 0).reshape(-1, 7).sum(axis=1)
        return sorted(zip(columns, filling.activity, strict=True)), days_off.tolist()

    before, kept = objective.cost(filling, weights), cover_and_days_off()
    plan = Round(5000, 3.0, freedom, days_off_share=0.5 * (freedom == ANY_DAYS))
    change = anneal(
        objective, filling, list_partners(grid, filling, columns), weights, plan, seed_from(generator)
    )
    assert change != 0
    assert objective.cost(filling, weights) - before == pytest.approx(change)
    assert cover_and_days_off() == kept


def test_a_kernel_is_compiled_anew_when_any_source_that_it_reaches_changes(tmp_path):
    (package := tmp_path / "tasklist_service").mkdir()
    sources = {
        "kernel": "from tasklist_service.step import a",
        "step": "from tasklist_service.far import b",
        "far": "b = 1",
        "other": "",
    }

    def digest(**changes):
        for name, source in (sources | changes).items():
            (package / f"{name}.py").write_text(source)
        return source_digest.__wrapped__(package / "kernel.py", tmp_path)

    assert digest() == digest(other="c = 1") != digest(far="b = 2")


@pytest.mark.parametrize("exact_floats", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_moves_on_lists_change_the_cost_as_predicted(seed, exact_floats):
    instance, _ = instance_of(seed, Style.FIXED)
    table = instance.lists
    weights = list_schedule(instance, 0.5)[0]._replace(exact_floats=exact_floats)
    board = board_for(table, first_entries(table))
    random_state, changes = seed_from(np.random.default_rng(seed)), []
    for _ in range(10):
        before = total_list_cost(table, board, weights)
        changes.append(anneal_lists(table, board, weights, weights.relief, 500, random_state))
        assert total_list_cost(table, board, weights) - before == pytest.approx(changes[-1], abs=1e-4)
    assert any(changes)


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
    problem, book = read_problem(chapter())
    periods, options = Periods(problem.crews[0]), SearchOptions(Method.PLAIN_GRASP, comparison=comparison)
    instance = prepare(periods, book, Style.FIXED, options, DaysOff(periods.crew))
    instance = replace(instance, plain_subsets=plain_subsets(periods, instance.layout, instance.lists))
    whole, cut_short = make_batch(
        instance, (Run.fresh(instance, 0, 0, 1), Run.fresh(instance, 0, 1, 0))
    ).finished
    assert whole.beats(cut_short, instance)
    assert not cut_short.beats(whole, instance)
