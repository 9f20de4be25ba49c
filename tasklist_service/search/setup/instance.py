"""One crew's problem, ready for the kernels. It is sent once to each worker and never changed."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tasklist_service.engine.compiled import Floats, Ints
from tasklist_service.engine.filling import Filling, empty_filling
from tasklist_service.engine.grid import NONE, Grid
from tasklist_service.engine.objective import Objective
from tasklist_service.engine.stages import Stage, priced
from tasklist_service.engine.swaps import FIXED_DAYS
from tasklist_service.model.duties import DAY
from tasklist_service.model.members import Member
from tasklist_service.model.options import SearchOptions, Style
from tasklist_service.model.periods import Periods
from tasklist_service.rules.book import Rulebook
from tasklist_service.search.days_off.choice import DaysOff
from tasklist_service.search.fixed.plain.subsets import PlainSubset
from tasklist_service.search.fixed.table import ListTable
from tasklist_service.search.fixed.tabulate import period_types, tabulate
from tasklist_service.search.parameters import BALANCED, BALANCED_FIXED, HOURS, Parameters
from tasklist_service.search.runs.effort import count_groups
from tasklist_service.search.setup.layout import Layout, lay_out, seats


@dataclass(frozen=True)
class Instance:
    layout: Layout
    objective: Objective
    table: ListTable | None  # this and the next are None in the rotating style
    period_types: Ints | None
    options: SearchOptions
    parameters: Parameters
    weekly_target: float
    freedom: int = FIXED_DAYS
    earlier: Filling | None = None  # what the cells of a re-plan want, and its pins
    plain_subsets: tuple[PlainSubset, ...] = ()
    list_objective: Objective | None = None

    @property
    def grid(self) -> Grid:
        return self.layout.grid

    @property
    def lists(self) -> ListTable:
        """The table, for code that runs in the fixed style only."""
        assert self.table is not None
        return self.table

    @property
    def period_of(self) -> Ints:
        """Each cell's period type, or NONE; in the fixed style only."""
        assert self.period_types is not None
        return self.period_types

    @property
    def entries(self) -> int:
        return len(self.grid.lines) * len(self.lists.periods)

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
        """By line, over its weeks."""
        return np.add.reduceat(
            self.grid.activities["paid"][activity], self.grid.lines["first"], dtype=np.int64
        )

    def deviations(self, activity: Ints) -> Floats:
        return np.array(self.paid(activity) - self.layout.weeks * self.layout.weekly_targets)

    @cached_property
    def columns(self) -> Ints:
        return self.layout.columns(by_shift=self.freedom == FIXED_DAYS)

    @cached_property
    def groups(self) -> int:
        """How many groups of lines share each round of a run. Fixed lists are not split."""
        if self.table is not None:
            return 1
        return count_groups(self.parameters, self.layout.working_days, len(self.grid.lines))

    @cached_property
    def spread(self) -> float:
        """The standard deviation of the duties' paid time, which sets the scale of the search."""
        work = self.grid.activities[np.concatenate(list(self.layout.pools.values()))]
        return max(1.0, float(work["paid"][work["duty"] != NONE].std()))

    @cached_property
    def repeatable(self) -> Ints:
        """Each activity that is a duty and may follow itself; NONE for the others."""
        activities, joints = self.grid.activities, self.objective.rules.joints
        rest = DAY + activities["begins"] - activities["ends"] - joints.least_rest
        barred = (activities["timed"] > 0) & (joints.rest[0].take(rest, mode="clip") > 0)
        return np.where(barred | (activities["duty"] == NONE), NONE, np.arange(len(activities))).astype(
            np.int32
        )


def prepare(
    periods: Periods,
    book: Rulebook,
    style: Style,
    options: SearchOptions,
    days_off: DaysOff,
    members: tuple[Member, ...] = (),
) -> Instance:
    """`periods` are those of the crew that `days_off` chose."""
    crew, fixed = periods.crew, style is Style.FIXED
    layout = lay_out(crew, fixed or days_off.own_lines, days_off.weekend_quotas, members)
    shapes = (*book.shapes(layout.frame), *days_off.shapes(layout.frame))
    objective = Objective(layout.grid, layout.frame, shapes, book.week_start, days_off.freedom != FIXED_DAYS)
    table = of_lists = None
    if fixed:
        for_lists = priced(Stage.FIXED_LISTS, shapes, layout.frame)
        of_lists = Objective(layout.grid, layout.frame, for_lists, book.week_start, shifts_move=False)
        table = tabulate(periods, layout, of_lists, seats(crew.rotation, own_lines=True))
    parameters = HOURS if book.hours_only else BALANCED_FIXED if fixed else BALANCED
    types = period_types(periods, layout) if fixed else None
    return Instance(
        layout,
        objective,
        table,
        types,
        options,
        parameters,
        crew.weekly_target,
        days_off.freedom,
        list_objective=of_lists,
    )
