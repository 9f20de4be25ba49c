"""One GRASP run, made in legs so short that a worker is never busy for long with a cancelled call.

*Work* is counted in grid moves, of which a core makes about ten million a second. A run's *effort* is the
moves that it makes for each entry or cell. A run depends on its seed and effort alone, not on where or when
its legs are made.
"""

from copy import deepcopy
from dataclasses import dataclass, field

import numpy as np

from tasklist_service.model.options import Method
from tasklist_service.search.compiled import Ints
from tasklist_service.search.entries import lay_lists
from tasklist_service.search.grid.anneal import anneal_grid
from tasklist_service.search.grid.construct import construct
from tasklist_service.search.grid.state import ENTRY, PINNED, Filling, add_up, recentre
from tasklist_service.search.instance import Instance
from tasklist_service.search.lists.anneal import anneal_lists
from tasklist_service.search.lists.construct import construct_lists, release
from tasklist_service.search.lists.moves import board_for
from tasklist_service.search.lists.table import FLOATS, ListTable
from tasklist_service.search.plain.grasp import PlainGrasp
from tasklist_service.search.schedules import grid_schedule, list_schedule
from tasklist_service.search.score import Solution, score

LEG = 2_500_000
LEAST_EFFORT = 40
ROUNDS = 40


@dataclass
class Run:
    number: int
    generator: np.random.Generator
    effort: float
    lists_done: float = 0.0
    grid_done: float = 0.0
    thrift: float = 0.0
    entries: Ints | None = None
    plain: PlainGrasp = field(default_factory=PlainGrasp)
    filling: Filling | None = None

    def work_left(self, instance: Instance, effort: float) -> float:
        on_grid = (1 - self.grid_done) * _grid_moves(instance, effort)
        if instance.table is None:
            return on_grid
        if instance.options.method is Method.PLAIN_GRASP:
            return on_grid + (1 - self.lists_done) * LEG
        return on_grid + (1 - self.lists_done) * _list_moves(instance.table, effort) * _move_work(
            instance.table
        )


@dataclass(frozen=True)
class Leg:
    """What came of a batch: the runs that it finished, and the one to go on with, if any."""

    finished: tuple[Solution, ...]
    unfinished: Run | None
    work: float


def make_leg(instance: Instance, runs: tuple[Run, ...]) -> Leg:
    """Finish several small runs, or take one large run a leg further."""
    finished, work = [], 0.0
    for run in map(deepcopy, runs):
        limit = LEG if len(runs) == 1 else np.inf
        while run.grid_done < 1 and work < limit:
            on_lists = instance.table is not None and run.lists_done < 1
            work += _list_round(instance, run) if on_lists else _grid_round(instance, run)
        if run.grid_done < 1 or run.filling is None:
            return Leg((), run, work)
        finished.append(score(instance, run.number, run.filling))
    return Leg(tuple(finished), None, work)


def _list_moves(table: ListTable, effort: float) -> float:
    return effort * len(table.drivers) * len(table.kinds)


def _move_work(table: ListTable) -> float:
    """A move on lists reprices whole lists, so it takes longer the more types and weeks they have."""
    return 1 + len(table.kinds) / 2 + (table.weeks.shape[1] / 4 if table.max_week else 0)


def _grid_moves(instance: Instance, effort: float) -> float:
    cells = len(instance.layout.by_column)
    if instance.table is None:
        return effort * cells
    # About a quarter of the cells float.
    least = LEAST_EFFORT * cells / 4
    return (
        least
        if instance.options.method is Method.PLAIN_GRASP
        else max(least, _list_moves(instance.table, effort))
    )


def _round(moves: float, most: float, done: float) -> tuple[int, float]:
    """The moves of the next round at one temperature, and the progress after it."""
    size = max(1.0, min(moves / ROUNDS, most))
    return int(size), min(1.0, done + max(size / max(moves, 1.0), 1e-9) * (1 + 1e-9))


def _random(run: Run) -> np.ndarray:
    return run.generator.integers(1 << 63, size=1, dtype=np.uint64)


def _list_round(instance: Instance, run: Run) -> float:
    table = instance.table
    assert table is not None
    fresh = run.entries is None
    if run.entries is None:
        run.thrift = run.generator.uniform(0, 0.5)
        blank = np.full((len(table.drivers), len(table.kinds)), FLOATS, np.int32)
        run.entries = table.earlier.copy() if len(table.earlier) else blank
    if instance.options.method is Method.PLAIN_GRASP:
        horizon, size = int(instance.layout.lines[0]["weeks"]), instance.options.candidate_list_size
        if not run.effort or run.plain.advance(
            table, instance.plain_subsets, horizon, size, run.entries, run.generator
        ):
            run.lists_done = 1.0
            return 0.0
        return LEG
    moves, run.lists_done = _round(
        _list_moves(table, run.effort), LEG / 2 / _move_work(table), run.lists_done
    )
    weights, temperature = list_schedule(instance, run.lists_done, run.thrift)
    board = board_for(table, run.entries)
    if fresh:
        order = run.generator.permutation(len(table.drivers)).astype(np.int32)
        construct_lists(table, board, weights, order, _random(run))
    anneal_lists(table, board, weights, temperature, moves, _random(run))
    if run.lists_done == 1:
        release(table, run.entries)
    return moves * _move_work(table)


def _grid_round(instance: Instance, run: Run) -> float:
    layout = instance.layout
    if run.filling is None:
        run.filling = instance.blank()
        if instance.table is not None and run.entries is not None:
            hold = PINNED if instance.options.method is Method.PLAIN_GRASP else ENTRY
            lay_lists(layout, instance.table, run.entries, run.filling, hold)
        construct(layout, run.filling, run.generator)
    moves, run.grid_done = _round(_grid_moves(instance, run.effort), LEG / 2, run.grid_done)
    weights, temperature = grid_schedule(instance, run.grid_done)
    anneal_grid(layout, run.filling, add_up(layout, run.filling), weights, temperature, moves, _random(run))
    recentre(layout, run.filling)
    return moves + len(layout.by_column) / 4
