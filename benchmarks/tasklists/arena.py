"""One problem in the form that every method of the race reads, and one way to rank what they make of it."""

import numpy as np
from tasklist_service.search.grid.state import recentre
from tasklist_service.search.jobs import list_jobs
from tasklist_service.search.wishes import with_wishes

from fairrota.v1 import tasklist_service_pb2 as pb
from fairrota_client import Plan
from tasklist_service.conversion.requests import read_problem
from tasklist_service.conversion.tables import read_roster
from tasklist_service.model.options import Replan, SearchOptions, Style
from tasklist_service.model.periods import Periods
from tasklist_service.search.grid.stage import GridStage
from tasklist_service.search.instance import prepare
from tasklist_service.search.lists.stage import ListStage
from tasklist_service.search.replan import seat_drivers
from tasklist_service.search.score import score

Rank = tuple[float, ...]
FILLING_EFFORT = 20_000


class Arena:
    def __init__(self, problem: pb.TaskListProblem, style: str) -> None:
        self.problem, self.style, self._read = problem, style, read_problem(problem)
        periods = Periods(self._read.crews[0])
        self._jobs = list_jobs(periods)
        self.instance = prepare(periods, self._jobs, Style[style.upper()], SearchOptions())

    def first_lists(self, seed: int) -> np.ndarray:
        stage = ListStage()
        stage.advance(self.instance, 0, np.random.default_rng(seed))
        return stage.entries

    def first_filling(self, seed: int):
        stage = GridStage()
        stage.start(self.instance, None, np.random.default_rng(seed))
        return stage.filling

    def rank_lists(self, entries: np.ndarray) -> Rank:
        stage, generator = GridStage(), np.random.default_rng(0)
        stage.start(self.instance, np.array(entries, np.int32), generator)
        while stage.done < 1:
            stage.advance(self.instance, FILLING_EFFORT, generator)
        return self.rank_jobs(stage.filling.job[:-1])

    def rank_plan(self, plan: Plan) -> Rank:
        """A re-plan's wishes are the roster laid on the grid."""
        (seating,) = seat_drivers(self._read, Style[self.style.upper()], Replan(read_roster(plan.roster)))
        return self.rank_jobs(with_wishes(self.instance, self._jobs, seating, ()).earlier.wanted[:-1])

    def rank_jobs(self, jobs) -> Rank:
        filling = self.instance.blank()
        filling.job[:-1] = jobs
        recentre(self.instance.layout, filling)
        solution = score(self.instance, 0, filling)
        if self.style == "fixed":
            return tuple(map(float, solution.rank[:5]))
        return solution.rank[0], round(solution.rank[1], 6), round(solution.deviation, 6)

    def words(self, rank: Rank) -> str:
        hours = f"{rank[-1] * self._read.rotation.horizon / 60:.1f} h"
        broken = f"{rank[0]:.0f} days break a rule, " if rank[0] else ""
        if self.style == "fixed":
            return f"{broken}{-rank[1]:.0f} lists, {rank[2]:.0f} floating, {rank[3]:.0f} borrowed, {hours}"
        return f"{broken}cost {rank[1]:.1f}, {hours}"
