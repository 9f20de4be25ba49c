"""One problem in the form that every method reads, and one way to rank what they make of it."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from benchmarks.tasklists.cases import STYLES
from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota_client import Plan
from tasklist_service.api.requests import read_problem
from tasklist_service.api.tables import read_roster
from tasklist_service.engine.compiled import Ints
from tasklist_service.engine.costs import Costs
from tasklist_service.engine.filling import Filling, settle_homes
from tasklist_service.model.options import Order, Replan, SearchOptions, Style
from tasklist_service.search.fixed.lists.stage import ListStage
from tasklist_service.search.fixed.stage import FloatingStage
from tasklist_service.search.grid.cooling import grid_schedule
from tasklist_service.search.parameters import BALANCED
from tasklist_service.search.rotating.stage import RotatingStage
from tasklist_service.search.runs.stop import Watch
from tasklist_service.search.setup.crews import set_up
from tasklist_service.search.setup.earlier import lay_earlier
from tasklist_service.search.setup.replan import seat_drivers
from tasklist_service.search.strategy import Score

FILLING_EFFORT = 20_000


class Point(NamedTuple):
    seconds: float
    rank: Score


# What a rival has at some moment: each cell's activity or, for fixed lists, each driver's entries.
Snapshot = tuple[float, Ints]


class Arena:
    def __init__(self, problem: pb.TaskListProblem, style: str) -> None:
        self.problem, self.style, self.fixed = problem, style, style == "fixed"
        self._read, book = read_problem(problem)
        order = Order(Style(STYLES[style]), SearchOptions(iterations=1))
        (crew,) = set_up(self._read, book, order, BALANCED, Watch())
        self._strategy = crew.runs.strategy
        self.instance = self._strategy.instance

    def first_lists(self, seed: int) -> Ints:
        stage = ListStage()
        stage.advance(self.instance, 0, np.random.default_rng(seed))
        return stage.entries

    def first_filling(self, seed: int) -> Filling:
        return RotatingStage.start(self.instance, np.random.default_rng(seed)).filling

    def costs(self, progress: float) -> Costs:
        """The search's own tables, at its weights of that moment. Rosters are ranked by the last."""
        return self.instance.objective.costs(grid_schedule(self.instance, progress)[0])

    def trace(self, snapshots: Iterable[Snapshot]) -> list[Point]:
        """Each roster that is better than all before it."""
        points: list[Point] = []
        for seconds, held in sorted(snapshots, key=lambda snapshot: snapshot[0]):
            rank = self._rank_lists(held) if self.fixed else self.rank(held)
            if not points or rank < points[-1].rank:
                points.append(Point(seconds, rank))
        return points

    def rank_plan(self, plan: Plan) -> Score:
        """What the cells of a re-plan want is the roster laid on the grid."""
        replan = Replan(read_roster(plan.roster))
        (seating,) = seat_drivers(self._read, self._read.crews, self.instance.layout.arrangement, replan)
        earlier, _ = lay_earlier(self.instance.layout, seating, ())
        return self.rank(earlier.wanted)

    def rank(self, activity: Ints) -> Score:
        filling = self.instance.blank()
        filling.activity[:] = activity
        for pool, cells in self.instance.layout.periods(self.instance.layout.shift):
            if (np.sort(filling.activity[cells]) != np.sort(pool)).any():
                raise RuntimeError("a roster does not cover each duty once")
        settle_homes(self.instance.grid, filling)
        rank = self._strategy.score(0, filling).score[:5]
        return tuple(round(float(figure), 4) for figure in rank)

    def _rank_lists(self, entries: Ints) -> Score:
        generator = np.random.default_rng(0)
        by_driver = np.array(entries, np.int32).reshape(len(self.instance.grid.lines), -1)
        stage = FloatingStage.start(self.instance, by_driver, generator)
        while stage.done < 1:
            stage.advance(self.instance, FILLING_EFFORT, generator)
        return self.rank(stage.filling.activity)

    def figure(self, rank: Score) -> float:
        """The last priority: hours of deviation over the horizon, or the cost of hours and aims."""
        return rank[-1] * self._read.rotation.horizon / 60 if self.fixed else rank[-1]

    def words(self, rank: Score) -> str:
        if rank[0]:
            return f"{rank[0]:.0f} breaches"
        if self.fixed:
            lists = f"{-rank[1]:.0f} lists, {rank[2]:.0f} floating, {rank[3]:.0f} borrowed"
            return f"{lists}, {self.figure(rank):.1f} h"
        return f"{self.figure(rank):,.1f}"
