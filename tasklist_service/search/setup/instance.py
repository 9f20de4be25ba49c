"""What every style knows of one crew's problem: its grid, its objective, and how it is to be searched."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tasklist_service.engine.compiled import Floats, Ints
from tasklist_service.engine.filling import Filling, empty_filling
from tasklist_service.engine.grid import NONE, Grid
from tasklist_service.engine.objective import Objective, Weights
from tasklist_service.engine.swaps import FIXED_DAYS
from tasklist_service.model.duties import DAY
from tasklist_service.model.options import SearchOptions
from tasklist_service.model.problem import Crew
from tasklist_service.rules.shapes import Priority, Shape
from tasklist_service.search.parameters import Parameters
from tasklist_service.search.setup.layout import Layout


@dataclass(frozen=True)
class Instance:
    layout: Layout
    objective: Objective
    options: SearchOptions
    parameters: Parameters
    weekly_target: float  # the crew's mean, in minutes
    freedom: int  # how far a swap may move days off
    earlier: Filling | None = None  # what the cells of a re-plan want, and its pins

    @property
    def grid(self) -> Grid:
        return self.layout.grid

    def blank(self) -> Filling:
        """A filling with no work yet."""
        filling = empty_filling(self.grid) if self.earlier is None else self.earlier.copy()
        if self.layout.frame.members:
            filling.home[:] = np.where(filling.home == NONE, self._own_sites, filling.home)
        return filling

    @cached_property
    def _own_sites(self) -> Ints:
        """By line, a site of its drivers' own depot, or NONE. A depot's lines take its duties' in turn."""
        frame, sites = self.layout.frame, defaultdict(list)
        for activity, site in zip(frame.activities, self.grid.activities["site"].tolist(), strict=True):
            if activity.duty and activity.duty.depot:
                sites[activity.duty.depot].append(site)
        homes = np.array([member.depot if member else "" for member in frame.members])
        own = np.full(len(homes), NONE, np.int32)
        for depot, its_sites in sites.items():
            lines = np.flatnonzero(homes == depot)
            own[lines] = np.array(its_sites)[np.arange(len(lines)) * len(its_sites) // max(1, len(lines))]
        return own

    def paid(self, activity: Ints) -> Ints:
        """Each line's paid minutes, over all of its weeks."""
        paid = self.grid.activities["paid"][activity]
        return np.add.reduceat(paid, self.grid.lines["first"], dtype=np.int64)

    def deviations(self, activity: Ints) -> Floats:
        """Each line's paid minutes over its target, for all of its weeks."""
        return np.array(self.paid(activity) - self.layout.weeks * self.layout.weekly_targets)

    def weekly_deviations(self, activity: Ints) -> Floats:
        """Each line's paid minutes over its target in a week, for all of its drivers together."""
        return self.deviations(activity) / self.layout.column_weeks

    def count_breaches(self, filling: Filling) -> float:
        return self.objective.cost(filling, Weights({Priority.RULE: 1}, counting=True))

    @cached_property
    def columns(self) -> Ints:
        return self.layout.columns(by_shift=self.freedom == FIXED_DAYS)

    @cached_property
    def paid_stdev(self) -> float:
        """The standard deviation of the duties' paid minutes, which sets the scale of the search."""
        work = self.grid.activities[np.concatenate(list(self.layout.pools.values()))]
        return max(1.0, float(work["paid"][work["duty"] != NONE].std()))

    @cached_property
    def repeatable(self) -> Ints:
        """Each activity that is a duty and may follow itself; NONE for the others."""
        activities, joints = self.grid.activities, self.objective.rules.joints
        rest = DAY + activities["begins"] - activities["ends"] - joints.least_rest
        barred = (activities["timed"] > 0) & (joints.rest[0].take(rest, mode="clip") > 0)
        repeatable = np.arange(len(activities), dtype=np.int32)
        repeatable[barred | (activities["duty"] == NONE)] = NONE
        return repeatable


def make_instance(
    crew: Crew,
    layout: Layout,
    shapes: Iterable[Shape],
    week_start: int,
    freedom: int,
    options: SearchOptions,
    parameters: Parameters,
) -> Instance:
    objective = Objective(layout.grid, layout.frame, shapes, week_start, shifts_move=freedom != FIXED_DAYS)
    return Instance(layout, objective, options, parameters, crew.weekly_target, freedom)
